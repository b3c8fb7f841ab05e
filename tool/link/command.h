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
/* Sources in the command may ask for files of their own, such as dependencies. Those are named
 * after the output, and only the whole command says how. */
bool asks_for_files_of_sources(const CompilerCommand *given);

/* Where a link runs, and what it is to write. */
typedef struct {
    const char *directory; /* NULL for the current one */
    const char *output;
} LinkSite;

/* Runs the user's program on the words. `environment` is as for process_capture. */
bool run_link(const LinkCommand *command, const LinkWords *words, LinkSite site,
              const char *const *environment, ProcessResult *result);
void add_linker_word(LinkWords *words, const char *text);
/* Adds the linker, and all words that it gets, also from the driver's specs. */
void list_linker_words(const LinkCommand *command, Words *words);

#endif
