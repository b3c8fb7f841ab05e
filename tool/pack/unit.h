/* One input file, and the worker task that scans it. */
#ifndef CONSTPACK_UNIT_H
#define CONSTPACK_UNIT_H

#include "tool/object/object.h"
#include "tool/pack/pack.h"
#include "tool/scan/facts.h"

typedef struct {
    const Compilation *compilation;
    const char *folder;   /* for its scratch files */
    const char *baseline; /* the object as it was */
    bool has_baseline;    /* that object was given */
    Facts facts;
    Object before;
} Unit;

typedef struct {
    PackGoal goal;
    bool may_be_linked; /* with the other files, for --whole-program or its estimate */
    const char *pool_name;
} ScanOptions;

const char *unit_file(const Unit *unit, const char *name, Arena *arena);
/* Compiles, preprocesses and analyses the file. Leaves its preprocessed text in PREPROCESSED_FILE.
 */
void scan_unit(const Unit *unit, const ScanOptions *options, Facts *facts);

#define PREPROCESSED_FILE "original.i"
/* Every function that the rewrite adds starts with this. */
#define READER_PREFIX "packed_"

#endif
