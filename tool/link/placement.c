#include "tool/link/placement.h"

#include "tool/scan/unseen.h"

#include <string.h>

/* A script may have a function copied to RAM from among the others, but not the one that runs
 * first. */
static unsigned marks_of_function(const Layout *layout, const Piece *piece)
{
    bool is_first = layout->image->entry - piece->address < piece->size;
    bool is_set_apart = piece->kind == SECTION_CODE && !is_first &&
                        (piece->is_taken_by_name ||
                         (piece->is_taken_by_file && piece->output != layout->most_code));
    bool can_be_found = piece->is_kept || piece->is_taken_by_name;
    return (can_be_found ? MARK_EXPOSED : 0) |
           (!layout->is_home[piece->output] || is_set_apart ? MARK_PLACED : MARK_NOT_PLACED);
}

static bool is_singled_out(const Layout *layout, const Piece *piece)
{
    return piece->kind == SECTION_BOOKKEEPING ? piece->is_taken_by_file
                                              : !is_ordinary(layout, piece);
}

static unsigned marks_of(const Survey *survey, const LinkObject *object, const Symbol *symbol)
{
    const Layout *layout = &survey->layout;
    PieceList pieces = {0};
    unsigned marks = 0;
    find_pieces(survey, object, symbol, &pieces);
    EACH(piece, pieces) {
        marks |= MARK_LIVE;
        if (layout->image->is_relocatable)
            continue;
        if (symbol->is_function)
            marks |= marks_of_function(layout, *piece);
        else if ((*piece)->is_kept || is_singled_out(layout, *piece))
            marks |= MARK_EXPOSED;
    }
    RELEASE(pieces);
    return marks;
}

/* The static variable of a function is `table.0` to gcc, and `function.table` to clang. */
static void add_marks(NameMap *marks, const Symbol *symbol, unsigned added)
{
    for (const char *word = symbol->name; added && *word; word += *word == '.') {
        *name_map_at(marks, word, strcspn(word, ".")) |= added;
        word += symbol->is_function ? strlen(word) : strcspn(word, ".");
    }
}

static void place_array(const Survey *survey, const LinkObject *object, Array *array)
{
    Summary *summary = &object->unit->summary;
    const char *name = summary_string(summary, array->name);
    PieceList pieces = {0};
    /* A compiler that merges equal arrays keeps the name of only one. */
    Symbol nameless = {name, array->section, .size = array->bytes, .is_data = true};
    find_pieces(survey, object, &nameless, &pieces);
    EACH(symbol, object->unit->before.symbols)
        if (array->is_local && symbol->section == array->section &&
            symbol_is_local_static(symbol, name))
            find_pieces(survey, object, symbol, &pieces);
    bool has_own_place = false;
    EACH(piece, pieces)
        has_own_place |= !survey->plain.image.is_relocatable &&
                         ((*piece)->is_kept || is_singled_out(&survey->layout, *piece));
    /* Some linkers do not say whose constants they have merged. */
    const char *section = object->unit->before.sections.items[array->section].name;
    array->is_dropped = !pieces.count && section_family(section) != SECTION_BOOKKEEPING &&
                        !(array->is_automatic && object->object.holds_lto);
    if (has_own_place)
        restrict_array(summary, array, USE_PIN,
                       "the linker script singles it out, so it may be found by its place");
    RELEASE(pieces);
}

/* It may move only if the map shows it among the other constants. */
static void place_literal(const Survey *survey, const LinkObject *object, Literal *literal)
{
    const Layout *layout = &survey->layout;
    const char *section = object->unit->before.sections.items[literal->section].name;
    uint32_t usual = layout->usual[section_family(".rodata")];
    uint32_t key = layout_key(layout, object->origin, section);
    literal->must_stay |= !key || object->object.holds_lto || layout->image->is_relocatable;
    EACH_LINK(link, layout->by_name, key) {
        const Piece *piece = &layout->pieces.items[link->item];
        literal->must_stay |=
            piece->is_kept || piece->is_taken_by_file || (usual && piece->output != usual);
    }
}

void note_placement(const Survey *survey, const LinkObject *object)
{
    Unit *unit = object->unit;
    NameMap marks = {0};
    EACH(symbol, unit->before.symbols)
        if (symbol->section && (symbol->is_function || symbol->is_data))
            add_marks(&marks, symbol, marks_of(survey, object, symbol));
    mark_own_symbols(&unit->summary, &marks);
    EACH(array, unit->summary.arrays)
        if (array->is_in_object)
            place_array(survey, object, array);
    EACH(literal, unit->summary.literals)
        if (!literal->must_stay)
            place_literal(survey, object, literal);
    name_map_free(&marks);
}
