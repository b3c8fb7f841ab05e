/* The values that each kind of read takes from a candidate's image. */
#ifndef CONSTPACK_SELECT_COLUMNS_H
#define CONSTPACK_SELECT_COLUMNS_H

#include "tool/select/candidate.h"

/* Gives the column, and makes it if there is none yet. */
CpColumn *add_column(Candidate *candidate, ColumnShape shape);
/* For these two, the read must be one of the candidate's. */
ColumnShape column_for(const Candidate *candidate, const FoundRead *read, const Leaf *leaf);
uint32_t column_of(const Candidate *candidate, const FoundRead *read, const Leaf *leaf);

#endif
