#include "tool/scan/addresses.h"

#include "core/support/bits.h"

#include <string.h>

static const char *string_at(const Object *object, const Symbol *target, uint64_t addend)
{
    const Section *section = &object->sections.items[target->section];
    uint64_t at = target->offset + addend;
    /* A label with an addend points into its own literal, or just past it, and not at the next. */
    if (addend && !target->is_section)
        return NULL;
    if (!target->section || target->is_global || !holds_string_literals(section) ||
        at >= section->size || (at && section->bytes[at - 1]) ||
        !memchr(section->bytes + at, 0, section->size - at))
        return NULL;
    return (const char *)section->bytes + at;
}

bool *find_simple_sections(const Object *object)
{
    bool *is_simple = NEW(bool, object->sections.count);
    uint32_t *variables = NEW(uint32_t, object->sections.count);
    EACH(symbol, object->symbols)
        if (symbol->is_data)
            is_simple[symbol->section] =
                !variables[symbol->section]++ &&
                symbol->size == object->sections.items[symbol->section].size;
    for (size_t i = 0; i < object->sections.count; i++)
        is_simple[i] |= object->sections.items[i].is_code;
    free(variables);
    return is_simple;
}

static Address describe_address(Summary *summary, const Object *object, const Section *section,
                                const Relocation *relocation, const bool *is_simple)
{
    const Symbol *target = &object->symbols.items[relocation->symbol];
    uint64_t addend = relocation->has_addend ? relocation->addend
                                             : read_unit(section->bytes + relocation->offset,
                                                         summary->target.model.pointer_bits / 8,
                                                         object->is_big_endian);
    const char *text = string_at(object, target, addend);
    if (!text && !target->is_global && !is_simple[target->section])
        return (Address){.symbol = UINT32_MAX, .addend = relocation->offset};
    return (Address){0, relocation->symbol, addend, text ? summary_add_string(summary, text) : 0,
                     text};
}

bool take_addresses(Summary *summary, Array *array, const Object *object, const Symbol *symbol,
                    const bool *is_simple)
{
    const Section *section = &object->sections.items[symbol->section];
    unsigned size = summary->target.model.pointer_bits / 8;
    uint32_t first = (uint32_t)summary->addresses.count;
    uint64_t end = 0;
    bool are_whole = true;
    for (size_t i = first_relocation_of(object, symbol); i < section->relocations.count; i++) {
        const Relocation *relocation = &section->relocations.items[i];
        uint64_t offset = relocation->offset - symbol->offset;
        if (offset >= symbol->size)
            break;
        are_whole = offset >= end && offset % array->element_bytes + size <= array->element_bytes;
        if (!are_whole)
            break;
        end = offset + size;
        Address address = describe_address(summary, object, section, relocation, is_simple);
        address.offset = offset;
        PUSH(summary->addresses, address);
    }
    array->addresses = (Slice){first, are_whole ? (uint32_t)summary->addresses.count - first : 0};
    return are_whole;
}
