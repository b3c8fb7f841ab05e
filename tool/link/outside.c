#include "tool/link/outside.h"

#include "core/support/name_map.h"
#include "tool/compiler/linker_flags.h"
#include "tool/scan/unseen.h"
#include "tool/system/files.h"

#include <fnmatch.h>
#include <string.h>

/* Marks a function of a secure Arm image that the other world may call. */
static const char gateway_prefix[] = "__acle_se_";

typedef enum { UNKNOWN_NAME, NOT_NAMED, NAMED, REPLACED } Naming;

/* By name, for the symbols that the units define. Others count as unseen code anyway. */
typedef NameMap Namings;

static void note(Namings *namings, const char *name, Naming naming)
{
    uint32_t known = name_map_get(namings, name, strlen(name));
    if (known != UNKNOWN_NAME && known < naming)
        *name_map_at(namings, name, strlen(name)) = naming;
}

/* IR for LTO, or an object of another format, has no ELF symbols to go by. But it spells every name
 * that it uses. */
static void search_for_names(Namings *namings, Bytes contents)
{
    for (size_t i = 0; i < namings->capacity; i++) {
        NameEntry *entry = &namings->entries[i];
        if (entry->key && entry->value != REPLACED &&
            memmem(contents.bytes, contents.size, entry->key, entry->size))
            entry->value = REPLACED;
    }
}

static void note_outside_object(Namings *namings, const LinkObject *outside)
{
    if (outside->is_opaque)
        search_for_names(namings, outside->contents);
    /* A weak definition gives way to ours, and is then a reference like any other. */
    EACH(symbol, outside->object.symbols) {
        if (symbol->is_global)
            note(namings, symbol->name, symbol->is_undefined || symbol->is_weak ? NAMED : REPLACED);
    }
}

/* Any word may be a symbol, as after -u, -e or --require-defined, unless it is a path or an option.
 */
static void note_linker_words(Namings *namings, const Words *words, Arena *arena)
{
    Words named = {0}, redirected = {0};
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->items[i], *value = *word == '-' ? strchr(word, '=') : word;
        if (is_listed("-o -Map --Map", word, strlen(word)))
            i++;
        else if (starts_with(word, "-u") || starts_with(word, "-e"))
            PUSH(named, word + 2);
        if (value && !strpbrk(value, "/."))
            add_symbol_words(&named, value, arena);
    }
    find_redirected_symbols(words, arena, &redirected);
    EACH(name, named)
        note(namings, *name, NAMED);
    RELEASE(named);
    /* A wrapper of the C library's function need not behave as that does. */
    EACH(name, redirected)
        *name_map_at(namings, *name, strlen(*name)) = REPLACED;
    RELEASE(redirected);
}

static void note_image(Namings *namings, const Object *image)
{
    EACH(symbol, image->symbols) {
        bool is_entry = symbol->section && symbol->offset == image->entry && !symbol->is_data &&
                        image->sections.items[symbol->section].is_code;
        if (symbol->is_dynamic && image->is_shared)
            note(namings, symbol->name, REPLACED);
        else if (symbol->is_dynamic || (image->is_relocatable ? symbol->is_global : is_entry))
            note(namings, symbol->name, NAMED);
    }
}

static void note_lists(Namings *namings, const Words *words, Arena *arena)
{
    Words globs = {0}, files = {0}, names = {0};
    find_linker_values(words, "undefined-glob export-dynamic-symbol", &globs);
    find_linker_values(words, "retain-s|ymbols-file", &files);
    EACH(path, files) {
        Text text = {0};
        file_read(*path, &text);
        add_symbol_words(&names, text_string(&text), arena);
        RELEASE(text);
    }
    EACH(glob, globs)
        for (size_t i = 0; i < namings->capacity; i++)
            if (namings->entries[i].key && fnmatch(*glob, namings->entries[i].key, 0) == 0)
                PUSH(names, namings->entries[i].key);
    EACH(name, names)
        note(namings, *name, NAMED);
    RELEASE(globs);
    RELEASE(files);
    RELEASE(names);
}

static bool drops_sections(const Words *words)
{
    bool drops = false;
    EACH(word, *words)
        if (is_linker_option(*word, "gc-s|ections no-gc|-sections"))
            drops = is_linker_option(*word, "gc-s|ections");
    return drops;
}

/* A function's call of itself does not count. */
static void find_referred(const Survey *survey, const LinkObject *object, NameMap *referred)
{
    const Object *code = code_of(object);
    for (uint32_t i = 0; i < code->sections.count; i++) {
        const Section *section = &code->sections.items[i];
        if (!section->relocations.count || section_family(section->name) == SECTION_BOOKKEEPING ||
            !may_survive(survey, object, section))
            continue;
        EACH(relocation, section->relocations) {
            const Symbol *target = &code->symbols.items[relocation->symbol];
            if (target->is_global &&
                (target->section != i || relocation->offset - target->offset >= target->size))
                *name_map_at(referred, target->name, strlen(target->name)) = 1;
        }
    }
}

/* A function, or a variable that holds the address of one, as a table of services does. */
static bool leads_to_code(const Object *code, const Symbol *symbol)
{
    const Section *section = &code->sections.items[symbol->section];
    for (size_t i = first_relocation_of(code, symbol);
         symbol->is_data && i < section->relocations.count &&
         section->relocations.items[i].offset - symbol->offset < symbol->size;
         i++) {
        const Symbol *target = &code->symbols.items[section->relocations.items[i].symbol];
        if (code->sections.items[target->section].is_code)
            return true;
    }
    return symbol->is_function;
}

/* A second image can be linked against the global symbols of this one. It is meant to if they are
 * exported, or are there with no other use. In a link that drops nothing, any function may be. */
static void note_offered(Namings *namings, const Survey *survey)
{
    const Words *words = &survey->linker_words;
    bool has_gateways = has_linker_option(words, "cmse|-implib");
    bool offers_all = has_linker_option(words, "gc-k|eep-exported E export-dynamic") ||
                      (has_linker_option(words, "out-i|mplib") && !has_gateways);
    bool offers_functions = !drops_sections(words);
    NameMap referred = {0}, globals = index_definitions(&survey->plain.image);
    EACH(object, survey->inputs.objects)
        find_referred(survey, object, &referred);
    EACH(object, survey->inputs.objects) {
        const Object *code = code_of(object);
        for (size_t i = 0; object->unit && i < code->symbols.count; i++) {
            const Symbol *symbol = &code->symbols.items[i];
            if (!symbol->is_global || symbol->is_undefined)
                continue;
            uint32_t number = name_map_get(&globals, symbol->name, strlen(symbol->name));
            /* LTO makes a symbol local, or hidden, if nothing outside it may name it. */
            bool is_there =
                object->object.holds_lto
                    ? number && !survey->plain.image.symbols.items[number - 1].is_hidden
                    : number || may_survive(survey, object, &code->sections.items[symbol->section]);
            if (starts_with(symbol->name, gateway_prefix))
                note(namings, symbol->name + strlen(gateway_prefix), NAMED);
            if (is_there && (offers_all || (offers_functions && leads_to_code(code, symbol)) ||
                             !name_map_get(&referred, symbol->name, strlen(symbol->name))))
                note(namings, symbol->name, NAMED);
        }
    }
    name_map_free(&referred);
    name_map_free(&globals);
}

void expose_to_outside(Summary *summary, const Survey *survey)
{
    Namings namings = {0};
    Arena arena = {0};
    EACH(object, survey->inputs.objects) {
        EACH(symbol, code_of(object)->symbols)
            if (object->unit && symbol->is_global && !symbol->is_undefined)
                *name_map_at(&namings, symbol->name, strlen(symbol->name)) = NOT_NAMED;
    }
    EACH(object, survey->inputs.objects)
        if (is_outside(object))
            note_outside_object(&namings, object);
    /* A script may also assign to a symbol. */
    EACH(name, survey->script.symbols)
        note(&namings, *name, REPLACED);
    note_linker_words(&namings, &survey->linker_words, &arena);
    note_lists(&namings, &survey->linker_words, &arena);
    note_image(&namings, &survey->plain.image);
    note_offered(&namings, survey);
    for (size_t i = 0; i < namings.capacity; i++) {
        if (namings.entries[i].value == NAMED)
            expose_symbol(summary, namings.entries[i].key);
        else if (namings.entries[i].value == REPLACED)
            replace_symbol(summary, namings.entries[i].key);
    }
    name_map_free(&namings);
    cp_arena_free(&arena);
}
