/* What tables gain from each other, and the planner's contract with its caller. */
#include "tests/unit/plan_cases.h"

#define BYTES(test, forms, ...)                                                                    \
    add_array(test,                                                                                \
              column_of(test, (const uint64_t[]){__VA_ARGS__},                                     \
                        COUNT_OF(((const uint64_t[]){__VA_ARGS__})), 8),                           \
              forms)

static CpTable *add_whole(Case *test, const uint64_t *values, size_t count)
{
    return add_array(test, column_of(test, values, count, 16), AS_WHOLE);
}

static void assert_form(const Case *test, size_t which, CpForm form, unsigned methods)
{
    assert_int_equal(test->plan.layouts[which].form, form);
    assert_int_equal(test->plan.layouts[which].methods, methods);
}

static void paper_example_of_mapping_takes_three_bytes(void **state)
{
    Case *test = *state;
    test->options.target.code_percent = 0;
    BYTES(test, AS_WHOLE, 0, 16, 32);
    BYTES(test, AS_WHOLE | AS_VALUES, 0, 8);
    assert_int_equal(plan_case(test), 3);
    assert_form(test, 1, CP_ENCODED, CP_MAP);
}

/* The paper's arrays are also lines through their indexes. These are not. */
static void halves_are_read_from_their_host(void **state)
{
    Case *test = *state;
    test->options.target.code_percent = 0;
    BYTES(test, AS_WHOLE, 0, 217, 32, 101, 255, 9);
    BYTES(test, AS_WHOLE | AS_VALUES, 0, 108, 16, 50, 127);
    assert_int_equal(plan_case(test), 6);
    assert_form(test, 0, CP_PLACED, CP_MAP);
    assert_form(test, 1, CP_ENCODED, CP_MAP);
}

static void overlaps_backwards(void **state)
{
    Case *test = *state;
    test->options.target.code_percent = 0;
    test->options.search.methods = CP_SUBARRAY | CP_OVERLAP | CP_REVERSE;
    BYTES(test, AS_WHOLE, 0, 16, 37);
    BYTES(test, AS_WHOLE | AS_VALUES, 128, 37, 16);
    assert_int_equal(plan_case(test), 4);
    assert_form(test, 1, CP_ENCODED, CP_OVERLAP | CP_REVERSE);
}

static void every_kind_of_guest_is_free(void **state)
{
    Case *test = *state;
    const uint64_t *host = noise(test, 400, 16);
    uint64_t *guests = zeros(test, 5 * 100);
    for (size_t i = 0; i < 100; i++) {
        guests[i] = host[250 - i];
        guests[100 + i] = host[7 + i] * 40503 + 11;
        guests[200 + i] = host[300 + i] >> 3;
        guests[300 + i] = host[1 + 4 * i];
        guests[400 + i] = host[i] / 10;
    }
    add_whole(test, host, 400);
    for (size_t i = 0; i < 5; i++)
        add_values(test, guests + 100 * i, 100, 16);
    assert_int_equal(plan_case(test), 800);
}

static void guest_reads_through_an_encoded_host(void **state)
{
    Case *test = *state;
    uint64_t *host = noise(test, 400, 8), *guest = zeros(test, 400);
    for (size_t i = 0; i < 400; i++)
        guest[i] = host[399 - i] + 5000;
    add_values(test, host, 400, 32);
    add_values(test, guest, 400, 32);
    assert_int_equal(plan_case(test), 400);
    assert_form(test, 0, CP_ENCODED, CP_NARROW);
}

static void finds_a_reversed_copy_far_away(void **state)
{
    Case *test = *state;
    uint64_t *host = noise(test, 100, 16), *guest = zeros(test, 80);
    for (size_t i = 0; i < 80; i++)
        guest[i] = host[90 - i] + 3;
    add_values(test, host, 100, 16);
    for (size_t i = 0; i < 50; i++)
        add_values(test, noise(test, 100, 16), 100, 16);
    add_values(test, guest, 80, 16);
    assert_int_equal(plan_case(test), 51 * 200);
    assert_form(test, 1, CP_LEFT_ALONE, 0);
}

static void slices_stay_plain_arrays(void **state)
{
    Case *test = *state;
    const uint64_t *values = noise(test, 300, 16);
    add_values(test, values + 100, 200, 16);
    add_values(test, values, 200, 16);
    add_values(test, values + 220, 50, 16);
    assert_int_equal(plan_case(test), 600);
    assert_int_equal(test->plan.pool_count, 1);
    assert_form(test, 1, CP_PLACED, CP_OVERLAP);
    assert_form(test, 2, CP_PLACED, CP_SUBARRAY);
}

static void host_stays_whole_for_a_table_that_cannot_be_encoded(void **state)
{
    Case *test = *state;
    const uint64_t *values = noise(test, 300, 8);
    add_values(test, values, 300, 16);
    add_whole(test, values, 290);
    assert_int_equal(plan_case(test), 600);
    test->tables[1].unit_count = 20;
    test->tables[1].bytes = 40;
    assert_int_equal(plan_case(test), 340);
}

static void groups_addresses_and_alignment_keep_tables_apart(void **state)
{
    Case *test = *state;
    const uint64_t *values = noise(test, 100, 16);
    CpTable *host = add_whole(test, values, 100), *slice = add_whole(test, values + 1, 50);
    host->own_address = true;
    assert_int_equal(plan_case(test), 200);
    slice->own_address = true;
    assert_int_equal(plan_case(test), 300);
    slice->own_address = false;
    slice->group = 1;
    assert_int_equal(plan_case(test), 300);
    slice->group = 0;
    host->align_units = slice->align_units = 2;
    assert_int_equal(plan_case(test), 300);
}

static void table_in_ram_moves_at_equal_flash(void **state)
{
    Case *test = *state;
    add_values(test, noise(test, 100, 16), 100, 16)->in_ram = true;
    add_array(test, column_of(test, noise(test, 100, 16), 100, 16), AS_VALUES)->in_ram = true;
    assert_int_equal(plan_case(test), 400);
    assert_form(test, 0, CP_PLACED, 0);
    assert_form(test, 1, CP_ENCODED, 0);
}

static void small_gain_is_not_worth_many_reads(void **state)
{
    Case *test = *state;
    CpColumn column = column_of(test, noise(test, 32, 4), 32, 8);
    column.reads = 5;
    add_array(test, column, AS_WHOLE | AS_VALUES);
    assert_int_equal(plan_case(test), 32);
    test->options.target.code_percent = 0;
    assert_int_equal(plan_case(test), 16);
}

static void rows_are_placed_and_shared(void **state)
{
    Case *test = *state;
    const uint64_t *rows = noise(test, 8 * 30, 16);
    for (size_t table = 0; table < 2; table++) {
        uint64_t *values = zeros(test, 16 * 30);
        for (size_t row = 0; row < 16; row++)
            memcpy(values + row * 30, rows + below(test, 8) * 30, 30 * sizeof *rows);
        CpColumn column = column_of(test, values, 16 * 30, 16);
        column.row_length = 30;
        add_array(test, column, AS_WHOLE | AS_ROWS)->align_units = 2;
    }
    assert_in_range(plan_case(test), 1, 8 * 60 + 2 * 16);
    assert_int_equal(test->plan.layouts[0].form, CP_PLACED_ROWS);
    assert_int_equal(test->plan.layouts[0].pool, test->plan.layouts[1].pool);
}

static void similar_tables_share_blocks(void **state)
{
    Case *test = *state;
    const uint64_t *common = noise(test, 256, 16);
    for (size_t table = 0; table < 8; table++) {
        uint64_t *values = memcpy(zeros(test, 256), common, 256 * sizeof *common);
        values[table * 32 + 5] = any(test);
        values[table * 32 + 9] = any(test);
        add_values(test, values, 256, 16);
    }
    assert_in_range(plan_case(test), 512, 512 + 8 * (32 + 16));
}

static void add_struct(Case *test, const CpColumn *columns, size_t count, size_t size)
{
    test->tables[test->count++] = (CpTable){.bytes = columns->count * size,
                                            .columns = columns,
                                            .column_count = count,
                                            .has_fields = true};
}

static void fields_lose_padding_and_constants(void **state)
{
    Case *test = *state;
    const CpColumn columns[] = {column_of(test, noise(test, 100, 8), 100, 8),
                                column_of(test, noise(test, 100, 32), 100, 32),
                                column_of(test, zeros(test, 100), 100, 16)};
    add_struct(test, columns, 3, 12);
    test->options.search.methods = CP_FIELDS;
    assert_int_equal(plan_case(test), 500);
    test->options.search.methods = CP_ALL_METHODS & ~CP_FIELDS;
    assert_int_equal(plan_case(test), 1200);
}

static void ranges_keep_only_their_starts(void **state)
{
    Case *test = *state;
    test->options.max_loads = 0;
    uint64_t *first = zeros(test, 200), *last = zeros(test, 200);
    for (size_t i = 1; i < 200; i++) {
        first[i] = first[i - 1] + 1 + below(test, 500);
        last[i - 1] = first[i] - 1;
    }
    last[199] = 0xffff;
    const CpColumn columns[] = {column_of(test, first, 200, 32), column_of(test, last, 200, 32)};
    add_struct(test, columns, 2, 8);
    assert_int_equal(plan_case(test), 2 * 201);
}

static void short_ranges_keep_their_lengths(void **state)
{
    Case *test = *state;
    uint64_t *first = noise(test, 200, 32), *last = noise(test, 200, 4);
    for (size_t i = 0; i < 200; i++)
        last[i] += first[i];
    const CpColumn columns[] = {column_of(test, first, 200, 32), column_of(test, last, 200, 32)};
    add_struct(test, columns, 2, 8);
    assert_int_equal(plan_case(test), 800 + 100);
}

static void bad_input_is_refused(void **state)
{
    Case *test = *state;
    CpColumn column = {.values = (const uint64_t[]){1, 256}, .count = 2, .bits = 8};
    CpTable table = {.bytes = 2, .columns = &column, .column_count = 1};
    assert_int_equal(cp_plan(&table, 1, &test->options, &test->plan), CP_INVALID);
    column.bits = 65;
    assert_int_equal(cp_plan(&table, 1, &test->options, &test->plan), CP_INVALID);
    column.bits = 16;
    column.count = SIZE_MAX;
    assert_int_equal(cp_plan(&table, 1, &test->options, &test->plan), CP_TOO_LARGE);
    test->options.max_loads = 3;
    assert_int_equal(cp_plan(NULL, 0, &test->options, &test->plan), CP_INVALID);
    assert_null(test->plan.layouts);
}

static void empty_tables_are_left_alone(void **state)
{
    Case *test = *state;
    assert_int_equal(plan_case(test), 0);
    add_values(test, NULL, 0, 8);
    test->tables[test->count++] = (CpTable){.bytes = 10};
    assert_int_equal(plan_case(test), 10);
    assert_form(test, 0, CP_LEFT_ALONE, 0);
}

static void damaged_plan_does_not_match(void **state)
{
    Case *test = *state;
    const uint64_t *values = noise(test, 100, 16);
    add_values(test, noise(test, 100, 8), 100, 32);
    add_whole(test, values, 100);
    add_whole(test, values, 50);
    plan_case(test);
    uint64_t value = 0;
    assert_false(cp_decode(&test->plan, test->plan.layouts[0].recipes, 100, &value));
    for (size_t i = 0; i < test->plan.pool_count; i++)
        test->plan.pools[i].units[99] ^= 1;
    assert_false(cp_plan_matches(&test->plan, test->tables, 0));
    assert_false(cp_plan_matches(&test->plan, test->tables, 1));
    assert_true(cp_plan_matches(&test->plan, test->tables, 2));
}

static void methods_have_names(void **state)
{
    (void)state;
    assert_string_equal(cp_method_name(CP_SUBARRAY), "subarray");
    assert_string_equal(cp_method_name(CP_MAP), "map");
    assert_null(cp_method_name(0));
    assert_null(cp_method_name(CP_ROWS | CP_SPLIT));
    assert_null(cp_method_name(CP_MAP * 2));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLAN_TEST(paper_example_of_mapping_takes_three_bytes),
        PLAN_TEST(halves_are_read_from_their_host),
        PLAN_TEST(overlaps_backwards),
        PLAN_TEST(every_kind_of_guest_is_free),
        PLAN_TEST(guest_reads_through_an_encoded_host),
        PLAN_TEST(finds_a_reversed_copy_far_away),
        PLAN_TEST(slices_stay_plain_arrays),
        PLAN_TEST(host_stays_whole_for_a_table_that_cannot_be_encoded),
        PLAN_TEST(groups_addresses_and_alignment_keep_tables_apart),
        PLAN_TEST(table_in_ram_moves_at_equal_flash),
        PLAN_TEST(small_gain_is_not_worth_many_reads),
        PLAN_TEST(rows_are_placed_and_shared),
        PLAN_TEST(similar_tables_share_blocks),
        PLAN_TEST(fields_lose_padding_and_constants),
        PLAN_TEST(ranges_keep_only_their_starts),
        PLAN_TEST(short_ranges_keep_their_lengths),
        PLAN_TEST(bad_input_is_refused),
        PLAN_TEST(empty_tables_are_left_alone),
        PLAN_TEST(damaged_plan_does_not_match),
        PLAN_TEST(methods_have_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
