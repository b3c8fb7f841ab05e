#include "tool/pack/contents.h"

#include "tool/pack/probe.h"
#include "tool/support/name_map.h"

#include <string.h>

typedef struct {
    Facts *facts;
    const Object *object;
    NameMap names;     /* a word of a symbol's name -> its key in `symbols` */
    Adjacency symbols; /* data symbols, by each dot-separated word of their names */
    bool *is_pinned;   /* by node */
    Probe probe;
} Reader;

static void add_use(Reader *reader, const Array *array, UseKind kind, const char *why)
{
    PUSH(reader->facts->uses,
         (Use){array->node, kind, UNBOUNDED, facts_add_string(reader->facts, why), array->site});
}

static void pin(Reader *reader, const Array *array, const char *why)
{
    add_use(reader, array, USE_PIN, why);
    reader->is_pinned[array->node] = true;
}

static void index_symbols(Reader *reader)
{
    for (uint32_t i = 0; i < reader->object->symbols.count; i++) {
        const Symbol *symbol = &reader->object->symbols.items[i];
        for (const char *word = symbol->name; symbol->is_data && symbol->section && *word;) {
            size_t size = strcspn(word, ".");
            uint32_t *key = name_map_at(&reader->names, word, size);
            *key = *key ? *key : (uint32_t)reader->names.count;
            adjacency_add(&reader->symbols, *key, i);
            word += size + (word[size] == '.');
        }
    }
}

static const uint8_t *bytes_of(const Object *object, const Symbol *symbol)
{
    const uint8_t *section = object->sections.items[symbol->section].bytes;
    return section ? section + symbol->offset : NULL;
}

static bool holds(const Object *object, const Symbol *symbol, const uint8_t *bytes, uint64_t size)
{
    return symbol->is_data && symbol->section && symbol->size == size && bytes_of(object, symbol) &&
           memcmp(bytes_of(object, symbol), bytes, size) == 0;
}

/* With `bytes`, only a symbol that holds them will do. */
static const Symbol *find_symbol(const Reader *reader, const Array *array, const uint8_t *bytes)
{
    const char *name = facts_string(reader->facts, array->name);
    const Symbol *found = NULL;
    EACH_LINK(link, reader->symbols, name_map_get(&reader->names, name, strlen(name))) {
        const Symbol *symbol = &reader->object->symbols.items[link->item];
        bool is_named = array->is_local ? symbol_is_local_static(symbol, name)
                                        : strcmp(symbol->name, name) == 0;
        if (is_named && (!bytes || holds(reader->object, symbol, bytes, array->bytes)) &&
            (!found || symbol->size == array->bytes))
            found = symbol;
    }
    return found;
}

static bool is_usual_section(const char *name, AddressSpace space)
{
    static const char *const usual[] = {".rodata", ".srodata", ".lrodata",
                                        ".data",   ".sdata",   ".ldata"};
    if (space != SPACE_DEFAULT)
        return starts_with(name, ".progmem.data");
    return starts_with_any(name, usual, COUNT_OF(usual));
}

static const char *find_obstacle(const Object *object, const Symbol *symbol, const Array *array)
{
    if (symbol->size != array->bytes)
        return "libclang and the compiler disagree on its size";
    if (!bytes_of(object, symbol))
        return "it is all zeros and takes no flash";
    if (array->bytes > MAX_TABLE_BYTES)
        return "it is larger than the limit of 64 MiB";
    if (symbol->is_weak)
        return "it is weak";
    if (!is_usual_section(object->sections.items[symbol->section].name, array->space))
        return "it is in a named section";
    return symbol_holds_addresses(object, symbol)
               ? "it holds addresses, which only the linker knows"
               : NULL;
}

static void take_contents(Reader *reader, Array *array, const Symbol *symbol)
{
    const char *obstacle = find_obstacle(reader->object, symbol, array);
    const Section *section = &reader->object->sections.items[symbol->section];
    if (obstacle) {
        pin(reader, array, obstacle);
        return;
    }
    uint64_t placement = GREATER(section->align, 1) | symbol->offset;
    Facts *facts = reader->facts;
    array->is_in_object = true;
    array->is_in_ram = section->is_writable;
    array->section = symbol->section;
    array->observed_align = (uint32_t)(placement & -placement);
    array->data = facts->data.count;
    RESERVE(facts->data, facts->data.count + array->bytes);
    memcpy(facts->data.items + facts->data.count, bytes_of(reader->object, symbol), array->bytes);
    facts->data.count += array->bytes;
}

static void resolve_doubt(Reader *reader, uint32_t number)
{
    Array *array = &reader->facts->arrays.items[number];
    const uint8_t *bytes = probed_bytes(&reader->probe, number);
    if (!bytes) {
        pin(reader, array, "its bytes could not be told from those of another variable");
        return;
    }
    const Symbol *symbol = find_symbol(reader, array, bytes);
    EACH(twin, reader->object->symbols)
        if (!symbol && holds(reader->object, twin, bytes, array->bytes))
            symbol = twin;
    if (symbol)
        take_contents(reader, array, symbol);
}

static void use_probe(Reader *reader, const Unit *unit, const Preprocessed *code)
{
    probe_compile(&reader->probe, unit, code);
    EACH(number, reader->probe.for_bytes)
        resolve_doubt(reader, *number);
    EACH(number, reader->probe.for_layout)
        if (!probed_layout_agrees(&reader->probe, *number))
            add_use(reader, &reader->facts->arrays.items[*number], USE_MEMORY,
                    "libclang and the compiler lay out its fields differently");
}

/* The compiler merges equal arrays, and may keep the name of only one. */
static bool may_be_merged(const Reader *reader, const Array *array)
{
    bool is_read = false, has_twin = false;
    EACH(read, reader->facts->reads)
        is_read |= read->node == array->node && !read->is_constant;
    EACH(symbol, reader->object->symbols)
        has_twin |= symbol->is_data && symbol->size == array->bytes;
    return is_read && has_twin;
}

void read_contents(Facts *facts, const Unit *unit, const Object *object, const Preprocessed *code)
{
    Reader reader = {.facts = facts,
                     .object = object,
                     .probe = {.facts = facts},
                     .is_pinned = NEW(bool, facts->nodes.count)};
    index_symbols(&reader);
    EACH(use, facts->uses)
        reader.is_pinned[use->node] |= use->kind == USE_PIN;
    for (uint32_t i = 0; i < facts->arrays.count; i++) {
        Array *array = &facts->arrays.items[i];
        const Symbol *symbol = find_symbol(&reader, array, NULL);
        if (symbol && !(array->is_local && array->name_is_shared))
            take_contents(&reader, array, symbol);
        else if (!reader.is_pinned[array->node] && array->bytes <= MAX_TABLE_BYTES &&
                 (symbol || may_be_merged(&reader, array)))
            PUSH(reader.probe.for_bytes, i);
        bool is_asked = reader.probe.for_bytes.count && LAST(reader.probe.for_bytes) == i;
        if (array->fields.count && !reader.is_pinned[array->node] &&
            (array->is_in_object || is_asked))
            PUSH(reader.probe.for_layout, i);
    }
    if (reader.probe.for_bytes.count || reader.probe.for_layout.count)
        use_probe(&reader, unit, code);
    name_map_free(&reader.names);
    adjacency_free(&reader.symbols);
    probe_free(&reader.probe);
    free(reader.is_pinned);
}
