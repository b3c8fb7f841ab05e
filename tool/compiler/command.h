/* How one C file is compiled. */
#ifndef CONSTPACK_COMPILER_COMMAND_H
#define CONSTPACK_COMPILER_COMMAND_H

#include "core/support/text.h"

#include <stdint.h>

typedef struct {
    const char *directory; /* where the compiler runs; NULL for the current folder */
    const char *stand_in;  /* if not NULL, it runs there instead, and `directory` is only a name */
    const char *source;    /* as the command spells it */
    Words launchers;       /* such as ccache or distcc; only for steps that make an object */
    const char *compiler;
    /* Response files expanded. Holds no input, -c, -o or -x, and no flag that writes or prints
     * something besides the object and diagnostics, such as -MD, -save-temps or -v. */
    Words flags;
    Words redirected; /* symbols that its flags for the linker name, as --wrap and --defsym do */
} Compilation;

/* Adds to `kept` the flags that still apply once the source is preprocessed: no -D, -I, -include
 * and the like. */
void flags_after_preprocessing(const Words *flags, Words *kept);
/* Whether any of the flags starts with `prefix`. */
bool has_flag(const Words *flags, const char *prefix);
void compilation_free(Compilation *compilation);

/* The words before the first flag: wrappers with their arguments, and last the real compiler. */
Words program_words(const Compilation *compilation, Arena *arena);
/* A hash that changes when the compiler's program does; 0 if it cannot be found. */
uint64_t compiler_identity(const Compilation *compilation);

/* An argument that is no flag. */
typedef struct {
    size_t position;      /* in CompilerCommand.arguments */
    const char *language; /* from -x, or NULL */
    bool is_c;
} CommandInput;

/* A compiler's command line, taken apart. */
typedef struct {
    Words program;   /* the launchers and the compiler */
    Words arguments; /* all after those, response files expanded */
    VECTOR(CommandInput) inputs;
    bool links;
    bool calls_linker;       /* the program is no driver, and the arguments are a linker's */
    Compilation compilation; /* with no `source` */
    Words sources;           /* the C files */
    size_t other_inputs;     /* C++, assembler, objects, standard input */
    const char *output;      /* NULL without -o */
    Words side_flags;        /* flags that write files beside the object, such as -fstack-usage */
    bool prints_listing;     /* one of those has the assembler write to standard output */
    bool makes_objects;      /* -c, and nothing that stops it earlier */
    bool uses_lto;
    bool is_profiled;  /* for coverage or feedback, which are tied to the code as written */
    const char *error; /* NULL, or what is malformed */
} CompilerCommand;

/* `words` starts with the launchers, if any, and the compiler. Response files are sought in
 * `directory`, which may be NULL. The result borrows from `words` and `arena`. */
void compiler_command_parse(const Words *words, const char *directory, Arena *arena,
                            CompilerCommand *command);
/* The file that the command makes if it links. */
const char *linked_output(const CompilerCommand *command);
void compiler_command_free(CompilerCommand *command);

#endif
