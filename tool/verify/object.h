/* Checks a rewritten file's object against the plan. */
#ifndef CONSTPACK_VERIFY_OBJECT_H
#define CONSTPACK_VERIFY_OBJECT_H

#include "tool/emit/change_set.h"
#include "tool/source/source_edits.h"

/* The objection has no owner yet. */
Objection check_object(const char *path, const ChangeSet *set, uint32_t unit,
                       const Numbers *changes, Arena *arena);

#endif
