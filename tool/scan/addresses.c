#include "tool/scan/addresses.h"

#include "core/support/bits.h"
#include "core/support/name_map.h"
#include "tool/scan/attributes.h"

#include <string.h>

/* Compilers put a literal in such a section only if its first NUL is its last byte. */
static const char *string_at(const Object *object, const Symbol *target, uint64_t addend)
{
    const Section *section = &object->sections.items[target->section];
    uint64_t at = target->offset + addend;
    if (!target->section || target->is_global || !section->bytes || at >= section->size ||
        !strstr(section->name, ".str1.") || (at && section->bytes[at - 1]) ||
        !memchr(section->bytes + at, 0, section->size - at))
        return NULL;
    return (const char *)section->bytes + at;
}

bool take_addresses(Summary *summary, Array *array, const Object *object, const Symbol *symbol)
{
    const Section *section = &object->sections.items[symbol->section];
    unsigned size = summary->target.model.pointer_bits / 8;
    uint32_t first = (uint32_t)summary->addresses.count;
    uint64_t end = 0;
    for (size_t i = first_relocation_of(object, symbol); i < section->relocations.count; i++) {
        const Relocation *relocation = &section->relocations.items[i];
        uint64_t offset = relocation->offset - symbol->offset;
        if (offset >= symbol->size)
            break;
        if (offset < end || offset % array->element_bytes + size > array->element_bytes)
            return false;
        end = offset + size;
        uint64_t addend = relocation->has_addend ? relocation->addend
                                                 : read_unit(section->bytes + relocation->offset,
                                                             size, object->is_big_endian);
        const char *text = string_at(object, &object->symbols.items[relocation->symbol], addend);
        PUSH(summary->addresses, (Address){offset, relocation->symbol, addend,
                                           text ? summary_add_string(summary, text) : 0, text});
    }
    array->addresses = (Slice){first, (uint32_t)summary->addresses.count - first};
    return true;
}

bool shares_literals(const Preprocessed *code, const Array *array)
{
    uint32_t end = find_outside_brackets(code, array->equals, ", ;");
    NameMap own = {0};
    for (uint32_t token = array->equals; token < end; token++) {
        Spelling text = spelling_at(code, token);
        if (code->tokens.items[token].kind == TOKEN_STRING)
            *name_map_at(&own, text.text, text.size) = 1;
    }
    bool shares = false;
    for (uint32_t token = 0; own.count && token < code->tokens.count && !shares; token++) {
        Spelling text = spelling_at(code, token);
        shares = code->tokens.items[token].kind == TOKEN_STRING &&
                 (token < array->equals || token >= end) &&
                 name_map_get(&own, text.text, text.size);
    }
    name_map_free(&own);
    return shares;
}
