/* What a candidate needs for the C library's reads (tool/summary/runs.h): the code of the loops,
 * and one block with all strings, into which a column of offsets leads for each kind of read. */
#ifndef CONSTPACK_SELECT_RUNS_H
#define CONSTPACK_SELECT_RUNS_H

#include "tool/select/candidate.h"

/* Makes the block and its columns, and tells the offer what it and the loops cost. */
void offer_runs(Candidate *candidate);
/* If the candidate is encoded, makes the block one of its side pools. */
void keep_text_if_needed(Candidate *candidate, const CpLayout *layout);
/* That side pool, or NULL. */
const SidePool *text_block_of(const Candidate *candidate);

#endif
