#include "tool/verify/object.h"

#include "core/support/bits.h"
#include "tool/verify/lists.h"
#include "tool/verify/sections.h"

#include <string.h>

typedef struct {
    const Object *object;
    NameMap symbols; /* name -> 1 + index */
} Indexed;

static Indexed index_symbols(const Object *object)
{
    Indexed indexed = {object, {0}};
    for (uint32_t i = 0; i < object->symbols.count; i++)
        *name_map_at(&indexed.symbols, object->symbols.items[i].name,
                     strlen(object->symbols.items[i].name)) = i + 1;
    return indexed;
}

static const Symbol *find_symbol(const Indexed *indexed, const char *name)
{
    uint32_t number = name_map_get(&indexed->symbols, name, strlen(name));
    return number ? &indexed->object->symbols.items[number - 1] : NULL;
}

static bool holds_pool(const Object *object, const Symbol *symbol, const CpPool *pool)
{
    const uint8_t *section = object->sections.items[symbol->section].bytes;
    unsigned size = pool->unit_bits / 8;
    if (symbol->size < pool->count * size)
        return false;
    for (size_t i = 0; i < pool->count; i++)
        if ((section ? read_unit(section + symbol->offset + i * size, size, object->is_big_endian)
                     : 0) != pool->units[i])
            return false;
    return true;
}

/* Whether each literal that the change moves has its text where its new pointer leads. */
static bool holds_literals(const ChangeSet *set, const Change *change)
{
    const Table *table = leader(change->candidate);
    EACH(moved, table->literals) {
        const CpPool *pool = set->pools.items[change->first_pool + change->layout->pool].contents;
        const char *text = summary_string(table->summary, moved->fact->text);
        size_t at = change->layout->offset + moved->offset;
        for (size_t i = 0, size = strlen(text); i <= size; i++)
            if (at + i >= pool->count || pool->units[at + i] != (uint8_t)text[i])
                return false;
    }
    return true;
}

/* `expected` gets the names that the object may leave undefined. A pool whose reads were all
 * folded is missing, and rightly so. */
static const char *check_change(const Indexed *after, const ChangeSet *set, const Change *change,
                                NameMap *expected, Arena *arena)
{
    EACH(number, change->pools) {
        const Pool *pool = &set->pools.items[*number];
        const Symbol *symbol = find_symbol(after, pool->name);
        bool is_new = !(*name_map_at(expected, pool->name, strlen(pool->name)))++;
        if (is_new && symbol && symbol->section && pool->role != FIELD_ADDRESS &&
            !holds_pool(after->object, symbol, pool->contents))
            return arena_printf(arena, "the bytes of %s are not as planned", pool->name);
        /* avr-gcc 5 merges equal arrays even across address spaces. */
        if (symbol && symbol->section &&
            starts_with(after->object->sections.items[symbol->section].name, ".progmem") !=
                (pool->space != SPACE_DEFAULT))
            return arena_printf(arena, "%s is in the wrong address space", pool->name);
    }
    if (!holds_literals(set, change))
        return "a string literal would get another text";
    EACH(reader, change->readers)
        if (reader->is_exported)
            *name_map_at(expected, reader->name, strlen(reader->name)) = 1;
    EACH(member, change->candidate->tables) {
        const Table *table = *member;
        const Symbol *symbol = table->array->is_exported ? find_symbol(after, table->name) : NULL;
        bool is_defined = symbol && symbol->section && symbol->is_global;
        if (table->keeps_symbol ? !is_defined
                                : symbol && (symbol->is_undefined || symbol->is_global))
            return arena_printf(arena, "the symbol %s is %s", table->name,
                                table->keeps_symbol ? "lost" : "still in use");
    }
    return NULL;
}

/* These say how the object was compiled, or belong to the prologue of any function. */
static bool is_marker(const char *name)
{
    static const char markers[] =
        "_GLOBAL_OFFSET_TABLE_ .TOC. __gnu_local_gp _gp_disp __do_copy_data";
    static const char *const prefixes[] = {"__ubsan_",      "__asan_",          "_savegpr",
                                           "_restgpr",      "_savefpr",         "_restfpr",
                                           "__riscv_save_", "__riscv_restore_", "__aeabi_unwind_"};
    return starts_with_any(name, prefixes, COUNT_OF(prefixes)) ||
           is_listed(markers, name, strlen(name));
}

/* The compiler may have folded a call such as strlen(table), which it now has to make. It may also
 * weigh a branch or a range anew, and so leave a division of the program's to its library; no
 * reader has one. Any other helper of that library is the planner's mistake. */
static bool is_planners_fault(const char *name)
{
    return starts_with(name, "__") && !starts_with(name, "__aeabi_mem") && !strstr(name, "div") &&
           !strstr(name, "mod");
}

static Objection check_needs(const Object *object, const Indexed *before, const NameMap *expected,
                             Arena *arena)
{
    EACH(symbol, object->symbols)
        if (symbol->is_undefined && *symbol->name && !find_symbol(before, symbol->name) &&
            !name_map_get(expected, symbol->name, strlen(symbol->name)) && !is_marker(symbol->name))
            return (Objection){arena_printf(arena, "it would need %s from a library", symbol->name),
                               .is_bug = is_planners_fault(symbol->name)};
    return (Objection){0};
}

/* `constpack: readonly` says that a table may be read from flash by any code. */
static void excuse_readonly_pools(const ChangeSet *set, const Numbers *changes, NameMap *excused)
{
    EACH(number, *changes) {
        const Change *change = &set->changes.items[*number];
        if (!change->candidate->tables.items[0]->array->annotations.is_readonly)
            continue;
        EACH(pool, change->pools)
            *name_map_at(excused, set->pools.items[*pool].name,
                         strlen(set->pools.items[*pool].name)) = 1;
    }
}

static const char *check_orders(const Object *before, const Object *after, const ChangeSet *set,
                                const Numbers *changes, Arena *arena)
{
    NameMap packed = {0};
    EACH(number, *changes)
        EACH(table, set->changes.items[*number].candidate->tables)
            if ((*table)->array->has_own_section && set->selection->options.assumed.knows_link)
                *name_map_at(&packed, (*table)->name, strlen((*table)->name)) = 1;
    const char *cause = check_list_orders(before, after, &packed, arena);
    name_map_free(&packed);
    return cause;
}

static const char *check_places(const Object *before, const Object *after, const ChangeSet *set,
                                const Numbers *changes, Arena *arena)
{
    NameMap excused = {0};
    excuse_readonly_pools(set, changes, &excused);
    const char *cause = check_named_sections(before, after, &excused, arena);
    name_map_free(&excused);
    if (!cause)
        cause = check_orders(before, after, set, changes, arena);
    return cause ? cause : check_reader_calls(before, after, READER_PREFIX, arena);
}

Objection check_object(const char *path, const ChangeSet *set, uint32_t unit,
                       const Numbers *changes, Arena *arena)
{
    Object object;
    const char *cause = object_read(path, &object);
    Indexed before = index_symbols(&set->selection->units[unit].before),
            after = index_symbols(&object);
    NameMap expected = {0};
    /* That is how __builtin_trap ends a program on some targets. */
    *name_map_at(&expected, "abort", strlen("abort")) = set->selection->options.checks_reads;
    const NameMap *helpers = set->selection->options.linked_helpers;
    EACH(symbol, object.symbols)
        if (helpers && name_map_get(helpers, symbol->name, strlen(symbol->name)))
            *name_map_at(&expected, symbol->name, strlen(symbol->name)) = 1;
    EACH(number, *changes)
        if (!cause)
            cause = check_change(&after, set, &set->changes.items[*number], &expected, arena);
    Objection result = cause ? (Objection){arena_string(arena, cause), .is_bug = true}
                             : check_needs(&object, &before, &expected, arena);
    if (!result.why)
        result.why = check_places(before.object, &object, set, changes, arena);
    name_map_free(&before.symbols);
    name_map_free(&after.symbols);
    name_map_free(&expected);
    object_free(&object);
    return result;
}
