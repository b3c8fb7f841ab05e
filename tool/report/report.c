#include "tool/report/report.h"

#include "tool/report/forms.h"

void report_render(const Report *report, const ReportStyle *style, Text *out)
{
    switch (style->format) {
    case FORMAT_TEXT:
        render_text(report, style, out);
        break;
    case FORMAT_JSON:
        render_json(report, out);
        break;
    case FORMAT_SARIF:
        render_sarif(report, style, out);
        break;
    case FORMAT_HTML:
        render_html(report, style, out);
        break;
    }
}

void report_free(Report *report)
{
    EACH(pool, report->pools)
        RELEASE(pool->parts);
    RELEASE(report->arrays);
    RELEASE(report->pools);
    RELEASE(report->files);
}
