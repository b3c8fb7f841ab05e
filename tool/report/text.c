/* The report as compiler diagnostics. */
#include "tool/report/forms.h"

#include "tool/report/account.h"
#include "tool/report/wording.h"

#include <string.h>

#define BOLD "\033[1m"
#define GREEN "\033[1;32m"
#define MAGENTA "\033[1;35m"
#define CYAN "\033[1;36m"
#define PLAIN "\033[0m"

/* A longer list is cut to the first few of each kind, to fit a screen or two. */
enum { MOST_IN_FULL = 30, FIRST_PACKED = 15, FIRST_LEFT_ALONE = 8, FIRST_FILES = 8 };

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

static void add_chain(const ReportPrinter *printer, const ArrayReport *array)
{
    Text message = {0};
    text_printf(&message, "the address of '%s' is handed on here", array->name);
    for (size_t i = 0; i < array->chain_length; i++)
        add_diagnostic(printer, &array->chain[i], CYAN, "note", message.items);
    RELEASE(message);
}

static void add_exposed_structs(const ReportPrinter *printer, const ArrayReport *array)
{
    if (!array->exposed_struct_count)
        return;
    Text message = {0};
    text_printf(&message, "'%s' is reached through the exposed %s", array->name,
                array->exposed_struct_count > 1 ? "structs" : "struct");
    for (size_t i = 0; i < array->exposed_struct_count; i++)
        text_printf(&message, "%s '%s'", i ? "," : "", array->exposed_structs[i]);
    text_add(&message, " (see --private-struct)");
    add_diagnostic(printer, &array->definition, CYAN, "note", message.items);
    RELEASE(message);
}

static void add_array(const ReportPrinter *printer, const ArrayReport *array, bool is_verbose)
{
    Text message = {0};
    add_outcome(&message, array);
    add_diagnostic(printer, &array->definition, array->changed ? GREEN : MAGENTA,
                   array->changed ? "packed" : "left alone", message.items);
    if (array->blocker.file && (!array->changed || is_verbose)) {
        add_chain(printer, array);
        message.count = 0;
        if (array->changed)
            text_printf(&message, "this limits '%s': %s", array->name, array->reason);
        else
            text_printf(&message, "this is what blocks '%s'", array->name);
        if (array->more_blockers)
            text_printf(&message, "; at least %zu more %s behind it", array->more_blockers,
                        array->more_blockers > 1 ? "wait" : "waits");
        add_diagnostic(printer, &array->blocker, CYAN, "note", message.items);
        if (array->blocker.source_line)
            add_source_line(printer, &array->blocker);
        add_exposed_structs(printer, array);
    }
    RELEASE(message);
}

static void add_account(Text *out, const Report *report)
{
    Account account;
    account_for(&account, report);
    if (account.total)
        text_printf(out, "%10zu bytes of constants and initial values\n", account.total);
    EACH(row, account.rows) {
        text_printf(out, "%10zu %*s", row->bytes, row->is_cause ? 4 : 2, "");
        add_as_utf8(out, row->label, SIZE_MAX, true);
        text_add(out, "\n");
    }
    account_free(&account);
}

static void add_arrays(const ReportPrinter *printer, const Report *report, bool is_verbose)
{
    Ranking ranking = {0};
    size_t hidden = rank_arrays(report, is_verbose, &ranking), cut = 0;
    size_t room[] = {[false] = FIRST_LEFT_ALONE, [true] = FIRST_PACKED};
    EACH(item, ranking) {
        const ArrayReport *array = *item;
        if (is_verbose || ranking.count <= MOST_IN_FULL || array->rejected || array->lossy ||
            room[array->changed])
            add_array(printer, array, is_verbose);
        else
            cut++;
        room[array->changed] -= room[array->changed] > 0;
    }
    RELEASE(ranking);
    bool has_dropped = false;
    EACH(array, report->arrays)
        has_dropped |= array->dropped;
    if (cut)
        text_printf(printer->out, "%zu more arrays not shown; -v lists all\n", cut + hidden);
    else if (hidden)
        text_printf(printer->out, "%zu small %sarray%s not shown; -v lists all\n", hidden,
                    has_dropped ? "or unused " : "", hidden > 1 ? "s" : "");
}

static void add_files(const ReportPrinter *printer, const Report *report, bool is_verbose)
{
    size_t noted = 0;
    EACH(file, report->files) {
        Location place = {.file = file->file};
        if (file->note && (noted++ < FIRST_FILES || is_verbose))
            add_diagnostic(printer, &place, CYAN, "note: left unchanged", file->note);
        if (file->passed_over && is_verbose)
            add_diagnostic(printer, &place, CYAN, "note: passed over", file->passed_over);
    }
    if (noted > FIRST_FILES && !is_verbose)
        text_printf(printer->out, "%zu more files left unchanged; -v lists all\n",
                    noted - FIRST_FILES);
}

static void add_details(const ReportPrinter *printer, const Report *report, bool is_verbose)
{
    add_account(printer->out, report);
    add_arrays(printer, report, is_verbose);
    add_files(printer, report, is_verbose);
    Hint hints[HINT_COUNT];
    for (size_t i = 0, count = list_hints(report, hints); i < count; i++)
        text_printf(printer->out, "%s would save about %zu bytes more\n", hints[i].option,
                    hints[i].bytes);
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
