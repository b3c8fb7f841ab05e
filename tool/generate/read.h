/* From the JSON description to arrays. */
#ifndef CONSTPACK_GENERATE_READ_H
#define CONSTPACK_GENERATE_READ_H

#include "tool/generate/settings.h"

/* Adds the arrays of the settings' input to `set`. On failure it says why and where. */
bool data_set_read(const GenerateSettings *settings, DataSet *set);

#endif
