#include "tool/verify/lists.h"

#include "core/support/bits.h"

#include <string.h>

static bool lists_functions(const Section *section)
{
    static const char *const names[] = {".init_array", ".fini_array", ".preinit_array", ".ctors",
                                        ".dtors"};
    return starts_with_any(section->name, names, COUNT_OF(names));
}

/* These run from their first byte to their last, as AVR's .init3 does. */
static bool runs_straight_through(const Section *section)
{
    const char *name = section->name;
    return section->is_code && (starts_with(name, ".init") || starts_with(name, ".fini")) &&
           strspn(name + strlen(".init"), "0123456789") == strlen(name + strlen(".init"));
}

static bool lists_variables(const Section *section)
{
    static const char *const ordinary[] = {".bss", ".sbss", ".lbss", ".tbss", ".tdata"};
    return section->is_loaded && !section->is_code && !is_data_section_name(section->name) &&
           !is_program_memory_name(section->name) &&
           !starts_with_any(section->name, ordinary, COUNT_OF(ordinary));
}

/* Thumb code has the lowest bit set in some places, and clear in others. */
static const char *function_of(const Object *object, const Section *list, const Relocation *entry)
{
    const Symbol *target = &object->symbols.items[entry->symbol];
    unsigned width = (unsigned)LESSER(list->size / list->relocations.count, sizeof(uint64_t));
    uint64_t addend = entry->has_addend || !list->bytes || entry->offset + width > list->size
                          ? entry->addend
                          : read_unit(list->bytes + entry->offset, width, object->is_big_endian);
    EACH(symbol, object->symbols)
        if (!target->is_function && target->section && symbol->is_function &&
            symbol->section == target->section &&
            (symbol->offset | 1) == ((target->offset + addend) | 1))
            return symbol->name;
    return target->name;
}

static int by_offset(const void *left, const void *right)
{
    const Symbol *a = left, *b = right;
    return a->offset != b->offset ? ORDER(a->offset, b->offset) : strcmp(a->name, b->name);
}

/* gcc numbers a function's static variables anew when others come or go. */
static void add_member(Words *members, const char *name, Arena *arena)
{
    const char *dot = strrchr(name, '.');
    bool is_numbered = dot && !dot[1 + strspn(dot + 1, "0123456789")];
    PUSH(*members, is_numbered ? cp_arena_copy(arena, name, (size_t)(dot - name)) : name);
}

/* Several sections may have the name. */
static Words list_members(const Object *object, const char *name, Arena *arena)
{
    Words members = {0};
    for (uint32_t i = 0; i < object->sections.count; i++) {
        const Section *section = &object->sections.items[i];
        if (strcmp(section->name, name) != 0)
            continue;
        VECTOR(Symbol) variables = {0};
        EACH(symbol, object->symbols)
            if (symbol->section == i && (symbol->is_data || symbol->is_function))
                PUSH(variables, *symbol);
        SORT(variables, by_offset);
        EACH(variable, variables)
            add_member(&members, variable->name, arena);
        RELEASE(variables);
        EACH(entry, section->relocations)
            if (lists_functions(section))
                add_member(&members, function_of(object, section, entry), arena);
    }
    return members;
}

static void leave_out(Words *members, const NameMap *names)
{
    size_t kept = 0;
    EACH(member, *members)
        if (!name_map_get(names, *member, strlen(*member)))
            members->items[kept++] = *member;
    members->count = kept;
}

const char *check_list_orders(const Object *before, const Object *after, const NameMap *packed,
                              Arena *arena)
{
    const char *cause = NULL;
    EACH(section, before->sections) {
        if (cause || !(lists_variables(section) || runs_straight_through(section)))
            continue;
        Words old = list_members(before, section->name, arena),
              new = list_members(after, section->name, arena);
        if (is_own_program_memory_name(section->name)) {
            leave_out(&old, packed);
            leave_out(&new, packed);
        }
        for (size_t i = 0; i < old.count && !cause; i++)
            if (i >= new.count || strcmp(old.items[i], new.items[i]) != 0)
                cause = arena_printf(arena, "%s would change its place in %s", old.items[i],
                                     section->name);
        RELEASE(old);
        RELEASE(new);
    }
    return cause;
}
