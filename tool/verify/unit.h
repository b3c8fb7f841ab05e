/* Writes one file's rewrite, has the user's compiler check it, and finds the tables at fault. */
#ifndef CONSTPACK_VERIFY_UNIT_H
#define CONSTPACK_VERIFY_UNIT_H

#include "tool/verify/verdict.h"

/* If the verdict holds, the files that `rewritten_text` and `rewritten_object` name are made. */
void verify_unit(Verdict *verdict, const ChangeSet *set, uint32_t unit);

#endif
