/* Fills the report from a verified run. */
#ifndef CONSTPACK_REPORTING_H
#define CONSTPACK_REPORTING_H

#include "tool/pack/verify.h"

/* Its strings go into `arena`. */
void fill_report(Report *report, const Verified *verified, Arena *arena);

#endif
