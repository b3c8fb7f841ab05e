/* With -frecord-gcc-switches, an object holds the command that made it. */
#ifndef CONSTPACK_OBJECT_SWITCHES_H
#define CONSTPACK_OBJECT_SWITCHES_H

#include "tool/object/object.h"

/* Gives the ELF object `contents` the command of `original`, in place of one that names scratch
 * files. Gives the cause of a failure. */
const char *restore_switches(Text *contents, const Object *original, Arena *arena);

#endif
