/* Packs more where time would otherwise stand in the way of an image that overflows, and less where
 * --fit or a profile asks for that. */
#ifndef CONSTPACK_DRIVER_FITTING_H
#define CONSTPACK_DRIVER_FITTING_H

#include "tool/driver/job.h"

/* Plans the selection, as often as it takes. It compiles nothing. */
void fit_plans(Job *job);
/* For a round that has passed all checks. True if it saves too little, and more is now allowed. */
bool draw_on_reserve(Job *job);
/* Whether a higher `missing_bytes` might save more. */
bool has_reserve(const Job *job);
/* The modelled saving of the tables that are held back. */
size_t reserve_bytes(const Job *job);

#endif
