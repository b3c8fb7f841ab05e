/* Parses one preprocessed file with libclang and walks it. */
#ifndef CONSTPACK_SCAN_ANALYSIS_H
#define CONSTPACK_SCAN_ANALYSIS_H

#include "tool/source/trace.h"
#include "tool/summary/summary.h"

/* If that fails, the summary holds only its `note`. */
void analyse(Summary *summary, const Trace *trace, const Words *flags, bool reads_unused_functions);

#endif
