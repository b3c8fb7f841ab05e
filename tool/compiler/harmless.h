#ifndef CONSTPACK_COMPILER_HARMLESS_H
#define CONSTPACK_COMPILER_HARMLESS_H

#include <stdbool.h>

/* Whether the flag is known to name no program to run, no code to load and no file to write, when
 * it is given with -c. `value` is the next word if the flag takes that, and else NULL. */
bool flag_is_harmless(const char *flag, const char *value);

#endif
