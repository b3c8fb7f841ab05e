/* A source file in, its summary out. */
#ifndef CONSTPACK_SCAN_SCAN_H
#define CONSTPACK_SCAN_SCAN_H

#include "tool/summary/unit.h"

typedef struct {
    bool skips_files_without_data; /* nothing in other files will depend on this one */
    bool reads_unused_functions;   /* other files, or other flags, may use them */
    Words watched_prefixes;        /* identifiers that start so are listed in the summary */
} ScanOptions;

/* Compiles, preprocesses and analyses the file. A failure is recorded in the summary. */
void scan_unit(const Unit *unit, const ScanOptions *options, Summary *summary);

#endif
