#include "tests/unit/superstring_cases.h"

#include <math.h>

#define SERIES(array, kind_, bits_, threshold_)                                                    \
    {.values = (array),                                                                            \
     .count = COUNT_OF(array),                                                                     \
     .bits = (bits_),                                                                              \
     .kind = (kind_),                                                                              \
     .threshold = (threshold_)}

#define ASSERT_VALUES(array, ...)                                                                  \
    do {                                                                                           \
        const uint64_t expected[COUNT_OF(array)] = {__VA_ARGS__};                                  \
        assert_memory_equal(array, expected, sizeof(array));                                       \
    } while (0)

static void merge(CpSeries *series, size_t count)
{
    assert_int_equal(cp_merge_similar(series, count), CP_OK);
}

static uint64_t single(float value)
{
    uint32_t pattern;
    memcpy(&pattern, &value, sizeof pattern);
    return pattern;
}

static void paper_example_meets_at_the_mean(void **state)
{
    (void)state;
    uint64_t a[] = {0, 16, 32};
    uint64_t b[] = {0, 14};
    CpSeries series[] = {SERIES(a, CP_UNSIGNED, 8, 10), SERIES(b, CP_UNSIGNED, 8, 10)};
    merge(series, 2);
    ASSERT_VALUES(a, 0, 15, 32);
    ASSERT_VALUES(b, 0, 15);
    assert_true(series[1].mean_error == 0.5 && series[1].max_error == 1);
}

static void a_distance_at_the_threshold_is_too_far(void **state)
{
    (void)state;
    uint64_t a[] = {0, 16, 32};
    uint64_t b[] = {0, 14};
    merge((CpSeries[]){SERIES(a, CP_UNSIGNED, 8, 1), SERIES(b, CP_UNSIGNED, 8, 1)}, 2);
    ASSERT_VALUES(b, 0, 14);
}

static void exact_series_stay_and_others_come_to_them(void **state)
{
    (void)state;
    uint64_t long_exact[] = {0, 16, 32};
    uint64_t short_lossy[] = {0, 14};
    uint64_t long_lossy[] = {100, 116, 132};
    uint64_t short_exact[] = {114, 131};
    merge(
        (CpSeries[]){SERIES(long_exact, CP_UNSIGNED, 8, 0), SERIES(short_lossy, CP_UNSIGNED, 8, 9),
                     SERIES(long_lossy, CP_UNSIGNED, 8, 9), SERIES(short_exact, CP_UNSIGNED, 8, 0)},
        4);
    ASSERT_VALUES(long_exact, 0, 16, 32);
    ASSERT_VALUES(short_lossy, 0, 16);
    ASSERT_VALUES(long_lossy, 100, 114, 131);
    ASSERT_VALUES(short_exact, 114, 131);
}

static void distance_follows_the_type(void **state)
{
    (void)state;
    uint64_t with_sign[] = {0xffff, 0x0001};
    uint64_t without[] = {0xffff, 0x0001};
    uint64_t wide[] = {UINT64_MAX, UINT64_MAX - 2};
    CpSeries series[] = {SERIES(with_sign, CP_SIGNED, 16, 3), SERIES(without, CP_UNSIGNED, 16, 3),
                         SERIES(wide, CP_UNSIGNED, 64, 3)};
    series[0].row_length = series[1].row_length = series[2].row_length = 1;
    merge(series, 3);
    ASSERT_VALUES(with_sign, 0, 0);
    ASSERT_VALUES(without, 0xffff, 0x0001);
    ASSERT_VALUES(wide, UINT64_MAX - 1, UINT64_MAX - 1);
}

static void special_floats_never_change(void **state)
{
    (void)state;
    uint64_t a[] = {single(NAN), single(1)};
    uint64_t b[] = {single(NAN), single(2)};
    uint64_t c[] = {single(INFINITY), single(1)};
    uint64_t zeros[] = {single(0.0F), single(-0.0F)};
    CpSeries series[] = {SERIES(a, CP_FLOAT, 32, INFINITY), SERIES(b, CP_FLOAT, 32, INFINITY),
                         SERIES(c, CP_FLOAT, 32, INFINITY), SERIES(zeros, CP_FLOAT, 32, 0)};
    series[3].row_length = 1;
    merge(series, 3);
    merge(series + 3, 1);
    ASSERT_VALUES(a, single(NAN), single(1.5F));
    ASSERT_VALUES(b, single(NAN), single(1.5F));
    ASSERT_VALUES(c, single(INFINITY), single(1));
    ASSERT_VALUES(zeros, single(0.0F), single(-0.0F));
}

static void bad_series_are_refused(void **state)
{
    (void)state;
    uint64_t values[] = {256};
    CpSeries invalid[] = {SERIES(values, CP_UNSIGNED, 8, 1), SERIES(values, CP_SIGNED, 0, 1),
                          SERIES(values, CP_FLOAT, 16, 1), SERIES(values, CP_SIGNED, 16, -1),
                          SERIES(values, CP_SIGNED, 16, NAN)};
    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        assert_int_equal(cp_merge_similar(&invalid[i], 1), CP_INVALID);
}

/* Returns whether the series changed. */
static bool check_errors(const CpSeries *series, const uint64_t *originals)
{
    double total = 0;
    double largest = 0;
    for (size_t i = 0; i < series->count; i++) {
        const double error = fabs((double)series->values[i] - (double)originals[i]);
        total += error;
        largest = fmax(largest, error);
    }
    const double mean = total / (double)series->count;
    assert_true(total == 0 || mean < series->threshold);
    assert_true(fabs(mean - series->mean_error) < 1e-9 && largest == series->max_error);
    return total > 0;
}

static void thresholds_hold_after_all_merges(void **state)
{
    (void)state;
    enum { COUNT = 12, LONGEST = 24, ROUNDS = 1000 };
    uint64_t seed = 1;
    unsigned changed = 0;
    for (unsigned round = 0; round < ROUNDS; round++) {
        uint64_t values[COUNT][LONGEST];
        uint64_t originals[COUNT][LONGEST];
        CpSeries series[COUNT];
        for (size_t i = 0; i < COUNT; i++) {
            for (size_t at = 0; at < LONGEST; at++)
                originals[i][at] = values[i][at] = random_below(&seed, 12);
            series[i] = (CpSeries)SERIES(values[i], CP_UNSIGNED, 8, 0);
            series[i].count = 1 + random_below(&seed, LONGEST);
            series[i].row_length = random_below(&seed, 6);
            series[i].threshold = (double)random_below(&seed, 5);
        }
        merge(series, COUNT);
        for (size_t i = 0; i < COUNT; i++)
            changed += check_errors(&series[i], originals[i]);
    }
    assert_true(changed > ROUNDS);
}

static void many_noisy_rows_fall_into_their_families(void **state)
{
    (void)state;
    enum { ROWS = 20000, LENGTH = 16, FAMILIES = 50, ELEMENTS = ROWS * LENGTH };
    uint64_t *values = NEW(uint64_t, ELEMENTS);
    uint64_t seed = 1;
    for (size_t i = 0; i < ELEMENTS; i++)
        values[i] =
            mix_bits(mix_bits(i % ((size_t)FAMILIES * LENGTH))) % 1000 + random_below(&seed, 3);
    merge(&(CpSeries){values, ELEMENTS, LENGTH, 16, CP_UNSIGNED, .threshold = 3}, 1);
    const size_t period = (size_t)FAMILIES * LENGTH;
    assert_memory_equal(values, values + period, (ELEMENTS - period) * sizeof *values);
    free(values);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paper_example_meets_at_the_mean),
        cmocka_unit_test(a_distance_at_the_threshold_is_too_far),
        cmocka_unit_test(exact_series_stay_and_others_come_to_them),
        cmocka_unit_test(distance_follows_the_type),
        cmocka_unit_test(special_floats_never_change),
        cmocka_unit_test(bad_series_are_refused),
        cmocka_unit_test(thresholds_hold_after_all_merges),
        cmocka_unit_test(many_noisy_rows_fall_into_their_families),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
