#include "tests/unit/sample_summary.h"
#include "tool/summary/stored.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static Text stored_sample(void)
{
    Unit unit = scan_sample();
    Text stored = {0};
    summary_store(&unit.summary, &stored);
    unit_free(&unit);
    return stored;
}

static void assert_refused(const char *bytes, size_t size)
{
    Summary summary;
    assert_non_null(summary_load(&summary, bytes, size));
    assert_int_equal(summary.arrays.count, 0);
    summary_free(&summary);
}

static void it_reads_back_as_it_was_written(void **state)
{
    (void)state;
    Text stored = stored_sample(), again = {0};
    Summary summary;
    assert_null(summary_load(&summary, stored.items, stored.count));
    assert_int_equal(summary.target.model.int_bits, 32);
    assert_true(ends_with(summary_string(&summary, summary.arrays.items[0].site.file), "memory.c"));
    summary_store(&summary, &again);
    assert_int_equal(again.count, stored.count);
    assert_memory_equal(again.items, stored.items, stored.count);
    summary_free(&summary);
    RELEASE(stored);
    RELEASE(again);
}

static void two_scans_store_the_same_bytes(void **state)
{
    (void)state;
    Text first = stored_sample(), second = stored_sample();
    assert_int_equal(first.count, second.count);
    assert_memory_equal(first.items, second.items, first.count);
    RELEASE(first);
    RELEASE(second);
}

static void damage_is_refused(void **state)
{
    (void)state;
    Text stored = stored_sample();
    for (size_t at = 0; at < stored.count; at += 1 + at / 16) {
        assert_refused(stored.items, at);
        stored.items[at] ^= 1;
        assert_refused(stored.items, stored.count);
        stored.items[at] ^= 1;
    }
    assert_refused(stored.items, stored.count + 1);
    RELEASE(stored);
}

static void other_versions_and_formats_are_refused(void **state)
{
    (void)state;
    Unit unit = scan_sample();
    Text contents = {0}, newer = {0}, foreign = {0};
    code_summary(&(Codec){.out = &contents}, &unit.summary);
    seal(&newer, "summary", SUMMARY_VERSION + 1, &contents);
    seal(&foreign, "plan", SUMMARY_VERSION, &contents);
    assert_refused(newer.items, newer.count);
    assert_refused(foreign.items, foreign.count);
    RELEASE(contents);
    RELEASE(newer);
    RELEASE(foreign);
    unit_free(&unit);
}

static void numbers_keep_their_value_and_their_limit(void **state)
{
    (void)state;
    static const int64_t values[] = {0, -1, 63, -64, 64, INT64_MAX, INT64_MIN};
    Text bytes = {0};
    for (size_t i = 0; i < COUNT_OF(values); i++)
        code_signed(&(Codec){.out = &bytes}, values[i]);
    Codec codec = codec_reading(bytes.items, bytes.count);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        assert_true(code_signed(&codec, 0) == values[i]);
    assert_true(codec_succeeded(&codec));
    codec = codec_reading("\x80\x01", 2);
    assert_int_equal(code_number(&codec, 0, 127), 0);
    assert_false(codec_succeeded(&codec));
    RELEASE(bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_reads_back_as_it_was_written),
        cmocka_unit_test(two_scans_store_the_same_bytes),
        cmocka_unit_test(damage_is_refused),
        cmocka_unit_test(other_versions_and_formats_are_refused),
        cmocka_unit_test(numbers_keep_their_value_and_their_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
