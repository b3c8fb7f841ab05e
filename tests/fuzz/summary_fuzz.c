/* Any bytes, read as a summary and taken as changes to a real one. The seal would stop nearly all
 * of them, so the changes go underneath it. What is accepted must be fit for the pointer analysis.
 */
#include "tests/fuzz/fuzz.h"

#include "tests/unit/sample_summary.h"
#include "tool/flow/tables.h"
#include "tool/summary/stored.h"

#include <signal.h>

enum { CHANGE_BYTES = 3 };

static const Text *sample(void)
{
    static Text stored;
    if (!stored.count) {
        /* A scan handles SIGALRM as a request to stop, but here it is the fuzzer's clock. */
        struct sigaction own;
        sigaction(SIGALRM, NULL, &own);
        Unit unit = scan_sample();
        sigaction(SIGALRM, &own, NULL);
        code_summary(&(Codec){.out = &stored}, &unit.summary);
        unit_free(&unit);
    }
    return &stored;
}

static void read_and_analyse(const void *bytes, size_t size)
{
    Unit unit = {0};
    Codec codec = codec_reading(bytes, size);
    code_summary(&codec, &unit.summary);
    if (codec_succeeded(&codec)) {
        Text again = {0};
        Tables tables = {0};
        code_summary(&(Codec){.out = &again}, &unit.summary);
        REQUIRE(again.count <= size);
        tables_classify(&tables, &unit, 1, (Assumptions){.is_whole_program = true});
        REQUIRE(tables.tables.count <= unit.summary.arrays.count);
        tables_free(&tables);
        RELEASE(again);
    }
    unit_free(&unit);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Summary summary;
    REQUIRE(summary_load(&summary, data, size));
    summary_free(&summary);
    read_and_analyse(data, size);
    Text changed = {0};
    text_append(&changed, sample()->items, sample()->count);
    for (size_t at = 0; at + CHANGE_BYTES <= size; at += CHANGE_BYTES)
        changed.items[(size_t)(data[at] << 8 | data[at + 1]) % changed.count] = (char)data[at + 2];
    read_and_analyse(changed.items, changed.count);
    RELEASE(changed);
    return 0;
}
