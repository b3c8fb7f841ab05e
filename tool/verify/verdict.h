/* What came of writing and checking one file's rewrite. */
#ifndef CONSTPACK_VERIFY_VERDICT_H
#define CONSTPACK_VERIFY_VERDICT_H

#include "core/support/codec.h"
#include "tool/emit/diff.h"

typedef struct {
    VECTOR(Objection) objections; /* the rewrite holds if there is none, and no error */
    FileEdits edits;              /* for a diff */
    const char *error;            /* why the run must stop, in whole lines */
    Arena arena;
} Verdict;

/* Copies the objection's text. */
void verdict_add(Verdict *verdict, Objection objection);
bool verdict_holds(const Verdict *verdict);
/* The form in which a worker sends it. When reading, the verdict must be zeroed. */
void code_verdict(Codec *codec, Verdict *verdict);
void verdict_free(Verdict *verdict);

#endif
