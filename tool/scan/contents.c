#include "tool/scan/contents.h"

#include "core/support/name_map.h"
#include "tool/compiler/command.h"
#include "tool/object/unnamed.h"
#include "tool/scan/addresses.h"
#include "tool/scan/probe.h"
#include "tool/scan/unseen.h"

#include <string.h>

typedef struct {
    Summary *summary;
    const Object *object;
    NameMap names;     /* a word of a symbol's name -> its key in `symbols` */
    Adjacency symbols; /* data symbols, by each dot-separated word of their names */
    bool *is_pinned;   /* by node */
    bool *is_simple;   /* by section */
    bool rounding_varies;
    Probe probe;
} ContentFinder;

static void pin(ContentFinder *finder, const Array *array, const char *why)
{
    restrict_array(finder->summary, array, USE_PIN, why);
    finder->is_pinned[array->node] = true;
}

static void index_symbols(ContentFinder *finder)
{
    for (uint32_t i = 0; i < finder->object->symbols.count; i++) {
        const Symbol *symbol = &finder->object->symbols.items[i];
        for (const char *word = symbol->name; symbol->is_data && symbol->section && *word;) {
            size_t size = strcspn(word, ".");
            uint32_t *key = name_map_at(&finder->names, word, size);
            *key = *key ? *key : (uint32_t)finder->names.count;
            adjacency_add(&finder->symbols, *key, i);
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
static const Symbol *find_symbol(const ContentFinder *finder, const Array *array,
                                 const uint8_t *bytes)
{
    const char *name = summary_string(finder->summary, array->name);
    const Symbol *found = NULL;
    EACH_LINK(link, finder->symbols, name_map_get(&finder->names, name, strlen(name))) {
        const Symbol *symbol = &finder->object->symbols.items[link->item];
        bool is_named = array->is_local ? symbol_is_local_static(symbol, name)
                                        : strcmp(symbol->name, name) == 0;
        if (is_named && (!bytes || holds(finder->object, symbol, bytes, array->bytes)) &&
            (!found || symbol->size == array->bytes))
            found = symbol;
    }
    return found;
}

static bool is_usual_section(const char *name, AddressSpace space)
{
    if (space == SPACE_PROGMEM && is_own_program_memory_name(name))
        return true;
    return space == SPACE_DEFAULT ? is_data_section_name(name) : is_program_memory_name(name);
}

static const char *find_pin(const Object *object, const Symbol *symbol, const Array *array)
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
    return NULL;
}

static void keep_bytes(ContentFinder *finder, Array *array, const uint8_t *bytes, uint32_t section)
{
    Summary *summary = finder->summary;
    array->is_in_object = true;
    array->section = section;
    array->data = summary->data.count;
    RESERVE(summary->data, summary->data.count + array->bytes);
    memcpy(summary->data.items + summary->data.count, bytes, array->bytes);
    summary->data.count += array->bytes;
}

static void take_contents(ContentFinder *finder, Array *array, const Symbol *symbol)
{
    const char *pin_reason = find_pin(finder->object, symbol, array);
    const Section *section = &finder->object->sections.items[symbol->section];
    bool is_pinned = finder->is_pinned[array->node];
    if (!pin_reason && symbol_holds_addresses(finder->object, symbol) &&
        (is_pinned || array->name_is_shared ||
         !take_addresses(finder->summary, array, finder->object, symbol, finder->is_simple)))
        pin_reason = "it holds addresses, which only the linker knows";
    if (pin_reason) {
        pin(finder, array, pin_reason);
        return;
    }
    uint64_t placement = GREATER(section->align, 1) | symbol->offset;
    array->is_in_ram = section->is_writable;
    array->has_own_section = is_own_program_memory_name(section->name);
    array->observed_align = (uint32_t)(placement & -placement);
    keep_bytes(finder, array, bytes_of(finder->object, symbol), symbol->section);
}

/* Each call copies them to the stack, where the array may have had any alignment up to the most. */
static void take_automatic(ContentFinder *finder, Array *array, uint32_t probed)
{
    enum { STACK_ALIGN = 16 };
    const Object *probe = &finder->probe.object;
    uint32_t section = find_constant_copy(finder->object, &probe->sections.items[probed]);
    bool *is_simple = find_simple_sections(probe);
    array->observed_align = GREATER(array->align, STACK_ALIGN);
    if (array->has_own_alignment)
        pin(finder, array, "it is not static, and has an alignment of its own");
    else if (finder->rounding_varies)
        pin(finder, array, "it is not static, so its values may depend on the rounding mode");
    else if (!section)
        pin(finder, array, "it is not static, and the compiler has turned its values into code");
    else if (!take_addresses(finder->summary, array, probe,
                             &(Symbol){.section = probed, .size = array->bytes}, is_simple))
        pin(finder, array, "it holds addresses, which only the linker knows");
    else
        keep_bytes(finder, array, probe->sections.items[probed].bytes, section);
    free(is_simple);
}

static void resolve_doubt(ContentFinder *finder, uint32_t number)
{
    Array *array = &finder->summary->arrays.items[number];
    if (array->is_automatic && probed_section(&finder->probe, number)) {
        take_automatic(finder, array, probed_section(&finder->probe, number));
        return;
    }
    const uint8_t *bytes = probed_bytes(&finder->probe, number);
    if (!bytes) {
        pin(finder, array, "its bytes could not be told from those of another variable");
        return;
    }
    const Symbol *symbol = find_symbol(finder, array, bytes);
    EACH(twin, finder->object->symbols)
        if (!symbol && holds(finder->object, twin, bytes, array->bytes))
            symbol = twin;
    /* Equal bytes say nothing of the addresses. */
    if (symbol && symbol_holds_addresses(finder->object, symbol))
        pin(finder, array, "it holds addresses, which only the linker knows");
    else if (symbol)
        take_contents(finder, array, symbol);
}

/* An automatic initializer is then computed at each call, and a static one is not (C11 F.8.5). */
static bool rounding_may_vary(const Words *flags, const Preprocessed *code)
{
    for (uint32_t token = 0; token < code->tokens.count; token++) {
        Spelling word = spelling_at(code, token);
        if (code->tokens.items[token].kind == TOKEN_PRAGMA &&
            (memmem(word.text, word.size, "FENV_", strlen("FENV_")) ||
             memmem(word.text, word.size, "rounding", strlen("rounding"))))
            return true;
    }
    return has_flag(flags, "-frounding-math") || has_flag(flags, "-ffp-model=strict");
}

static void use_probe(ContentFinder *finder, const Unit *unit, const Preprocessed *code)
{
    finder->rounding_varies = rounding_may_vary(&unit->compilation->flags, code);
    probe_compile(&finder->probe, unit, code);
    EACH(number, finder->probe.for_bytes)
        resolve_doubt(finder, *number);
    EACH(number, finder->probe.for_layout)
        if (!probed_layout_agrees(&finder->probe, *number))
            restrict_array(finder->summary, &finder->summary->arrays.items[*number], USE_MEMORY,
                           "libclang and the compiler lay out its fields differently");
}

/* The compiler merges equal arrays, and may keep the name of only one. */
static bool may_be_merged(const ContentFinder *finder, const Array *array)
{
    bool is_read = false, has_twin = false;
    EACH(read, finder->summary->reads)
        is_read |= read->node == array->node && !read->is_constant;
    EACH(symbol, finder->object->symbols)
        has_twin |= symbol->is_data && symbol->size == array->bytes;
    return is_read && has_twin;
}

void read_contents(Summary *summary, const Unit *unit, const Object *object,
                   const Preprocessed *code)
{
    ContentFinder finder = {.summary = summary,
                            .object = object,
                            .is_simple = find_simple_sections(object),
                            .probe = {.summary = summary},
                            .is_pinned = NEW(bool, summary->nodes.count)};
    index_symbols(&finder);
    EACH(use, summary->uses)
        finder.is_pinned[use->node] |= use->kind == USE_PIN && use->when == ALWAYS;
    for (uint32_t i = 0; i < summary->arrays.count; i++) {
        Array *array = &summary->arrays.items[i];
        const Symbol *symbol = find_symbol(&finder, array, NULL);
        if (symbol && !array->is_automatic && !(array->is_local && array->name_is_shared))
            take_contents(&finder, array, symbol);
        else if (!finder.is_pinned[array->node] && array->bytes <= MAX_TABLE_BYTES &&
                 (symbol || array->is_automatic || may_be_merged(&finder, array)))
            PUSH(finder.probe.for_bytes, i);
        bool is_asked = finder.probe.for_bytes.count && LAST(finder.probe.for_bytes) == i;
        if (array->fields.count && !finder.is_pinned[array->node] &&
            (array->is_in_object || is_asked))
            PUSH(finder.probe.for_layout, i);
    }
    if (finder.probe.for_bytes.count || finder.probe.for_layout.count)
        use_probe(&finder, unit, code);
    name_map_free(&finder.names);
    adjacency_free(&finder.symbols);
    probe_free(&finder.probe);
    free(finder.is_pinned);
    free(finder.is_simple);
}
