/* What came of rewriting one file, as flat data that a worker can send. */
#ifndef CONSTPACK_ATTEMPT_H
#define CONSTPACK_ATTEMPT_H

#include "tool/source/source_edits.h"

/* Strings are offsets into Attempt.strings. */
typedef struct {
    uint32_t table, token;
    uint32_t why;
    bool is_rejection; /* else the source cannot take the edit, which is no one's mistake */
} Fault;

/* For a diff: an edit of a user's file. */
typedef struct {
    uint32_t path, text;
    uint32_t begin, end;
    uint32_t owner, order;
    bool is_block, is_in_macro;
    uint32_t shift_from; /* the #line in force there, as in LineShift */
    int64_t shift_delta;
} FileEdit;

typedef struct {
    Text strings;
    VECTOR(Fault) faults;
    VECTOR(FileEdit) edits;
    uint32_t error; /* 1 + a string, if the run must stop */
} Attempt;

uint32_t attempt_add_string(Attempt *attempt, const char *string);
SourceEdit source_edit_of(const Attempt *attempt, const FileEdit *edit, uint32_t inclusion);
void attempt_send(const Attempt *attempt, Text *message);
void attempt_receive(Attempt *attempt, const Text *message);
void attempt_free(Attempt *attempt);

#endif
