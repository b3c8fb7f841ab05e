#include "tool/flow/access.h"

#include "tool/flow/rows.h"
#include "tool/flow/special_fields.h"
#include "tool/flow/trail.h"

typedef struct {
    Tables *tables;
    const Hazards *hazards;
    RowProver rows;
    bool share_addresses;
    Literals *literals;
} Judge;

static Blocker first_of(Blocker a, Blocker b)
{
    return a.why ? a : b;
}

static Blocker hazard(const Judge *judge, const Table *table, Hazard kind)
{
    return hazard_at(judge->hazards, table->node, kind);
}

static const GraphNode *node_of(const Judge *judge, const Table *table)
{
    return &judge->tables->graph.nodes.items[table->node];
}

static Blocker find_escape(const Judge *judge, const Table *table)
{
    if (node_of(judge, table)->is_open)
        return at_definition(table,
                             "it is exported, so other files may use it (see --whole-program)");
    return hazard(judge, table, HAZARD_ESCAPE);
}

/* DMA often cannot read flash, and code that runs from RAM may run while flash is busy. */
static Blocker find_need_for_ram(const Judge *judge, const Table *table)
{
    if (table->array->is_const || table->array->annotations.is_readonly)
        return (Blocker){0};
    return first_of(hazard(judge, table, HAZARD_RAM), find_escape(judge, table));
}

/* Each call has its own copy, on the stack. One static copy does as well if no code can tell. */
static Blocker find_need_for_stack(const Judge *judge, const Table *table)
{
    Blocker blocker = first_of(find_escape(judge, table), hazard(judge, table, HAZARD_RAM));
    return first_of(blocker, hazard(judge, table, HAZARD_IDENTITY));
}

static bool names_own_section(const Table *table)
{
    EACH(found, table->declarations)
        if (found->fact->site.names_own_section)
            return true;
    return false;
}

static Blocker find_pin(const Judge *judge, const Table *table)
{
    Blocker blocker = hazard(judge, table, HAZARD_PIN);
    if (!blocker.why && (node_of(judge, table)->flags & NODE_EXPOSED))
        return at_definition(table,
                             "code that cannot be analysed names it, or gives it another type");
    if (!blocker.why && table->definitions_differ)
        return at_definition(table, "it has several definitions that are not one and the same");
    if (!blocker.why && table->is_retyped)
        return at_definition(table, "another file declares it with another type");
    if (!blocker.why && names_own_section(table) && !judge->tables->graph.assumed.knows_link)
        return at_definition(table, "it is in a named section, which a linker script may single "
                                    "out (see --at-link)");
    return first_of(blocker, table->array->is_automatic ? find_need_for_stack(judge, table)
                                                        : find_need_for_ram(judge, table));
}

/* A page that the program reprograms is const to the compiler. It shows by its alignment, or by how
 * its address reaches the flash driver. */
static Blocker find_reprogramming(const Judge *judge, const Table *table)
{
    Blocker escape = find_escape(judge, table);
    if (!escape.why)
        return (Blocker){0};
    Blocker sign = hazard(judge, table, HAZARD_REPROGRAM);
    return table->array->has_own_alignment || table->array->has_aligned_elements
               ? first_of(sign, escape)
               : sign;
}

static bool is_only_subscripted(const Judge *judge, const Table *table)
{
    const Family *family = &judge->tables->families.items[table->family];
    size_t uses = 0, direct_reads = 0;
    EACH(name, table->names)
        uses += name->fact->kind != NAME_MEASURED;
    EACH(read, family->reads)
        direct_reads += read->fact->name_token != NO_TOKEN;
    return family->tables.count == 1 && uses == direct_reads;
}

static Blocker find_need_for_memory(const Judge *judge, const Table *table)
{
    Blocker blocker = first_of(find_pin(judge, table), find_escape(judge, table));
    blocker = first_of(blocker, hazard(judge, table, HAZARD_MEMORY));
    if (!blocker.why && table->array->space == SPACE_FLASH && !is_only_subscripted(judge, table))
        return at_definition(table, "it is read through __flash pointers");
    return blocker;
}

/* Reading single fields from RAM, or addresses from a list, is the only form that such a table has.
 */
static Blocker find_blocker(const Judge *judge, Table *table)
{
    Blocker write = hazard(judge, table, HAZARD_FIELD_WRITE);
    table->is_written = write.why;
    Blocker blocker = find_need_for_memory(judge, table);
    if (!blocker.why && (write.why || table->array->addresses.count))
        blocker = find_special_fields(table, &judge->tables->families.items[table->family],
                                      &judge->tables->graph, judge->literals);
    bool is_said_constant = table->array->is_const || table->array->annotations.is_readonly;
    return write.why && is_said_constant ? write : blocker;
}

static uint64_t handle_bytes(const Judge *judge, const Family *family)
{
    uint64_t bytes = 0;
    EACH(number, family->tables)
        bytes += judge->tables->tables.items[*number].array->bytes +
                 (family->tables.count > 1 ? MAX_HANDLE_GAP : 0);
    return bytes;
}

/* A test can tell handles from real pointers only where no real address is in their range. */
static bool may_be_parted(const Judge *judge, const Family *family)
{
    const Assumptions *assumed = &judge->tables->graph.assumed;
    bool may = true;
    EACH(number, family->tables) {
        const Table *table = &judge->tables->tables.items[*number];
        may &= table->array->space == SPACE_DEFAULT && table->definitions == 1;
    }
    EACH(read, family->reads)
        may &= read->fact->load_align || (read->source != SEVERAL_ARRAYS && !read->is_mixed);
    const Target *target = &judge->tables->tables.items[family->tables.items[0]].summary->target;
    return may && (assumed->handle_base || handle_bytes(judge, family) <= target->handle_room);
}

static Blocker find_family_blocker(const Judge *judge, const Family *family)
{
    const Table *first = &judge->tables->tables.items[family->tables.items[0]];
    uint64_t bytes = 0;
    EACH(number, family->tables) {
        const Table *table = &judge->tables->tables.items[*number];
        bool differs = table->array->space != first->array->space ||
                       table->array->element != first->array->element;
        if (!family->may_be_parted && (table->blocker.why || differs))
            return at_definition(table,
                                 "it shares a pointer with this array, which must stay in memory");
        bytes += table->array->bytes;
    }
    const Target *target = &first->summary->target;
    if (!handles_fit(&target->model, handle_base(&judge->tables->graph.assumed, target),
                     family->may_be_parted ? handle_bytes(judge, family) : bytes))
        return at_definition(first, "it is too large for the target's int");
    return (Blocker){0};
}

static bool rows_end_in_nul(const Table *table)
{
    uint64_t step = row_bytes(table->array);
    for (uint64_t end = step; table->bytes && step && end <= table->array->bytes; end += step)
        if (table->bytes[end - 1])
            return false;
    return true;
}

static bool may_move_rows(const Judge *judge, const Table *table)
{
    const Array *array = table->array;
    if (array->rank < 2 || table->keeps_symbol || array->has_own_alignment)
        return false;
    EACH(name, table->names)
        if (name->fact->kind != NAME_MEASURED &&
            (name->fact->row_terms.count != array->rank - 1 || name->fact->in_static_initializer))
            return false;
    return (array->annotations.keeps_rows && !hazard(judge, table, HAZARD_RAM).why) ||
           stays_in_rows(&judge->rows, table->node, row_bytes(array), rows_end_in_nul(table));
}

static bool is_read_as_another_type(const Judge *judge, const Table *table)
{
    EACH(read, judge->tables->families.items[table->family].reads)
        if (may_reach(read, table) && !read->fact->run.kind &&
            read->fact->element != table->array->element)
            return true;
    return false;
}

static void assign_forms(const Judge *judge, Table *table)
{
    Blocker pin = find_pin(judge, table), escape = find_escape(judge, table);
    Blocker identity = first_of(escape, hazard(judge, table, HAZARD_IDENTITY));
    bool is_special = table->is_written || table->array->addresses.count;
    bool may_share = !pin.why && !is_special && !find_reprogramming(judge, table).why;
    table->needs_ram =
        pin.why && !table->is_written && pin.why == find_need_for_ram(judge, table).why;
    table->keeps_symbol = node_of(judge, table)->is_open;
    table->needs_own_address = identity.why && !judge->share_addresses;
    table->keeps_alignment = escape.why || is_read_as_another_type(judge, table);
    table->may_move = may_share && (!table->keeps_symbol ||
                                    (judge->share_addresses && !table->summary->target.uses_lto));
    table->may_move_rows = may_share && may_move_rows(judge, table);
    if (pin.why || (is_special && table->blocker.why)) {
        table->access = ACCESS_PINNED;
    } else if (!table->blocker.why) {
        table->access = ACCESS_VALUES;
    } else if (table->may_move_rows) {
        table->access = ACCESS_ROWS;
    } else if (table->needs_own_address) {
        table->access = ACCESS_IDENTITY;
        table->blocker = identity;
    } else {
        table->access = ACCESS_CONTIGUOUS;
    }
}

void assign_access(Tables *tables)
{
    const Graph *graph = &tables->graph;
    bool *is_parted = NEW(bool, graph->nodes.count);
    Hazards hazards = {graph, tables->sources, .may_be_parted = is_parted};
    Literals literals = {&hazards, .solution = &tables->solution};
    Judge judge = {tables, &hazards, {0}, graph->assumed.shares_addresses, &literals};
    row_prover_start(&judge.rows, graph);
    EACH(family, tables->families) {
        uint32_t first = tables->tables.items[family->tables.items[0]].node;
        is_parted[tables->sources[first].family] = family->may_be_parted =
            may_be_parted(&judge, family);
    }
    find_hazards(&hazards);
    EACH(table, tables->tables)
        table->blocker = find_blocker(&judge, table);
    EACH(family, tables->families) {
        Blocker shared = find_family_blocker(&judge, family);
        EACH(number, family->tables)
            tables->tables.items[*number].blocker =
                first_of(tables->tables.items[*number].blocker, shared);
    }
    EACH(table, tables->tables)
        assign_forms(&judge, table);
    follow_trails(tables, &hazards);
    hazards_free(&hazards);
    free(is_parted);
    row_prover_free(&judge.rows);
    literals_free(&literals);
}
