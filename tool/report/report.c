#include "tool/report/report.h"

void report_free(Report *report)
{
    EACH(pool, report->pools)
        RELEASE(pool->parts);
    RELEASE(report->arrays);
    RELEASE(report->pools);
    RELEASE(report->files);
}
