#ifndef CONSTPACK_CLI_HELP_H
#define CONSTPACK_CLI_HELP_H

#include "core/support/text.h"

/* The usage, the options of `commands` (a set of Command), and examples. */
void help_render(unsigned commands, Text *out);

#endif
