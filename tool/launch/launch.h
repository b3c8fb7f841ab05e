/* `constpack launch`: a compiler prefix. */
#ifndef CONSTPACK_LAUNCH_LAUNCH_H
#define CONSTPACK_LAUNCH_LAUNCH_H

#include "tool/cli/options.h"

/* Ends as the compiler did. It does not return from a command that it passes straight through. */
int launch_command(Options *options);

#endif
