#include "tool/link/addresses.h"

#include <string.h>

/* An AVR has its data in a space of its own, which ELF puts here. */
enum { AVR_DATA = 0x800000 };

static uint64_t room_before(uint64_t room, uint64_t base, uint64_t start, uint64_t size)
{
    if (start + size <= base)
        return room;
    return start > base ? LESSER(room, start - base) : 0;
}

uint32_t room_for_handles(const Object *image, const Target *target)
{
    uint64_t base = target->handle_base + (target->machine.cpu == CP_CPU_AVR ? AVR_DATA : 0);
    uint64_t room = target->handle_room;
    bool is_moved = target->has_operating_system && !image->has_fixed_addresses;
    if (image->is_relocatable || is_moved)
        return (uint32_t)room;
    EACH(section, image->sections) {
        /* An operating system puts the heap somewhere above the image. */
        uint64_t size = target->has_operating_system && target->handle_base < 1 << 30
                            ? UINT32_MAX
                            : section->size;
        if (section->is_loaded && section->size)
            room = room_before(room_before(room, base, section->address, size), base,
                               section->load_address, size);
    }
    /* A script may name a stack, a heap or a device that has no section. */
    EACH(symbol, image->symbols)
        if (symbol->is_global && !symbol->is_undefined && !symbol->is_thread_local &&
            !target->has_operating_system)
            room = room_before(room, base, symbol->offset, 1);
    return (uint32_t)room;
}

bool places_handles_alike(const Target *a, const Target *b)
{
    return a->handle_base == b->handle_base && a->handle_room == b->handle_room &&
           a->has_operating_system == b->has_operating_system && a->machine.cpu == b->machine.cpu;
}

typedef struct {
    NameMap bounds;  /* symbols at or within the initialized data that are no variables */
    NameMap entries; /* those at the entry point */
} Landmarks;

static bool is_bound(const Layout *layout, const Symbol *symbol)
{
    static const char *const of_neighbours[] = {"__preinit_array_", "__init_array_",
                                                "__fini_array_", "__exidx_"};
    if (starts_with_any(symbol->name, of_neighbours, COUNT_OF(of_neighbours)))
        return false;
    for (unsigned family = 0; family < SECTION_FAMILY_COUNT; family++) {
        const Section *data = &layout->image->sections.items[layout->usual[family]];
        if (section_families[family].kind == SECTION_VARIABLES && layout->usual[family] &&
            (symbol->offset - data->address <= data->size ||
             symbol->offset - data->load_address <= data->size))
            return !symbol->size && !symbol->is_function && !symbol->is_data;
    }
    return false;
}

/* Assembler code may have no size, or keep its constants after its end. */
static bool is_in_entry(const Object *code, uint32_t section, uint64_t offset,
                        const NameMap *entries)
{
    bool has_entry = false, is_in_other = false;
    EACH(symbol, code->symbols) {
        if (symbol->section != section)
            continue;
        bool is_entry = name_map_get(entries, symbol->name, strlen(symbol->name));
        has_entry |= is_entry;
        is_in_other |= !is_entry && offset - symbol->offset < symbol->size;
    }
    return has_entry && !is_in_other;
}

static bool knows_bounds(const Survey *survey, const LinkObject *object, const Landmarks *landmarks)
{
    const Object *code = code_of(object);
    if (!object->unit && object->object.holds_lto)
        return true;
    for (uint32_t i = 0; i < code->sections.count; i++) {
        EACH(relocation, code->sections.items[i].relocations) {
            const Symbol *target = &code->symbols.items[relocation->symbol];
            if (target->is_global &&
                name_map_get(&landmarks->bounds, target->name, strlen(target->name)) &&
                may_survive(survey, object, &code->sections.items[i]) &&
                !is_in_entry(code, i, relocation->offset, &landmarks->entries))
                return true;
        }
    }
    return false;
}

bool may_move_to_cleared(const Survey *survey)
{
    const Object *image = &survey->plain.image;
    Landmarks landmarks = {{0}, {0}};
    EACH(symbol, image->symbols) {
        if (!symbol->is_undefined && is_bound(&survey->layout, symbol))
            *name_map_at(&landmarks.bounds, symbol->name, strlen(symbol->name)) = 1;
        if (symbol->section && symbol->offset == image->entry && *symbol->name &&
            *symbol->name != '$')
            *name_map_at(&landmarks.entries, symbol->name, strlen(symbol->name)) = 1;
    }
    /* A program with no such variables need not clear any. */
    bool may = !image->is_relocatable && survey->layout.usual[section_family(".bss")];
    EACH(object, survey->inputs.objects)
        may = may && !knows_bounds(survey, object, &landmarks);
    name_map_free(&landmarks.bounds);
    name_map_free(&landmarks.entries);
    return may;
}
