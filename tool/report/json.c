#include "tool/report/json.h"

#include "core/constpack.h"
#include "tool/report/forms.h"
#include "tool/report/wording.h"

#include <float.h>
#include <math.h>

json_t *json_from_bytes(const char *string)
{
    if (!string)
        return json_null();
    Text valid = {0};
    add_as_utf8(&valid, string, SIZE_MAX, false);
    json_t *json = json_string(text_string(&valid));
    RELEASE(valid);
    return json;
}

static int append_chunk(const char *chunk, size_t size, void *out)
{
    text_append(out, chunk, size);
    return 0;
}

void add_json(Text *out, json_t *json, size_t flags)
{
    json_dump_callback(json, append_chunk, out, flags);
    text_add(out, "\n");
    json_decref(json);
}

static void set(json_t *object, const char *key, json_t *value)
{
    json_object_set_new(object, key, value);
}

static void set_count(json_t *object, const char *key, size_t count)
{
    set(object, key, json_integer((json_int_t)count));
}

/* JSON has no infinity. */
static void set_error(json_t *object, const char *key, double error)
{
    set(object, key, json_real(isfinite(error) ? error : DBL_MAX));
}

static void set_location(json_t *object, const Location *location)
{
    set(object, "file", json_from_bytes(location->file));
    set_count(object, "line", location->line);
    set_count(object, "column", location->column);
}

static json_t *blocker_to_json(const Location *blocker)
{
    if (!blocker->file)
        return json_null();
    json_t *json = json_object();
    set_location(json, blocker);
    set(json, "source_line", json_from_bytes(blocker->source_line));
    return json;
}

static json_t *chain_to_json(const ArrayReport *array)
{
    json_t *json = json_array();
    for (size_t i = 0; i < array->chain_length; i++)
        json_array_append_new(json, blocker_to_json(&array->chain[i]));
    return json;
}

static json_t *exposed_structs_to_json(const ArrayReport *array)
{
    json_t *json = json_array();
    for (size_t i = 0; i < array->exposed_struct_count; i++)
        json_array_append_new(json, json_from_bytes(array->exposed_structs[i]));
    return json;
}

static json_t *methods_to_json(unsigned methods)
{
    json_t *json = json_array();
    for (unsigned method = 1; method <= CP_ALL_METHODS; method <<= 1)
        if (methods & method)
            json_array_append_new(json, json_string(cp_method_name(method)));
    return json;
}

static json_t *array_to_json(const ArrayReport *array)
{
    json_t *json = json_object();
    set(json, "name", json_from_bytes(array->name));
    set_location(json, &array->definition);
    set_count(json, "bytes", array->bytes);
    set(json, "access", json_string(access_name(array->access)));
    set(json, "changed", json_boolean(array->changed));
    set(json, "methods", methods_to_json(array->methods));
    set_count(json, "extra_loads", array->extra_loads);
    set_count(json, "packed_bytes", array->changed ? array->packed_bytes : array->bytes);
    set_count(json, "ram_freed", array->ram_freed);
    set(json, "lossy", json_boolean(array->lossy));
    set_error(json, "mean_error", array->mean_error);
    set_error(json, "max_error", array->max_error);
    set(json, "reason", json_from_bytes(array->reason ? array->reason : ""));
    set(json, "blocker", blocker_to_json(&array->blocker));
    set(json, "chain", chain_to_json(array));
    set_count(json, "more_blockers", array->more_blockers);
    set(json, "exposed_structs", exposed_structs_to_json(array));
    set_count(json, "extra_instructions", array->extra_instructions);
    set_count(json, "added_instructions", array->added_instructions);
    set(json, "read_in_loop", json_boolean(array->is_read_in_loop));
    set_count(json, "could_save", array->could_save);
    set_count(json, "tested_reads", array->tested_reads);
    set(json, "dropped", json_boolean(array->dropped));
    set(json, "rejected", json_boolean(array->rejected));
    return json;
}

static json_t *pool_to_json(const Report *report, const PoolReport *pool)
{
    json_t *json = json_object(), *parts = json_array();
    set(json, "name", json_from_bytes(pool->name));
    set(json, "file", json_from_bytes(pool->file));
    set_count(json, "bytes", pool->bytes);
    set(json, "parts", parts);
    for (size_t i = 0; i < pool->parts.count; i++) {
        const PoolPart *part = &pool->parts.items[i];
        json_t *entry = json_object();
        set_count(entry, "array", part->array);
        set(entry, "name", json_from_bytes(report->arrays.items[part->array].name));
        set_count(entry, "offset", part->offset);
        set_count(entry, "bytes", part->bytes);
        set(entry, "is_index", json_boolean(part->is_index));
        json_array_append_new(parts, entry);
    }
    return json;
}

static json_t *file_to_json(const FileReport *file)
{
    json_t *json = json_object();
    set(json, "file", json_from_bytes(file->file));
    set_count(json, "bytes_before", file->bytes_before);
    set_count(json, "bytes_after", file->bytes_after);
    set(json, "note", json_from_bytes(file->note));
    set(json, "passed_over", json_from_bytes(file->passed_over));
    set_count(json, "other_bytes", file->other_bytes);
    return json;
}

json_t *report_to_json(const Report *report)
{
    json_t *json = json_object(), *arrays = json_array(), *pools = json_array();
    json_t *files = json_array();
    set(json, "version", json_string(CONSTPACK_VERSION));
    set_count(json, "bytes_before", report->bytes_before);
    set_count(json, "bytes_after", report->bytes_after);
    json_object_set_new(json, "linked", json_boolean(report->is_linked));
    set_count(json, "outside_bytes", report->outside_bytes);
    set_count(json, "ram_freed", report->ram_freed);
    set_count(json, "reserve_bytes", report->reserve_bytes);
    set_count(json, "more_with_whole_program", report->more_with_whole_program);
    set_count(json, "more_with_share_addresses", report->more_with_share_addresses);
    set_count(json, "more_with_no_outside_calls", report->more_with_no_outside_calls);
    set_count(json, "more_with_handle_base", report->more_with_handle_base);
    set(json, "arrays", arrays);
    set(json, "pools", pools);
    set(json, "files", files);
    for (size_t i = 0; i < report->arrays.count; i++)
        json_array_append_new(arrays, array_to_json(&report->arrays.items[i]));
    for (size_t i = 0; i < report->pools.count; i++)
        json_array_append_new(pools, pool_to_json(report, &report->pools.items[i]));
    for (size_t i = 0; i < report->files.count; i++)
        json_array_append_new(files, file_to_json(&report->files.items[i]));
    return json;
}

void render_json(const Report *report, Text *out)
{
    add_json(out, report_to_json(report), JSON_INDENT(2));
}
