/* The link step of `launch --at-link`. */
#ifndef CONSTPACK_LINK_LINK_H
#define CONSTPACK_LINK_LINK_H

#include "tool/cli/options.h"

/* Delivers the packed image if it is smaller, and else runs the user's own command. Gives waitpid's
 * status, or -1 with errno set if the compiler cannot be started. */
int link_packed(Options *options, const CompilerCommand *given);

#endif
