#include "tool/cli/messages.h"

#include "tool/system/files.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* In one write, so that the lines of a parallel build do not mix. */
static void print_line(const char *kind, const char *format, va_list arguments)
{
    char *message;
    if (vasprintf(&message, format, arguments) < 0)
        return;
    fprintf(stderr, "constpack: %s: %s\n", kind, message);
    free(message);
}

bool show_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("error", format, arguments);
    va_end(arguments);
    return false;
}

void show_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("warning", format, arguments);
    va_end(arguments);
}

void show_note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("note", format, arguments);
    va_end(arguments);
}

bool print_output(const Text *text)
{
    return descriptor_write(STDOUT_FILENO, text->items, text->count) ||
           show_error("cannot write to standard output: %s", strerror(errno));
}

const char *first_line_of(const char *message, Arena *arena)
{
    message += starts_with(message, "constpack: ") ? strlen("constpack: ") : 0;
    return cp_arena_copy(arena, message, strcspn(message, "\n"));
}
