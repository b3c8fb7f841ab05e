/* A link that fails for want of room. */
#ifndef CONSTPACK_LINK_OVERFLOW_H
#define CONSTPACK_LINK_OVERFLOW_H

#include "tool/link/mirror.h"
#include "tool/link/script.h"

/* Whether the linker's messages, in English, say that. A script may say it by an ASSERT. */
bool tells_of_overflow(const Text *messages, const Script *script);
/* The most by which they say that a region overflows; 0 if they do not. */
size_t missing_bytes(const Text *messages);
/* Adds the regions that lld says are full. */
void find_full_regions(const Text *messages, Words *regions, Arena *arena);
/* Puts the scripts that declare memory into the mirror, with these regions widened. With none, they
 * are as the user wrote them. Gives the cause of a failure. */
const char *put_scripts(Mirror *mirror, const Script *script, const Words *regions);

#endif
