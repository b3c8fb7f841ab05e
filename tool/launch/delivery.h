/* Compiles that `launch` makes with the user's own flags, out of the user's sight. */
#ifndef CONSTPACK_LAUNCH_DELIVERY_H
#define CONSTPACK_LAUNCH_DELIVERY_H

#include "tool/compiler/command.h"

/* The source as machine code, whatever the flags say of LTO. */
bool compile_without_lto(const CompilerCommand *command, const char *source, const char *object);
/* Whether the object must come from a compile into its place, and cannot be copied there: for LTO,
 * for files such as .su and .dwo that describe it, and if it records its command. */
bool needs_compile_in_place(const CompilerCommand *command);
/* `packed` is the new preprocessed text of `source`, or NULL for the source as it is. `listing`
 * gets what the compiler printed on standard output. */
bool compile_in_place(const CompilerCommand *command, const char *source, const char *packed,
                      const char *object, Text *listing);

#endif
