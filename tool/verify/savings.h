/* What each change saves, as measured in the objects that were compiled for the other checks. */
#ifndef CONSTPACK_VERIFY_SAVINGS_H
#define CONSTPACK_VERIFY_SAVINGS_H

#include "tool/emit/change_set.h"

/* In bytes. Each may be negative. */
typedef struct {
    double data;      /* with its share of the units that other changes need too */
    double most_data; /* if those came free */
    double code;      /* the growth of its readers, and of the functions that read it */
} Saving;

typedef struct {
    Saving *changes;
    int64_t total; /* of the flash of all objects, or of what the linker keeps if that is known */
} Savings;

/* `after` has an object for each unit. */
void measure_savings(Savings *savings, const ChangeSet *set, const Object *const *after);
void savings_free(Savings *savings);

#endif
