/* The forms behind report_render. */
#ifndef CONSTPACK_REPORT_FORMS_H
#define CONSTPACK_REPORT_FORMS_H

#include "tool/report/report.h"

void render_text(const Report *report, const ReportStyle *style, Text *out);
void render_json(const Report *report, Text *out);
void render_sarif(const Report *report, const ReportStyle *style, Text *out);
void render_html(const Report *report, const ReportStyle *style, Text *out);

#endif
