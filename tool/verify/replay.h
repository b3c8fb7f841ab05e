/* Doing nothing must change nothing. A snapshot stands for its object only if it gives that object
 * when it is compiled with no edit. That may fail for many reasons: a file for .incbin has changed,
 * a precompiled header was stale, or the source was saved during the compile. */
#ifndef CONSTPACK_VERIFY_REPLAY_H
#define CONSTPACK_VERIFY_REPLAY_H

#include "tool/summary/unit.h"

/* Gives NULL if the scanned unit's snapshot gives its object's code and data, and else the cause.
 */
const char *check_replay(const Unit *unit, Arena *arena);

#endif
