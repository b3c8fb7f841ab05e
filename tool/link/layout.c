#include "tool/link/layout.h"

#include "tool/link/enclosures.h"

#include <elf.h>
#include <stdio.h>
#include <string.h>

typedef VECTOR(const InputPattern *) Patterns;

typedef struct {
    Layout *layout;
    const LinkInputs *inputs;
    Origins *origins;
    const Script *script;
    NameMap outputs; /* the name of a loaded section -> its index */
    Patterns *
        patterns; /* by origin: those that match its file; with no items until they are asked for */
} LayoutReader;

static const Patterns *patterns_of(LayoutReader *reader, uint32_t number)
{
    Patterns *patterns = &reader->patterns[number];
    if (patterns->items)
        return patterns;
    RESERVE(*patterns, 1);
    LinkOrigin origin =
        number < FIRST_ORIGIN ? (LinkOrigin){.path = "lto.o"} : *origin_at(reader->origins, number);
    const LinkFile *file = file_of_origin(reader->inputs, number);
    EACH(pattern, reader->script->patterns)
        if (pattern_matches_file(pattern, origin.path, origin.member) ||
            (file && file->thin_archive &&
             pattern_matches_file(pattern, file->thin_archive, origin.path)))
            PUSH(*patterns, pattern);
    return patterns;
}

static bool takes_whole_family(const InputPattern *pattern, const char *prefix)
{
    char one[64], other[64];
    snprintf(one, sizeof one, "%s.constpack_a", prefix);
    snprintf(other, sizeof other, "%s.Z", prefix);
    return pattern_matches_section(pattern, one) && pattern_matches_section(pattern, other);
}

static void match_patterns(LayoutReader *reader, Piece *piece)
{
    const char *prefix = section_families[piece->family].prefix;
    bool has_own_name = prefix && strcmp(prefix, piece->name) != 0;
    EACH(pattern, *patterns_of(reader, piece->origin)) {
        if (!pattern_matches_section(*pattern, piece->name))
            continue;
        piece->is_kept |= (*pattern)->is_kept;
        piece->is_taken_by_file |= !pattern_takes_any_file(*pattern);
        piece->is_taken_by_name |= has_own_name && !takes_whole_family(*pattern, prefix);
    }
}

/* Several sections of an image may have one name. */
static uint32_t find_output(const LayoutReader *reader, const MapEntry *entry)
{
    const Object *image = reader->layout->image;
    uint32_t first = name_map_get(&reader->outputs, entry->output, strlen(entry->output));
    for (uint32_t i = first; i && i < image->sections.count; i++) {
        const Section *section = &image->sections.items[i];
        if (section->is_loaded && entry->address - section->address < section->size &&
            strcmp(section->name, entry->output) == 0)
            return i;
    }
    return first;
}

static uint32_t find_piece_origin(LayoutReader *reader, const char *file)
{
    if (!file)
        return ORIGIN_LINKER;
    uint32_t origin = find_spelled_origin(reader->origins, file);
    /* What LTO made is gone by now, unless it was asked to keep it. */
    bool is_made = !split_spelling(file, NULL, &reader->layout->arena).path ||
                   strstr(file, ".ltrans") || strstr(file, ".lto.") || strstr(file, "llvmcache-");
    return !origin && reader->inputs->uses_lto && is_made ? ORIGIN_LTO : origin;
}

/* As relocations and the tables of dynamic symbols are. A section that starts with a note is one.
 */
static bool is_for_loader(const Section *section)
{
    return section->type != SHT_PROGBITS && section->type != SHT_NOBITS &&
           section->type != SHT_NOTE && section->type != SHT_INIT_ARRAY &&
           section->type != SHT_FINI_ARRAY && section->type != SHT_PREINIT_ARRAY;
}

static uint32_t *key_at(NameMap *keys, uint32_t origin, const char *name)
{
    Text key = {0};
    text_printf(&key, "%u %s", origin, name);
    uint32_t *number = name_map_at(keys, key.items, key.count);
    RELEASE(key);
    return number;
}

uint32_t layout_key(const Layout *layout, uint32_t origin, const char *section)
{
    Text key = {0};
    text_printf(&key, "%u %s", origin, section);
    uint32_t number = name_map_get(&layout->keys, key.items, key.count);
    RELEASE(key);
    return number;
}

static const char *add_piece(LayoutReader *reader, const MapEntry *entry)
{
    Layout *layout = reader->layout;
    Piece piece = {.output = entry->size ? find_output(reader, entry) : 0,
                   .name = entry->name,
                   .address = entry->address,
                   .size = entry->size};
    if (!piece.output)
        return NULL;
    piece.origin = find_piece_origin(reader, entry->file);
    if (!piece.origin)
        return arena_printf(&layout->arena, "the linker's map has %s, which its trace has not",
                            entry->file);
    piece.family = section_family(piece.name);
    if (piece.origin == ORIGIN_LINKER ||
        (piece.family == SECTION_NAMED &&
         is_for_loader(&layout->image->sections.items[piece.output])))
        piece.family = SECTION_BOOKKEEPING;
    piece.kind = section_families[piece.family].kind;
    match_patterns(reader, &piece);
    uint32_t *key = key_at(&layout->keys, piece.origin, piece.name);
    *key = *key ? *key : (uint32_t)layout->keys.count;
    adjacency_add(&layout->by_name, *key, (uint32_t)layout->pieces.count);
    PUSH(layout->pieces, piece);
    return NULL;
}

static int by_place(const void *left, const void *right)
{
    const Piece *a = *(const Piece *const *)left, *b = *(const Piece *const *)right;
    if (a->output != b->output)
        return ORDER(a->output, b->output);
    return a->address != b->address ? ORDER(a->address, b->address) : ORDER(a, b);
}

/* Merged constants have sizes that overlap their neighbours', so they count last. */
const Piece *piece_of_symbol(const Layout *layout, const Symbol *symbol)
{
    size_t low = 0, high = layout->by_address.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const Piece *piece = layout->by_address.items[middle];
        if (piece->output < symbol->section ||
            (piece->output == symbol->section && piece->address <= symbol->offset))
            low = middle + 1;
        else
            high = middle;
    }
    const Piece *found = NULL;
    while (low-- && layout->by_address.items[low]->output == symbol->section) {
        const Piece *piece = layout->by_address.items[low];
        found = symbol->offset - piece->address < piece->size ? piece : found;
        if (piece->kind != SECTION_BOOKKEEPING)
            break;
    }
    return found;
}

static const char *check_symbols(Layout *layout)
{
    const Object *image = layout->image;
    EACH(symbol, image->symbols) {
        const Section *section = &image->sections.items[symbol->section];
        if ((symbol->is_function || symbol->is_data) && symbol->size && !symbol->is_thread_local &&
            section->is_loaded && !is_for_loader(section) &&
            section_family(section->name) != SECTION_BOOKKEEPING &&
            !starts_with(section->name, ".copyrel") && !starts_with(section->name, ".rodata.cst") &&
            !starts_with(section->name, ".rodata.str") && !piece_of_symbol(layout, symbol))
            return arena_printf(&layout->arena, "%s comes from no input that the linker's map has",
                                symbol->name);
    }
    return NULL;
}

static uint32_t heaviest(const uint64_t *weights, size_t count)
{
    uint32_t best = 0;
    for (uint32_t i = 1; i < count; i++)
        best = weights[i] > weights[best] ? i : best;
    return best;
}

static void find_usual_sections(Layout *layout)
{
    size_t count = layout->image->sections.count;
    uint64_t *weights = NEW(uint64_t, (SECTION_FAMILY_COUNT + 2) * count);
    uint64_t *any_code = weights + SECTION_FAMILY_COUNT * count, *ordinary_code = any_code + count;
    EACH(piece, layout->pieces) {
        uint64_t weight = piece->is_taken_by_file || piece->is_taken_by_name ? 0 : piece->size;
        weights[piece->family * count + piece->output] += weight;
        ordinary_code[piece->output] += piece->kind == SECTION_CODE ? weight : 0;
        any_code[piece->output] +=
            layout->image->sections.items[piece->output].is_code ? piece->size : 0;
    }
    for (unsigned family = SECTION_BOOKKEEPING + 1; family < SECTION_FAMILY_COUNT; family++)
        layout->usual[family] = heaviest(weights + family * count, count);
    layout->most_code = heaviest(ordinary_code, count);
    layout->most_code = layout->most_code ? layout->most_code : heaviest(any_code, count);
    free(weights);
}

/* Only padding may lie between them. A wider gap may be the way to another bank or memory. */
static bool follows(const Section *before, const Section *after)
{
    enum { MOST_PADDING = 16 };
    return after->address - (before->address + before->size) <
               GREATER(after->align, MOST_PADDING) &&
           after->load_address - after->address == before->load_address - before->address;
}

static void find_home(Layout *layout)
{
    const Object *image = layout->image;
    Numbers reached = {0};
    layout->is_home = NEW(bool, image->sections.count);
    if (layout->most_code)
        PUSH(reached, layout->most_code);
    layout->is_home[layout->most_code] = layout->most_code != 0;
    for (size_t i = 0; i < reached.count; i++) {
        const Section *known = &image->sections.items[reached.items[i]];
        for (uint32_t other = 1; other < image->sections.count; other++) {
            const Section *section = &image->sections.items[other];
            if (layout->is_home[other] || !section_flash(section) ||
                !(follows(known, section) || follows(section, known)))
                continue;
            layout->is_home[other] = true;
            PUSH(reached, other);
        }
    }
    RELEASE(reached);
}

bool is_ordinary(const Layout *layout, const Piece *piece)
{
    return piece->output == layout->usual[piece->family] && !piece->is_taken_by_file &&
           !piece->is_taken_by_name;
}

const char *layout_read(Layout *layout, const Trial *trial, const LinkInputs *inputs,
                        Origins *origins, const Script *script)
{
    *layout = (Layout){.image = &trial->image};
    size_t origin_count = FIRST_ORIGIN + origins->known.count;
    LayoutReader reader = {layout, inputs, origins, script,
                           .patterns = NEW(Patterns, origin_count)};
    for (size_t i = trial->image.sections.count; i--;) {
        const Section *section = &trial->image.sections.items[i];
        if (section->is_loaded)
            *name_map_at(&reader.outputs, section->name, strlen(section->name)) = (uint32_t)i;
    }
    const char *cause = NULL;
    for (size_t i = 0; i < trial->entries.count && !cause; i++)
        cause = add_piece(&reader, &trial->entries.items[i]);
    EACH(piece, layout->pieces)
        PUSH(layout->by_address, piece);
    SORT(layout->by_address, by_place);
    find_enclosed_pieces(layout, inputs);
    find_usual_sections(layout);
    find_home(layout);
    for (size_t i = 0; i < origin_count; i++)
        RELEASE(reader.patterns[i]);
    free(reader.patterns);
    name_map_free(&reader.outputs);
    return cause ? cause : check_symbols(layout);
}

void layout_free(Layout *layout)
{
    RELEASE(layout->pieces);
    RELEASE(layout->by_address);
    name_map_free(&layout->keys);
    adjacency_free(&layout->by_name);
    free(layout->is_home);
    cp_arena_free(&layout->arena);
    *layout = (Layout){0};
}
