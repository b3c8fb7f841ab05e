/* One pool, and for each array the pointers that lead into it:
 *
 *   const unsigned char m_pool[3] = {1, 2, 4};
 *   const unsigned char *const m_0[2] = {&m_pool[0], &m_pool[1]};
 *   const unsigned char *const *const m[2] = {m_0, NULL};
 *
 * Where wider types are aligned, the pool is a union with a member for each type. That aligns it
 * in any C standard, and the pointers need no casts.
 */
#include "rewrite/generate/source.h"

#include "core/support/hash_map.h"
#include "rewrite/generate/literals.h"
#include "rewrite/numbers.h"

#include <string.h>

typedef struct {
    Text *text;
    const DataSet *set;
    const DataStyle *style;
    VECTOR(ElementType) types; /* those in use */
    HashMap names;             /* those taken; a chance collision only lengthens a name */
    const char *pool;
    bool pool_is_union;
    const char *storage, *qualifier;
    Arena arena;
} SourcePrinter;

static bool claim_name(SourcePrinter *printer, const char *name)
{
    uint64_t hash = 0;
    for (const char *at = name; *at; at++)
        hash = hash_mix(hash, (unsigned char)*at);
    return (*cp_hash_map_at(&printer->names, hash))++ == 0;
}

static const char *fresh_name(SourcePrinter *printer, const char *name)
{
    while (!claim_name(printer, name))
        name = arena_printf(&printer->arena, "%s_", name);
    return name;
}

static const char *as_one_word(SourcePrinter *printer, const char *words)
{
    char *word = arena_string(&printer->arena, words);
    for (char *at = word; *at; at++)
        if (*at == ' ' || *at == '-')
            *at = '_';
    return word;
}

/* ---- Before the arrays ---- */

static void survey(SourcePrinter *printer)
{
    EACH(array, printer->set->arrays) {
        claim_name(printer, array->name);
        bool is_known = false;
        EACH(type, printer->types)
            is_known |= strcmp(type->name, array->type.name) == 0;
        if (!is_known)
            PUSH(printer->types, array->type);
        printer->pool_is_union |= array->type.bytes > 1 && !printer->style->is_unaligned;
    }
}

static void add_includes(const SourcePrinter *printer)
{
    bool needs_integers = false;
    bool needs_math = false;
    EACH(array, printer->set->arrays) {
        needs_integers |= ends_with(array->type.name, "_t");
        needs_math |= printer->style->is_plain && needs_math_header(&array->type, &array->root);
    }
    text_printf(printer->text, "%s#include <stddef.h>\n%s", needs_math ? "#include <math.h>\n" : "",
                needs_integers ? "#include <stdint.h>\n" : "");
}

/* The pool's bytes suit one byte order and one size of each type, so any other must not compile. */
static void add_target_checks(SourcePrinter *printer)
{
    bool has_wide_type = false;
    EACH(type, printer->types)
        has_wide_type |= type->bytes > 1;
    if (!has_wide_type)
        return;
    const bool is_big = printer->style->is_big_endian;
    text_printf(printer->text,
                "\n#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_%s_ENDIAN__\n"
                "#error \"generate this file with --endian=%s for this target\"\n#endif\n",
                is_big ? "BIG" : "LITTLE", is_big ? "little" : "big");
    EACH(type, printer->types) {
        if (!type->size_option)
            continue;
        const char *name = arena_printf(&printer->arena, "%s_assumes_%s_%u", printer->pool,
                                        as_one_word(printer, type->size_option), type->bytes);
        if (claim_name(printer, name))
            text_printf(printer->text, "typedef char %s[sizeof(%s) == %u ? 1 : -1];\n", name,
                        type->name, type->bytes);
    }
}

static void add_pool_bytes(Text *text, const DataSet *set)
{
    enum { BATCH = 1024 }; /* a whole number of lines */
    uint64_t values[BATCH] = {0};
    size_t done = 0;
    do {
        const size_t count = LESSER(set->pool_bytes - done, (size_t)BATCH);
        for (size_t i = 0; i < count; i++)
            values[i] = set->pool[done++];
        add_number_lines(text, values, GREATER(count, 1), 8);
    } while (done < set->pool_bytes);
}

static void add_pool(SourcePrinter *printer)
{
    Text *text = printer->text;
    const size_t size = GREATER(printer->set->pool_bytes, 1);
    text_printf(text, "\n%s%s", printer->storage, printer->qualifier);
    if (printer->pool_is_union) {
        text_printf(text, "union {\n    unsigned char bytes[%zu];\n", size);
        EACH(type, printer->types)
            text_printf(text, "    %s as_%s[%zu];\n", type->name, as_one_word(printer, type->name),
                        GREATER(size / type->bytes, 1));
        text_printf(text, "} %s = {{\n", printer->pool);
    } else {
        text_printf(text, "unsigned char %s[%zu] = {\n", printer->pool, size);
    }
    add_pool_bytes(text, printer->set);
    text_add(text, printer->pool_is_union ? "}};\n" : "};\n");
}

/* ---- The arrays ---- */

static void start_definition(SourcePrinter *printer, const DataArray *array, unsigned stars,
                             const char *name)
{
    text_printf(printer->text, "%s%s%s ", printer->storage, printer->qualifier, array->type.name);
    for (unsigned i = 0; i < stars; i++)
        text_printf(printer->text, "*%s", printer->qualifier);
    text_add(printer->text, name);
}

static bool has_shape_of(const Branch *branch, const Branch *model)
{
    if (!branch->count || branch->count != model->count)
        return false;
    for (size_t i = 0; branch->children && i < branch->count; i++)
        if (!has_shape_of(&branch->children[i], model->children))
            return false;
    return true;
}

static void add_ordinary_array(SourcePrinter *printer, const DataArray *array, const Branch *branch,
                               const char *name)
{
    start_definition(printer, array, 0, name);
    for (const Branch *level = branch; level; level = level->children)
        text_printf(printer->text, "[%zu]", GREATER(level->count, 1));
    text_add(printer->text, " = ");
    add_initializer(printer->text, &array->type, branch, 0);
    text_add(printer->text, ";\n");
}

static const char *address_in_pool(SourcePrinter *printer, const ElementType *type, size_t offset)
{
    Arena *arena = &printer->arena;
    if (printer->pool_is_union)
        return arena_printf(arena, "&%s.as_%s[%zu]", printer->pool,
                            as_one_word(printer, type->name), offset / type->bytes);
    if (strcmp(type->name, "unsigned char") == 0)
        return arena_printf(arena, "&%s[%zu]", printer->pool, offset);
    return arena_printf(arena, "(%s%s *)(%svoid *)&%s[%zu]", printer->qualifier, type->name,
                        printer->qualifier, printer->pool, offset);
}

static void add_pointer_table(SourcePrinter *printer, const DataArray *array, const Branch *branch,
                              unsigned rank, const char *name);

/* Defines whatever the branch needs, and returns the pointer to it. */
static const char *pointer_to(SourcePrinter *printer, const DataArray *array, const Branch *branch,
                              unsigned rank, const char *wanted_name)
{
    if (is_absent(branch))
        return "NULL";
    if (branch->values && !printer->style->is_plain)
        return address_in_pool(printer, &array->type, branch->offset);
    const char *name = fresh_name(printer, wanted_name);
    if (branch->values)
        add_ordinary_array(printer, array, branch, name);
    else
        add_pointer_table(printer, array, branch, rank, name);
    return name;
}

static void add_pointer_table(SourcePrinter *printer, const DataArray *array, const Branch *branch,
                              unsigned rank, const char *name)
{
    Text entries = {0};
    for (size_t i = 0; i < branch->count; i++)
        text_printf(&entries, "    %s,\n",
                    pointer_to(printer, array, &branch->children[i], rank - 1,
                               arena_printf(&printer->arena, "%s_%zu", name, i)));
    start_definition(printer, array, rank - 1, name);
    text_printf(printer->text, "[%zu] = {\n%s};\n", branch->count, text_string(&entries));
    RELEASE(entries);
}

static void add_array(SourcePrinter *printer, const DataArray *array)
{
    const Branch *root = &array->root;
    text_add(printer->text, "\n");
    if (array->max_error > 0)
        text_printf(printer->text, "/* Lossy: the mean error is %g, and the largest %g. */\n",
                    array->mean_error, array->max_error);
    if (printer->style->is_plain && (root->values || has_shape_of(root, root))) {
        add_ordinary_array(printer, array, root, array->name);
    } else if (root->children) {
        add_pointer_table(printer, array, root, array->rank, array->name);
    } else {
        start_definition(printer, array, 1, array->name);
        text_printf(printer->text, " = %s;\n", pointer_to(printer, array, root, 1, array->name));
    }
}

void add_generated_source(Text *text, const DataSet *set, const DataStyle *style)
{
    SourcePrinter printer = {text,
                             set,
                             style,
                             .pool = style->pool_name,
                             .storage = style->is_static ? "static " : "",
                             .qualifier = style->is_mutable ? "" : "const "};
    survey(&printer);
    text_add(text, "/* Generated by constpack. Do not edit. */\n");
    add_includes(&printer);
    if (!style->is_plain && set->arrays.count) {
        if (!printer.pool)
            printer.pool = arena_printf(&printer.arena, "%s_pool", set->arrays.items[0].name);
        printer.pool = fresh_name(&printer, printer.pool);
        add_target_checks(&printer);
        add_pool(&printer);
    }
    EACH(array, set->arrays)
        add_array(&printer, array);
    RELEASE(printer.types);
    cp_hash_map_free(&printer.names);
    cp_arena_free(&printer.arena);
}
