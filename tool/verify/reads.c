#include "tool/verify/reads.h"

#include "core/support/bits.h"
#include "rewrite/reader.h"
#include "tool/emit/routers.h"
#include "tool/flow/special_fields.h"
#include "tool/select/columns.h"
#include "tool/select/runs.h"
#include "tool/select/side_pools.h"

#include <string.h>

/* One scalar of one read, in one table. */
typedef struct {
    const Change *change;
    const Table *table;
    const FoundRead *read;
    const Summary *summary; /* of the read */
    RouterBranch branch;
    uint64_t table_start; /* bytes from the change's first handle */
    Leaf leaf;
    const CpColumn *column; /* from which the read's reader takes it */
    const SidePool *side;
} Probe;

static uint64_t original_bits(const Table *table, uint64_t first, unsigned count)
{
    bool is_big_endian = table->summary->target.is_big_endian;
    if (first % 8 == 0 && count % 8 == 0)
        return read_unit(table->bytes + first / 8, count / 8, is_big_endian);
    uint64_t value = 0;
    for (unsigned i = 0; i < count; i++) {
        uint64_t at = first + i;
        uint64_t bit = table->bytes[at / 8] >> (is_big_endian ? 7 - at % 8 : at % 8) & 1;
        value |= bit << (is_big_endian ? count - 1 - i : i);
    }
    return value;
}

static bool is_same_text(const Probe *probe, const CpPool *block, uint64_t at,
                         const Address *address)
{
    if (!address || !at)
        return !address && !at;
    const char *text = summary_string(probe->table->summary, address->text);
    for (size_t i = 0, size = strlen(text); i <= size; i++)
        if (at + i >= block->count || block->units[at + i] != (uint8_t)text[i])
            return false;
    return address->is_text;
}

static bool is_same_address(const Probe *probe, uint64_t bit, uint64_t listed_bit)
{
    const Address *own = address_at(probe->table, bit / 8),
                  *listed = address_at(probe->table, listed_bit / 8);
    if (own && listed)
        return own->symbol == listed->symbol && own->addend == listed->addend;
    return !own && !listed &&
           original_bits(probe->table, bit, probe->leaf.bits) ==
               original_bits(probe->table, listed_bit, probe->leaf.bits);
}

/* Bytes that are written, or that the linker fills in, must have one home for all reads. */
static bool keeps_to_its_field(const Probe *probe, uint64_t bit, uint64_t index)
{
    const Table *table = probe->table;
    uint64_t element_bits = table->array->element_bytes * 8, within = bit % element_bits;
    if (probe->side) {
        const SpecialField *field = probe->side->field;
        EACH(side, probe->change->candidate->side_pools)
            if (side != probe->side && side->field == field)
                return false;
        return field_offset(table, field, index) * 8 == bit && field->bits == probe->leaf.bits &&
               (!probe->read->fact->is_write || field->role == FIELD_WRITTEN);
    }
    EACH(field, table->special_fields)
        if (within + probe->leaf.bits > element_bits ||
            field_overlaps(field, within, probe->leaf.bits))
            return false;
    return !probe->read->fact->is_write;
}

static bool finds_original(const Probe *probe, uint64_t bit, uint64_t index)
{
    const Candidate *candidate = probe->change->candidate;
    if (index >= probe->column->count || !keeps_to_its_field(probe, bit, index))
        return false;
    uint64_t value = probe->column->values[index];
    /* With --lossy the values are meant to differ. */
    if (!probe->side)
        return candidate->lossy.threshold > 0 ||
               value == original_bits(probe->table, bit, probe->leaf.bits);
    const SpecialField *field = probe->side->field;
    const CpPool *pool = &probe->change->group->plan.pools[probe->side->number];
    if (field->role == FIELD_TEXT)
        return is_same_text(probe, pool, value, address_at(probe->table, bit / 8));
    if (field->role == FIELD_WRITTEN)
        return pool->units[index] == original_bits(probe->table, bit, probe->leaf.bits);
    return value < pool->count &&
           is_same_address(probe, bit, field_offset(probe->table, field, pool->units[value]) * 8);
}

/* What the new code makes of the pointer, or of the subscripts that select the element. */
static uint64_t first_index(const Probe *probe, uint64_t offset)
{
    const Read *read = probe->read->fact;
    const RouterBranch *branch = &probe->branch;
    uint32_t outer_terms = read->terms.count - read->members.rank; /* none for a lone struct */
    uint64_t element =
        exact_quotient(&probe->summary->target.model, probe->table_start + offset - branch->low,
                       branch->period ? branch->period : probe->table->array->element_bytes);
    return element *
           (is_routed(probe->change, probe->read) || !outer_terms
                ? branch->values_per_element
                : probe->summary->terms.items[read->terms.first + outer_terms - 1].stride);
}

static bool is_in_special_field(const Table *table, uint64_t offset)
{
    uint64_t bit = offset % table->array->element_bytes * 8;
    EACH(field, table->special_fields)
        if (field_overlaps(field, bit, 8))
            return true;
    return false;
}

/* Every byte that the function may read, up to a zero, its limit or the end of the table. */
static bool text_holds_at(const Probe *probe, uint64_t offset)
{
    const Table *table = probe->table;
    const CpPool *block =
        &probe->change->group->plan.pools[text_block_of(probe->change->candidate)->number];
    uint64_t index = first_index(probe, offset);
    if (index >= probe->column->count)
        return false;
    uint64_t size =
        LESSER(table->array->bytes - offset, (uint64_t)probe->read->fact->run.most_bytes);
    for (uint64_t i = 0, at = probe->column->values[index]; i < size; i++) {
        if (at + i >= block->count || block->units[at + i] != table->bytes[offset + i] ||
            is_in_special_field(table, offset + i))
            return false;
        if (!table->bytes[offset + i])
            break;
    }
    return true;
}

static bool holds_at(const Probe *probe, uint64_t offset)
{
    const Read *read = probe->read->fact;
    const MemberArrays *members = &read->members;
    const Term *terms =
        &probe->summary->terms.items[read->terms.first + read->terms.count - members->rank];
    Parity parity = reader_parity(probe->change, probe->read);
    uint64_t first = first_index(probe, offset);
    if (parity != PARITY_UNKNOWN && first % 2 != (parity == PARITY_ODD))
        return true;
    for (uint64_t i = 0; i < probe->branch.values_per_element; i++) {
        uint64_t bit = offset * 8 + probe->leaf.bit_offset, index = first, rest = i;
        for (uint32_t k = members->rank; k--; rest /= members->counts[k]) {
            bit += rest % members->counts[k] * members->strides[k] * 8;
            index += rest % members->counts[k] * terms[k].stride;
        }
        /* A loop may use just the start of an item, so none may be cut off. */
        if (bit + probe->leaf.bits <= probe->table->array->bytes * 8
                ? !finds_original(probe, bit, index)
                : is_loop(read))
            return false;
    }
    return true;
}

static bool holds_in_all_tables(Probe *probe)
{
    Shift shift = probe->read->shift;
    probe->table_start = 0;
    EACH(table, probe->change->candidate->tables) {
        uint64_t bytes = (*table)->array->bytes;
        probe->table = *table;
        for (uint64_t offset = (uint64_t)shift.start;
             offset < bytes && may_reach(probe->read, *table);
             offset += shift.stride ? shift.stride : bytes)
            if (!(probe->read->fact->run.kind == RUN_TEXT ? text_holds_at : holds_at)(probe,
                                                                                      offset))
                return false;
        probe->table_start += bytes;
    }
    return true;
}

/* A loop's leaves must be all the bytes of an item, and its offsets those of all items. */
static bool covers_its_run(const FoundRead *read, const Leaf *leaves)
{
    const Run *run = &read->fact->run;
    uint32_t bits = 0;
    for (uint32_t i = 0; i < read->fact->leaves.count && leaves[i].bit_offset == bits; i++)
        bits += leaves[i].bits;
    if (bits != run->item_bytes * 8)
        return false;
    if (run->kind == RUN_ACROSS)
        return read->shift.stride && run->item_bytes % read->shift.stride == 0;
    return values_per_element(&read->fact->members) * run->item_bytes >= run->most_bytes;
}

/* The reader was written for the first read that needs it. */
static bool read_holds(const ChangeSet *set, const Change *change, size_t position)
{
    const Candidate *candidate = change->candidate;
    const FoundRead *read = &candidate->reads.items[position];
    const FoundRead *first = &change->readers.items[change->reader_of_read.items[position]].first;
    Probe probe = {change, .read = read, .summary = &set->selection->units[read->unit].summary,
                   .branch = branch_for(change, position)};
    const Leaf *own = &probe.summary->leaves.items[read->fact->leaves.first],
               *made = &set->selection->units[first->unit]
                            .summary.leaves.items[first->fact->leaves.first];
    bool holds = read->fact->leaves.count == first->fact->leaves.count &&
                 (!is_loop(read->fact) || covers_its_run(read, own));
    for (uint32_t i = 0; holds && i < read->fact->leaves.count; i++) {
        uint32_t column = column_of(candidate, first, &made[i]);
        probe.leaf = own[i];
        probe.column = &candidate->columns.items[column];
        probe.side = side_pool_of(candidate, column);
        holds = own[i].bits == made[i].bits &&
                own[i].bit_offset - read->fact->bit_offset ==
                    made[i].bit_offset - first->fact->bit_offset &&
                holds_in_all_tables(&probe);
    }
    return holds;
}

const char *check_reads(const ChangeSet *set, const Change *change)
{
    NameMap seen = {0};
    bool holds = true;
    for (size_t i = 0; holds && i < change->candidate->reads.count; i++) {
        const FoundRead *read = &change->candidate->reads.items[i];
        const Read *fact = read->fact;
        uint64_t key[] = {change->reader_of_read.items[i],
                          read->source,
                          (uint64_t)read->shift.start,
                          read->shift.stride,
                          fact->bit_offset,
                          fact->element,
                          is_routed(change, read),
                          fact->run.kind,
                          fact->run.most_bytes,
                          hash_bytes(0, &fact->members, sizeof fact->members)};
        holds = (*name_map_at(&seen, key, sizeof key))++ || read_holds(set, change, i);
    }
    name_map_free(&seen);
    return holds ? NULL : "a read would not find the bytes that it found before";
}
