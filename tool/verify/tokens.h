/* The tracing of tokens to their source is not trusted: the compiler must read the new source as
 * the planned program. */
#ifndef CONSTPACK_VERIFY_TOKENS_H
#define CONSTPACK_VERIFY_TOKENS_H

#include "tool/emit/emitter.h"
#include "tool/source/edits.h"

/* Says how the source that was last written differs from the edited tokens, or gives NULL. */
const char *check_tokens(Emitter *emitter, const EditList *list);

#endif
