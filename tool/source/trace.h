/* Where each preprocessed token was spelled in the user's own files.
 *
 * The tokens of every inclusion of a file are numbered in one sequence; such a number is an origin.
 * The preprocessed tokens that come from it are its images. */
#ifndef CONSTPACK_SOURCE_TRACE_H
#define CONSTPACK_SOURCE_TRACE_H

#include "tool/source/preprocessed.h"
#include "tool/source/source_file.h"

/* From physical line `from` on, lines are presumed to be `delta` further, in `name`. */
typedef struct {
    uint32_t from;
    int64_t delta;
    const char *name;
} LineShift;

typedef struct {
    SourceFile *file;
    uint32_t first_origin;
    uint32_t parent;       /* the main file, which is inclusion 0, is its own parent */
    const Part *directive; /* in the parent */
    VECTOR(LineShift) shifts;
} Inclusion;

/* A macro invocation that stands in the text of a file, with all that is nested in it. */
typedef struct {
    uint32_t first_origin, last_origin;
    uint32_t first_token, last_token;
    bool uses_setting, is_unrepeatable;
} Invocation;

typedef struct {
    uint32_t origin;     /* NO_TOKEN if untraced, pasted, or from a system macro */
    uint32_t invocation; /* its index + 1, or 0 */
} Provenance;

typedef struct {
    uint32_t images : 31;
    uint32_t is_quoted : 1; /* stringified or pasted, so that an edit would show */
} OriginUse;

typedef struct {
    const Preprocessed *code;
    Provenance *provenance; /* by preprocessed token */
    VECTOR(OriginUse) origins;
    VECTOR(Inclusion) inclusions;
    VECTOR(Invocation) invocations;
    VECTOR(SourceFile *) files;
    Arena arena;
} Trace;

/* A file as it was when the code was preprocessed. */
typedef struct {
    const char *name; /* as in the line markers */
    Text text;
} SavedFile;

typedef VECTOR(SavedFile) SavedFiles;

/* It reads the files from `saved`, or from the disk if that is empty. False if the main file cannot
 * be read. Either way, release with trace_free. */
bool trace_build(Trace *trace, const Preprocessed *code, const char *directory, const char *source,
                 const SavedFiles *saved);
void trace_free(Trace *trace);

/* A token of one inclusion. */
typedef struct {
    uint32_t inclusion, token;
    SourceFile *file;
} SourcePlace;

SourcePlace place_of_origin(const Trace *trace, uint32_t origin);
/* NULL if the token stands in a file's text as it is. */
const Invocation *invocation_of(const Trace *trace, uint32_t token);
/* The origin of the token, or of the name of the invocation that it is in; NO_TOKEN if untraced. */
uint32_t outer_origin(const Trace *trace, uint32_t token);
/* The inclusion that an #include of `parent` began; 0 if none, or if it is a system header. */
uint32_t inclusion_at(const Trace *trace, uint32_t parent, const Part *directive);
/* The shift in force on a physical line. */
const LineShift *shift_at(const Inclusion *inclusion, uint32_t line);

#endif
