/* A project may have a memcpy of its own in assembler, or in another file that is not analysed. */
#ifndef CONSTPACK_LINK_OWN_LIBRARY_H
#define CONSTPACK_LINK_OWN_LIBRARY_H

#include "tool/link/survey.h"

/* Keeps the calls of such functions as they are, so that they still get the table's own bytes. */
void keep_calls_of_own_library(Unit *units, size_t count, const Survey *survey);

#endif
