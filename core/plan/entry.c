/* Turns a table into lanes, and searches each alone. */
#include "core/plan/planner.h"

#include "core/methods/blocks.h"

#include <math.h>
#include <string.h>

/* Pooling knows no price of time, so it must not lay a table backwards that is read often. */
enum { MOST_PRICE_TO_REVERSE = 4 };

/* The most instructions that packing may add to a read, by --max-loads. */
static const int most_instructions[] = {11, 11, 24};

/* An instruction must save more in a large table, which is likely to be read more, and where a
 * few bytes matter less. Even with code ignored, it decides ties. */
static double instruction_price(const CpTarget *target, size_t bytes)
{
    return 1.0 / 1024 + cp_code_cost(target, 1 + sqrt((double)bytes) / 12);
}

static Request request_for(const CpTable *table, const CpOptions *options, Sequence sequence,
                           unsigned reads)
{
    /* Without variable shifts the same work takes about twice the steps. */
    int slack = cp_target_has_variable_shift(&options->target) ? 1 : 2;
    size_t bytes = table->bytes / GREATER(table->column_count, 1);
    return (Request){.options = options,
                     .sequence = sequence,
                     .effort = options->search.effort,
                     .reads = reads,
                     .is_part = table->has_fields,
                     .loads = options->max_loads,
                     .instructions = most_instructions[options->max_loads] * slack,
                     .instruction_price = reads ? instruction_price(&options->target, bytes)
                                                : instruction_price(&(CpTarget){0}, 0),
                     .limit = INFINITY};
}

static Sequence image_of(const CpTable *table)
{
    return (Sequence){table->image, table->unit_count, table->row_units, table->unit_bits,
                      CP_UNSIGNED};
}

static void make_whole(Entry *entry)
{
    const CpTable *table = entry->table;
    const CpColumn *column = table->column_count == 1 && !table->has_fields ? table->columns : NULL;
    if (table->image && table->unit_count) {
        entry->whole = cp_plain_slab(table->image, table->unit_count, table->unit_bits);
        entry->whole.align_units = GREATER(table->align_units, 1);
    } else if (column && column->count && column->bits == whole_unit_bits(column->bits) &&
               column->count * (column->bits / 8) <= table->bytes) {
        entry->whole = cp_plain_slab(column->values, column->count, column->bits);
    }
    entry->has_whole = entry->whole.values;
    entry->whole.group = table->group;
    entry->whole.own_address = table->own_address;
}

static bool is_whole(const Entry *entry, const Sequence *sequence)
{
    const Slab *whole = &entry->whole;
    return entry->has_whole && sequence->count == whole->count && sequence->bits == whole->bits &&
           (sequence->values == whole->values ||
            memcmp(sequence->values, whole->values, whole->count * sizeof *whole->values) == 0);
}

static void add_lane(Entry *entry, Request request, Encoding *own)
{
    Lane *lane = &entry->lanes[entry->lane_count++];
    *lane = (Lane){.entry = entry, .request = request, .own = own};
    if (!is_whole(entry, &request.sequence))
        return;
    request.row_align = 0;
    lane->plain = cp_plain_encoding(&request, &entry->whole);
    if (!cp_measure(lane->plain, &request)) {
        cp_release_encoding(lane->plain);
        lane->plain = NULL;
    }
}

static void close_lanes(Entry *entry)
{
    for (; entry->lane_count > 0; entry->lane_count--) {
        Lane *lane = &entry->lanes[entry->lane_count - 1];
        cp_release_encoding(lane->borrowed[0]);
        cp_release_encoding(lane->borrowed[1]);
        cp_release_encoding(lane->plain);
        cp_release_encoding(lane->own);
        cp_release_encoding(lane->relation.rest);
        free(lane->extended_values);
        RELEASE(lane->guests);
    }
}

/* Returns the score of all columns, which is infinite if one cannot be encoded. */
static double add_columns(Entry *entry, const CpOptions *options)
{
    const CpTable *table = entry->table;
    if (!table->column_count || (table->has_fields && !(options->search.methods & CP_FIELDS)))
        return INFINITY;
    double score = 0;
    for (const CpColumn *column = table->columns; column < table->columns + table->column_count;
         column++) {
        Sequence sequence = {column->values, column->count, column->row_length, column->bits,
                             column->kind};
        Request request = request_for(table, options, sequence, column->reads);
        request.price_of_heat = column->instruction_price;
        request.instruction_price += column->instruction_price;
        request.reads_one_parity = column->reads_one_parity && !options->target.unoptimized;
        Encoding *own = column->count ? cp_encode(&request) : NULL;
        if (!own) {
            close_lanes(entry);
            return INFINITY;
        }
        add_lane(entry, request, own);
        score += own->score;
    }
    return score;
}

/* Rows take the place of the columns if they score below `limit`. Where they do not pay alone,
 * they are still kept in mind, as they may be shared with another table. */
static void add_rows(Entry *entry, const CpOptions *options, double limit)
{
    const CpTable *table = entry->table;
    if (!table->image || !table->row_units || table->unit_count <= table->row_units ||
        table->own_address || !options->max_loads || !(options->search.methods & CP_ROWS))
        return;
    Member member = {.request = request_for(table, options, image_of(table), table->row_reads)};
    member.request.instruction_price += table->row_instruction_price;
    member.request.row_align = entry->whole.align_units;
    cp_split_together(&member, 1, limit);
    if (!member.encoding)
        return;
    close_lanes(entry);
    add_lane(entry, member.request, member.encoding);
    entry->by_rows = true;
}

void cp_open_entry(Entry *entry, const CpTable *table, const CpOptions *options)
{
    *entry = (Entry){.table = table, .lanes = NEW(Lane, GREATER(table->column_count, 1))};
    make_whole(entry);
    double added = cp_added_score(entry, &options->target);
    double score = add_columns(entry, options) + added;
    /* Columns can be split into rows as well, and more besides, unless they are fields or come
     * at a price. */
    if (!entry->lane_count || table->has_fields || added > 0)
        add_rows(entry, options, score);
    entry->can_encode = entry->lane_count > 0;
    if (!entry->can_encode && entry->has_whole && table->image)
        add_lane(entry, request_for(table, options, image_of(table), 0), NULL);
    if (entry->can_encode && !entry->by_rows && entry->lane_count == 1 && entry->lanes->plain &&
        !table->own_address && added <= table->encoding_price &&
        table->columns->instruction_price + table->encoding_price <= MOST_PRICE_TO_REVERSE)
        entry->whole.reversing_reads = GREATER(entry->lanes->request.reads, 1);
}

void cp_close_entry(Entry *entry)
{
    close_lanes(entry);
    free(entry->lanes);
}

double cp_added_score(const Entry *entry, const CpTarget *target)
{
    const CpTable *table = entry->table;
    return entry->by_rows ? 0
                          : (double)table->added_data_bytes + table->encoding_price +
                                cp_code_cost(target, (double)table->added_code_bytes);
}

double cp_plain_score(const Entry *entry, const CpTarget *target)
{
    return (double)entry->table->bytes +
           cp_padding_cost(target, entry->has_whole ? entry->whole.packing.unit_bits : 8);
}

Encoding *cp_lane_encoding(const Lane *lane)
{
    Encoding *borrowed = lane->host ? lane->borrowed[lane->host->entry->is_encoded] : NULL;
    return borrowed && borrowed->score < lane->own->score ? borrowed : lane->own;
}
