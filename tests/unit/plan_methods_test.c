/* Each method on a table made for it, with the size that it must reach. */
#include "tests/unit/plan_cases.h"

#include <math.h>

/* Plans the case, whose last table must come out as stated. */
static void expect(Case *test, size_t bytes, unsigned methods, unsigned extra_loads)
{
    assert_int_equal(plan_case(test), bytes);
    assert_int_equal(test->plan.layouts[test->count - 1].methods, methods);
    assert_int_equal(test->plan.layouts[test->count - 1].extra_loads, extra_loads);
}

/* Starts again with one table, whose element i is `formula`. */
#define ONLY_TABLE(test, length, bits, formula)                                                    \
    do {                                                                                           \
        uint64_t *made = zeros(test, length);                                                      \
        for (uint64_t i = 0; i < (length); i++)                                                    \
            made[i] = (uint64_t)(formula);                                                         \
        (test)->count = 0;                                                                         \
        add_values(test, made, length, bits);                                                      \
    } while (0)

static CpColumn *last_column(Case *test)
{
    return (CpColumn *)test->tables[test->count - 1].columns;
}

static uint64_t float_bits(float number)
{
    uint32_t pattern = 0;
    memcpy(&pattern, &number, sizeof pattern);
    return pattern;
}

static uint64_t double_bits(double number)
{
    uint64_t pattern = 0;
    memcpy(&pattern, &number, sizeof pattern);
    return pattern;
}

static void narrows_to_every_width(void **state)
{
    Case *test = *state;
    const struct {
        unsigned width;
        size_t bytes;
    } cases[] = {{1, 120}, {2, 240}, {3, 384},   {4, 480},   {5, 640},
                 {6, 768}, {8, 960}, {10, 1280}, {16, 1920}, {32, 3840}};
    test->options.max_loads = 0;
    for (size_t which = 0; which < COUNT_OF(cases); which++) {
        ONLY_TABLE(test, 960, cases[which].width < 32 ? 32 : 64,
                   any(test) & low_mask(cases[which].width));
        expect(test, cases[which].bytes, CP_NARROW, 0);
    }
}

static void narrows_with_sign_bias_and_factor(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 400, 32, (int8_t)any(test));
    expect(test, 400, CP_NARROW, 0);
    ONLY_TABLE(test, 400, 32, 0x40020000 + below(test, 256) * 12);
    expect(test, 400, CP_NARROW, 0);
    ONLY_TABLE(test, 400, 16, 77);
    expect(test, 0, CP_NARROW, 0);
}

static void plain_narrowing_is_one_load(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 400, 32, below(test, 256));
    plan_case(test);
    const CpRecipe *recipe = test->plan.layouts[0].recipes;
    assert_int_equal(recipe->step_count, 2);
    assert_int_equal(recipe->steps[1].operation, CP_LOAD);
}

static void keeps_high_bits_in_a_second_plane(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 1000, 16, below(test, 1 << 12));
    expect(test, 1500, CP_NARROW, 1);
    ONLY_TABLE(test, 1000, 32, below(test, 1 << 24));
    expect(test, 3000, CP_NARROW, 1);
}

static void narrows_floats_only_when_exact(void **state)
{
    Case *test = *state;
    test->options.max_loads = 0;
    ONLY_TABLE(test, 400, 32, float_bits((int8_t)any(test)));
    last_column(test)->kind = CP_FLOAT;
    expect(test, 400, CP_NARROW, 0);

    /* Without a unit, or with a -0.0, only the zeros in the mantissa can go. */
    test->options.target = cortex_m0;
    expect(test, 800, CP_NARROW, 0);
    test->options.target = x86_64;
    ((uint64_t *)last_column(test)->values)[7] = float_bits(-0.0F);
    expect(test, 800, CP_NARROW, 0);

    ONLY_TABLE(test, 400, 64, double_bits((float)((int32_t)any(test) / 1e3)));
    last_column(test)->kind = CP_FLOAT;
    expect(test, 1600, CP_NARROW, 0);
}

static void lines_and_powers_need_no_storage(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 200, 16, 1000 - 7 * i);
    expect(test, 0, CP_MAP, 0);
    ONLY_TABLE(test, 64, 8, i * 255 / 63);
    expect(test, 0, CP_MAP, 0);
    ONLY_TABLE(test, 32, 32, (1ULL << i) - 1);
    expect(test, 0, CP_MAP, 0);
    ONLY_TABLE(test, 32, 32, 0x80000000 >> i);
    expect(test, 0, CP_MAP, 0);
    /* The values fit 32 bits, but the shift does not. */
    test->options.target = x86_64;
    ONLY_TABLE(test, 64, 64, 0x40000000ULL >> i);
    expect(test, 0, CP_MAP, 0);
}

static void stores_what_is_left_of_a_slope(void **state)
{
    Case *test = *state;
    test->options.max_loads = 0;
    ONLY_TABLE(test, 512, 32, 100000 + 1000 * i + below(test, 100));
    expect(test, 512, CP_MAP | CP_NARROW, 0);
}

static void offsets_between_positions_lose_their_sign(void **state)
{
    Case *test = *state;
    /* The same few blocks lead up from the start and down from the end: 17 bits in all. Adding
     * the index outright would make them all differ. */
    const uint64_t *blocks = noise(test, 8 * 64, 16), *order = noise(test, 1024, 3);
    ONLY_TABLE(test, 65536, 32,
               (i < 16384    ? 1
                : i >= 49152 ? -1
                             : 0) *
                   (int64_t)(blocks[order[i / 64] * 64 + i % 64] * 3 / 4));
    assert_in_range(plan_case(test), 1, 17 * 64 * 2 + 1024);
    assert_true(test->plan.layouts[0].methods & CP_MAP);
}

static void drops_periods_runs_and_tails(void **state)
{
    Case *test = *state;
    const uint64_t *part = noise(test, 101, 8);
    ONLY_TABLE(test, 500, 8, part[i % 100]);
    expect(test, 100, CP_MAP, 0);
    ONLY_TABLE(test, 800, 8, part[i / 8]);
    expect(test, 100, CP_MAP, 0);
    ONLY_TABLE(test, 800, 8, part[LESSER(i, 100)]);
    expect(test, 101, CP_MAP, 0);
}

static void folds_symmetric_tables(void **state)
{
    Case *test = *state;
    test->options.max_loads = 0;
    const uint64_t *half = noise(test, 100, 16);
    ONLY_TABLE(test, 200, 16, half[LESSER(i, 199 - i)]);
    expect(test, 200, CP_REVERSE, 0);
    ONLY_TABLE(test, 1024, 16, lround(32767 * sin((double)i * M_PI / 512)));
    expect(test, 2 * 257, CP_REVERSE, 0);
}

static uint64_t crc32_of(uint64_t byte)
{
    for (int bit = 0; bit < 8; bit++)
        byte = byte >> 1 ^ (byte & 1 ? 0xedb88320 : 0);
    return byte;
}

static void separates_a_crc_table(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 256, 32, crc32_of(i));
    expect(test, 2 * 16 * 4, CP_SPLIT, 1);
    /* It is also its own mirror image, with bits flipped, which needs no load. */
    test->options.max_loads = 0;
    assert_in_range(plan_case(test), 256, 512);
}

static void anchors_a_rough_curve(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 1024, 16, lround(4000 * pow((double)i / 1023, 2.2)) + below(test, 64));
    expect(test, 1024 + 64 * 2, CP_SPLIT | CP_NARROW, 1);
}

static void follows_a_smooth_curve(void **state)
{
    Case *test = *state;
    /* One bit of rounding is left for each value. */
    ONLY_TABLE(test, 1024, 16, lround(4095 * pow((double)i / 1023, 2.2)));
    assert_in_range(plan_case(test), 1024 / 8, 1024 / 8 + 32 * 4);
    ONLY_TABLE(test, 4000, 32, lround(-1e6 * log(2 + (double)i / 1000)));
    assert_in_range(plan_case(test), 4000 / 8, 4000 / 4 + 125 * 8);
    ONLY_TABLE(test, 4000, 64, lround(-1e6 * log(2 + (double)i / 1000)));
    assert_in_range(plan_case(test), 4000 / 8, 4000 / 4 + 125 * 8);
    /* Two values cannot be multiplied there. */
    test->options.target = rv32i;
    assert_true(plan_case(test) > 4000);
}

static void follows_a_curve_up_to_its_pole(void **state)
{
    Case *test = *state;
    for (int sign = -1; sign <= 1; sign += 2) {
        ONLY_TABLE(test, 2048, 32, lround(8e7 / (sign > 0 ? 2048.0 - (double)i : (double)i + 1)));
        assert_in_range(plan_case(test), 1024, 2048 * 4 / 3);
    }
}

static uint64_t mantissa_of(double number, int bits)
{
    int exponent;
    return (uint64_t)ldexp(frexp(number, &exponent), bits);
}

static void follows_a_curve_across_its_jumps(void **state)
{
    Case *test = *state;
    /* It starts steeply, and its last block is short. */
    ONLY_TABLE(test, 8207, 32, mantissa_of(pow((double)i, 4.0 / 3), 27));
    assert_in_range(plan_case(test), 8207 / 2, 8207 * 3 / 2);
    /* The last value is a jump, and values have a sign. */
    ONLY_TABLE(test, 4001, 64,
               lround(3e5 * sin(((double)i + (double)(i - i % 1000) / 4) / 700)) - 100000);
    assert_in_range(plan_case(test), 4001 / 8, 4001);
}

static void takes_no_slow_read_for_a_few_bytes(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 1024, 16, lround(32767 * sin((double)i * M_PI / 512)));
    plan_case(test);
    assert_in_range(test->plan.layouts[0].extra_instructions, 1, 11);
}

static void narrows_all_but_one_end(void **state)
{
    Case *test = *state;
    test->options.max_loads = 0;
    ONLY_TABLE(test, 900, 32, i < 800 ? below(test, 16) : any(test));
    expect(test, 800 / 2 + 100 * 4, CP_NARROW, 0);
    ONLY_TABLE(test, 903, 16, i < 100 ? any(test) : below(test, 4));
    expect(test, 100 * 2 + (803 + 7) / 8 * 2, CP_NARROW, 0);
}

static void uses_a_palette(void **state)
{
    Case *test = *state;
    const uint64_t *colours = noise(test, 16, 32);
    ONLY_TABLE(test, 1000, 32, colours[below(test, 16)]);
    expect(test, 500 + 64, CP_SPLIT, 1);
    test->options.max_loads = 0;
    expect(test, 4000, 0, 0);
}

static void separates_interleaved_pairs(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 1000, 32, i % 2 ? below(test, 256) : below(test, 1 << 16));
    last_column(test)->row_length = 2;
    expect(test, 1500, CP_FIELDS | CP_NARROW, 1);
}

static void splits_with_a_ragged_end(void **state)
{
    Case *test = *state;
    const uint64_t *blocks = noise(test, 4 * 32, 8), *order = noise(test, 64, 2);
    ONLY_TABLE(test, 2029, 8, blocks[order[i / 32] * 32 + i % 32]);
    assert_in_range(plan_case(test), 128 + 16, 128 + 64);
    assert_true(test->plan.layouts[0].methods & CP_SPLIT);
}

/* The division by 23 must be exact up to the last index, on a machine with no long multiply too. */
static void splits_into_rows_of_any_length(void **state)
{
    Case *test = *state;
    const uint64_t *rows = noise(test, 11 * 23, 8), *order = noise(test, 20000, 16);
    ONLY_TABLE(test, 20000 * 23, 8, rows[order[i / 23] % 11 * 23 + i % 23]);
    last_column(test)->row_length = 23;
    assert_in_range(plan_case(test), 10000, 20000 + 11 * 23);
    assert_true(test->plan.layouts[0].methods & CP_ROWS);
    test->options.target = cortex_m0;
    plan_case(test);
    assert_false(test->plan.layouts[0].methods & CP_ROWS);
}

static void reverses_blocks(void **state)
{
    Case *test = *state;
    const uint64_t *blocks = noise(test, 8 * 64, 16), *order = noise(test, 64, 4);
    ONLY_TABLE(test, 64 * 64, 16,
               blocks[order[i / 64] / 2 * 64 + (order[i / 64] % 2 ? 63 - i % 64 : i % 64)]);
    assert_in_range(plan_case(test), 1024, 1024 + 128);
    assert_true(test->plan.layouts[0].methods & CP_REVERSE);
}

static void packs_the_index_with_a_second_load(void **state)
{
    Case *test = *state;
    const uint64_t *blocks = noise(test, 64 * 16, 8), *pages = noise(test, 8 * 64, 6);
    const uint64_t *order = noise(test, 64, 3);
    ONLY_TABLE(test, 1 << 16, 8, blocks[pages[order[i >> 10] * 64 + i / 16 % 64] * 16 + i % 16]);
    assert_true(plan_case(test) > 4000);
    test->options.max_loads = 2;
    assert_true(plan_case(test) <= 1024 + 512 + 64);
    assert_int_equal(test->plan.layouts[0].extra_loads, 2);
}

static void separates_each_row_on_its_own(void **state)
{
    Case *test = *state;
    const uint64_t *high = noise(test, 64, 64), *low = noise(test, 64, 64);
    ONLY_TABLE(test, 1024, 64, high[i / 16] ^ low[i / 256 * 16 + i % 16]);
    assert_in_range(plan_case(test), 992, 1024);
}

static void keeps_one_of_several_rotations(void **state)
{
    Case *test = *state;
    const uint64_t *first = noise(test, 256, 32);
    ONLY_TABLE(test, 1024, 32, i < 256 ? first[i] : rotate_right(first[i % 256], i / 256 * 8, 32));
    expect(test, 1024, CP_MAP, 0);
    ONLY_TABLE(test, 256, 32, rotate_right(first[i], 5, 32));
    add_values(test, first, 256, 32);
    expect(test, 1024, CP_MAP, 0);
    ONLY_TABLE(test, 256, 32, __builtin_bswap32((uint32_t)first[i]));
    add_values(test, first, 256, 32);
    expect(test, 1024, CP_MAP, 0);
}

static void reads_pairs_from_a_finer_table(void **state)
{
    Case *test = *state;
    const uint64_t *fine = noise(test, 1024, 32);
    ONLY_TABLE(test, 256, 32, fine[i / 2 * 8 + i % 2]);
    add_values(test, fine, 1024, 32);
    assert_int_equal(plan_case(test), 4096);
    ONLY_TABLE(test, 512, 32, fine[i / 2 * 4 + !(i % 2)] ^ i << 31);
    add_values(test, fine, 1024, 32);
    assert_int_equal(plan_case(test), 4096);
    ONLY_TABLE(test, 1024, 32, (i % 2 ? 0 : 0x8000) - fine[i] - (i == 700));
    add_values(test, fine, 1024, 32);
    assert_in_range(plan_case(test), 4096, 4100);
}

static void bridges_gaps_between_sorted_keys(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 2048, 16,
               i ? made[i - 1] + 1 + below(test, 6) + (i % 200 == 77 ? 4000 : 0) : 9);
    assert_in_range(plan_case(test), 2048, 2048 + 160);
}

static void each_half_has_its_own_loads_if_reads_name_it(void **state)
{
    Case *test = *state;
    ONLY_TABLE(test, 4096, 16, i % 2 ? any(test) : i ? made[i - 2] + below(test, 15) : 9);
    assert_int_equal(plan_case(test), 8192);
    cp_plan_free(&test->plan);
    last_column(test)->reads_one_parity = true;
    assert_int_equal(cp_plan(test->tables, 1, &test->options, &test->plan), CP_OK);
    assert_true(cp_plan_matches(&test->plan, test->tables, 0));
    assert_in_range(data_bytes(test), 4096, 4096 + 2048 + 300);
    assert_int_equal(test->plan.layouts[0].extra_loads, 1);
}

static void hashes_a_few_exceptions(void **state)
{
    Case *test = *state;
    test->options.max_loads = 0;
    ONLY_TABLE(test, 4096, 16, i * i % 1009 == 4 ? i % 7 : 9);
    assert_in_range(plan_case(test), 16, 64);
}

static void patches_a_symmetry_and_a_width(void **state)
{
    Case *test = *state;
    const uint64_t *half = noise(test, 1024, 32);
    ONLY_TABLE(test, 2048, 32, half[i < 1024 ? i : 2047 - i] + (i % 301 == 7));
    assert_in_range(plan_case(test), 4096, 4096 + 64);
    ONLY_TABLE(test, 2048, 16, (half[i / 2] >> i % 2 * 8 & 0xff) + (i % 301 == 7 ? 0x300 : 0));
    assert_in_range(plan_case(test), 2048, 2048 + 64);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        PLAN_TEST(narrows_to_every_width),
        PLAN_TEST(narrows_with_sign_bias_and_factor),
        PLAN_TEST(plain_narrowing_is_one_load),
        PLAN_TEST(keeps_high_bits_in_a_second_plane),
        PLAN_TEST(narrows_floats_only_when_exact),
        PLAN_TEST(lines_and_powers_need_no_storage),
        PLAN_TEST(stores_what_is_left_of_a_slope),
        PLAN_TEST(offsets_between_positions_lose_their_sign),
        PLAN_TEST(drops_periods_runs_and_tails),
        PLAN_TEST(folds_symmetric_tables),
        PLAN_TEST(separates_a_crc_table),
        PLAN_TEST(separates_each_row_on_its_own),
        PLAN_TEST(keeps_one_of_several_rotations),
        PLAN_TEST(reads_pairs_from_a_finer_table),
        PLAN_TEST(bridges_gaps_between_sorted_keys),
        PLAN_TEST(each_half_has_its_own_loads_if_reads_name_it),
        PLAN_TEST(hashes_a_few_exceptions),
        PLAN_TEST(patches_a_symmetry_and_a_width),
        PLAN_TEST(anchors_a_rough_curve),
        PLAN_TEST(follows_a_smooth_curve),
        PLAN_TEST(follows_a_curve_up_to_its_pole),
        PLAN_TEST(follows_a_curve_across_its_jumps),
        PLAN_TEST(takes_no_slow_read_for_a_few_bytes),
        PLAN_TEST(narrows_all_but_one_end),
        PLAN_TEST(uses_a_palette),
        PLAN_TEST(separates_interleaved_pairs),
        PLAN_TEST(splits_with_a_ragged_end),
        PLAN_TEST(splits_into_rows_of_any_length),
        PLAN_TEST(reverses_blocks),
        PLAN_TEST(packs_the_index_with_a_second_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
