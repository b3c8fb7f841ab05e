#include "tool/select/runs.h"

#include "core/support/hash.h"
#include "tool/select/columns.h"
#include "tool/select/side_pools.h"
#include "tool/summary/runs.h"

#include <string.h>

#define NO_COLUMN UINT32_MAX

/* In instructions, beyond those of the readers. */
enum { LOOP_SIZE = 11, WIDE_ITEM_SIZE = 8, TEST_SIZE = 7, TEXT_SIZE = 6, UNOPTIMIZED_FACTOR = 3 };

/* The strings that one kind of read may find, by the offset of its pointer. */
typedef struct {
    const FoundRead *read;
    ColumnShape shape;
    size_t count;
} TextColumn;

typedef VECTOR(TextColumn) TextColumns;

/* A pointer may be just past the end, if nothing is read there. */
static TextColumns list_text_columns(const Candidate *candidate)
{
    TextColumns columns = {0};
    NameMap seen = {0};
    Leaf offset = {0, leader(candidate)->summary->target.model.int_bits, CP_UNSIGNED};
    EACH(read, candidate->reads) {
        if (read->fact->run.kind != RUN_TEXT)
            continue;
        ColumnShape shape = column_for(candidate, read, &offset);
        uint64_t low = LESSER((uint64_t)shape.leaf.bit_offset / 8, candidate->bytes);
        if (!(*name_map_at(&seen, &shape, sizeof shape))++)
            PUSH(columns, (TextColumn){read, shape, (candidate->bytes - low) / shape.period + 1});
    }
    name_map_free(&seen);
    return columns;
}

static const char *string_at(const Candidate *candidate, const TextColumn *column, size_t index,
                             Arena *arena)
{
    uint64_t offset = index * column->shape.period + column->shape.leaf.bit_offset / 8;
    EACH(member, candidate->tables) {
        const Table *table = *member;
        if (offset < table->array->bytes)
            return arena_printf(
                arena, "%.*s",
                (int)text_length(column->read->fact, table->array, table->bytes, offset),
                (const char *)table->bytes + offset);
        offset -= table->array->bytes;
    }
    return "";
}

static void add_text_columns(Candidate *candidate, const TextColumns *columns)
{
    Arena arena = {0};
    Words strings = {0};
    EACH(column, *columns)
        for (size_t i = 0; i < column->count; i++)
            PUSH(strings, string_at(candidate, column, i, &arena));
    uint64_t *offsets = NEW(uint64_t, strings.count), *next = offsets;
    candidate->text = lay_out_strings(strings.items, offsets, strings.count);
    EACH(column, *columns) {
        uint64_t *values = NEW(uint64_t, column->count);
        memcpy(values, next, column->count * sizeof *values);
        next += column->count;
        PUSH(candidate->columns,
             (CpColumn){values, column->count, .bits = column->shape.leaf.bits});
        *name_map_at(&candidate->column_numbers, &column->shape, sizeof column->shape) =
            (uint32_t)candidate->columns.count;
    }
    free(offsets);
    RELEASE(strings);
    cp_arena_free(&arena);
}

/* Each file has one loop for each function and kind of item. Tables that share it share its cost.
 */
static size_t count_instructions(const Candidate *candidate)
{
    size_t total = 0;
    NameMap seen = {0};
    EACH(read, candidate->reads) {
        const Run *run = &read->fact->run;
        uint64_t key[] = {read->unit, run->loop, run->operand, read->fact->element, read->is_mixed};
        if (!run->kind || (is_loop(read->fact) && (*name_map_at(&seen, key, sizeof key))++))
            continue;
        size_t size =
            run->kind == RUN_TEXT
                ? TEXT_SIZE
                : LOOP_SIZE + (run->item_bytes > 1 && !run->copies_whole_items) * WIDE_ITEM_SIZE;
        size += (size_t)read->is_mixed * TEST_SIZE;
        total += read->source == SEVERAL_ARRAYS
                     ? size * candidate->tables.count / candidate->family->tables.count
                     : size;
    }
    name_map_free(&seen);
    return total;
}

void offer_runs(Candidate *candidate)
{
    const CpTarget *machine = &leader(candidate)->summary->target.machine;
    bool is_dense = machine->cpu == CP_CPU_THUMB1 || machine->cpu == CP_CPU_THUMB2;
    TextColumns columns = list_text_columns(candidate);
    if (columns.count)
        add_text_columns(candidate, &columns);
    candidate->offer.added_data_bytes = candidate->text.count;
    candidate->offer.added_code_bytes = count_instructions(candidate) * (is_dense ? 2 : 3) *
                                        (machine->unoptimized ? UNOPTIMIZED_FACTOR : 1);
    RELEASE(columns);
}

void keep_text_if_needed(Candidate *candidate, const CpLayout *layout)
{
    if (layout->form != CP_ENCODED || !candidate->text.count)
        return;
    candidate->text_field = (SpecialField){FIELD_TEXT, .copied_bytes = candidate->text.count};
    PUSH(candidate->side_pools,
         (SidePool){&candidate->text_field, NO_COLUMN, .contents = candidate->text});
    candidate->text = (CpPool){0};
}

const SidePool *text_block_of(const Candidate *candidate)
{
    return side_pool_of(candidate, NO_COLUMN);
}
