/* The report as SARIF 2.1.0, for code review tools. */
#include "tool/report/forms.h"

#include "core/support/hash.h"
#include "tool/report/json.h"
#include "tool/report/wording.h"
#include "tool/system/files.h"

#include <ctype.h>
#include <string.h>

typedef enum { RULE_PACKED, RULE_LEFT_ALONE, RULE_FILE_UNCHANGED } RuleId;

static const struct {
    const char *id, *description, *details, *help;
} rules[] = {
    [RULE_PACKED] =
        {"packed", "A constant table takes less flash when packed.",
         "The table can be stored in fewer bytes, and its reads rewritten to give the same values.",
         "Build with constpack launch --at-link, or apply constpack diff. Use --exclude if the "
         "table is read too often to be made slower."},
    [RULE_LEFT_ALONE] =
        {"left-alone", "A constant table is not packed.",
         "Either a use of the table needs its bytes as they are, or no method makes it smaller.",
         "The related location is the use that blocks it. Change that, or let constpack see the "
         "code that gets the address."},
    [RULE_FILE_UNCHANGED] = {"file-unchanged", "A file could not be analysed, and stays as it is.",
                             "No table in the file is packed, nor any table that it names.",
                             "The message gives the cause. The file still compiles as it did."},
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

/* It covers the word at the location. A whole file is shown at its start. */
static json_t *region(const Location *location)
{
    size_t before = GREATER(location->column, 1) - 1, length = 0;
    const char *line = location->source_line;
    if (line) {
        const char *word = line + strnlen(line, before);
        while (isalnum((unsigned char)word[length]) || word[length] == '_')
            length++;
        before = count_characters(line, before);
    }
    json_int_t number = GREATER(location->line, 1), column = (json_int_t)before + 1;
    return json_pack("{sIsIsIsI}", "startLine", number, "startColumn", column, "endLine", number,
                     "endColumn", column + (json_int_t)GREATER(length, 1));
}

/* A list of one location, or NULL if there is no place to name. */
static json_t *locations(const Location *location, const char *text)
{
    if (!location->file)
        return NULL;
    return json_pack("[{s{soso*}so*}]", "physicalLocation", "artifactLocation",
                     artifact(location->file), "region", region(location), "message",
                     text ? message(text) : NULL);
}

/* A result keeps its fingerprint while lines move and its figures change. */
static json_t *result(RuleId rule, const char *level, const char *text, const Location *location,
                      const char *name)
{
    uint64_t hash = hash_string(hash_string(rule, name), location->file ? location->file : "");
    return json_pack("{sssisssoso*s{so}}", "ruleId", rules[rule].id, "ruleIndex", (int)rule,
                     "level", level, "message", message(text), "locations",
                     locations(location, NULL), "partialFingerprints", "primaryLocationLineHash",
                     json_sprintf("%016llx:1", (unsigned long long)hash));
}

static json_t *array_result(const ArrayReport *array)
{
    Text text = {0};
    text_add(&text, array->changed ? "Packed: " : "Left alone: ");
    add_outcome(&text, array);
    json_t *json =
        result(array->changed ? RULE_PACKED : RULE_LEFT_ALONE, array->rejected ? "warning" : "note",
               text.items, &array->definition, array->name);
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
                                               &(Location){.file = file->file}, ""));
    }
    return json;
}

static json_t *driver(void)
{
    json_t *described = json_array();
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        json_array_append_new(described,
                              json_pack("{sssososo}", "id", rules[i].id, "shortDescription",
                                        message(rules[i].description), "fullDescription",
                                        message(rules[i].details), "help", message(rules[i].help)));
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
