/* One input file, with all that is known of it. */
#ifndef CONSTPACK_SUMMARY_UNIT_H
#define CONSTPACK_SUMMARY_UNIT_H

#include "tool/object/object.h"
#include "tool/summary/snapshot.h"
#include "tool/summary/summary.h"

typedef struct {
    const Compilation *compilation;
    const char *baseline;     /* the object as it was, without LTO; if NULL, the scan compiles it */
    const Snapshot *snapshot; /* if there is one, no source is read, and `before` may be given */
    const char *folder;       /* for its scratch files */
    Summary summary;
    Object before;    /* the baseline, read */
    bool is_replayed; /* in this very run, its snapshot was seen to give its object */
} Unit;

/* Without a snapshot, the scan leaves the preprocessed text in this scratch file. */
#define PREPROCESSED_FILE "original.i"

const char *unit_file(const Unit *unit, const char *name, Arena *arena);
const char *unit_baseline(const Unit *unit, Arena *arena);
static inline bool has_object(const Unit *unit)
{
    return unit->before.sections.count > 0;
}

void unit_free(Unit *unit);

#endif
