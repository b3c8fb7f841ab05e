/* `constpack build`: any build, with the compilers and linkers on its PATH wrapped. */
#ifndef CONSTPACK_LAUNCH_BUILD_H
#define CONSTPACK_LAUNCH_BUILD_H

#include "tool/cli/options.h"

/* Gives the exit status, which is the build's. */
int build_command(Options *options);

#endif
