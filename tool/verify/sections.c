#include "tool/verify/sections.h"

#include <string.h>

/* Whether the compiler would choose this section for the symbol if it were not told. */
static bool is_default_section(const Section *section, const Symbol *symbol)
{
    static const char plain[] =
        ".text .text.startup .text.unlikely .text.hot .text.exit .text.split";
    const char *name = section->name;
    size_t size = strlen(name), own = strlen(symbol->name);
    if (!section->is_code)
        return is_data_section_name(name) || is_program_memory_name(name);
    if (size > own && name[size - own - 1] == '.' && ends_with(name, symbol->name))
        size -= own + 1;
    size -= size && name[size - 1] == '.';
    return is_listed(plain, name, size);
}

/* Gives a flag for each section. Release it with free. */
static bool *find_named_code(const Object *object)
{
    bool *is_named = NEW(bool, object->sections.count),
         *is_default = NEW(bool, object->sections.count);
    EACH(symbol, object->symbols)
        if (symbol->is_function && symbol->section)
            *(is_default_section(&object->sections.items[symbol->section], symbol)
                  ? &is_default[symbol->section]
                  : &is_named[symbol->section]) = true;
    for (size_t i = 0; i < object->sections.count; i++)
        is_named[i] &= !is_default[i];
    free(is_default);
    return is_named;
}

static const char *place_of(const Object *object, const bool *is_named, const Symbol *symbol)
{
    const Section *section = &object->sections.items[symbol->section];
    if (!symbol->section)
        return symbol->name;
    if (section->is_code && !is_named[symbol->section])
        return "ordinary code";
    if (is_data_section_name(section->name) || starts_with(section->name, ".bss") ||
        starts_with(section->name, ".sbss"))
        return section->is_writable ? "RAM" : "constant data";
    return section->name;
}

/* Adds the places that named code refers to, and gives the first that was not yet known. */
static const char *add_places(const Object *object, const NameMap *excused, NameMap *known,
                              Arena *arena)
{
    bool *is_named = find_named_code(object);
    const char *news = NULL;
    for (size_t i = 0; i < object->sections.count; i++) {
        const Section *section = &object->sections.items[i];
        if (!is_named[i])
            continue;
        EACH(relocation, section->relocations) {
            const Symbol *symbol = &object->symbols.items[relocation->symbol];
            const char *name =
                *symbol->name ? symbol->name : object->sections.items[symbol->section].name;
            if (symbol->section == i || !*name || name_map_get(excused, name, strlen(name)))
                continue;
            const char *use = arena_printf(arena, "code in %s would come to need %s", section->name,
                                           place_of(object, is_named, symbol));
            if (!(*name_map_at(known, use, strlen(use)))++ && !news)
                news = use;
        }
    }
    free(is_named);
    return news;
}

static void list_symbols(const Object *object, NameMap *names)
{
    EACH(symbol, object->symbols)
        *name_map_at(names, symbol->name, strcspn(symbol->name, ".")) = 1;
}

static const char *find_new_resident(const Object *before, const Object *after, Arena *arena)
{
    NameMap names = {0};
    const char *cause = NULL;
    bool *is_named = find_named_code(after);
    list_symbols(before, &names);
    EACH(symbol, after->symbols) {
        const Section *section = &after->sections.items[symbol->section];
        bool is_misplaced = symbol->is_function ? is_named[symbol->section]
                                                : symbol->is_data && section->bytes &&
                                                      !is_default_section(section, symbol);
        if (symbol->section && is_misplaced &&
            !name_map_get(&names, symbol->name, strcspn(symbol->name, ".")))
            cause = arena_printf(arena, "%s would lie in %s", symbol->name, section->name);
    }
    name_map_free(&names);
    free(is_named);
    return cause;
}

const char *check_named_sections(const Object *before, const Object *after, const NameMap *excused,
                                 Arena *arena)
{
    NameMap known = {0}, allowed = {0};
    /* A relocation may name a symbol by its section. */
    EACH(symbol, after->symbols) {
        const char *section = after->sections.items[symbol->section].name;
        if (!name_map_get(excused, symbol->name, strlen(symbol->name)))
            continue;
        *name_map_at(&allowed, symbol->name, strlen(symbol->name)) = 1;
        *name_map_at(&allowed, section, strlen(section)) = 1;
    }
    add_places(before, &(NameMap){0}, &known, arena);
    const char *cause = add_places(after, &allowed, &known, arena);
    name_map_free(&known);
    name_map_free(&allowed);
    return cause ? cause : find_new_resident(before, after, arena);
}

static bool may_be_called(const Symbol *target, const char *prefix)
{
    static const char *const harmless[] = {
        "__asan_",       "__ubsan_",         "__stack_chk_",       "__aeabi_",
        "__riscv_save_", "__riscv_restore_", "__x86.get_pc_thunk", "_GLOBAL_OFFSET_TABLE_",
        ".TOC.",         "_savegpr",         "_restgpr",           "__x86_return_thunk"};
    bool is_code = target->is_function || (target->is_undefined && target->name[0] == '_');
    return !is_code || starts_with(target->name, prefix) ||
           starts_with_any(target->name, harmless, COUNT_OF(harmless)) ||
           is_listed("abort memcpy memset", target->name, strlen(target->name));
}

const char *check_reader_calls(const Object *before, const Object *after, const char *prefix,
                               Arena *arena)
{
    NameMap names = {0};
    const char *cause = NULL;
    list_symbols(before, &names);
    EACH(reader, after->symbols) {
        if (!reader->is_function || !starts_with(reader->name, prefix) ||
            name_map_get(&names, reader->name, strcspn(reader->name, ".")))
            continue;
        EACH(relocation, after->sections.items[reader->section].relocations) {
            const Symbol *target = &after->symbols.items[relocation->symbol];
            if (relocation->offset - reader->offset < reader->size &&
                !may_be_called(target, prefix))
                cause = arena_printf(arena, "its reader would call %s", target->name);
        }
    }
    name_map_free(&names);
    return cause;
}
