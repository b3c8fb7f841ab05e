/* Lossy merging: a row that is close to a stretch of another becomes equal to it.
 *
 *   {0, 16, 32} and {0, 14}, threshold 10  ->  {0, 15, 32} and {0, 15}
 *
 * The distance is the mean absolute difference of the elements.
 *
 *   1. Take the rows from the longest down. A row joins the closest stretch of a host: it snaps to
 *      the stretch if its own threshold allows that, or else the stretch bends to it if the host's
 *      does. A row that finds none becomes a host.
 *   2. Move each host to the mean of the rows that share it, unless that would take one of them to
 *      its threshold.
 *
 * Errors are always measured against the original values, so they do not add up over merges.
 */
#include "core/lossy/elements.h"
#include "core/support/vector.h"

/* The search compares at most this many elements in all: a fixed part, and a part per element. */
enum { BASE_WORK = 1 << 26, WORK_PER_ELEMENT = 64 };

typedef enum { UNSHARED, SHARED, EXACT } Sharing;

typedef struct Row {
    CpSeries *series;
    uint64_t *values; /* the originals, until the end */
    size_t length, number;
    double sum;
    size_t offset;    /* in its host */
    struct Row *next; /* of the same host */
} Row;

typedef struct {
    Row *row; /* its own, which starts the list of all that share it */
    uint64_t *values;
    uint8_t *sharing;
    double error; /* the total by which bending has moved its own row */
} Host;

typedef struct {
    Host *host;
    size_t offset;
    double error;
} Stretch;

typedef VECTOR(Row) Rows;

typedef struct {
    VECTOR(Host) hosts;
    Arena arena;
    int64_t work_left;
} Merger;

static bool allows(const CpSeries *series, double error, size_t length)
{
    return error == 0 || error / (double)length < series->threshold;
}

/* The sum of the absolute differences, or a partial one once that reaches `limit`. */
static double total_error(const Row *row, const uint64_t *values, double limit, int64_t *work_left)
{
    double error = 0;
    size_t at = 0;
    do {
        error += fabs(element_difference(row->series, row->values[at], values[at]));
    } while (++at < row->length && (error < limit || error == 0));
    *work_left -= (int64_t)at;
    return error;
}

static bool can_bend(Stretch stretch, const Row *row)
{
    const Host *host = stretch.host;
    if (!allows(host->row->series, stretch.error, row->length) ||
        !allows(host->row->series, host->error + stretch.error, host->row->length))
        return false;
    for (size_t i = 0, at = stretch.offset; i < row->length; i++, at++)
        if (host->sharing[at] != UNSHARED && host->values[at] != row->values[i])
            return false;
    return true;
}

static void search_host(Merger *merger, Host *host, const Row *row, Stretch *best)
{
    const double threshold = fmax(row->series->threshold, host->row->series->threshold);
    const double reach = threshold * (double)row->length;
    const size_t offsets = threshold > 0 ? host->row->length - row->length + 1 : 0;
    merger->work_left--;
    for (size_t offset = 0; offset < offsets && merger->work_left > 0 && best->error > 0;
         offset++) {
        const double limit = fmin(reach, best->error);
        const Stretch stretch = {
            host, offset, total_error(row, host->values + offset, limit, &merger->work_left)};
        if (stretch.error < limit &&
            (allows(row->series, stretch.error, row->length) || can_bend(stretch, row)))
            *best = stretch;
    }
}

/* The latest hosts come first: they are the closest to the row in length and in sum. */
static Stretch closest_stretch(Merger *merger, const Row *row)
{
    Stretch best = {NULL, 0, INFINITY};
    for (size_t i = merger->hosts.count; i && merger->work_left > 0 && best.error > 0; i--)
        search_host(merger, &merger->hosts.items[i - 1], row, &best);
    return best;
}

static void join_host(Row *row, Stretch stretch)
{
    Host *host = stretch.host;
    if (!allows(row->series, stretch.error, row->length)) {
        memcpy(host->values + stretch.offset, row->values, row->length * sizeof *row->values);
        host->error += stretch.error;
    }
    const Sharing sharing = row->series->threshold > 0 ? SHARED : EXACT;
    for (size_t at = stretch.offset; at < stretch.offset + row->length; at++)
        host->sharing[at] = GREATER(host->sharing[at], (uint8_t)sharing);
    row->offset = stretch.offset;
    row->next = host->row->next;
    host->row->next = row;
}

static void add_host(Merger *merger, Row *row)
{
    Host host = {row, ARENA_NEW(&merger->arena, uint64_t, row->length),
                 ARENA_NEW(&merger->arena, uint8_t, row->length), 0};
    memcpy(host.values, row->values, row->length * sizeof *row->values);
    memset(host.sharing, row->series->threshold > 0 ? UNSHARED : EXACT, row->length);
    PUSH(merger->hosts, host);
}

/* Free the result. */
static uint64_t *mean_values(const Host *host)
{
    const CpSeries *type = host->row->series;
    const size_t length = host->row->length;
    double *shifts = NEW(double, length);
    uint64_t *counts = NEW(uint64_t, length);
    for (const Row *row = host->row; row; row = row->next) {
        for (size_t i = 0, at = row->offset; i < row->length; i++, at++) {
            shifts[at] += element_difference(type, host->values[at], row->values[i]);
            counts[at]++;
        }
    }
    uint64_t *means = counts;
    for (size_t at = 0; at < length; at++) {
        const double shift = host->sharing[at] == EXACT ? 0 : shifts[at] / (double)counts[at];
        means[at] = element_shifted(type, host->values[at], shift);
    }
    free(shifts);
    return means;
}

static bool suits_all(const Host *host, const uint64_t *values)
{
    int64_t unlimited = 0;
    for (const Row *row = host->row; row; row = row->next)
        if (!allows(row->series, total_error(row, values + row->offset, INFINITY, &unlimited),
                    row->length))
            return false;
    return true;
}

static void overwrite(const Row *row, const uint64_t *values)
{
    CpSeries *series = row->series;
    for (size_t i = 0; i < row->length; i++) {
        const double error = fabs(element_difference(series, row->values[i], values[i]));
        series->mean_error += error / (double)series->count;
        series->max_error = fmax(series->max_error, error);
        row->values[i] = values[i];
    }
}

static void settle_hosts(Merger *merger)
{
    EACH(host, merger->hosts) {
        if (!host->row->next)
            continue;
        uint64_t *means = mean_values(host);
        const uint64_t *values = suits_all(host, means) ? means : host->values;
        for (const Row *row = host->row; row; row = row->next)
            overwrite(row, values + row->offset);
        free(means);
    }
    RELEASE(merger->hosts);
    cp_arena_free(&merger->arena);
}

static int compare_types(const CpSeries *a, const CpSeries *b)
{
    return a->kind != b->kind ? ORDER(a->kind, b->kind) : ORDER(a->bits, b->bits);
}

/* Among rows of one length the strictest come first, so that the others can snap to them. */
static int compare_rows(const void *left, const void *right)
{
    const Row *a = left;
    const Row *b = right;
    if (compare_types(a->series, b->series))
        return compare_types(a->series, b->series);
    if (a->length != b->length)
        return ORDER(b->length, a->length);
    if (a->series->threshold != b->series->threshold)
        return ORDER(a->series->threshold, b->series->threshold);
    return a->sum != b->sum ? ORDER(a->sum, b->sum) : ORDER(a->number, b->number);
}

static void add_rows(Rows *rows, CpSeries *series)
{
    const size_t row_length = series->row_length ? series->row_length : series->count;
    for (size_t first = 0; first < series->count; first += row_length) {
        Row row = {series, series->values + first, LESSER(row_length, series->count - first),
                   .number = rows->count};
        for (size_t i = 0; i < row.length; i++) {
            const double value = element_difference(series, 0, row.values[i]);
            row.sum += isfinite(value) ? value : 0;
        }
        PUSH(*rows, row);
    }
}

static bool is_valid(const CpSeries *series)
{
    const bool has_type = series->kind == CP_FLOAT
                              ? series->bits == 32 || series->bits == 64
                              : (unsigned)series->kind < CP_FLOAT && series->bits - 1 < 64;
    if (!has_type || !(series->threshold >= 0) || (series->count && !series->values))
        return false;
    for (size_t i = 0; i < series->count; i++)
        if (series->values[i] > low_mask(series->bits))
            return false;
    return true;
}

CpStatus cp_merge_similar(CpSeries *series, size_t count)
{
    size_t elements = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_valid(&series[i]))
            return CP_INVALID;
        elements += series[i].count;
    }
    Rows rows = {0};
    for (size_t i = 0; i < count; i++) {
        series[i].mean_error = series[i].max_error = 0;
        add_rows(&rows, &series[i]);
    }
    SORT(rows, compare_rows);

    Merger merger = {0};
    const size_t allowance = WORK_PER_ELEMENT + BASE_WORK / GREATER(elements, 1);
    EACH(row, rows) {
        if (row > rows.items && compare_types(row[-1].series, row->series))
            settle_hosts(&merger);
        merger.work_left += (int64_t)(allowance * row->length);
        const Stretch stretch = closest_stretch(&merger, row);
        if (stretch.host)
            join_host(row, stretch);
        else
            add_host(&merger, row);
    }
    settle_hosts(&merger);
    RELEASE(rows);
    return CP_OK;
}
