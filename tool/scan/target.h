/* The machine and dialect that a file is compiled for, read from the compiler's predefined macros.
 */
#ifndef CONSTPACK_SCAN_TARGET_H
#define CONSTPACK_SCAN_TARGET_H

#include "tool/source/preprocessed.h"
#include "tool/summary/summary.h"

/* Fills in the summary. Gives the reason why the target is not supported, or NULL. */
const char *describe_target(Summary *summary, const Preprocessed *code, const Words *flags);
/* The arguments with which libclang reads the code as the user's compiler does. */
void add_libclang_arguments(Words *arguments, const Preprocessed *code, const Words *flags,
                            Arena *arena);
/* Static assertions that libclang's basic types have the sizes that the compiler's have. */
void add_size_checks(Text *out, const Preprocessed *code);

#endif
