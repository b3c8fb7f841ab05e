/* A link to constpack that is named like a compiler or a linker stands for `launch --at-link` and
 * the next program of that name on the PATH. */
#ifndef CONSTPACK_LAUNCH_MASQUERADE_H
#define CONSTPACK_LAUNCH_MASQUERADE_H

#include "core/support/text.h"

/* Whether the file is this program, or another build of it. */
bool is_constpack(const char *path);
/* Takes the folders with such a link of that name off the PATH, so that the name, and whatever that
 * program runs in turn, means the real one. False if there is none. */
bool unmask(const char *name);

#endif
