/* The output of the user's compiler under -E -dD. It is the text that is analysed, so that every
 * #if and every macro is as that compiler saw it. */
#ifndef CONSTPACK_SOURCE_PREPROCESSED_H
#define CONSTPACK_SOURCE_PREPROCESSED_H

#include "tool/source/lexer.h"

typedef enum { EVENT_MARKER, EVENT_ENTER, EVENT_LEAVE, EVENT_DEFINE, EVENT_UNDEF } EventKind;

/* A line marker or a macro directive. */
typedef struct {
    EventKind kind;
    uint32_t before_token;
    uint32_t offset, size; /* its line in the text, without the line end */
    const char *file;      /* the presumed place: after a marker, or of a directive */
    uint32_t line;
    bool is_system; /* for EVENT_ENTER */
    uint32_t leave; /* for EVENT_ENTER: the matching event */
    Spelling macro; /* for EVENT_DEFINE and EVENT_UNDEF */
} Event;

typedef struct {
    Text text;
    Tokens tokens; /* with presumed line numbers */
    VECTOR(Event) events;
    uint32_t first_main_event; /* those before it come from the compiler and the command line */
    uint32_t *partners;        /* for each bracket token, the one that matches it */
    Arena arena;
} Preprocessed;

/* Reads `code->text`. False if its markers or brackets do not nest. */
bool preprocessed_parse(Preprocessed *code);
/* Adds the files that are entered and are no system headers, from the line markers alone. */
void list_own_headers(const Text *text, Words *names, Arena *arena);
void preprocessed_free(Preprocessed *code);

/* Empty for a token out of range. */
Spelling spelling_at(const Preprocessed *code, uint32_t token);
bool token_is(const Preprocessed *code, uint32_t token, const char *word);
bool token_in(const Preprocessed *code, uint32_t token, const char *list);

const char *presumed_file(const Preprocessed *code, uint32_t token);
/* The body of a macro that the compiler predefines; its text is NULL if there is none. */
Spelling predefined_macro(const Preprocessed *code, const char *name);

/* Whether two texts hold the same program. If not, gives the first token of `a` that differs. */
bool same_tokens(const Preprocessed *a, const Preprocessed *b, uint32_t *differing);

#endif
