#include "tool/generate/compact.h"

#include "tool/cli/messages.h"

#include <math.h>

typedef struct {
    DataArray *array;
    Branch *branch;
    double threshold;
} InputRow;

typedef VECTOR(InputRow) InputRows;

static void collect_rows(InputRow row, InputRows *rows, DataTotals *totals)
{
    const Branch *branch = row.branch;
    if (branch->values) {
        PUSH(*rows, row);
        totals->input_bytes += branch->count * row.array->type.bytes;
        return;
    }
    totals->pointers += branch->count;
    for (size_t i = 0; i < branch->count; i++)
        collect_rows((InputRow){row.array, &branch->children[i], row.threshold}, rows, totals);
}

/* Notes the errors of one array, whose rows start at `first`, and returns the row after those. */
static size_t note_errors(const InputRows *rows, const CpSeries *series, size_t first)
{
    DataArray *array = rows->items[first].array;
    size_t elements = 0;
    size_t end = first;
    for (; end < rows->count && rows->items[end].array == array; end++) {
        elements += series[end].count;
        array->mean_error += series[end].mean_error * (double)series[end].count;
        array->max_error = fmax(array->max_error, series[end].max_error);
    }
    array->mean_error /= (double)GREATER(elements, 1);
    return end;
}

static CpStatus merge_similar_rows(const InputRows *rows)
{
    CpSeries *series = NEW(CpSeries, rows->count);
    for (size_t i = 0; i < rows->count; i++) {
        const InputRow *row = &rows->items[i];
        series[i] =
            (CpSeries){row->branch->values, row->branch->count, .bits = 8 * row->array->type.bytes,
                       .kind = row->array->type.kind, .threshold = row->threshold};
    }
    const CpStatus status = cp_merge_similar(series, rows->count);
    for (size_t first = 0; first < rows->count;)
        first = note_errors(rows, series, first);
    free(series);
    return status;
}

static CpPiece piece_for(const InputRow *row, const DataStyle *style, Arena *arena)
{
    const unsigned width = row->array->type.bytes;
    const size_t size = row->branch->count * width;
    uint8_t *bytes = ARENA_NEW(arena, uint8_t, size);
    for (size_t at = 0; at < size; at++) {
        const size_t place = style->is_big_endian ? width - 1 - at % width : at % width;
        bytes[at] = (uint8_t)(row->branch->values[at / width] >> 8 * place);
    }
    /* A pointer cannot read backwards, so no row is reversible. */
    return (CpPiece){bytes, size, style->is_unaligned ? 1 : width, 0};
}

static CpStatus pool_rows(const GenerateSettings *settings, const InputRows *rows, DataSet *set)
{
    Arena arena = {0};
    CpPiece *pieces = ARENA_NEW(&arena, CpPiece, rows->count);
    CpPlace *places = ARENA_NEW(&arena, CpPlace, rows->count);
    for (size_t i = 0; i < rows->count; i++)
        pieces[i] = piece_for(&rows->items[i], &settings->style, &arena);
    const CpStatus status = cp_superstring(pieces, rows->count, &settings->search, places,
                                           &set->pool, &set->pool_bytes);
    for (size_t i = 0; i < rows->count; i++)
        rows->items[i].branch->offset = places[i].offset;
    cp_arena_free(&arena);
    return status;
}

bool data_set_compact(const GenerateSettings *settings, DataSet *set, DataTotals *totals)
{
    InputRows rows = {0};
    *totals = (DataTotals){0};
    EACH(array, set->arrays) {
        totals->pointers += array->rank == 1;
        collect_rows(
            (InputRow){array, &array->root, lossy_threshold(&settings->lossy, array->name, 0)},
            &rows, totals);
    }
    const bool is_done = (!settings->lossy.count || merge_similar_rows(&rows) == CP_OK) &&
                         pool_rows(settings, &rows, set) == CP_OK;
    RELEASE(rows);
    return is_done || show_error("%s: the arrays do not fit a pool of 2 GiB", settings->input);
}
