#include "tool/launch/screen.h"

#include "tool/launch/signs.h"
#include "tool/object/unnamed.h"

/* Most smaller tables of addresses list a driver's functions. */
enum { WORTHWHILE_ADDRESS_BYTES = 512 };
enum { LEAST_SYMBOL_BYTES = 8, MOST_EXPLAINED = 4 };

static bool is_compilers_own(const Symbol *symbol)
{
    return starts_with(symbol->name, "CSWTCH.") || starts_with(symbol->name, "__func__.") ||
           starts_with(symbol->name, "__FUNCTION__.") ||
           starts_with(symbol->name, "__PRETTY_FUNCTION__.") || starts_with(symbol->name, ".L");
}

static bool is_ordinary(const Section *section)
{
    return (is_data_section_name(section->name) || is_program_memory_name(section->name)) &&
           section_flash(section) != 0;
}

static bool is_users_data(const Symbol *symbol)
{
    return symbol->is_data && symbol->section && symbol->size >= LEAST_SYMBOL_BYTES &&
           !is_compilers_own(symbol);
}

/* What rules the symbol out whatever its bytes, or NULL. */
static const char *find_obstacle(const Object *object, const Symbol *symbol)
{
    const Section *section = &object->sections.items[symbol->section];
    if (!is_ordinary(section))
        return "is in a named section";
    if (symbol->is_weak)
        return "is weak";
    if (symbol->is_global && section->is_writable)
        return "is exported and not const (see --at-link)";
    bool is_small = symbol->size < WORTHWHILE_ADDRESS_BYTES;
    return is_small && symbol_holds_addresses(object, symbol) ? "is small and holds addresses"
                                                              : NULL;
}

static void find_tables(const Object *object, bool counts_exported, DataSymbols *tables)
{
    EACH(symbol, object->symbols) {
        const Section *section = &object->sections.items[symbol->section];
        if (is_users_data(symbol) && !find_obstacle(object, symbol))
            PUSH(*tables,
                 (DataSymbol){section->bytes + symbol->offset, symbol->size,
                              !symbol->is_global || counts_exported, section->is_writable});
    }
    Stretches unnamed = {0};
    list_unnamed_constants(object, WORTHWHILE_BYTES, &unnamed);
    EACH(stretch, unnamed)
        PUSH(*tables, (DataSymbol){(const uint8_t *)stretch->bytes, stretch->size, true, false});
    RELEASE(unnamed);
}

static int by_falling_size(const void *left, const void *right)
{
    const Symbol *a = *(const Symbol *const *)left, *b = *(const Symbol *const *)right;
    return a->size != b->size ? ORDER(b->size, a->size) : ORDER(a, b);
}

const char *explain_screening(const Object *object, bool counts_exported, Arena *arena)
{
    VECTOR(const Symbol *) data = {0};
    EACH(symbol, object->symbols)
        if (is_users_data(symbol) && symbol->size >= WORTHWHILE_BYTES &&
            section_flash(&object->sections.items[symbol->section]))
            PUSH(data, symbol);
    SORT(data, by_falling_size);
    Text text = {0};
    text_add(&text, data.count ? "" : "it has no data to speak of");
    for (size_t i = 0; i < LESSER(data.count, (size_t)MOST_EXPLAINED); i++) {
        const Symbol *symbol = data.items[i];
        const char *why = find_obstacle(object, symbol);
        if (!why)
            why = symbol->is_global && !counts_exported ? "is exported (see --at-link)"
                                                        : "shows no pattern, or is small";
        text_printf(&text, "%s'%s' (%zu bytes) %s", i ? "; " : "", symbol->name,
                    (size_t)symbol->size, why);
    }
    if (data.count > MOST_EXPLAINED)
        text_printf(&text, "; and %zu smaller ones", data.count - MOST_EXPLAINED);
    RELEASE(data);
    return text_finish(&text, arena);
}

Prospect screen_object(const Object *object, bool counts_exported)
{
    DataSymbols tables = {0};
    find_tables(object, counts_exported, &tables);
    Prospect prospect = judge_signs(&tables, object->is_big_endian);
    RELEASE(tables);
    return prospect;
}
