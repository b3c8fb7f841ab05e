#ifndef CONSTPACK_LAUNCH_EXCHANGE_H
#define CONSTPACK_LAUNCH_EXCHANGE_H

#include "tool/cli/options.h"

/* Says under -v, and in the log, why `launch` leaves an object as the compiler made it. */
void tell_passed_over(Options *options, const char *source, const char *object, const char *why);

/* Puts a packed object in place of `object`, which `command` has just made from `source`, if that
 * saves anything. If something fails, the original stays and one note says why. False, after
 * an error message, only if the compiler would not even make the original again. `listing` holds
 * what the compiler printed, and is replaced with the object. */
bool exchange_object(Options *options, const CompilerCommand *command, const char *source,
                     const char *object, Text *listing);

#endif
