/* Forms candidates and groups, and has the core plan them. */
#ifndef CONSTPACK_GROUPING_H
#define CONSTPACK_GROUPING_H

#include "tool/pack/run.h"

void group_free(Group *group);

#endif
