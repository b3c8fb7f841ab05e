/* Confines what libclang cannot parse to the declarations at file scope that hold it.
 *
 * After an error, libclang guesses a type or drops a statement, and says nothing more where the
 * spoilt declaration is used. So a declaration also counts as unparsed if it names something that
 * an unparsed one declares. None of them is walked, and all that they name is given up. */
#ifndef CONSTPACK_SCAN_UNPARSED_H
#define CONSTPACK_SCAN_UNPARSED_H

#include "core/support/name_map.h"
#include "core/support/numbers.h"
#include "tool/scan/syntax.h"

typedef struct {
    const Preprocessed *code;
    Numbers errors; /* their tokens, in order */
    Numbers ends;   /* the last token of each declaration, if there are errors */
    NameMap spoilt; /* names */
} Unparsed;

/* Gives the reason if the whole file must be given up. Either way, release with unparsed_free. */
const char *find_errors(Unparsed *unparsed, const Preprocessed *code, CXTranslationUnit unit,
                        Arena *arena);
/* Must be asked of every declaration at file scope, in order. */
bool is_unparsed(Unparsed *unparsed, CXCursor declaration);
void unparsed_free(Unparsed *unparsed);

#endif
