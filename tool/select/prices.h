/* What the time of a table's reads is worth in bytes. See docs/costs.md. */
#ifndef CONSTPACK_SELECT_PRICES_H
#define CONSTPACK_SELECT_PRICES_H

#include "tool/select/selection.h"

/* Adds the prices to an offer that is otherwise complete. */
void price_offer(const Selection *selection, Candidate *candidate);
/* The bytes that the layout must save, for the time that it costs. */
double price_of_time(const Selection *selection, const Candidate *candidate,
                     const CpLayout *layout);

typedef struct {
    double counted; /* in the run of the profile */
    double guessed; /* where that says nothing */
} AddedInstructions;

AddedInstructions added_instructions(const Selection *selection, const Candidate *candidate,
                                     const CpLayout *layout);

#endif
