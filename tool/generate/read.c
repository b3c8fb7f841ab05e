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
} TableLoader;

/* Says "FILE: arrays[2].values[1][0] (name): VALUE COMPLAINT". */
static bool reject(const TableLoader *loader, const json_t *value, const char *complaint)
{
    Text where = {0};
    text_printf(&where, "arrays[%zu].%s", loader->number, loader->member);
    EACH(subscript, loader->subscripts)
        text_printf(&where, "[%zu]", *subscript);
    if (loader->array.name)
        text_printf(&where, " (%s)", loader->array.name);
    char *spelled = value ? json_dumps(value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) : NULL;
    if (spelled)
        show_error("%s: %s: %.*s%s %s", loader->settings->input, where.items, MAX_QUOTED, spelled,
                   strlen(spelled) > MAX_QUOTED ? "..." : "", complaint);
    else
        show_error("%s: %s is missing", loader->settings->input, where.items);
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

static bool read_element(TableLoader *loader, const json_t *value, uint64_t *pattern)
{
    const char *complaint = element_pattern(value, &loader->array.type, loader->arena, pattern);
    return !complaint || reject(loader, value, complaint);
}

static bool read_branch(TableLoader *loader, const json_t *list, unsigned rank, Branch *branch)
{
    if (json_is_null(list))
        return true;
    if (!json_is_array(list))
        return reject(loader, list, "should be a list or null");
    branch->count = json_array_size(list);
    if (rank == 1)
        branch->values = ARENA_NEW(loader->arena, uint64_t, branch->count);
    else
        branch->children = ARENA_NEW(loader->arena, Branch, branch->count);
    bool has_row = rank == 1;
    for (size_t i = 0; i < branch->count; i++) {
        PUSH(loader->subscripts, i);
        const json_t *item = json_array_get(list, i);
        if (rank == 1 ? !read_element(loader, item, &branch->values[i])
                      : !read_branch(loader, item, rank - 1, &branch->children[i]))
            return false;
        has_row = has_row || !is_absent(&branch->children[i]);
        loader->subscripts.count--;
    }
    /* NULL goes to the highest dimension possible, short of the array itself. */
    if (!has_row && loader->subscripts.count)
        *branch = (Branch){0};
    return true;
}

static const json_t *enter_member(TableLoader *loader, const json_t *entry, const char *member)
{
    loader->member = member;
    return json_object_get(entry, member);
}

static bool read_name(TableLoader *loader, const json_t *value)
{
    const char *name = json_string_value(value);
    if (!name || !is_c_identifier(name))
        return reject(loader, value, "is not " EXPECTED_IDENTIFIER);
    ElementType type;
    if (strcmp(name, "NULL") == 0 || element_type_named(name, loader->settings->sizes, &type))
        return reject(loader, value, "is a name from the C library");
    const char *pool_name = loader->settings->style.pool_name;
    if (pool_name && strcmp(name, pool_name) == 0)
        return reject(loader, value, "is also the --pool-name");
    const json_t *earlier = json_object_get(loader->numbers, name);
    if (earlier)
        return reject(loader, value,
                      arena_printf(loader->arena, "is a duplicate of arrays[%zu].name",
                                   (size_t)json_integer_value(earlier)));
    json_object_set_new(loader->numbers, name, json_integer((json_int_t)loader->number));
    loader->array.name = arena_string(loader->arena, name);
    return true;
}

static bool read_array(TableLoader *loader, const json_t *entry)
{
    DataArray *array = &loader->array;
    *array = (DataArray){0};
    if (!read_name(loader, enter_member(loader, entry, "name")))
        return false;
    const json_t *type = enter_member(loader, entry, "type");
    if (!json_is_string(type) ||
        !element_type_named(json_string_value(type), loader->settings->sizes, &array->type))
        return reject(loader, type, "is not one of " EXPECTED_TYPE);
    const json_t *values = enter_member(loader, entry, "values");
    array->rank = depth_of_first_element(values);
    if (!array->rank)
        array->rank = least_rank(values);
    return read_branch(loader, values, array->rank, &array->root);
}

bool data_set_read(const GenerateSettings *settings, DataSet *set)
{
    json_t *document = document_load(settings->input);
    if (!document)
        return false;
    const json_t *entries = json_object_get(document, "arrays");
    bool is_valid = json_is_array(entries) ||
                    show_error("%s: expected an object with a list \"arrays\"", settings->input);
    TableLoader loader = {settings, &set->arena, .numbers = json_object()};
    for (; is_valid && loader.number < json_array_size(entries); loader.number++) {
        is_valid = read_array(&loader, json_array_get(entries, loader.number));
        PUSH(set->arrays, loader.array);
    }
    RELEASE(loader.subscripts);
    json_decref(loader.numbers);
    json_decref(document);
    return is_valid;
}
