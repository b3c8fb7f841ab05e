/* The way back from report_to_json. A missing field reads as zero or empty. */
#include "tool/report/json.h"

#include "core/constpack.h"
#include "tool/report/wording.h"
#include "tool/system/files.h"

#include <string.h>

typedef struct {
    Report *report;
    const char *directory;
    Arena *arena;
    size_t first_array;
} ReportLoader;

static size_t count_at(const json_t *json, const char *key)
{
    return (size_t)json_integer_value(json_object_get(json, key));
}

static bool truth_at(const json_t *json, const char *key)
{
    return json_is_true(json_object_get(json, key));
}

static const char *string_at(const ReportLoader *loader, const json_t *json, const char *key,
                             const char *absent)
{
    const char *string = json_string_value(json_object_get(json, key));
    return string ? arena_string(loader->arena, string) : absent;
}

static const char *file_of(const ReportLoader *loader, const json_t *json)
{
    Arena *arena = loader->arena;
    const char *file = string_at(loader, json, "file", NULL);
    if (!file || !loader->directory)
        return file;
    return path_for_display(arena, path_join(arena, loader->directory, file));
}

static Location read_location(const ReportLoader *loader, const json_t *json)
{
    return (Location){file_of(loader, json), (unsigned)count_at(json, "line"),
                      (unsigned)count_at(json, "column"),
                      string_at(loader, json, "source_line", NULL)};
}

static bool is_string(const json_t *json, const char *string)
{
    return json_is_string(json) && strcmp(json_string_value(json), string) == 0;
}

static Access read_access(const json_t *json)
{
    Access access = ACCESS_VALUES;
    while (access < ACCESS_PINNED && !is_string(json, access_name(access)))
        access++;
    return access;
}

static unsigned read_methods(const json_t *json)
{
    unsigned methods = 0;
    for (size_t i = 0; i < json_array_size(json); i++)
        for (unsigned method = 1; method <= CP_ALL_METHODS; method <<= 1)
            methods |= is_string(json_array_get(json, i), cp_method_name(method)) ? method : 0;
    return methods;
}

static bool add_array(const ReportLoader *loader, const json_t *json)
{
    ArrayReport array = {.name = string_at(loader, json, "name", ""),
                         .definition = read_location(loader, json),
                         .bytes = count_at(json, "bytes"),
                         .access = read_access(json_object_get(json, "access")),
                         .changed = truth_at(json, "changed"),
                         .methods = read_methods(json_object_get(json, "methods")),
                         .extra_loads = (unsigned)count_at(json, "extra_loads"),
                         .packed_bytes = count_at(json, "packed_bytes"),
                         .ram_freed = count_at(json, "ram_freed"),
                         .lossy = truth_at(json, "lossy"),
                         .mean_error = json_number_value(json_object_get(json, "mean_error")),
                         .max_error = json_number_value(json_object_get(json, "max_error")),
                         .reason = string_at(loader, json, "reason", ""),
                         .blocker = read_location(loader, json_object_get(json, "blocker")),
                         .could_save = count_at(json, "could_save"),
                         .tested_reads = count_at(json, "tested_reads"),
                         .more_blockers = count_at(json, "more_blockers"),
                         .extra_instructions = (unsigned)count_at(json, "extra_instructions"),
                         .added_instructions = count_at(json, "added_instructions"),
                         .is_read_in_loop = truth_at(json, "read_in_loop"),
                         .dropped = truth_at(json, "dropped"),
                         .rejected = truth_at(json, "rejected")};
    const json_t *chain = json_object_get(json, "chain");
    for (; array.chain_length < LESSER(json_array_size(chain), (size_t)MAX_CHAIN);
         array.chain_length++)
        array.chain[array.chain_length] =
            read_location(loader, json_array_get(chain, array.chain_length));
    const json_t *structs = json_object_get(json, "exposed_structs");
    for (size_t i = 0; i < LESSER(json_array_size(structs), (size_t)MAX_EXPOSED_STRUCTS); i++)
        if (json_is_string(json_array_get(structs, i)))
            array.exposed_structs[array.exposed_struct_count++] =
                arena_string(loader->arena, json_string_value(json_array_get(structs, i)));
    PUSH(loader->report->arrays, array);
    return true;
}

static bool add_pool(const ReportLoader *loader, const json_t *json)
{
    Report *report = loader->report;
    PUSH(report->pools, (PoolReport){.name = string_at(loader, json, "name", ""),
                                     .file = file_of(loader, json),
                                     .bytes = count_at(json, "bytes")});
    const json_t *parts = json_object_get(json, "parts");
    for (size_t i = 0; i < json_array_size(parts); i++) {
        const json_t *part = json_array_get(parts, i);
        size_t array = count_at(part, "array");
        if (array >= report->arrays.count - loader->first_array)
            return false;
        PUSH(LAST(report->pools).parts,
             (PoolPart){loader->first_array + array, count_at(part, "offset"),
                        count_at(part, "bytes"), truth_at(part, "is_index")});
    }
    return true;
}

static bool add_file(const ReportLoader *loader, const json_t *json)
{
    PUSH(loader->report->files,
         (FileReport){file_of(loader, json), count_at(json, "bytes_before"),
                      count_at(json, "bytes_after"), string_at(loader, json, "note", NULL),
                      string_at(loader, json, "passed_over", NULL), count_at(json, "other_bytes")});
    return true;
}

static bool add_each(const ReportLoader *loader, const json_t *list,
                     bool (*add)(const ReportLoader *, const json_t *))
{
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!add(loader, json_array_get(list, i)))
            return false;
    return json_is_array(list);
}

bool report_add_json(Report *report, const json_t *json, const char *directory, Arena *arena)
{
    ReportLoader loader = {report, directory, arena, report->arrays.count};
    report->is_linked = truth_at(json, "linked") && (report->is_linked || !report->bytes_before);
    report->bytes_before += count_at(json, "bytes_before");
    report->bytes_after += count_at(json, "bytes_after");
    report->ram_freed += count_at(json, "ram_freed");
    report->outside_bytes += count_at(json, "outside_bytes");
    return add_each(&loader, json_object_get(json, "arrays"), add_array) &&
           add_each(&loader, json_object_get(json, "pools"), add_pool) &&
           add_each(&loader, json_object_get(json, "files"), add_file);
}
