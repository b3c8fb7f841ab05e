/* Parses one preprocessed file with libclang and walks it. */
#ifndef CONSTPACK_ANALYSIS_H
#define CONSTPACK_ANALYSIS_H

#include "tool/scan/facts.h"
#include "tool/source/trace.h"

/* If that fails, the facts hold only the summary's `note`. */
void analyse(Facts *facts, const Trace *trace, const Words *flags, bool in_place);

#endif
