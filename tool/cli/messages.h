/* What constpack tells its user on standard error, and how it ends. */
#ifndef CONSTPACK_CLI_MESSAGES_H
#define CONSTPACK_CLI_MESSAGES_H

#include "core/support/text.h"

enum { STATUS_DONE = 0, STATUS_FAILED = 1, STATUS_USAGE = 2 };

/* Each prints one line. The errors give false, for the caller to return. */
bool show_error(const char *format, ...) PRINTF_LIKE(1);
void show_warning(const char *format, ...) PRINTF_LIKE(1);
void show_note(const char *format, ...) PRINTF_LIKE(1);

/* Writes to standard output. If that fails, says so and gives false. */
bool print_output(const Text *text);

/* The first line of a message, without our own name in front. */
const char *first_line_of(const char *message, Arena *arena);

#endif
