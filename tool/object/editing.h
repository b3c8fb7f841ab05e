/* Changes to an ELF object in memory, by libelf. */
#ifndef CONSTPACK_OBJECT_EDITING_H
#define CONSTPACK_OBJECT_EDITING_H

#include "tool/object/object.h"

#include <gelf.h>

/* What it hands to libelf must last as long as `arena`. False on failure. */
typedef bool ObjectEdit(Elf *elf, const void *context, Arena *arena);

/* Replaces `contents` by the edited object. Gives the cause of a failure. */
const char *edit_object(Text *contents, ObjectEdit *edit, const void *context, Arena *arena);

bool append_to_section(Elf_Scn *section, Bytes bytes);
/* Adds a section that no linker takes into an image. Gives its index, or 0 on failure. */
size_t add_excluded_section(Elf *elf, const char *name, Bytes bytes);

#endif
