/* One file, read again so that its rewrite can be written. */
#ifndef CONSTPACK_EMIT_EMITTER_H
#define CONSTPACK_EMIT_EMITTER_H

#include "tool/emit/change_set.h"
#include "tool/source/trace.h"

typedef struct {
    const ChangeSet *set;
    uint32_t number;
    const Unit *unit;
    SourceTexts texts;
    Trace trace; /* empty for OUTPUT_OBJECT, which edits no source */
    Arena arena;
} Emitter;

/* These give an error message of whole lines, or NULL. Either way, release with emitter_close. */
const char *emitter_open(Emitter *emitter, const ChangeSet *set, uint32_t number);
/* Writes the scratch file that `rewritten_text` names, and releases the text. */
const char *emitter_write(Emitter *emitter, Text *text);
void emitter_close(Emitter *emitter);

const char *rewritten_text(const Unit *unit, OutputForm output, Arena *arena);
const char *rewritten_object(const Unit *unit, Arena *arena);

#endif
