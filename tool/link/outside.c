#include "tool/link/outside.h"

#include "core/support/name_map.h"
#include "tool/compiler/linker_flags.h"
#include "tool/scan/unseen.h"
#include "tool/system/files.h"

#include <string.h>

typedef enum { UNKNOWN_NAME, NOT_NAMED, NAMED, REPLACED } Naming;

/* By name, for the symbols that the units define. Others count as unseen code anyway. */
typedef NameMap Namings;

static void note(Namings *namings, const char *name, Naming naming)
{
    uint32_t known = name_map_get(namings, name, strlen(name));
    if (known != UNKNOWN_NAME && known < naming)
        *name_map_at(namings, name, strlen(name)) = naming;
}

/* IR for LTO has no ELF symbols to go by, but it spells every name that it uses. */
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
    if (outside->object.holds_lto)
        search_for_names(namings, outside->contents);
    /* A weak definition gives way to ours, and is then a reference like any other. */
    EACH(symbol, outside->object.symbols) {
        if (symbol->is_global)
            note(namings, symbol->name, symbol->is_undefined || symbol->is_weak ? NAMED : REPLACED);
    }
}

/* Any word may be a symbol, as after -u, -e or --require-defined, unless it is a file or an option.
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
        if (value && !strpbrk(value, "/.") && !file_identity(value))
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

void expose_to_outside(Unit *units, size_t count, const LinkInputs *inputs, const Survey *survey,
                       const Script *script)
{
    assert(count);
    Namings namings = {0};
    Arena arena = {0};
    for (const Unit *unit = units; unit < units + count; unit++) {
        EACH(symbol, unit->before.symbols)
            if (symbol->is_global && !symbol->is_undefined)
                *name_map_at(&namings, symbol->name, strlen(symbol->name)) = NOT_NAMED;
    }
    EACH(object, inputs->objects)
        if (!object->is_unit)
            note_outside_object(&namings, object);
    /* A script may also assign to a symbol. */
    EACH(name, script->symbols)
        note(&namings, *name, REPLACED);
    note_linker_words(&namings, &survey->linker_words, &arena);
    note_image(&namings, &survey->image);
    /* Nodes are linked by name, so any one summary can say it for all. */
    for (const NameEntry *entry = namings.entries; entry < namings.entries + namings.capacity;
         entry++) {
        if (entry->value == NAMED)
            expose_symbol(&units->summary, entry->key);
        else if (entry->value == REPLACED)
            replace_symbol(&units->summary, entry->key);
    }
    name_map_free(&namings);
    cp_arena_free(&arena);
}
