/* `constpack estimate`: what there is to gain in an image that is already linked. */
#ifndef CONSTPACK_ESTIMATE_ESTIMATE_H
#define CONSTPACK_ESTIMATE_ESTIMATE_H

#include "tool/cli/options.h"

int estimate_command(const Options *options);

#endif
