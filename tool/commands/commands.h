/* The commands. Each gives the exit status. */
#ifndef CONSTPACK_COMMANDS_COMMANDS_H
#define CONSTPACK_COMMANDS_COMMANDS_H

#include "tool/cli/options.h"

/* check, diff and rewrite. */
int files_command(Options *options);
int total_command(Options *options);

#endif
