/* Parses one preprocessed file with libclang and walks it. */
#ifndef CONSTPACK_ANALYSIS_H
#define CONSTPACK_ANALYSIS_H

#include "tool/scan/facts.h"
#include "tool/source/trace.h"

/* Sets `is_analysed` in the summary, or its `note`. */
void analyse(Facts *facts, const Trace *trace, const Words *flags, bool in_place);

#endif
