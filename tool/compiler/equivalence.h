#ifndef CONSTPACK_COMPILER_EQUIVALENCE_H
#define CONSTPACK_COMPILER_EQUIVALENCE_H

#include "tool/compiler/command.h"

/* Whether two compilations of one file mean the same program, so that one rewrite serves both:
 * the same compiler, target and preprocessed text. It may run the preprocessor. */
bool compilations_agree(const Compilation *a, const Compilation *b);

#endif
