/* Fills the report from a verified run. */
#ifndef CONSTPACK_DRIVER_REPORTING_H
#define CONSTPACK_DRIVER_REPORTING_H

#include "tool/driver/job.h"
#include "tool/report/report.h"

/* Its strings go into `arena`. */
void fill_report(Report *report, const Job *job, Arena *arena);

#endif
