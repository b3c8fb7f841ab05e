/* What the text of an asm statement may do beyond its operands. */
#ifndef CONSTPACK_SCAN_ASSEMBLY_H
#define CONSTPACK_SCAN_ASSEMBLY_H

#include "tool/source/preprocessed.h"

/* Whether each instruction is known to use nothing but its operands. Any other may find the
 * arguments of the function in their registers, as a system call does. */
bool asm_keeps_to_operands(const Preprocessed *code, TokenRange statement);

#endif
