#include "tool/generate/read.h"

#include "tool/cli/messages.h"
#include "tool/cli/values.h"
#include "tool/generate/document.h"
#include "tool/generate/elements.h"

#include <string.h>

enum { MAX_QUOTED = 60 };

typedef struct {
    const GenerateSettings *settings;
    Arena *arena;
    json_t *numbers;           /* by name: the position of each array so far */
    size_t number;             /* of the current array */
    DataArray array;           /* the current one */
    const char *member;        /* of that array */
    VECTOR(size_t) subscripts; /* within that member */
} Reader;

/* Says "FILE: arrays[2].values[1][0] (name): VALUE COMPLAINT". */
static bool reject(const Reader *reader, const json_t *value, const char *complaint)
{
    Text where = {0};
    text_printf(&where, "arrays[%zu].%s", reader->number, reader->member);
    EACH(subscript, reader->subscripts)
        text_printf(&where, "[%zu]", *subscript);
    if (reader->array.name)
        text_printf(&where, " (%s)", reader->array.name);
    char *spelled = value ? json_dumps(value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) : NULL;
    if (spelled)
        show_error("%s: %s: %.*s%s %s", reader->settings->input, where.items, MAX_QUOTED, spelled,
                   strlen(spelled) > MAX_QUOTED ? "..." : "", complaint);
    else
        show_error("%s: %s is missing", reader->settings->input, where.items);
    free(spelled);
    RELEASE(where);
    return false;
}

/* The number of lists around the first element; 0 if there is no element. */
static unsigned depth_of_first_element(const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        if (!json_is_array(item) && !json_is_null(item))
            return 1;
        const unsigned depth = depth_of_first_element(item);
        if (depth)
            return depth + 1;
    }
    return 0;
}

/* With no element to go by, each null and each empty list counts as a row. */
static unsigned least_rank(const json_t *list)
{
    unsigned rank = 1;
    for (size_t i = 0; i < json_array_size(list); i++) {
        const unsigned inner = least_rank(json_array_get(list, i));
        rank = GREATER(rank, inner + 1);
    }
    return rank;
}

static bool read_element(Reader *reader, const json_t *value, uint64_t *pattern)
{
    const char *complaint = element_pattern(value, &reader->array.type, reader->arena, pattern);
    return !complaint || reject(reader, value, complaint);
}

static bool read_branch(Reader *reader, const json_t *list, unsigned rank, Branch *branch)
{
    if (json_is_null(list))
        return true;
    if (!json_is_array(list))
        return reject(reader, list, "should be a list or null");
    branch->count = json_array_size(list);
    if (rank == 1)
        branch->values = ARENA_NEW(reader->arena, uint64_t, branch->count);
    else
        branch->children = ARENA_NEW(reader->arena, Branch, branch->count);
    bool has_row = rank == 1;
    for (size_t i = 0; i < branch->count; i++) {
        PUSH(reader->subscripts, i);
        const json_t *item = json_array_get(list, i);
        if (rank == 1 ? !read_element(reader, item, &branch->values[i])
                      : !read_branch(reader, item, rank - 1, &branch->children[i]))
            return false;
        has_row = has_row || !is_absent(&branch->children[i]);
        reader->subscripts.count--;
    }
    /* NULL goes to the highest dimension possible, short of the array itself. */
    if (!has_row && reader->subscripts.count)
        *branch = (Branch){0};
    return true;
}

static const json_t *enter_member(Reader *reader, const json_t *entry, const char *member)
{
    reader->member = member;
    return json_object_get(entry, member);
}

static bool read_name(Reader *reader, const json_t *value)
{
    const char *name = json_string_value(value);
    if (!name || !is_c_identifier(name))
        return reject(reader, value, "is not " EXPECTED_IDENTIFIER);
    ElementType type;
    if (strcmp(name, "NULL") == 0 || element_type_named(name, reader->settings->sizes, &type))
        return reject(reader, value, "is a name from the C library");
    const char *pool_name = reader->settings->style.pool_name;
    if (pool_name && strcmp(name, pool_name) == 0)
        return reject(reader, value, "is also the --pool-name");
    const json_t *earlier = json_object_get(reader->numbers, name);
    if (earlier)
        return reject(reader, value,
                      arena_printf(reader->arena, "is a duplicate of arrays[%zu].name",
                                   (size_t)json_integer_value(earlier)));
    json_object_set_new(reader->numbers, name, json_integer((json_int_t)reader->number));
    reader->array.name = arena_string(reader->arena, name);
    return true;
}

static bool read_array(Reader *reader, const json_t *entry)
{
    DataArray *array = &reader->array;
    *array = (DataArray){0};
    if (!read_name(reader, enter_member(reader, entry, "name")))
        return false;
    const json_t *type = enter_member(reader, entry, "type");
    if (!json_is_string(type) ||
        !element_type_named(json_string_value(type), reader->settings->sizes, &array->type))
        return reject(reader, type, "is not one of " EXPECTED_TYPE);
    const json_t *values = enter_member(reader, entry, "values");
    array->rank = depth_of_first_element(values);
    if (!array->rank)
        array->rank = least_rank(values);
    return read_branch(reader, values, array->rank, &array->root);
}

bool data_set_read(const GenerateSettings *settings, DataSet *set)
{
    json_t *document = document_load(settings->input);
    if (!document)
        return false;
    const json_t *entries = json_object_get(document, "arrays");
    bool is_valid = json_is_array(entries) ||
                    show_error("%s: expected an object with a list \"arrays\"", settings->input);
    Reader reader = {settings, &set->arena, .numbers = json_object()};
    for (; is_valid && reader.number < json_array_size(entries); reader.number++) {
        is_valid = read_array(&reader, json_array_get(entries, reader.number));
        PUSH(set->arrays, reader.array);
    }
    RELEASE(reader.subscripts);
    json_decref(reader.numbers);
    json_decref(document);
    return is_valid;
}
