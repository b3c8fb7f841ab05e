#include "tool/select/literal_blocks.h"

#include "core/support/bits.h"

#include <string.h>

enum {
    LEAST_SAVING = 32, /* compiling a file again for less is not worth it */
    SHORT_TAIL = 3     /* which the linker may as well keep on its own */
};

typedef struct {
    Tables *tables;
    unsigned methods;
    Arena *arena;
    bool *must_stay; /* by node */
    NameMap copies;  /* each string of all objects -> how many have it */
    NameMap tails;   /* the ends of those, where the linker could start another string */
} BlockBuilder;

typedef VECTOR(const Literal *) LiteralList;

/* Only `p - start` and `p < end`, within memory that is known, say nothing of where it lies. */
static bool tells_apart(const Tables *tables, const FoundUse *use, uint32_t other)
{
    if (use->fact->kind != USE_COMPARE)
        return use->fact->kind == USE_PIN || use->fact->kind == USE_WRITE;
    return !use->fact->is_ordered ||
           ((tables->sources[use->node].traits | tables->sources[other].traits) & TRAIT_UNKNOWN);
}

/* The nodes whose pointers escape, are compared, or are read through by more than a byte, which may
 * count on the alignment. */
static bool *find_bound_nodes(const Tables *tables)
{
    const Graph *graph = &tables->graph;
    bool *is_bound = NEW(bool, graph->nodes.count);
    is_bound[ANYWHERE] = true;
    EACH(use, graph->uses) {
        uint32_t other = graph->numbers[use->unit][use->fact->other];
        if (tells_apart(tables, use, other))
            is_bound[use->node] = is_bound[other] = true;
    }
    EACH(read, graph->reads)
        is_bound[read->node] |= read->fact->element_bytes > 1 || read->fact->is_write;
    Numbers queue = {0};
    for (uint32_t node = ANYWHERE; node < graph->nodes.count; node++)
        if (is_bound[node])
            PUSH(queue, node);
    for (size_t i = 0; i < queue.count; i++) {
        uint32_t to = queue.items[i];
        EACH_LINK(link, graph->entering, to) {
            uint32_t from = graph->flows.items[link->item].from;
            if (from >= FIRST_NODE && !is_bound[from])
                PUSH(queue, from);
            is_bound[from] = true;
        }
    }
    RELEASE(queue);
    return is_bound;
}

/* All uses of a text move, or none: else it would be stored twice. */
static void hold_back_shared_texts(BlockBuilder *builder, uint32_t unit)
{
    const Graph *graph = &builder->tables->graph;
    EACH(literal, graph->units[unit].summary.literals)
        builder->must_stay[graph->numbers[unit][literal->use.node]] |=
            literal->must_stay || graph_node(graph, unit, literal->owner)->is_placed ||
            (literal->is_format && !graph->assumed.knows_link); /* a link shows no warnings */
    EACH(section, graph->units[unit].before.sections) {
        Bytes text = {0};
        uint64_t step = GREATER(section->align, 1);
        while (next_string_literal(section, &text)) {
            ++*name_map_at(&builder->copies, text.bytes, text.size);
            for (uint64_t at = step; step > 1 && at < text.size; at += step)
                *name_map_at(&builder->tails, text.bytes + at, text.size - at) = 1;
        }
    }
}

static bool is_merged_by_linker(const BlockBuilder *builder, const char *text, uint64_t align)
{
    size_t size = strlen(text);
    for (size_t at = align; at + SHORT_TAIL < size; at += align)
        if (name_map_get(&builder->copies, text + at, size - at))
            return true;
    return name_map_get(&builder->copies, text, size) > 1 ||
           name_map_get(&builder->tails, text, size);
}

static void add_table(BlockBuilder *builder, Table table, Array array, const uint8_t *bytes)
{
    Tables *tables = builder->tables;
    Array *kept = ARENA_NEW(builder->arena, Array, 1);
    array.length = array.bytes;
    array.row_length = (uint32_t)array.bytes;
    array.element_bytes = array.rank = array.align = array.observed_align = 1;
    array.is_const = array.is_in_object = true;
    *kept = array;
    table.array = kept;
    table.name = "string_literals";
    table.bytes = (const uint8_t *)cp_arena_copy(builder->arena, (const char *)bytes, array.bytes);
    table.definitions = 1;
    table.is_live = table.may_move = true;
    table.needs_own_address = true; /* `p < end` must not find a literal inside a table */
    table.access = ACCESS_CONTIGUOUS;
    table.family = (uint32_t)tables->families.count;
    PUSH(tables->families, (Family){0});
    PUSH(LAST(tables->families).tables, (uint32_t)tables->tables.count);
    PUSH(tables->tables, table);
}

static void add_block(BlockBuilder *builder, uint32_t unit, const Literal *const *uses,
                      size_t count)
{
    const Graph *graph = &builder->tables->graph;
    const Summary *summary = &graph->units[unit].summary;
    VECTOR(CpPiece) pieces = {0};
    NameMap numbers = {0}; /* a text -> 1 + its piece */
    uint64_t padded = 0;
    for (size_t i = 0; i < count; i++) {
        const char *text = summary_string(summary, uses[i]->text);
        uint64_t align = graph->units[unit].before.sections.items[uses[i]->section].align;
        uint32_t *number = name_map_at(&numbers, text, strlen(text));
        if (*number)
            continue;
        PUSH(pieces, (CpPiece){(const uint8_t *)text, strlen(text) + 1, 1, 0});
        *number = (uint32_t)pieces.count;
        padded += divide_up(LAST(pieces).size, align) * align;
    }
    CpPlace *places = NEW(CpPlace, pieces.count);
    uint8_t *bytes = NULL;
    size_t size = 0;
    if (cp_superstring(pieces.items, pieces.count,
                       &(CpSearch){.methods = builder->methods & CP_SUBARRAY}, places, &bytes,
                       &size) == CP_OK &&
        size + LEAST_SAVING <= padded) {
        Table table = {unit, graph->numbers[unit][uses[0]->use.node], .summary = summary,
                       .freed_bytes = padded - size};
        for (size_t i = 0; i < count; i++) {
            const char *text = summary_string(summary, uses[i]->text);
            PUSH(table.names, (FoundName){unit, table.node, &uses[i]->use});
            PUSH(table.literals,
                 (MovedLiteral){uses[i],
                                places[name_map_get(&numbers, text, strlen(text)) - 1].offset});
        }
        add_table(builder, table,
                  (Array){.site = uses[0]->use.site, .bytes = size, .section = uses[0]->section},
                  bytes);
    }
    free(bytes);
    free(places);
    name_map_free(&numbers);
    RELEASE(pieces);
}

static int by_section(const void *left, const void *right)
{
    const Literal *a = *(const Literal *const *)left, *b = *(const Literal *const *)right;
    return a->section != b->section ? ORDER(a->section, b->section) : ORDER(a, b);
}

/* Unless it is known what the linker keeps, each section gets a block, which is dropped as it was.
 */
static void add_blocks_of(BlockBuilder *builder, uint32_t unit)
{
    const Graph *graph = &builder->tables->graph;
    const Summary *summary = &graph->units[unit].summary;
    bool *is_used = NEW(bool, summary->nodes.count);
    LiteralList uses = {0};
    EACH(literal, summary->literals)
        is_used[literal->use.node] |= graph_node(graph, unit, literal->owner)->is_live;
    EACH(literal, summary->literals)
        if (is_used[literal->use.node] &&
            !builder->must_stay[graph->numbers[unit][literal->use.node]] &&
            !is_merged_by_linker(builder, summary_string(summary, literal->text),
                                 graph->units[unit].before.sections.items[literal->section].align))
            PUSH(uses, literal);
    SORT(uses, by_section);
    for (size_t first = 0, end = 1; first < uses.count; end++) {
        if (end < uses.count &&
            (graph->knows_roots || uses.items[end]->section == uses.items[first]->section))
            continue;
        add_block(builder, unit, uses.items + first, end - first);
        first = end;
    }
    free(is_used);
    RELEASE(uses);
}

/* One file alone cannot tell which of its strings the linker merges with others. In a diff, offsets
 * in place of text would make the source unreadable. */
void add_literal_blocks(Tables *tables, unsigned methods, Arena *arena)
{
    const Graph *graph = &tables->graph;
    size_t literals = 0;
    for (uint32_t unit = 0; unit < graph->unit_count; unit++)
        literals += graph->units[unit].summary.literals.count;
    if (!literals || !graph->assumed.is_whole_program || graph->assumed.spans_configurations)
        return;
    BlockBuilder builder = {tables, methods, arena, .must_stay = find_bound_nodes(tables)};
    for (uint32_t unit = 0; unit < graph->unit_count; unit++)
        hold_back_shared_texts(&builder, unit);
    for (uint32_t unit = 0; unit < graph->unit_count; unit++)
        add_blocks_of(&builder, unit);
    free(builder.must_stay);
    name_map_free(&builder.copies);
    name_map_free(&builder.tails);
}
