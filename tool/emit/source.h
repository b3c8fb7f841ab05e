/* The output of `rewrite`: one .c file, with the headers that need edits copied into it. */
#ifndef CONSTPACK_EMIT_SOURCE_H
#define CONSTPACK_EMIT_SOURCE_H

#include "tool/emit/emitter.h"
#include "tool/source/source_edits.h"

/* As emitter_write. */
const char *emit_source(Emitter *emitter, const SourceEdits *found);
/* The comment at the top of a changed file, with its line end. */
const char *banner_of(const Unit *unit, Arena *arena);

#endif
