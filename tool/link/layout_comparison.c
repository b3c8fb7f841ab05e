#include "tool/link/layout_comparison.h"

#include <string.h>

typedef struct {
    Survey *survey;
    const Layout *before, *after;
    const LinkPlan *plan;
    Arena *arena;
} Comparison;

/* Only a symbol that is weak, or is defined twice, can have another winner. */
static NameMap find_contested(const LinkInputs *inputs)
{
    NameMap counts = {0};
    EACH(object, inputs->objects)
        EACH(symbol, code_of(object)->symbols)
            if (symbol->is_global && !symbol->is_undefined && !object->part_count)
                *name_map_at(&counts, symbol->name, strlen(symbol->name)) +=
                    symbol->is_weak ? 2 : 1;
    return counts;
}

static const char *compare_winners(const Comparison *comparison)
{
    const Object *plain = comparison->before->image;
    Origins *origins = &comparison->survey->bench.origins;
    NameMap contested = find_contested(&comparison->survey->inputs),
            numbers = index_definitions(plain);
    const char *cause = NULL;
    EACH(symbol, comparison->after->image->symbols) {
        uint32_t number = name_map_get(&numbers, symbol->name, strlen(symbol->name));
        if (!number || !symbol->is_global ||
            name_map_get(&contested, symbol->name, strlen(symbol->name)) < 2)
            continue;
        const Piece *old = piece_of_symbol(comparison->before, &plain->symbols.items[number - 1]);
        const Piece *new = piece_of_symbol(comparison->after, symbol);
        if (old && (new ? new->origin != old->origin : symbol->is_undefined))
            cause = arena_printf(comparison->arena, "%s would no longer come from %s", symbol->name,
                                 origin_name(origins, old->origin));
    }
    name_map_free(&contested);
    name_map_free(&numbers);
    return cause;
}

static const char *output_name(const Comparison *comparison, const Layout *layout, uint32_t output)
{
    return stable_name(layout->image->sections.items[output].name, comparison->arena);
}

/* It stays the same if its file is compiled again, and reads well in a message. */
static const char *piece_label(const Comparison *comparison, const Piece *piece)
{
    return arena_printf(comparison->arena, "%s of %s",
                        piece->kind == SECTION_NAMED ? piece->name
                                                     : stable_name(piece->name, comparison->arena),
                        origin_name(&comparison->survey->bench.origins, piece->origin));
}

static bool is_code(const Layout *layout, const Piece *piece)
{
    return piece->kind == SECTION_CODE ||
           (piece->kind == SECTION_NAMED && layout->image->sections.items[piece->output].is_code &&
            !layout->image->sections.items[piece->output].is_writable);
}

/* One image's pieces, by label. */
typedef struct {
    const Layout *layout;
    const char **labels; /* by piece; NULL for bookkeeping */
    NameMap firsts;      /* a label -> 1 + the index of the first piece with it */
    NameMap places;      /* a label and an output section */
} Side;

static const char *place_of(const Comparison *comparison, const Side *side, size_t piece)
{
    return arena_printf(
        comparison->arena, "%s in %s", side->labels[piece],
        output_name(comparison, side->layout, side->layout->pieces.items[piece].output));
}

static Side read_side(const Comparison *comparison, const Layout *layout)
{
    Side side = {
        layout, ARENA_NEW(comparison->arena, const char *, layout->pieces.count), {0}, {0}};
    for (size_t i = layout->pieces.count; i--;) {
        if (layout->pieces.items[i].kind == SECTION_BOOKKEEPING)
            continue;
        const char *label = side.labels[i] = piece_label(comparison, &layout->pieces.items[i]);
        const char *place = place_of(comparison, &side, i);
        *name_map_at(&side.firsts, label, strlen(label)) = (uint32_t)i + 1;
        *name_map_at(&side.places, place, strlen(place)) = 1;
    }
    return side;
}

static bool has_label(const Side *side, const char *label)
{
    return name_map_get(&side->firsts, label, strlen(label));
}

/* Whether a new piece lies where the plain link would have put its like. If that had none, an
 * output section that it had must do, or one that is named for the family. */
static bool is_welcome(const Comparison *comparison, const Piece *piece)
{
    const Layout *before = comparison->before, *after = comparison->after;
    const char *output = output_name(comparison, after, piece->output);
    if (piece->kind == SECTION_CODE)
        return after->is_home[piece->output];
    if (!is_ordinary(after, piece))
        return false;
    if (before->usual[piece->family])
        return strcmp(output, output_name(comparison, before, before->usual[piece->family])) == 0;
    for (uint32_t i = 1; i < before->image->sections.count; i++)
        if (strcmp(output, output_name(comparison, before, i)) == 0)
            return true;
    return starts_with(section_families[piece->family].prefix, output);
}

static const char *compare_places(const Comparison *comparison, const Side *old, const Side *new)
{
    for (size_t i = 0; i < old->layout->pieces.count; i++) {
        const Piece *piece = &old->layout->pieces.items[i];
        if (old->labels[i] && !has_label(new, old->labels[i]) && piece->kind != SECTION_CODE &&
            !is_ordinary(old->layout, piece))
            return arena_printf(comparison->arena, "%s would be dropped", old->labels[i]);
    }
    for (size_t i = 0; i < new->layout->pieces.count; i++) {
        const char *place = new->labels[i] ? place_of(comparison, new, i) : NULL;
        if (!place || name_map_get(&old->places, place, strlen(place)))
            continue;
        if (has_label(old, new->labels[i]) ||
            !is_welcome(comparison, &new->layout->pieces.items[i]))
            return arena_printf(
                comparison->arena, "%s would come to lie in %s", new->labels[i],
                new->layout->image->sections.items[new->layout->pieces.items[i].output].name);
    }
    return NULL;
}

/* Within a file that is compiled again, the compiler may order functions and ordinary data anew. */
static bool keeps_order(const Comparison *comparison, const Side *side, const Side *other,
                        size_t number)
{
    const Piece *piece = &side->layout->pieces.items[number];
    if (!side->labels[number] || !has_label(other, side->labels[number]) ||
        piece->origin == ORIGIN_LTO)
        return false;
    /* Its label is in both images, so the plain link has its origin. */
    return !comparison->plan->is_changed[piece->origin] ||
           (piece->kind != SECTION_CODE &&
            (piece->kind == SECTION_NAMED || piece->is_taken_by_file || piece->is_taken_by_name));
}

static const char *compare_orders(const Comparison *comparison, const Side *old, const Side *new)
{
    size_t old_count = old->layout->pieces.count, new_count = new->layout->pieces.count;
    for (size_t i = 0, k = 0;; i++, k++) {
        while (i < old_count && !keeps_order(comparison, old, new, i))
            i++;
        while (k < new_count && !keeps_order(comparison, new, old, k))
            k++;
        if (i == old_count && k == new_count)
            return NULL;
        if (i == old_count || k == new_count || strcmp(old->labels[i], new->labels[k]) != 0)
            return arena_printf(comparison->arena, "%s would change its place in the order",
                                i < old_count ? old->labels[i] : new->labels[k]);
    }
}

static int by_address(const void *left, const void *right)
{
    const Symbol *a = *(const Symbol *const *)left, *b = *(const Symbol *const *)right;
    if (a->section != b->section)
        return ORDER(a->section, b->section);
    return a->offset != b->offset ? ORDER(a->offset, b->offset) : strcmp(a->name, b->name);
}

/* A line for each thing that may be found by its place, even within one piece: a variable in a list
 * that the linker collects, and a function that was put first in its section. */
static Words describe_lists(const Comparison *comparison, const Layout *layout)
{
    VECTOR(const Symbol *) symbols = {0};
    Words lines = {0};
    EACH(symbol, layout->image->symbols) {
        const Piece *piece = symbol->size && !symbol->is_dynamic && !symbol->is_thread_local
                                 ? piece_of_symbol(layout, symbol)
                                 : NULL;
        if (!piece || piece->kind == SECTION_BOOKKEEPING ||
            !(piece->kind == SECTION_NAMED || piece->is_taken_by_file || piece->is_taken_by_name))
            continue;
        bool is_first = symbol->offset == layout->image->sections.items[symbol->section].address;
        if (symbol->is_data || (is_first && symbol->is_global))
            PUSH(symbols, symbol);
    }
    SORT(symbols, by_address);
    EACH(symbol, symbols)
        PUSH(lines, arena_printf(comparison->arena, "%s in %s",
                                 stable_name((*symbol)->name, comparison->arena),
                                 output_name(comparison, layout, (*symbol)->section)));
    for (uint32_t i = 0; i < layout->image->sections.count; i++) {
        uint64_t bytes = 0;
        EACH(piece, layout->pieces)
            bytes += piece->output == i && piece->kind == SECTION_NAMED && !is_code(layout, piece)
                         ? piece->size
                         : 0;
        if (bytes)
            PUSH(lines, arena_printf(comparison->arena, "the %zu bytes of named sections in %s",
                                     (size_t)bytes, output_name(comparison, layout, i)));
    }
    RELEASE(symbols);
    return lines;
}

static const char *compare_lists(const Comparison *comparison)
{
    Words old = describe_lists(comparison, comparison->before),
          new = describe_lists(comparison, comparison->after);
    size_t same = 0;
    while (same < LESSER(old.count, new.count) && strcmp(old.items[same], new.items[same]) == 0)
        same++;
    const char *cause = same == old.count && same == new.count
                            ? NULL
                            : arena_printf(comparison->arena, "%s would not stay in place",
                                           same < old.count ? old.items[same] : new.items[same]);
    RELEASE(old);
    RELEASE(new);
    return cause;
}

/* A section at a fixed address may have touched the others only while flash was full. */
static const char *compare_homes(const Comparison *comparison)
{
    const Layout *before = comparison->before, *after = comparison->after;
    for (uint32_t i = 0; i < before->image->sections.count; i++) {
        const Section *section = &before->image->sections.items[i];
        for (uint32_t k = 0;
             before->is_home[i] && section->is_code && k < after->image->sections.count; k++)
            if (!after->is_home[k] && after->image->sections.items[k].size &&
                strcmp(after->image->sections.items[k].name, section->name) == 0)
                return arena_printf(comparison->arena, "%s would lie apart from the other code",
                                    section->name);
    }
    return NULL;
}

const char *compare_layouts(Survey *survey, const Layout *packed, const LinkPlan *plan,
                            Arena *arena)
{
    Comparison comparison = {survey, &survey->layout, packed, plan, arena};
    const char *cause = compare_winners(&comparison);
    /* The sections of a partial link have no places yet. */
    if (cause || packed->image->is_relocatable)
        return cause;
    Side old = read_side(&comparison, &survey->layout), new = read_side(&comparison, packed);
    cause = compare_places(&comparison, &old, &new);
    if (!cause)
        cause = compare_orders(&comparison, &old, &new);
    if (!cause)
        cause = compare_lists(&comparison);
    if (!cause)
        cause = compare_homes(&comparison);
    name_map_free(&old.firsts);
    name_map_free(&old.places);
    name_map_free(&new.firsts);
    name_map_free(&new.places);
    return cause;
}
