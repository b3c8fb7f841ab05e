/* Carries edits of preprocessed tokens back to the files that the tokens came from. */
#ifndef CONSTPACK_SOURCE_SOURCE_EDITS_H
#define CONSTPACK_SOURCE_SOURCE_EDITS_H

#include "tool/source/edits.h"
#include "tool/source/trace.h"

/* An edit before line numbers are put right. Its text has '\n' for line ends. */
typedef struct {
    uint32_t inclusion;
    uint32_t begin, end;
    uint32_t order; /* among edits at one offset */
    uint32_t owner;
    bool is_block;    /* whole lines, which may move up over a comment */
    bool is_in_macro; /* no directive can stand here */
    const char *text;
} SourceEdit;

/* Why the rewrite of the table `owner` cannot stand. */
typedef struct {
    const char *why; /* NULL if nothing speaks against it */
    bool is_bug;     /* constpack should never have planned it */
    uint32_t owner, token;
} Objection;

typedef struct {
    VECTOR(SourceEdit) edits; /* ordered by inclusion and offset */
    VECTOR(Objection) objections;
    Arena arena;
} SourceEdits;

/* With `in_place` the edits are for keeps, so no macro's present value may be written out. */
void find_source_edits(SourceEdits *result, const Trace *trace, const EditList *list,
                       bool in_place);
void source_edits_sort(SourceEdits *edits);
void source_edits_free(SourceEdits *edits);

#endif
