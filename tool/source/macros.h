/* Macro expansion (C11 6.10.3) that remembers where each token was spelled.
 *
 * The compiler's own expansion is the truth. This one only explains it: where the two disagree, the
 * tokens stay untraced and are never edited. */
#ifndef CONSTPACK_SOURCE_MACROS_H
#define CONSTPACK_SOURCE_MACROS_H

#include "core/support/name_map.h"
#include "tool/source/source_file.h"

typedef struct {
    Spelling spelling;
    uint32_t origin; /* a source token's number, or NO_TOKEN */
    bool is_identifier;
    bool is_painted;  /* it names a macro but may never be replaced (6.10.3.4) */
    bool is_wildcard; /* its spelling is unknown: __LINE__, or the result of # */
} MacroToken;

typedef VECTOR(MacroToken) MacroTokens;

typedef struct {
    Spelling definition;  /* from the name on */
    uint32_t name_origin; /* the name's source token, or NO_TOKEN */
    bool is_setting;      /* from the command line or an #if branch: other builds may differ */
    bool is_parsed, is_function, is_variadic, is_active;
    VECTOR(Spelling) parameters;
    MacroTokens body;
} Macro;

typedef struct {
    NameMap numbers; /* name -> index + 1 */
    VECTOR(Macro) macros;
    Arena arena;
} MacroTable;

void macro_define(MacroTable *table, Spelling name, Macro macro);
void macro_undefine(MacroTable *table, Spelling name);
/* Whether the identifier is a macro, built-in ones included. */
bool macro_is_defined(const MacroTable *table, Spelling name);
void macro_table_free(MacroTable *table);

typedef struct {
    MacroTokens tokens;
    VECTOR(uint32_t) quoted; /* the origins of tokens that were stringified or pasted */
    bool uses_setting;
    bool is_unrepeatable; /* written out, it would not give the same program */
    bool failed;
} MacroResult;

typedef struct {
    SourceFile *file;
    uint32_t next, end;    /* tokens */
    uint32_t first_origin; /* the number of the file's first token */
} MacroInput;

/* Expands the token at `input->next` with all that it consumes, and moves past those. */
void macro_expand(MacroTable *table, MacroInput *input, MacroResult *result);

#endif
