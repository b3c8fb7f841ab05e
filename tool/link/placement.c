#include "tool/link/placement.h"

#include "tool/emit/change_set.h"

#include <string.h>

#define SEVERAL_SECTIONS UINT32_MAX
#define ANY_FUNCTION UINT64_MAX
#define ANY_DATA (UINT64_MAX - 1)

typedef struct {
    Unit *unit;
    const ImageLayout *layout;
    VECTOR(const InputPattern *) patterns; /* those that match the unit's file */
    bool is_singled_out, can_be_checked;
    NameMap flags; /* the name of a symbol -> flags for its node */
} UnitPlacement;

static bool is_placed_symbol(const Object *image, const Symbol *symbol)
{
    return (symbol->is_function || symbol->is_data) && symbol->section && !symbol->is_dynamic &&
           image->sections.items[symbol->section].is_loaded;
}

/* Static symbols of several files may share a name. Their kinds and sizes tell most apart. */
static uint64_t symbol_key(const char *name, uint64_t size_or_kind)
{
    return hash_number(hash_bytes(0, name, strcspn(name, ".")), size_or_kind);
}

static void note_section(ImageLayout *layout, uint64_t key, uint32_t section)
{
    uint32_t *known = name_map_at(&layout->sections, &key, sizeof key);
    *known = !*known || *known == section ? section : SEVERAL_SECTIONS;
}

/* Compilers put words around the names of clones and local statics: `f.part.0`, `f.table`. */
static void index_symbol(ImageLayout *layout, const Symbol *symbol)
{
    for (const char *word = symbol->name; *word;) {
        size_t size = strcspn(word, ".");
        bool is_own_name = word == symbol->name
                               ? symbol->is_function || !word[size] ||
                                     !word[size + 1 + strspn(word + size + 1, "0123456789")] ||
                                     starts_with(word + size, ".lto_priv") ||
                                     starts_with(word + size, ".llvm")
                               : symbol->is_data;
        if (is_own_name)
            note_section(layout, symbol_key(word, symbol->is_function ? ANY_FUNCTION : ANY_DATA),
                         symbol->section);
        if (is_own_name && symbol->is_data)
            note_section(layout, symbol_key(word, symbol->size), symbol->section);
        word += size + (word[size] == '.');
    }
}

static uint32_t section_of(const ImageLayout *layout, const char *name, uint64_t size_or_kind)
{
    uint64_t key = symbol_key(name, size_or_kind);
    return name_map_get(&layout->sections, &key, sizeof key);
}

/* A sanitizer may add to the size of an array's symbol. */
static uint32_t section_of_array(const ImageLayout *layout, const char *name, uint64_t bytes)
{
    uint32_t section = section_of(layout, name, bytes);
    return section ? section : section_of(layout, name, ANY_DATA);
}

/* The section of that name if it has any such symbol; else the one with most, or `otherwise`. */
static uint32_t usual_section(const Object *image, const size_t *counts, const char *name,
                              uint32_t otherwise)
{
    uint32_t usual = otherwise;
    for (uint32_t i = 1; i < image->sections.count; i++) {
        if (counts[i] && strcmp(image->sections.items[i].name, name) == 0)
            return i;
        usual = counts[i] > counts[usual] ? i : usual;
    }
    return usual;
}

void image_layout_read(ImageLayout *layout, const Object *image)
{
    *layout = (ImageLayout){.image = image};
    size_t count = image->sections.count;
    size_t *functions = NEW(size_t, count), *constants = NEW(size_t, count),
           *variables = NEW(size_t, count);
    EACH(symbol, image->symbols) {
        if (!is_placed_symbol(image, symbol))
            continue;
        const Section *section = &image->sections.items[symbol->section];
        index_symbol(layout, symbol);
        if (section->bytes)
            (symbol->is_function    ? functions
             : section->is_writable ? variables
                                    : constants)[symbol->section]++;
    }
    layout->code = usual_section(image, functions, ".text", 0);
    layout->constants = usual_section(image, constants, ".rodata", layout->code);
    layout->variables = usual_section(image, variables, ".data", 0);
    free(functions);
    free(constants);
    free(variables);
}

void image_layout_free(ImageLayout *layout)
{
    name_map_free(&layout->sections);
}

/* Whether a script takes the section by the symbol's own name, as in *(.rodata.font). */
static bool is_taken_by_name(const UnitPlacement *placement, const char *section,
                             const char *symbol)
{
    if (!ends_with(section, symbol))
        return false;
    Text other = {0};
    text_printf(&other, "%.*sconstpack", (int)(strlen(section) - strlen(symbol)), section);
    bool is_taken = false;
    EACH(pattern, placement->patterns)
        is_taken |= pattern_matches_section(*pattern, section) &&
                    !pattern_matches_section(*pattern, other.items);
    RELEASE(other);
    return is_taken;
}

static bool is_kept(const UnitPlacement *placement, const char *section)
{
    EACH(pattern, placement->patterns)
        if ((*pattern)->is_kept && pattern_matches_section(*pattern, section))
            return true;
    return false;
}

static unsigned flags_of(const UnitPlacement *placement, const Symbol *symbol)
{
    const ImageLayout *layout = placement->layout;
    const char *section = placement->unit->before.sections.items[symbol->section].name;
    uint32_t placed = section_of(layout, symbol->name, ANY_FUNCTION);
    bool is_moved = !layout->image->is_relocatable && placed && placed != layout->code;
    /* What a script keeps or takes by name, other code may find by its place. */
    bool is_by_name = is_taken_by_name(placement, section, symbol->name);
    if (!symbol->is_function)
        return is_kept(placement, section) || is_by_name ? NODE_EXPOSED : 0;
    return (is_kept(placement, section) ? NODE_EXPOSED : 0) |
           (is_moved || is_by_name ? NODE_PLACED : 0);
}

static void mark_symbols(UnitPlacement *placement)
{
    Summary *summary = &placement->unit->summary;
    EACH(symbol, placement->unit->before.symbols) {
        unsigned flags = symbol->section && (symbol->is_function || symbol->is_data)
                             ? flags_of(placement, symbol)
                             : 0;
        for (const char *word = symbol->name; flags && *word; word += *word == '.') {
            *name_map_at(&placement->flags, word, strcspn(word, ".")) |= flags;
            word += strcspn(word, ".");
        }
    }
    EACH(node, summary->nodes) {
        const char *name = summary_string(summary, node->key.name);
        if (node->key.role == ROLE_SYMBOL || node->key.role == ROLE_LOCAL_SYMBOL)
            node->flags |= name_map_get(&placement->flags, name, strlen(name));
    }
}

static const char *place_array(const UnitPlacement *placement, Array *array)
{
    const ImageLayout *layout = placement->layout;
    const Unit *unit = placement->unit;
    uint32_t placed =
        section_of_array(layout, summary_string(&unit->summary, array->name), array->bytes);
    array->is_dropped = !placed;
    if (!placed || layout->image->is_relocatable)
        return NULL;
    bool is_usual = placed == (array->is_in_ram ? layout->variables : layout->constants) ||
                    (!array->is_in_ram && placed == layout->code);
    if (is_usual && !placement->is_singled_out)
        return NULL;

    if (array->is_in_ram || !placement->can_be_checked)
        return "the linker script gives it a place of its own";
    array->region = hash_bytes(placed, &unit->snapshot->digest, sizeof(Digest)) | 1;
    return NULL;
}

void note_placement(Unit *unit, const LinkFile *file, const char *member, const ImageLayout *layout,
                    const Script *script, bool can_be_checked)
{
    UnitPlacement placement = {unit, layout, .can_be_checked = can_be_checked};
    EACH(pattern, script->patterns) {
        if (pattern_matches_file(pattern, file->path, member)) {
            PUSH(placement.patterns, pattern);
            placement.is_singled_out |= strcmp(pattern->file, "*") != 0;
        }
    }
    mark_symbols(&placement);
    Summary *summary = &unit->summary;
    EACH(array, summary->arrays) {
        const char *why = array->is_in_object ? place_array(&placement, array) : NULL;
        if (why)
            PUSH(summary->uses, (Use){array->node, USE_PIN, UNBOUNDED,
                                      summary_add_string(summary, why), array->site, NO_POINTER});
    }
    RELEASE(placement.patterns);
    name_map_free(&placement.flags);
}

static const char *section_name(const ImageLayout *layout, uint32_t section)
{
    return section && section != SEVERAL_SECTIONS ? layout->image->sections.items[section].name
                                                  : NULL;
}

static const char *check_pools(const ImageLayout *before, const ImageLayout *after,
                               const Report *report, Arena *arena)
{
    EACH(pool, report->pools) {
        const char *now = section_name(after, section_of(after, pool->name, ANY_DATA));
        EACH(part, pool->parts) {
            const ArrayReport *array = &report->arrays.items[part->array];
            uint32_t placed = section_of_array(before, array->name, array->bytes);
            const char *was = placed == before->variables ? NULL : section_name(before, placed);
            if (was && now && strcmp(was, now) != 0)
                return arena_printf(arena, "%s would move from %s to %s", array->name, was, now);
        }
    }
    return NULL;
}

const char *check_placement(const ImageLayout *before, const Object *packed, const Report *report,
                            Arena *arena)
{
    if (packed->is_relocatable)
        return NULL;
    ImageLayout after;
    image_layout_read(&after, packed);
    const char *cause = check_pools(before, &after, report, arena);
    EACH(symbol, packed->symbols) {
        if (!symbol->is_function || !is_placed_symbol(packed, symbol))
            continue;
        uint32_t placed = section_of(before, symbol->name, ANY_FUNCTION);
        const char *was = section_name(
            before, !placed && starts_with(symbol->name, READER_PREFIX) ? before->code : placed);
        const char *now = packed->sections.items[symbol->section].name;
        if (was && strcmp(was, now) != 0)
            cause = arena_printf(arena, "%s would lie in %s, not in %s", symbol->name, now, was);
    }
    image_layout_free(&after);
    return cause;
}
