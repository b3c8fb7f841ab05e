/* Lists the reads that could stand for what a function of the C library reads through one argument.
 * See tool/summary/runs.h. */
#ifndef CONSTPACK_SCAN_RUNS_H
#define CONSTPACK_SCAN_RUNS_H

#include "tool/scan/known_functions.h"

typedef struct {
    Syntax *call, *argument;
    const LibraryFunction *function;
    char role;
    uint32_t operand; /* among the arguments that the function reads */
    NodeId value, destination;
    Interval bytes;      /* as in a Read */
    uint32_t most_bytes; /* or ANY_BYTES */
} RunArgument;

/* Adds them to Summary.runs. */
Slice list_runs(Scanner *scanner, const RunArgument *given);
/* What stands for such a read: the argument and the token after it, which no other read spans. */
TokenRange run_tokens(const Preprocessed *code, const Syntax *argument);

#endif
