/* The summary of a real file, for the tests and the fuzzer of its stored form. */
#ifndef CONSTPACK_UNIT_SAMPLE_SUMMARY_H
#define CONSTPACK_UNIT_SAMPLE_SUMMARY_H

#include "tool/driver/scanning.h"
#include "tool/system/scratch.h"

/* It has reads, uses, flows, struct layouts and rows. Release it with unit_free. */
static inline Unit scan_sample(void)
{
    static const char *flags[] = {"-w"};
    static const Compilation compilation = {.source = CONSTPACK_FIXTURES "/access/memory.c",
                                            .compiler = "gcc",
                                            .flags = {flags, COUNT_OF(flags), 0}};
    Unit unit = {.compilation = &compilation};
    Arena arena = {0};
    if (scan_units(&unit, 1, &(PackOptions){.jobs = 1}, &arena) || !unit.summary.reads.count)
        abort();
    scratch_remove();
    unit.folder = NULL;
    cp_arena_free(&arena);
    return unit;
}

#endif
