/* The report as SARIF 2.1.0, for code review tools. */
#include "tool/report/forms.h"

#include "tool/report/json.h"
#include "tool/report/wording.h"
#include "tool/system/files.h"

#include <ctype.h>
#include <string.h>

typedef enum { RULE_PACKED, RULE_LEFT_ALONE, RULE_FILE_UNCHANGED } RuleId;

static const struct {
    const char *id, *description;
} rules[] = {
    [RULE_PACKED] = {"packed", "A constant table takes less flash when packed."},
    [RULE_LEFT_ALONE] = {"left-alone", "A constant table is not packed."},
    [RULE_FILE_UNCHANGED] = {"file-unchanged", "A file could not be analysed, and stays as it is."},
};

static json_t *message(const char *text)
{
    return json_pack("{so}", "text", json_from_bytes(text));
}

static json_t *uri(const char *path)
{
    Text text = {0};
    text_add(&text, *path == '/' ? "file://" : "");
    for (const unsigned char *at = (const unsigned char *)path; *at; at++)
        text_printf(&text, isalnum(*at) || strchr("/-._~", *at) ? "%c" : "%%%02X", *at);
    json_t *json = json_string(text_string(&text));
    RELEASE(text);
    return json;
}

/* Review tools want paths from the root of the checkout, which the current folder stands for. */
static json_t *artifact(const char *file)
{
    Arena arena = {0};
    const char *path = path_for_display(&arena, file);
    json_t *json =
        json_pack("{soss*}", "uri", uri(path), "uriBaseId", *path == '/' ? NULL : "%SRCROOT%");
    cp_arena_free(&arena);
    return json;
}

static json_t *region(const Location *location)
{
    size_t before = GREATER(location->column, 1) - 1;
    if (location->source_line)
        before = count_characters(location->source_line, before);
    return json_pack("{sIsI}", "startLine", (json_int_t)location->line, "startColumn",
                     (json_int_t)before + 1);
}

/* A list of one location, or NULL if there is no place to name. */
static json_t *locations(const Location *location, const char *text)
{
    if (!location->file)
        return NULL;
    return json_pack("[{s{soso*}so*}]", "physicalLocation", "artifactLocation",
                     artifact(location->file), "region", location->line ? region(location) : NULL,
                     "message", text ? message(text) : NULL);
}

static json_t *result(RuleId rule, const char *level, const char *text, const Location *location)
{
    return json_pack("{sssisssoso*}", "ruleId", rules[rule].id, "ruleIndex", (int)rule, "level",
                     level, "message", message(text), "locations", locations(location, NULL));
}

static json_t *array_result(const ArrayReport *array)
{
    Text text = {0};
    text_add(&text, array->changed ? "Packed: " : "Left alone: ");
    add_outcome(&text, array);
    json_t *json = result(array->changed ? RULE_PACKED : RULE_LEFT_ALONE,
                          array->rejected ? "warning" : "note", text.items, &array->definition);
    if (array->blocker.file)
        json_object_set_new(json, "relatedLocations", locations(&array->blocker, array->reason));
    RELEASE(text);
    return json;
}

static json_t *results(const Report *report, bool wants_all)
{
    json_t *json = json_array();
    Ranking ranking = {0};
    rank_arrays(report, wants_all, &ranking);
    EACH(array, ranking)
        json_array_append_new(json, array_result(*array));
    RELEASE(ranking);
    for (size_t i = 0; i < report->files.count; i++) {
        const FileReport *file = &report->files.items[i];
        if (file->note)
            json_array_append_new(json, result(RULE_FILE_UNCHANGED, "warning", file->note,
                                               &(Location){.file = file->file}));
    }
    return json;
}

static json_t *driver(void)
{
    json_t *described = json_array();
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        json_array_append_new(described, json_pack("{ssso}", "id", rules[i].id, "shortDescription",
                                                   message(rules[i].description)));
    return json_pack("{ssssso}", "name", "constpack", "version", CONSTPACK_VERSION, "rules",
                     described);
}

void render_sarif(const Report *report, const ReportStyle *style, Text *out)
{
    json_t *totals = json_pack(
        "{sbsIsIsI}", "linked", report->is_linked, "bytes_before", (json_int_t)report->bytes_before,
        "bytes_after", (json_int_t)report->bytes_after, "ram_freed", (json_int_t)report->ram_freed);
    json_t *run =
        json_pack("{s{so}sssoso}", "tool", "driver", driver(), "columnKind", "unicodeCodePoints",
                  "results", results(report, style->verbosity > 0), "properties", totals);
    add_json(out,
             json_pack("{sssss[o]}", "$schema", "https://json.schemastore.org/sarif-2.1.0.json",
                       "version", "2.1.0", "runs", run),
             JSON_INDENT(2));
}
