/* The record of a build under `launch`: one line of JSON for each object made. */
#ifndef CONSTPACK_REPORT_LOG_H
#define CONSTPACK_REPORT_LOG_H

#include "tool/report/report.h"

/* Safe beside other writers. False leaves the cause in errno. */
bool log_append(const char *path, const char *object, const Report *report);

/* Sums the latest record of each object into `report`, whose strings go to the arena. NULL on
 * success, else a message that names the file. */
const char *log_sum(const Words *paths, Arena *arena, Report *report);

#endif
