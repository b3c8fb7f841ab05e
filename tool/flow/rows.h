/* Proves that no pointer made from a row of an array reads outside that row. */
#ifndef CONSTPACK_FLOW_ROWS_H
#define CONSTPACK_FLOW_ROWS_H

#include "tool/flow/graph.h"

typedef struct {
    Interval bytes; /* all that is read through a node, from where it points */
    bool is_read, is_read_as_string;
} Reach;

typedef struct {
    const Graph *graph;
    Reach *reaches; /* by node */
} RowProver;

void row_prover_start(RowProver *prover, const Graph *graph);
void row_prover_free(RowProver *prover);
/* The flows and reads of `array` must count their offsets from the start of a row. */
bool stays_in_rows(const RowProver *prover, uint32_t array, uint64_t row_bytes,
                   bool rows_end_in_nul);

#endif
