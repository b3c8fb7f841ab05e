/* The compile step of `launch --at-link`. */
#ifndef CONSTPACK_LINK_RECORDING_H
#define CONSTPACK_LINK_RECORDING_H

#include "tool/compiler/command.h"

/* Attaches a snapshot of `source` to the object that was just made from it. Gives the cause of a
 * failure, and then the object is as it was. */
const char *record_snapshot(const CompilerCommand *command, const char *source, const char *object,
                            Arena *arena);

#endif
