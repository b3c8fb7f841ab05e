#ifndef CONSTPACK_HELP_H
#define CONSTPACK_HELP_H

#include "rewrite/text.h"

/* The usage, the options of `commands` (a set of Command), and examples. */
void help_render(unsigned commands, Text *out);

#endif
