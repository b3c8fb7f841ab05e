/* The report as one page that needs no other file and runs no script. */
#include "tool/report/forms.h"

#include "tool/report/account.h"
#include "tool/report/wording.h"

#include <string.h>

enum { MOST_PICTURES = 12 };

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<title>constpack report</title>\n<style>\n"
    ":root { color-scheme: light dark; --faint: #8882; --data: #2b7bba; --index: #e08a1e }\n"
    "body { font: 15px/1.45 system-ui, sans-serif; max-width: 64em; margin: 2em auto;\n"
    "       padding: 0 1em; overflow-wrap: break-word }\n"
    "h2 { margin-top: 1.8em } h3 { font-size: 1em; margin: 1.4em 0 .4em }\n"
    "small { opacity: .7; font-weight: normal } .scroll { overflow-x: auto }\n"
    "table { border-collapse: collapse; width: 100% }\n"
    "th, td { text-align: left; vertical-align: top; padding: .4em .6em;\n"
    "         border-bottom: 1px solid var(--faint) }\n"
    ".number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }\n"
    "pre { background: var(--faint); margin: .2em 0; padding: .3em .5em; white-space: pre-wrap;\n"
    "      overflow-wrap: anywhere; tab-size: 4 }\n"
    ".lanes { display: grid; grid-template-columns: minmax(5em, 22%) 1fr; gap: 3px .8em }\n"
    "td.bar { width: 30% } td > small { padding-left: 1.5em } td > br + small { padding: 0 }\n"
    ".lanes > * { min-width: 0 } svg { width: 100%; height: 1.4em; background: var(--faint) }\n"
    "rect { fill: var(--data) } rect.index { fill: var(--index) } .all rect { opacity: .4 }\n"
    "</style>\n</head>\n<body>\n<h1>constpack report</h1>\n";

static void add_escaped(Text *out, const char *string)
{
    Text valid = {0};
    add_as_utf8(&valid, string ? string : "", SIZE_MAX, true);
    EACH(byte, valid) {
        if (strchr("<>&\"'", *byte))
            text_printf(out, "&#%d;", *byte);
        else
            text_append(out, byte, 1);
    }
    RELEASE(valid);
}

static void add_element(Text *out, const char *tag, const char *contents)
{
    text_printf(out, "<%s>", tag);
    add_escaped(out, contents);
    text_printf(out, "</%s>", tag);
}

static void add_location(Text *out, const Location *location)
{
    text_add(out, "<br><small>");
    add_escaped(out, location->file);
    text_printf(out, ":%u:%u</small>", location->line, location->column);
}

static void open_lane(Text *out, const char *style, size_t bytes)
{
    text_printf(out, "<svg class=\"%s\" viewBox=\"0 0 %zu 1\" preserveAspectRatio=\"none\">", style,
                GREATER(bytes, 1));
}

static void add_part(Text *out, const PoolPart *part)
{
    text_printf(out,
                "<rect class=\"%s\" x=\"%zu\" width=\"%zu\" height=\"1\">"
                "<title>%zu bytes at %zu</title></rect>",
                part->is_index ? "index" : "data", part->offset, part->bytes, part->bytes,
                part->offset);
}

static void add_flash_bar(Text *out, const char *label, size_t bytes, size_t scale)
{
    text_printf(out, "<span>%s: %zu bytes</span>", label, bytes);
    open_lane(out, "flash", scale);
    text_printf(out, "<rect width=\"%zu\" height=\"1\"></rect></svg>\n", bytes);
}

static void add_account(Text *out, const Report *report)
{
    Account account;
    account_for(&account, report);
    text_printf(out, "<h2>%zu bytes of constants and initial values</h2>\n<table>\n",
                account.total);
    EACH(row, account.rows) {
        text_printf(out, "<tr><td class=\"number\">%zu</td><td>", row->bytes);
        add_element(out, row->is_cause ? "small" : "b", row->label);
        text_add(out, "</td><td class=\"bar\">");
        open_lane(out, "share", account.total);
        text_printf(out, "<rect width=\"%zu\" height=\"1\"></rect></svg></td></tr>\n", row->bytes);
    }
    text_add(out, "</table>\n");
    account_free(&account);
}

static void add_summary(Text *out, const Report *report)
{
    Text change = {0};
    text_add(&change, "Flash: ");
    add_flash_change(&change, report->bytes_before, report->bytes_after);
    text_add(&change, report->is_linked ? ", as linked" : "");
    if (report->ram_freed)
        text_printf(&change, ". RAM: %zu bytes freed", report->ram_freed);
    text_add(&change, ".");
    add_element(out, "p", change.items);
    RELEASE(change);
    size_t scale = GREATER(report->bytes_before, report->bytes_after);
    text_add(out, "\n<div class=\"lanes\">\n");
    add_flash_bar(out, "Before", report->bytes_before, scale);
    add_flash_bar(out, "After", report->bytes_after, scale);
    text_add(out, "</div>\n");
    Hint hints[HINT_COUNT];
    for (size_t i = 0, count = list_hints(report, hints); i < count; i++)
        text_printf(out, "<p><code>%s</code> would save about %zu bytes more.</p>\n",
                    hints[i].option, hints[i].bytes);
    add_account(out, report);
}

static void add_blocker(Text *out, const ArrayReport *array)
{
    add_escaped(out, array->reason);
    if (!array->blocker.file)
        return;
    for (size_t i = 0; i < array->chain_length; i++)
        add_location(out, &array->chain[i]);
    add_location(out, &array->blocker);
    if (!array->blocker.source_line)
        return;
    Excerpt excerpt = excerpt_of(&array->blocker);
    text_add(out, "<pre>");
    add_escaped(out, text_string(&excerpt.before) + strspn(text_string(&excerpt.before), " \t"));
    add_element(out, "b", text_string(&excerpt.after));
    text_add(out, "</pre>");
    excerpt_free(&excerpt);
}

static void add_array_row(Text *out, const ArrayReport *array)
{
    text_add(out, "<tr><td>");
    add_element(out, "code", array->name);
    add_location(out, &array->definition);
    text_printf(out, "</td><td class=\"number\">%zu</td><td class=\"number\">%zu</td>",
                array->bytes, array_saving(array));
    text_printf(out, "<td>%s</td><td>", access_name(array->access));
    if (array->changed)
        add_how_packed(out, array);
    else
        add_blocker(out, array);
    text_add(out, "</td></tr>\n");
}

static void add_array_table(Text *out, const Ranking *ranking, bool changed)
{
    Text rows = {0};
    for (size_t i = 0; i < ranking->count; i++)
        if (ranking->items[i]->changed == changed)
            add_array_row(&rows, ranking->items[i]);
    if (rows.count)
        text_printf(out,
                    "<h2>%s</h2>\n<div class=\"scroll\"><table>\n<tr><th>Array</th>"
                    "<th class=\"number\">Bytes</th><th class=\"number\">%s</th>"
                    "<th>Access</th><th>%s</th></tr>\n%s</table></div>\n",
                    changed ? "Packed" : "Left alone", changed ? "Saved" : "Could save",
                    changed ? "How" : "Why", rows.items);
    RELEASE(rows);
}

static int by_array(const void *left, const void *right)
{
    const PoolPart *a = left, *b = right;
    return a->array != b->array ? ORDER(a->array, b->array) : ORDER(a->offset, b->offset);
}

static void add_array_lanes(Text *out, const Report *report, const PoolReport *pool)
{
    VECTOR(PoolPart) parts = {0};
    for (size_t i = 0; i < pool->parts.count; i++)
        PUSH(parts, pool->parts.items[i]);
    SORT(parts, by_array);
    for (size_t i = 0; i < parts.count;) {
        size_t array = parts.items[i].array;
        add_element(out, "code", report->arrays.items[array].name);
        open_lane(out, "one", pool->bytes);
        for (; i < parts.count && parts.items[i].array == array; i++)
            add_part(out, &parts.items[i]);
        text_add(out, "</svg>\n");
    }
    RELEASE(parts);
}

static void add_pool(Text *out, const Report *report, const PoolReport *pool)
{
    text_add(out, "<h3>");
    add_element(out, "code", pool->name);
    text_printf(out, " <small>%zu bytes, in ", pool->bytes);
    add_escaped(out, pool->file);
    text_add(out, "</small></h3>\n<div class=\"lanes\">\n");
    add_array_lanes(out, report, pool);
    if (pool->parts.count > 1) {
        text_add(out, "<small>together</small>");
        open_lane(out, "all", pool->bytes);
        for (size_t i = 0; i < pool->parts.count; i++)
            add_part(out, &pool->parts.items[i]);
        text_add(out, "</svg>\n");
    }
    text_add(out, "</div>\n");
}

static int by_falling_bytes(const void *left, const void *right)
{
    const PoolReport *a = *(const PoolReport *const *)left, *b = *(const PoolReport *const *)right;
    return a->bytes != b->bytes ? ORDER(b->bytes, a->bytes) : ORDER(a, b);
}

/* A pool that holds one array's values and nothing else would be one full bar. */
static void add_pools(Text *out, const Report *report)
{
    VECTOR(const PoolReport *) shared = {0};
    EACH(pool, report->pools)
        if (pool->parts.count > 1)
            PUSH(shared, pool);
    SORT(shared, by_falling_bytes);
    if (shared.count)
        text_add(out, "<h2>Pools</h2>\n<p>These are the largest that are shared. Each bar spans "
                      "one pool, and shows where an array's "
                      "values (blue) and indexes (orange) lie. In the last bar, bytes that "
                      "arrays share are darker.</p>\n");
    for (size_t i = 0; i < LESSER(shared.count, (size_t)MOST_PICTURES); i++)
        add_pool(out, report, shared.items[i]);
    RELEASE(shared);
}

static void add_unchanged_files(Text *out, const Report *report)
{
    const char *heading = "<h2>Files not analysed</h2>\n";
    for (size_t i = 0; i < report->files.count; i++) {
        const FileReport *file = &report->files.items[i];
        if (!file->note)
            continue;
        text_printf(out, "%s<p>", heading);
        heading = "";
        add_element(out, "code", file->file);
        text_add(out, ": ");
        add_escaped(out, file->note);
        text_add(out, "</p>\n");
    }
}

void render_html(const Report *report, const ReportStyle *style, Text *out)
{
    Ranking ranking = {0};
    size_t hidden = rank_arrays(report, style->verbosity > 0, &ranking);
    text_add(out, head);
    add_summary(out, report);
    add_array_table(out, &ranking, true);
    add_array_table(out, &ranking, false);
    if (hidden)
        text_printf(out, "<p>Small arrays not listed: %zu. <code>-v</code> lists all.</p>\n",
                    hidden);
    add_unchanged_files(out, report);
    add_pools(out, report);
    text_add(out, "<p><small>constpack " CONSTPACK_VERSION "</small></p>\n</body>\n</html>\n");
    RELEASE(ranking);
}
