/* Preprocessed text with token edits applied: the program that the rewritten source must equal. */
#ifndef CONSTPACK_SOURCE_EDITED_CODE_H
#define CONSTPACK_SOURCE_EDITED_CODE_H

#include "tool/source/edits.h"
#include "tool/source/preprocessed.h"

/* Every token stays on its line. `keep_macros` keeps the #define lines, which -g3 records. */
void add_edited_code(Text *out, const Preprocessed *code, const EditList *list, bool keep_macros);

/* Adds the tokens of `range` on one line, with those of the edits from `edit` to `end` that start
 * among them. */
void add_edited_tokens(Text *out, const Preprocessed *code, TokenRange range, const TokenEdit *edit,
                       const TokenEdit *end);

/* Appends, after a space if the two would otherwise run together into one word. */
void add_separated(Text *out, Spelling words);

#endif
