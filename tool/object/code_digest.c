/* Everything counts that is not known to be harmless. */
#include "tool/object/code_digest.h"

#include "core/support/codec.h"
#include "tool/object/attachment.h"

#include <elf.h>
#include <string.h>

static bool only_describes_code(const Section *section)
{
    static const char *const names[] = {
        ".debug",   ".zdebug",    ".gnu.debuglto_",    ".stab",         ".BTF",        ".ctf",
        ".comment", ".constpack", ".GCC.command.line", ".llvm_addrsig", ".stack_sizes"};
    static const uint64_t tables[] = {SHT_NULL, SHT_SYMTAB, SHT_STRTAB,      SHT_REL,
                                      SHT_RELA, SHT_GROUP,  SHT_SYMTAB_SHNDX};
    bool is_table = false;
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        is_table |= section->type == tables[i];
    return !section->is_loaded &&
           (is_table || starts_with_any(section->name, names, COUNT_OF(names)));
}

static void add_numbers(Text *out, const uint64_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        code_number(&(Codec){.out = out}, numbers[i], UINT64_MAX);
}

/* gcc numbers a function's static variables by all that it has parsed before, used or not. */
static void add_section_name(Text *out, const char *name)
{
    size_t size = strlen(name);
    const char *dot = strrchr(name, '.');
    bool is_variable = is_data_section_name(name) || is_program_memory_name(name) ||
                       starts_with(name, ".bss.") || starts_with(name, ".sbss.");
    if (is_variable && dot && !dot[1 + strspn(dot + 1, "0123456789")] && !strstr(name, ".str"))
        size = (size_t)(dot - name);
    text_printf(out, "%.*s\n", (int)size, name);
}

/* `ranks` numbers the sections that count. A local name means nothing to the linker. */
static void add_symbol(Text *out, const Symbol *symbol, const uint32_t *ranks)
{
    uint64_t place[] = {ranks[symbol->section], symbol->offset};
    text_printf(out, "%s\n", symbol->is_global ? symbol->name : "");
    add_numbers(out, place, COUNT_OF(place));
}

static void add_global(Text *out, const Symbol *symbol, const uint32_t *ranks)
{
    uint64_t facts[] = {symbol->size,           symbol->is_undefined, symbol->is_weak,
                        symbol->is_hidden,      symbol->is_data,      symbol->is_function,
                        symbol->is_thread_local};
    add_symbol(out, symbol, ranks);
    add_numbers(out, facts, COUNT_OF(facts));
}

static void add_section(Text *out, const Object *object, const Section *section,
                        const uint32_t *ranks)
{
    uint64_t facts[] = {section->type, section->flags,      section->align,
                        section->size, section->entry_size, section->relocations.count};
    add_section_name(out, section->name);
    add_numbers(out, facts, COUNT_OF(facts));
    text_append(out, section->bytes, section->bytes ? section->size : 0);
    EACH(relocation, section->relocations) {
        uint64_t patch[] = {relocation->offset, relocation->type, relocation->addend};
        add_numbers(out, patch, COUNT_OF(patch));
        add_symbol(out, &object->symbols.items[relocation->symbol], ranks);
    }
}

static Digest digest_object(const Object *object, bool with_globals)
{
    uint32_t *ranks = NEW(uint32_t, object->sections.count), counted = 0;
    for (size_t i = 0; i < object->sections.count; i++)
        ranks[i] = only_describes_code(&object->sections.items[i]) ? 0 : ++counted;
    Text code = {0};
    for (size_t i = 0; i < object->sections.count; i++)
        if (ranks[i])
            add_section(&code, object, &object->sections.items[i], ranks);
    EACH(symbol, object->symbols)
        if (with_globals && symbol->is_global && (!symbol->section || ranks[symbol->section]))
            add_global(&code, symbol, ranks);
    Digest digest = digest_of(text_string(&code), code.count);
    RELEASE(code);
    free(ranks);
    return digest;
}

Digest digest_of_sections(const Object *object)
{
    return digest_object(object, false);
}

Digest digest_of_code(Bytes contents, const Object *object)
{
    if (is_bitcode(contents.bytes, contents.size))
        return digest_of(contents.bytes, bitcode_without_attachment(contents).size);
    return digest_object(object, true);
}
