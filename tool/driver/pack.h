/* The main job: scan the sources, plan, rewrite and verify. Writes only scratch files. */
#ifndef CONSTPACK_DRIVER_PACK_H
#define CONSTPACK_DRIVER_PACK_H

#include "tool/emit/change_set.h"
#include "tool/report/report.h"

/* Both paths are NULL if the input stays as it is. They last until scratch_remove. */
typedef struct {
    const char *text;   /* a scratch file with the new source, or the new preprocessed C */
    const char *object; /* a scratch file with the object that verification made; it is for LTO only
                           in a link */
    Words new_symbols;  /* that other files can name */
} PackOutput;

typedef struct {
    PackOutput *outputs; /* one for each unit */
    Text diff;           /* for OUTPUT_DIFF; its paths are relative to the current folder */
    Words files_read;    /* the inputs and their own headers, as absolute paths */
    bool has_reserve;    /* with more missing bytes it might save more */
    Report report;
    Arena arena;
} PackResult;

/* Each unit needs its compilation, and may have a baseline; the rest of it is used up here. If an
 * input or the compiler fails, gives whole lines that name the file and the cause. Either way,
 * release with pack_result_free. */
const char *pack(Unit *units, size_t count, const PackOptions *options, OutputForm output,
                 PackResult *result);
/* The same, for units that scan_units has filled in. They stay the caller's. */
const char *pack_scanned(const Unit *units, size_t count, const PackOptions *options,
                         OutputForm output, PackResult *result);
void pack_result_free(PackResult *result);

#endif
