#include "tool/select/candidate.h"

#include "core/support/bits.h"
#include "tool/select/columns.h"
#include "tool/select/runs.h"
#include "tool/select/side_pools.h"

enum {
    MAX_ESTIMATED_COLUMNS = 64,
    MAX_ASSUMED_ALIGN = 16 /* which the x86-64 ABI promises for arrays */
};

static unsigned unit_bytes(const Array *array)
{
    if (array->is_scalar)
        return (unsigned)array->element_bytes;
    return 1U << trailing_zeros(array->element_bytes | array->align | 8);
}

/* Parity counts from where a pointer starts, which may be any row of any table of the family. */
static bool rows_start_at_even_indexes(const Array *array)
{
    return array->bytes % (2 * array->element_bytes) == 0 &&
           (array->rank < 2 || array->row_length % 2 == 0);
}

static bool is_read_by_parity(const Candidate *candidate)
{
    bool is_so = leader(candidate)->array->is_scalar, has_variable_read = false;
    EACH(table, candidate->tables)
        is_so &= rows_start_at_even_indexes((*table)->array);
    EACH(read, candidate->reads) {
        is_so &= read->parity != PARITY_UNKNOWN;
        has_variable_read |= !read->fact->is_constant;
    }
    return is_so && has_variable_read;
}

Parity parity_in(const Candidate *candidate, const FoundRead *read)
{
    return candidate->reads_one_parity ? read->parity : PARITY_UNKNOWN;
}

void candidate_take_reads(Candidate *candidate, const Family *family)
{
    NameMap nodes = {0};
    EACH(table, candidate->tables)
        *name_map_at(&nodes, &(*table)->node, sizeof(*table)->node) =
            (uint32_t)(table - candidate->tables.items) + 1;
    EACH(read, family->reads) {
        uint32_t own = name_map_get(&nodes, &read->source, sizeof read->source);
        if (may_reach(read, candidate->tables.items[own ? own - 1 : 0]))
            PUSH(candidate->reads, *read);
    }
    candidate->family = candidate->reads.count ? family : NULL;
    candidate->reads_one_parity = is_read_by_parity(candidate);
    name_map_free(&nodes);
}

/* Tables that are encoded together have one type, so the first stands for all. */
ReadShape shape_in(const Candidate *candidate, const FoundRead *read)
{
    return shape_of_read(read, leader(candidate)->array);
}

void candidate_load(Candidate *candidate)
{
    const Array *first = leader(candidate)->array;
    unsigned size = unit_bytes(first);
    CpTable *offer = &candidate->offer;
    EACH(table, candidate->tables) {
        assert((*table)->bytes && (*table)->array->element_bytes == first->element_bytes);
        offer->bytes += (*table)->array->bytes + (*table)->freed_bytes;
        offer->in_ram |= (*table)->array->is_in_ram && !(*table)->array->is_const;
        offer->in_ram |= (*table)->freed_bytes > 0; /* it too pays to move alone */
    }
    candidate->bytes = offer->bytes;
    offer->unit_bits = size * 8;
    candidate->image = NEW(uint64_t, offer->bytes / size);
    EACH(table, candidate->tables)
        for (uint64_t at = 0; at < (*table)->array->bytes; at += size)
            candidate->image[offer->unit_count++] =
                read_unit((*table)->bytes + at, size, (*table)->summary->target.is_big_endian);
    candidate->lossy = (CpSeries){.values = candidate->image,
                                  .count = offer->unit_count,
                                  .row_length = first->rank > 1 ? first->row_length : 0,
                                  .bits = offer->unit_bits,
                                  .kind = first->kind};
}

/* Code that casts the address may count on the alignment that the compiler happened to give it. */
static unsigned alignment(const Table *table)
{
    const Array *array = table->array;

    if (array->has_own_alignment)
        return GREATER(array->observed_align, array->align);
    return GREATER(table->keeps_alignment ? LESSER(array->observed_align, MAX_ASSUMED_ALIGN) : 1,
                   array->align);
}

static void offer_placement(Candidate *candidate)
{
    const Table *table = leader(candidate);
    CpTable *offer = &candidate->offer;
    unsigned size = offer->unit_bits / 8;
    offer->image = candidate->image;
    offer->align_units = GREATER(alignment(table) / size, 1);
    offer->own_address = table->needs_own_address;
    if (!candidate->may_move_rows)
        return;
    offer->row_units = row_bytes(table->array) / size;
    EACH(name, table->names)
        offer->row_reads += name->fact->kind != NAME_MEASURED;
    /* No row was better aligned than the row size allows. */
    offer->align_units = 1U << trailing_zeros(offer->align_units | offer->row_units);
}

static void finish_offer(Candidate *candidate)
{
    candidate->offer.columns = candidate->columns.items;
    candidate->offer.column_count = candidate->columns.count;
    candidate->offer.has_fields = !leader(candidate)->array->is_scalar;
}

static void offer_read(Candidate *candidate, const FoundRead *found, const Summary *summary,
                       unsigned weight)
{
    const Read *read = found->fact;
    for (uint32_t i = 0; i < read->leaves.count; i++) {
        CpColumn *column =
            add_column(candidate, column_for(candidate, found,
                                             &summary->leaves.items[read->leaves.first + i]));
        column->reads =
            weight ? column->reads + weight : GREATER(column->reads, !read->is_constant);
        /* The planner converts only columns of floats with the floating-point unit. */
        if (read->avoids_float_unit && column->kind == CP_FLOAT)
            column->kind = CP_UNSIGNED;
    }
}

void candidate_offer(Candidate *candidate, const Unit *units, const PackOptions *options)
{
    bool needs_reader = options->checks_reads && candidate->family;
    /* So that any encoding beats leaving it alone. */
    if (needs_reader)
        candidate->offer.bytes = 4 * candidate->bytes + 4096;
    if (candidate->may_move && !needs_reader)
        offer_placement(candidate);
    if (!candidate->family)
        return;
    offer_runs(candidate);
    EACH(found, candidate->reads) {
        const Summary *summary = &units[found->unit].summary;
        bool is_folded = found->fact->is_constant && !summary->target.machine.unoptimized;
        /* A read of several tables calls each one's reader from one place. */
        bool is_shared = found->source == SEVERAL_ARRAYS && candidate->tables.count == 1;
        offer_read(candidate, found, summary, is_folded || is_shared ? 0 : 1 + found->is_mixed);
    }
    candidate->offer.bytes =
        (size_t)GREATER((int64_t)candidate->offer.bytes - side_pool_growth(candidate), 0);
    finish_offer(candidate);
}

void candidate_offer_freely(Candidate *candidate)
{
    const Table *table = leader(candidate);
    uint32_t bits = candidate->offer.unit_bits,
             units = (uint32_t)(table->array->element_bytes * 8 / bits);
    MemberArrays all_units = {1, {units}, {bits / 8}}, none = {0};
    bool is_wide = units > MAX_ESTIMATED_COLUMNS;
    for (uint32_t i = 0; i < (is_wide ? 1 : units); i++) {
        Leaf leaf = {i * bits, bits, table->array->is_scalar ? table->array->kind : CP_UNSIGNED};
        add_column(candidate, (ColumnShape){leaf, is_wide ? all_units : none, units * bits / 8, 0})
            ->reads = 1;
    }
    finish_offer(candidate);
}

void candidate_free(Candidate *candidate)
{
    EACH(column, candidate->columns)
        if (column->values != candidate->image)
            free((void *)column->values);
    EACH(side, candidate->side_pools)
        free(side->contents.units);
    RELEASE(candidate->side_pools);
    RELEASE(candidate->tables);
    RELEASE(candidate->reads);
    RELEASE(candidate->columns);
    name_map_free(&candidate->column_numbers);
    free(candidate->image);
    free(candidate->text.units);
}
