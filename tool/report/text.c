/* The report as compiler diagnostics. */
#include "tool/report/forms.h"

#include "tool/report/wording.h"

#include <string.h>

#define BOLD "\033[1m"
#define GREEN "\033[1;32m"
#define MAGENTA "\033[1;35m"
#define CYAN "\033[1;36m"
#define PLAIN "\033[0m"

typedef struct {
    Text *out;
    bool colour;
} ReportPrinter;

static void paint(const ReportPrinter *printer, const char *colour)
{
    if (printer->colour)
        text_add(printer->out, colour);
}

static void add_diagnostic(const ReportPrinter *printer, const Location *location,
                           const char *colour, const char *kind, const char *message)
{
    paint(printer, BOLD);
    add_as_utf8(printer->out, location->file ? location->file : "constpack", SIZE_MAX, true);
    if (location->line)
        text_printf(printer->out, ":%u:%u", location->line, GREATER(location->column, 1));
    text_add(printer->out, ": ");
    paint(printer, colour);
    text_printf(printer->out, "%s: ", kind);
    paint(printer, PLAIN);
    add_as_utf8(printer->out, message, SIZE_MAX, true);
    text_add(printer->out, "\n");
}

static void add_source_line(const ReportPrinter *printer, const Location *location)
{
    Excerpt excerpt = excerpt_of(location);
    text_printf(printer->out, "%6u | %s%s\n       | ", location->line, text_string(&excerpt.before),
                text_string(&excerpt.after));
    EACH(byte, excerpt.before) {
        bool continues_character = (*byte & 0xc0) == 0x80;
        if (!continues_character)
            text_add(printer->out, *byte == '\t' ? "\t" : " ");
    }
    paint(printer, GREEN);
    text_add(printer->out, "^");
    paint(printer, PLAIN);
    text_add(printer->out, "\n");
    excerpt_free(&excerpt);
}

static void add_array(const ReportPrinter *printer, const ArrayReport *array, bool is_verbose)
{
    Text message = {0};
    add_outcome(&message, array);
    add_diagnostic(printer, &array->definition, array->changed ? GREEN : MAGENTA,
                   array->changed ? "packed" : "left alone", message.items);
    if (array->blocker.file && (!array->changed || is_verbose)) {
        message.count = 0;
        if (array->changed)
            text_printf(&message, "this limits '%s': %s", array->name, array->reason);
        else
            text_printf(&message, "this is what blocks '%s'", array->name);
        add_diagnostic(printer, &array->blocker, CYAN, "note", message.items);
        if (array->blocker.source_line)
            add_source_line(printer, &array->blocker);
    }
    RELEASE(message);
}

static void add_details(const ReportPrinter *printer, const Report *report, bool is_verbose)
{
    Ranking ranking = {0};
    size_t hidden = rank_arrays(report, is_verbose, &ranking);
    EACH(array, ranking)
        add_array(printer, *array, is_verbose);
    RELEASE(ranking);
    bool has_dropped = false;
    EACH(array, report->arrays)
        has_dropped |= array->dropped;
    for (size_t i = 0; i < report->files.count; i++) {
        const FileReport *file = &report->files.items[i];
        if (file->note)
            add_diagnostic(printer, &(Location){.file = file->file}, CYAN, "note: left unchanged",
                           file->note);
    }
    if (hidden)
        text_printf(printer->out, "%zu small %sarray%s not shown; -v lists all\n", hidden,
                    has_dropped ? "or unused " : "", hidden > 1 ? "s" : "");
    if (report->more_with_whole_program)
        text_printf(printer->out, "--whole-program would save about %zu bytes more\n",
                    report->more_with_whole_program);
    if (report->more_with_share_addresses)
        text_printf(printer->out, "--share-addresses would save about %zu bytes more\n",
                    report->more_with_share_addresses);
}

void render_text(const Report *report, const ReportStyle *style, Text *out)
{
    ReportPrinter printer = {out, style->colour};
    if (style->verbosity >= 0)
        add_details(&printer, report, style->verbosity > 0);
    if (report->ram_freed)
        text_printf(out, "RAM: %zu bytes freed\n", report->ram_freed);
    paint(&printer, BOLD);
    text_add(out, "flash: ");
    add_flash_change(out, report->bytes_before, report->bytes_after);
    paint(&printer, PLAIN);
    text_add(out, report->is_linked ? ", as linked" : "");
    text_add(out, "\n");
}
