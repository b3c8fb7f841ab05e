/* The file that -fstack-usage writes beside an object must describe the image that was delivered.
 * While it describes packed code, the compiler's own waits beside it as NAME.su.plain. */
#ifndef CONSTPACK_LINK_STACK_USAGE_H
#define CONSTPACK_LINK_STACK_USAGE_H

#include "tool/link/program.h"

/* For an object that the command has just made. Gives whether it has such a file. */
bool start_stack_usage(const CompilerCommand *command, const char *object, Arena *arena);
/* For a link that gave an image. A file that cannot be written gets a note. */
void update_stack_usage(const Survey *survey, const Program *program, bool is_packed);

#endif
