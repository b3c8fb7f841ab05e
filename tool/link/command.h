/* The user's link command, in a form in which each word for the linker stands alone. */
#ifndef CONSTPACK_LINK_COMMAND_H
#define CONSTPACK_LINK_COMMAND_H

#include "tool/compiler/command.h"
#include "tool/system/process.h"

typedef enum { WORD_FLAG, WORD_INPUT, WORD_LIBRARY, WORD_FOR_LINKER } LinkWordKind;

typedef struct {
    LinkWordKind kind;
    const char *text;    /* a library is always spelled -lNAME */
    const char *spelled; /* for the object of a source in the command: the source */
} LinkWord;

typedef VECTOR(LinkWord) LinkWords;

typedef struct {
    const CompilerCommand *given;
    LinkWords words; /* without -o and -x */
    const char *output;
    Text diagnostics; /* of the sources in the command */
    Arena *arena;
} LinkCommand;

/* Compiles the sources in the command into scratch objects, the C ones with a snapshot. Gives the
 * cause of a failure. Either way, release with link_command_free. */
const char *link_command_prepare(LinkCommand *command, const CompilerCommand *given, Arena *arena);
void link_command_free(LinkCommand *command);

/* Runs the compiler on the words. `environment` is as for process_capture. */
bool run_link(const LinkCommand *command, const LinkWords *words, const char *output,
              const char *const *environment, ProcessResult *result);
/* Adds the value of each linker option with one of these names, given as -NAME=VALUE or -NAME VALUE
 * with one dash or two. */
void find_linker_values(const LinkCommand *command, const char *names, Words *values);

/* Whether the word strips the image of symbols. */
bool hides_symbols(const LinkWord *word);

#endif
