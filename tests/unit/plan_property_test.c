/* Seeded sets of tables with every kind of redundancy, under every kind of option. */
#include "tests/unit/plan_cases.h"

#include <math.h>

enum { SEEDS = 1500 };

static void repeat_blocks(Case *test, uint64_t *values, size_t count, size_t block)
{
    size_t kinds = 1 + below(test, 6);
    for (size_t start = kinds * block; start < count; start += block) {
        size_t from = below(test, (kinds - 1) * block + 1);
        bool is_backwards = below(test, 4) == 0;
        from = below(test, 2) ? from : below(test, kinds) * block;
        for (size_t i = 0; i < block && start + i < count; i++)
            values[start + i] = values[from + (is_backwards ? block - 1 - i : i)];
    }
}

static void mirror(Case *test, uint64_t *values, size_t count)
{
    size_t sum = count - 1 + below(test, 2), kind = below(test, 3);
    uint64_t flip = below(test, 2) ? any(test) : 0;
    for (size_t i = sum - (count - 1); 2 * i < sum; i++)
        values[sum - i] = kind == 0 ? values[i] : kind == 1 ? flip - values[i] : flip ^ values[i];
}

static void reshape(Case *test, uint64_t *values, size_t count, size_t block)
{
    uint64_t factor = any(test) >> below(test, 64), bias = -(any(test) >> below(test, 64));
    size_t kind = below(test, 14), cut = below(test, count), shift = below(test, 7);
    if (kind < 3)
        repeat_blocks(test, values, count, block);
    if (kind == 3)
        mirror(test, values, count);
    for (size_t i = 0; i < count; i++) {
        uint64_t *value = &values[i];
        const uint64_t shapes[] = {
            *value * factor + bias,
            *value + (i * (factor % 50) >> shift),
            values[i % block],
            values[i - i % block],
            values[LESSER(i, cut)],
            values[GREATER(i, cut)],
            i % block && i > block ? values[i % block] ^ values[0] ^ values[i - i % block] : *value,
            (factor << i % 64) + bias,
            i % 2 ? *value & 7 : *value,
            *value - sign_bit((unsigned)shift + 1)};
        *value = kind < 4 ? *value : shapes[kind - 4];
    }
}

/* Shapes that hold row by row, or but for a few elements. */
static void reshape_rows(Case *test, uint64_t *values, size_t count, unsigned bits)
{
    size_t kind = below(test, 8), row = GREATER(count / (2 + below(test, 3)), 1);
    unsigned turn = 1 + (unsigned)below(test, GREATER(bits - 1, 1));
    for (size_t i = 0; i < count; i++) {
        if (kind == 0 && i >= row && bits > 1)
            values[i] = rotate_right(values[i - row] & low_mask(bits), turn, bits);
        if (kind == 1 && i % 16 > 4 && i % 4)
            values[i] = values[i - i % 4] ^ values[i - i % 16] ^ values[i - i % 16 + i % 4];
        if (kind == 2)
            values[i] = values[0];
        if (kind == 4 && i > 0)
            values[i] = values[i - 1] + (values[i] & (i % 29 ? 3 : 0xfff));
    }
    for (size_t flaws = kind == 2 || kind == 3 ? 1 + below(test, 3) : 0; flaws > 0; flaws--)
        values[below(test, count)] += below(test, 7) - 3;
}

/* A wave, a power or a pole, of any height, with a little noise, a jump or one wide end. */
static void draw_curve(Case *test, uint64_t *values, size_t count, unsigned bits)
{
    size_t kind = below(test, 4), jitter = 1 + below(test, 2) * below(test, 9);
    double height = ldexp(below(test, 2) ? 1 : -1, (int)below(test, LESSER(bits, 33) + 1));
    uint64_t bias = below(test, 2) ? 0 : any(test) >> below(test, 64);
    bool is_backwards = below(test, 2);
    for (size_t i = 0; i < count; i++) {
        double x = (double)(is_backwards ? count - i : i + 1) / (double)count;
        x -= count % 3 == 0 && x > 0.7 ? 0.45 : 0;
        const double shapes[] = {sin(5 * x), pow(x, 2.2), 1 / x / (double)count, 0};
        values[i] = kind == 3
                        ? values[i] & (x < 0.2 ? UINT64_MAX : 3)
                        : (uint64_t)llround(height * shapes[kind]) + bias + below(test, jitter);
    }
}

/* Pairs of an earlier table, with a line for each lane; or its values rotated or swapped. */
static void derive_pairs(Case *test, uint64_t *values, size_t count, unsigned bits)
{
    const CpTable *host = &test->tables[below(test, test->count)];
    const uint64_t *source = host->image ? host->image : host->columns->values;
    size_t length = host->image ? host->unit_count : host->columns->count;
    size_t kind = below(test, 4), step = kind < 2 ? 1 : 1 + below(test, 2), swap = kind == 3;
    unsigned turn = 1 + (unsigned)below(test, GREATER(bits - 1, 1));
    uint64_t factor = below(test, 2) ? 1 : -1, bias = below(test, 2) ? sign_bit(bits) : any(test);
    for (size_t i = 0; i < count && i / 2 * 2 * step + 1 < length; i++) {
        uint64_t value = source[i / 2 * 2 * step + (i % 2 ^ swap)] & low_mask(bits);
        if (kind < 2 && bits > 1)
            values[i] =
                kind ? rotate_right(value, turn, bits) : __builtin_bswap64(value) >> (64 - bits);
        else
            values[i] = i % 2 ? value * factor + bias : value;
    }
    values[below(test, count)] += below(test, 4) == 0;
}

/* Part of an earlier table, perhaps reversed, thinned out, mapped or edited. */
static void derive(Case *test, uint64_t *values, size_t count)
{
    const CpTable *host = &test->tables[below(test, test->count)];
    const uint64_t *source = host->image ? host->image : host->columns->values;
    size_t length = host->image ? host->unit_count : host->columns->count;
    size_t stride = below(test, 5) ? 1 : 2, first = below(test, 2) ? 0 : below(test, length);
    bool is_backwards = below(test, 4) == 0;
    uint64_t factor = below(test, 3) ? 1 : below(test, 9), divisor = below(test, 6) ? 1 : 3;
    for (size_t i = 0; i < count && first + i * stride < length; i++) {
        size_t at = first + i * stride;
        values[i] = source[is_backwards ? length - 1 - at : at] * factor / divisor;
    }
    if (below(test, 3) == 0)
        values[below(test, count)]++;
}

static void make_floats(CpColumn *column)
{
    uint64_t *values = (uint64_t *)column->values;
    for (size_t i = 0; i < column->count; i++) {
        double wide = (int16_t)values[i] / (column->count % 2 ? 1.0 : 4.0);
        float narrow = (float)wide;
        uint32_t pattern = 0;
        memcpy(&pattern, &narrow, sizeof pattern);
        memcpy(&values[i], &wide, sizeof wide);
        values[i] = column->bits == 32 ? pattern : values[i];
    }
    column->kind = CP_FLOAT;
}

static CpColumn random_column(Case *test, size_t count, size_t block, unsigned bits)
{
    uint64_t *values = noise(test, count, below(test, 3) ? (unsigned)below(test, bits + 1) : bits);
    bool is_derived = test->count && below(test, 2);
    if (is_derived && below(test, 3) == 0)
        derive_pairs(test, values, count, bits);
    else if (is_derived)
        derive(test, values, count);
    for (size_t rounds = is_derived ? 0 : below(test, 4); rounds > 0; rounds--)
        reshape(test, values, count, block);
    if (!is_derived)
        reshape_rows(test, values, count, bits);
    if (!is_derived && below(test, 6) == 0)
        draw_curve(test, values, count, bits);
    CpColumn column = column_of(test, values, count, bits);
    column.row_length = count % block == 0 && below(test, 2) ? block : 0;
    column.reads = (unsigned)below(test, 4);
    if ((bits == 32 || bits == 64) && below(test, 4) == 0)
        make_floats(&column);
    return column;
}

/* A column that is the next element of another, or close to it. */
static CpColumn sibling_of(Case *test, const CpColumn *other)
{
    size_t ahead = below(test, 2);
    uint64_t *values = noise(test, other->count, ahead ? 0 : 3), bias = below(test, 3) - 1;
    for (size_t i = 0; i < other->count; i++)
        values[i] += i + ahead < other->count ? other->values[i + ahead] + bias : below(test, 257);
    return column_of(test, values, other->count, other->bits);
}

static void add_struct(Case *test, size_t count, size_t block)
{
    CpTable table = {.column_count = 1 + below(test, 3), .has_fields = true};
    CpColumn *columns = ARENA_NEW(&test->arena, CpColumn, table.column_count);
    uint64_t *image = zeros(test, count * table.column_count);
    for (size_t i = 0; i < table.column_count; i++) {
        columns[i] = random_column(test, count, block, 1 + (unsigned)below(test, 64));
        if (i > 0 && below(test, 2))
            columns[i] = sibling_of(test, &columns[i - 1]);
        for (size_t j = 0; j < count; j++)
            image[j * table.column_count + i] = columns[i].values[j];
    }
    table.columns = columns;
    table.image = below(test, 4) ? image : NULL;
    table.unit_count = count * table.column_count;
    table.row_units = below(test, 2) && count % block == 0 ? block * table.column_count : 0;
    table.unit_bits = 64;
    table.bytes = table.unit_count * 8;
    test->tables[test->count++] = table;
}

static void add_random_table(Case *test, unsigned usual_bits, size_t block, size_t usual_count)
{
    static const unsigned forms[] = {AS_WHOLE, AS_WHOLE | AS_ROWS, AS_VALUES, AS_WHOLE | AS_VALUES,
                                     AS_WHOLE | AS_ROWS | AS_VALUES};
    size_t count = below(test, 2) ? usual_count : 1 + below(test, usual_count);
    unsigned bits = below(test, 4) ? usual_bits : 8U << below(test, 4);
    if (below(test, 6) == 0)
        add_struct(test, count, block);
    else
        add_array(test, random_column(test, count, block, bits),
                  forms[below(test, COUNT_OF(forms))]);
    CpTable *table = &test->tables[test->count - 1];
    table->group = below(test, 8) == 0;
    table->in_ram = below(test, 16) == 0;
    table->own_address = !table->column_count && !table->row_units && below(test, 2);
    table->align_units = below(test, 4) ? 1 : 1U << below(test, 4);
}

static Case random_case(uint64_t seed)
{
    const CpTarget targets[] = {cortex_m4, cortex_m0, x86_64, avr, rv32i, xtensa};
    Case test = new_case(seed);
    test.options.target = targets[below(&test, COUNT_OF(targets))];
    test.options.target.code_percent = below(&test, 2) ? 100 : 0;
    test.options.target.unoptimized = below(&test, 8) == 0;
    test.options.max_loads = (unsigned)below(&test, 3);
    test.options.search.methods &= below(&test, 3) ? CP_ALL_METHODS : (unsigned)any(&test);
    test.options.search.tie = (CpTie)below(&test, 3);
    test.options.search.effort = below(&test, 8) ? 0 : CP_FULL_EFFORT;
    unsigned bits = 8U << below(&test, 4);
    size_t block = below(&test, 2) ? (size_t)2 << below(&test, 5) : 1 + below(&test, 24);
    size_t count = block * (1 + below(&test, 40));
    for (size_t tables = 1 + below(&test, 6); tables > 0; tables--)
        add_random_table(&test, bits, block, count);
    return test;
}

/* CONSTPACK_SEEDS asks for a longer run. */
static uint64_t seed_count(void)
{
    const char *text = getenv("CONSTPACK_SEEDS");
    return text ? strtoull(text, NULL, 10) : SEEDS;
}

/* Only a curve multiplies two variables, and only a wide end shifts one with its sign by another.
 */
static bool has_variable_operands(const CpLayout *layout, CpOperation operation)
{
    for (const CpRecipe *recipe = layout->recipes; recipe < layout->recipes + layout->recipe_count;
         recipe++)
        for (const CpStep *step = recipe->steps; step < recipe->steps + recipe->step_count; step++)
            if (step->operation == operation && recipe->steps[step->b].operation != CP_CONSTANT)
                return true;
    return false;
}

static void every_plan_keeps_its_promises_and_every_method_fires(void **state)
{
    (void)state;
    unsigned methods = 0, forms = 0, loads = 0, curves = 0, wide_ends = 0;
    for (uint64_t seed = 0; seed < seed_count(); seed++) {
        Case test = random_case(seed);
        size_t before = 0, after = plan_case(&test);
        for (size_t i = 0; i < test.count; i++) {
            methods |= test.plan.layouts[i].methods;
            forms |= 1U << test.plan.layouts[i].form;
            loads |= 1U << test.plan.layouts[i].extra_loads;
            curves += has_variable_operands(&test.plan.layouts[i], CP_MULTIPLY);
            wide_ends += has_variable_operands(&test.plan.layouts[i], CP_SHIFT_RIGHT_SIGNED);
            before += test.tables[i].bytes;
        }
        if (after > before)
            fail_msg("seed %d grows from %zu to %zu bytes", (int)seed, before, after);
        free_case(&test);
    }
    assert_int_equal(methods, CP_ALL_METHODS);
    assert_int_equal(forms, 0xf);
    assert_int_equal(loads, 0x7);
    assert_true(curves > 0 && wide_ends > 0);
}

static void assert_same_layout(const CpLayout *a, const CpLayout *b)
{
    assert_true(a->form == b->form && a->pool == b->pool && a->offset == b->offset);
    assert_int_equal(a->recipe_count, b->recipe_count);
    for (size_t i = 0; i < a->recipe_count; i++) {
        assert_int_equal(a->recipes[i].step_count, b->recipes[i].step_count);
        assert_memory_equal(a->recipes[i].steps, b->recipes[i].steps,
                            a->recipes[i].step_count * sizeof(CpStep));
    }
}

static void threads_change_nothing(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < seed_count() / 10; seed++) {
        Case one = random_case(seed), many = random_case(seed);
        many.options.threads = 4;
        assert_int_equal(plan_case(&one), plan_case(&many));
        assert_int_equal(one.plan.pool_count, many.plan.pool_count);
        for (size_t i = 0; i < one.plan.pool_count; i++) {
            assert_int_equal(one.plan.pools[i].count, many.plan.pools[i].count);
            assert_memory_equal(one.plan.pools[i].units, many.plan.pools[i].units,
                                one.plan.pools[i].count * sizeof(uint64_t));
        }
        for (size_t i = 0; i < one.count; i++)
            assert_same_layout(&one.plan.layouts[i], &many.plan.layouts[i]);
        free_case(&one);
        free_case(&many);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_plan_keeps_its_promises_and_every_method_fires),
        cmocka_unit_test(threads_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
