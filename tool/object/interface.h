/* Which members a linker takes from archives, in which order, and which definition wins, all follow
 * from the global symbols of the objects. A packed object has lost some, and has new ones. Here it
 * is given the original's again, so that no linker can tell the two apart while it chooses. */
#ifndef CONSTPACK_OBJECT_INTERFACE_H
#define CONSTPACK_OBJECT_INTERFACE_H

#include "tool/object/object.h"

/* Puts the global symbols of `original` into the ELF object `contents`, in their order. A lost
 * definition lies in an excluded section, so a link that really needs it fails. A new reference to
 * a name in `provided` becomes weak, so that it takes nothing from an archive. Gives the cause of a
 * failure. */
const char *restore_interface(Text *contents, const Object *original, const NameMap *provided,
                              Arena *arena);

#endif
