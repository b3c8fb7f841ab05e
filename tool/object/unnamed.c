#include "tool/object/unnamed.h"

#include <ctype.h>
#include <string.h>

/* Where RAM and flash are addressed apart, as on AVR, constants may lie with the variables. */
static bool may_hold_constants(const Section *section)
{
    return section_flash(section) && is_data_section_name(section->name);
}

static int by_place(const void *left, const void *right)
{
    const Symbol *a = *(const Symbol *const *)left, *b = *(const Symbol *const *)right;
    return a->section != b->section ? ORDER(a->section, b->section) : ORDER(a->offset, b->offset);
}

/* Without optimization, gcc keeps string literals among the other constants. */
static bool is_mostly_text(const uint8_t *bytes, size_t size)
{
    size_t letters = 0, ends = 0;
    for (size_t i = 0; i < size; i++) {
        letters += isprint(bytes[i]) || isspace(bytes[i]);
        ends += !bytes[i];
    }
    return letters + ends == size && letters > ends;
}

static void add_gap(const Object *object, Symbol gap, size_t least, Stretches *stretches)
{
    const uint8_t *bytes = object->sections.items[gap.section].bytes + gap.offset;
    if (gap.size >= least && !symbol_holds_addresses(object, &gap) &&
        !is_mostly_text(bytes, gap.size))
        PUSH(*stretches, (Bytes){(const char *)bytes, gap.size});
}

void list_unnamed_constants(const Object *object, size_t least, Stretches *stretches)
{
    VECTOR(const Symbol *) named = {0};
    EACH(symbol, object->symbols)
        if (symbol->is_data && symbol->section && !starts_with(symbol->name, ".L"))
            PUSH(named, symbol);
    SORT(named, by_place);
    size_t next = 0;
    for (uint32_t i = 0; i < object->sections.count; i++) {
        const Section *section = &object->sections.items[i];
        /* One with entries of a fixed size holds strings, or operands of instructions. */
        bool counts = may_hold_constants(section) && !section->entry_size;
        uint64_t at = 0;
        for (; next < named.count && named.items[next]->section == i; next++) {
            const Symbol *symbol = named.items[next];
            if (counts && symbol->offset > at)
                add_gap(object, (Symbol){.section = i, .offset = at, .size = symbol->offset - at},
                        least, stretches);
            at = GREATER(at, symbol->offset + symbol->size);
        }
        if (counts && section->size > at)
            add_gap(object, (Symbol){.section = i, .offset = at, .size = section->size - at}, least,
                    stretches);
    }
    RELEASE(named);
}

static bool has_addresses_like(const Section *section, const Section *wanted)
{
    const Relocation *own = section->relocations.items, *other = wanted->relocations.items;
    size_t count = wanted->relocations.count;
    for (size_t first = 0; first + count <= section->relocations.count; first++) {
        size_t same = 1;
        while (same < count &&
               own[first + same].offset - own[first].offset == other[same].offset - other[0].offset)
            same++;
        if (same == count)
            return true;
    }
    return false;
}

uint32_t find_constant_copy(const Object *object, const Section *wanted)
{
    for (uint32_t i = 0; i < object->sections.count; i++) {
        const Section *section = &object->sections.items[i];
        if (!may_hold_constants(section) || section->size < wanted->size)
            continue;
        if (wanted->relocations.count
                ? has_addresses_like(section, wanted)
                : memmem(section->bytes, section->size, wanted->bytes, wanted->size) != NULL)
            return i;
    }
    return 0;
}
