#include "tool/object/object.h"

#include <string.h>

NameMap index_definitions(const Object *object)
{
    NameMap numbers = {0};
    for (uint32_t i = 0; i < object->symbols.count; i++) {
        const Symbol *symbol = &object->symbols.items[i];
        if (symbol->is_global && !symbol->is_undefined)
            *name_map_at(&numbers, symbol->name, strlen(symbol->name)) = i + 1;
    }
    return numbers;
}

Words list_new_symbols(const Object *before, const Object *after, Arena *arena)
{
    NameMap old = index_definitions(before);
    Words names = {ARENA_NEW(arena, const char *, after->symbols.count), 0, 0};
    EACH(symbol, after->symbols)
        if (symbol->is_global && !symbol->is_undefined &&
            !name_map_get(&old, symbol->name, strlen(symbol->name)))
            names.items[names.count++] = arena_string(arena, symbol->name);
    name_map_free(&old);
    return names;
}

uint64_t section_flash(const Section *section)
{
    return section->is_loaded && section->bytes ? section->size : 0;
}

uint64_t object_flash(const Object *object)
{
    uint64_t total = 0;
    for (size_t i = 0; i < object->sections.count; i++)
        total += section_flash(&object->sections.items[i]);
    return total;
}

uint64_t object_ram(const Object *object)
{
    uint64_t total = 0;
    for (size_t i = 0; i < object->sections.count; i++) {
        const Section *section = &object->sections.items[i];
        total += section->is_loaded && section->is_writable ? section->size : 0;
    }
    return total;
}

bool holds_string_literals(const Section *section)
{
    return section->bytes && starts_with(section->name, ".rodata") &&
           strstr(section->name, ".str1.");
}

bool next_string_literal(const Section *section, Bytes *text)
{
    if (!holds_string_literals(section))
        return false;
    const char *start = (const char *)section->bytes, *end = start + section->size;
    const char *at = text->bytes ? text->bytes + text->size : start;
    while (at < end && !*at)
        at++;
    *text = (Bytes){at, strnlen(at, (size_t)(end - at))};
    return at < end;
}

bool is_data_section_name(const char *name)
{
    static const char *const prefixes[] = {".rodata", ".srodata", ".lrodata",
                                           ".data",   ".sdata",   ".ldata"};
    return starts_with_any(name, prefixes, COUNT_OF(prefixes));
}

bool is_program_memory_name(const char *name)
{
    return starts_with(name, ".progmem.data");
}

bool is_own_program_memory_name(const char *name)
{
    return starts_with(name, ".progmem") && strchr(".", name[strlen(".progmem")]) &&
           !is_program_memory_name(name) && !starts_with(name, ".progmem.gcc");
}

size_t first_relocation_of(const Object *object, const Symbol *symbol)
{
    const Section *section = &object->sections.items[symbol->section];
    size_t low = 0, high = section->relocations.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (section->relocations.items[middle].offset < symbol->offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool symbol_holds_addresses(const Object *object, const Symbol *symbol)
{
    const Section *section = &object->sections.items[symbol->section];
    size_t low = first_relocation_of(object, symbol);
    return low < section->relocations.count &&
           section->relocations.items[low].offset - symbol->offset < symbol->size;
}

/* What follows `name` at the start of `text`, or NULL if that is not a whole part of it. */
static const char *after_part(const char *text, const char *name)
{
    size_t length = strlen(name);
    return starts_with(text, name) && (!text[length] || text[length] == '.') ? text + length : NULL;
}

static bool is_dot_and_number(const char *text)
{
    return text[0] == '.' && text[1] && !text[1 + strspn(text + 1, "0123456789")];
}

bool symbol_is_local_static(const Symbol *symbol, const char *name)
{
    const char *dot = strchr(symbol->name, '.');
    if (symbol->is_global || !dot)
        return false;
    const char *as_gcc = after_part(symbol->name, name), *as_clang = after_part(dot + 1, name);
    return (as_gcc && is_dot_and_number(as_gcc)) ||
           (as_clang && dot != symbol->name && (!*as_clang || is_dot_and_number(as_clang)));
}
