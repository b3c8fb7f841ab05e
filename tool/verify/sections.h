/* Code in a named section may run while flash is busy, or be dropped after start-up. So it may come
 * to depend on no place that it did not use before, and nothing new may be put there. */
#ifndef CONSTPACK_VERIFY_SECTIONS_H
#define CONSTPACK_VERIFY_SECTIONS_H

#include "core/support/name_map.h"
#include "tool/object/object.h"

/* Says what is wrong, or gives NULL. The symbols in `excused` may be used from anywhere. */
const char *check_named_sections(const Object *before, const Object *after, const NameMap *excused,
                                 Arena *arena);
/* A reader may use only data and other readers: a hook that the compiler adds may itself read. */
const char *check_reader_calls(const Object *before, const Object *after, const char *prefix,
                               Arena *arena);

#endif
