/* Optimizing for size, a compiler calls a reader that several places need. Inlined, it needs no
 * call, its pools' addresses stay in registers, and reads of one row or struct share their common
 * steps. */
#ifndef CONSTPACK_EMIT_HOT_READERS_H
#define CONSTPACK_EMIT_HOT_READERS_H

#include "tool/emit/change_set.h"

/* Whether the time that this saves is worth the copies. */
bool is_worth_inlining(const ChangeSet *set, const Change *change, const NamedReader *reader);

#endif
