#include "tool/link/enclosures.h"

#include <string.h>

typedef VECTOR(const Symbol *) Marks;

static bool is_bare_label(const Symbol *symbol)
{
    return symbol->section && *symbol->name && !symbol->is_function && !symbol->is_data &&
           !symbol->is_file;
}

static Marks find_marks(const Object *image, const LinkInputs *inputs)
{
    NameMap labels = {0};
    Marks marks = {0};
    EACH(object, inputs->objects)
        EACH(symbol, object->object.symbols)
            if (is_bare_label(symbol))
                *name_map_at(&labels, symbol->name, strlen(symbol->name)) = 1;
    /* Compilers' own labels, which LTO brings too, start with a dot or a dollar. */
    EACH(symbol, image->symbols)
        if (is_bare_label(symbol) && !strpbrk(symbol->name, ".$") &&
            image->sections.items[symbol->section].is_loaded &&
            !name_map_get(&labels, symbol->name, strlen(symbol->name)))
            PUSH(marks, symbol);
    name_map_free(&labels);
    return marks;
}

typedef struct {
    uint32_t family, output, marks_before;
} Stretch;

static Stretch stretch_of(const Piece *piece, const Marks *marks)
{
    Stretch stretch = {piece->family, piece->output, 0};
    EACH(mark, *marks)
        stretch.marks_before +=
            (*mark)->section == piece->output && (*mark)->offset <= piece->address;
    return stretch;
}

static bool may_be_ordinary(const Piece *piece)
{
    return piece->kind >= SECTION_CONSTANTS && !piece->is_taken_by_file && !piece->is_taken_by_name;
}

void find_enclosed_pieces(Layout *layout, const LinkInputs *inputs)
{
    Marks marks = find_marks(layout->image, inputs);
    Stretch *stretches = NEW(Stretch, layout->pieces.count), best[SECTION_FAMILY_COUNT] = {{0}};
    uint32_t most[SECTION_FAMILY_COUNT] = {0};
    NameMap counts = {0};
    for (size_t i = 0; i < layout->pieces.count; i++) {
        const Piece *piece = &layout->pieces.items[i];
        if (!may_be_ordinary(piece))
            continue;
        stretches[i] = stretch_of(piece, &marks);
        /* Of equals the last counts, since a script must name the particular before the general. */
        uint32_t count = ++*name_map_at(&counts, &stretches[i], sizeof(Stretch));
        if (count >= most[piece->family]) {
            most[piece->family] = count;
            best[piece->family] = stretches[i];
        }
    }
    for (size_t i = 0; i < layout->pieces.count; i++) {
        Piece *piece = &layout->pieces.items[i];
        if (may_be_ordinary(piece) && stretches[i].output == best[piece->family].output)
            piece->is_taken_by_name = stretches[i].marks_before != best[piece->family].marks_before;
    }
    name_map_free(&counts);
    free(stretches);
    RELEASE(marks);
}
