#ifndef CONSTPACK_REPORT_BRIEF_H
#define CONSTPACK_REPORT_BRIEF_H

#include "tool/report/report.h"

/* A few lines for the end of a build: the change in flash, and the largest packed and blocked
 * tables. */
void render_brief(const Report *report, Text *out);

#endif
