/* How often each line ran, from an LCOV tracefile. */
#ifndef CONSTPACK_SELECT_PROFILE_H
#define CONSTPACK_SELECT_PROFILE_H

#include "core/support/name_map.h"
#include "tool/summary/unit.h"

typedef struct {
    uint32_t line;
    double count;
} LineCount;

typedef struct {
    uint32_t line;
    const char *name;
} FunctionLine;

/* All records of one path. */
typedef struct {
    const char *path;
    VECTOR(LineCount) lines; /* by line, each once */
    VECTOR(FunctionLine) functions;
    double line_runs;
    bool is_matched; /* with a source of the units */
} ProfiledFile;

/* A zeroed one knows no line. */
typedef struct {
    VECTOR(ProfiledFile) files;
    NameMap matches;     /* a unit's number and the Name of a file -> 1 + the profile's file */
    double instructions; /* of the whole run, roughly */
    Arena arena;
} Profile;

/* Reads it, and finds the units' sources in it. A part of a program may be missing from it. Gives
 * the cause of a failure as a whole line in `arena`. Either way, release with profile_free. */
const char *profile_load(Profile *profile, const char *path, const Unit *units, size_t count,
                         bool is_whole_program, Arena *arena);
void profile_free(Profile *profile);
/* False if the profile does not cover that file. */
bool profile_count(const Profile *profile, uint32_t unit, Site site, double *count);

#endif
