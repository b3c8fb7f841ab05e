/* What a program is, by its name. */
#ifndef CONSTPACK_COMPILER_NAMES_H
#define CONSTPACK_COMPILER_NAMES_H

#include <stdbool.h>

/* Whether the name, less any version, ends in `suffix`: "arm-none-eabi-gcc-12.2" in "cc". */
bool program_is(const char *program, const char *suffix);
/* Whether a word of a command may be its compiler. */
bool is_compiler_name(const char *word);
/* As ld, arm-none-eabi-ld.bfd, ld.lld-19 or mold. */
bool is_linker_name(const char *word);
/* Whether a file of this name is certainly gcc, clang or a linker. */
bool is_toolchain_name(const char *name);

#endif
