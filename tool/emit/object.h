/* The output for `launch`: edited preprocessed text, which only needs compiling. */
#ifndef CONSTPACK_EMIT_OBJECT_H
#define CONSTPACK_EMIT_OBJECT_H

#include "tool/emit/emitter.h"
#include "tool/source/edits.h"

/* As emitter_write. */
const char *emit_preprocessed(Emitter *emitter, const EditList *list);
/* The text that it writes. */
void add_code_to_compile(Text *text, const Unit *unit, const Preprocessed *code,
                         const EditList *list);

#endif
