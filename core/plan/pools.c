/* Pooling.
 *
 *   Slabs abc, cde, b and xy become the string abcdexy, and that the pools abcde and xy.
 *
 * 1. Sort the slabs into batches of one group and one unit width.
 * 2. Find a superstring of each batch.
 * 3. Sweep along it. A slab joins the pool before it if their overlap pays for the code that it
 *    takes, and if that keeps addresses distinct where they must be; otherwise it opens a pool.
 * 4. Do the same with reversal allowed, and keep whichever is smaller.
 */
#include "core/plan/pools.h"

#include "core/recipe/cost.h"
#include "core/support/parallel.h"

/* A second pass over a larger batch takes seconds, for a gain of some bytes. */
enum { MOST_BYTES_TO_REVERSE = 1 << 20 };

typedef struct {
    Slab *slab;
    size_t order;  /* as given */
    size_t offset; /* in the superstring, and then in the pool */
    size_t pool;
    bool is_reversed;
} PoolSeat;

typedef struct {
    size_t start, end; /* of its slabs in the superstring */
    size_t own_end;    /* of the last one with an address of its own */
    unsigned align;
    size_t slab_count, reversed_count;
    bool starts_reversed;
} Span;

typedef struct {
    VECTOR(PoolSeat) seats;
    VECTOR(Span) spans;
    double bytes; /* with the code for reversing */
} Seating;

typedef struct {
    const CpOptions *options;
    bool is_draft;
    VECTOR(Seating) batches;
} Pooling;

static size_t end_of(const PoolSeat *seat)
{
    return seat->offset + slab_units(seat->slab);
}

static void find_offsets(Seating *seating, const CpSearch *search)
{
    size_t count = seating->seats.count, total = 0, size = 0;
    unsigned unit = seating->seats.items->slab->packing.unit_bits / 8;
    EACH(seat, seating->seats)
        total += slab_bytes(seat->slab);
    uint8_t *bytes = NEW(uint8_t, total), *end = bytes, *string = NULL;
    CpPiece *pieces = NEW(CpPiece, count);
    CpPlace *places = NEW(CpPlace, count);
    for (size_t i = 0; i < count; i++) {
        const Slab *slab = seating->seats.items[i].slab;
        pieces[i] = (CpPiece){end, slab_bytes(slab), slab->align_units * unit,
                              slab->reversing_reads ? unit : 0};
        for (size_t j = 0, units = slab_units(slab); j < units; j++)
            end = cp_spell_units(&(uint64_t){cp_slab_unit(slab, j)}, 1, unit, end);
    }
    bool is_found = cp_superstring(pieces, count, search, places, &string, &size) == CP_OK;
    for (size_t i = 0, apart = 0; i < count; i++) {
        PoolSeat *seat = &seating->seats.items[i];
        size_t align = seat->slab->align_units;
        seat->offset = is_found ? places[i].offset / unit : divide_up(apart, align) * align;
        seat->is_reversed = is_found && places[i].reversed;
        apart = end_of(seat);
    }
    free(string);
    free(places);
    free(pieces);
    free(bytes);
}

static int by_offset(const void *left, const void *right)
{
    const PoolSeat *a = left, *b = right;
    if (a->offset != b->offset)
        return ORDER(a->offset, b->offset);
    return end_of(a) != end_of(b) ? ORDER(end_of(b), end_of(a)) : ORDER(a->order, b->order);
}

static size_t aligned_start(const Span *span)
{
    return span->start / span->align * span->align;
}

static bool should_join(const Span *span, const PoolSeat *seat, const CpTarget *target)
{
    const Slab *slab = seat->slab;
    if (seat->offset >= span->end || (slab->own_address && seat->offset < span->own_end))
        return false;
    size_t overlap = LESSER(span->end, end_of(seat)) - seat->offset;
    size_t padding =
        span->start % GREATER(span->align, slab->align_units) - span->start % span->align;
    /* Sharing adds an offset to a read, and must save twice that to be worth the change. */
    unsigned reads =
        2 + (seat->is_reversed != span->starts_reversed) * GREATER(slab->reversing_reads, 1);
    return ((double)overlap - (double)padding) * slab->packing.unit_bits / 8 >
           cp_adjustment_cost(target, reads);
}

static void sweep(Seating *seating, const CpTarget *target)
{
    SORT(seating->seats, by_offset);
    size_t furthest = 0;
    EACH(seat, seating->seats) {
        seat->pool = furthest;
        if (!seating->spans.count || !should_join(&seating->spans.items[furthest], seat, target)) {
            seat->pool = seating->spans.count;
            PUSH(seating->spans,
                 (Span){.start = seat->offset, .align = 1, .starts_reversed = seat->is_reversed});
        }
        Span *span = &seating->spans.items[seat->pool];
        span->end = GREATER(span->end, end_of(seat));
        span->own_end = seat->slab->own_address ? end_of(seat) : span->own_end;
        span->align = GREATER(span->align, seat->slab->align_units);
        span->slab_count++;
        span->reversed_count += seat->is_reversed;
        furthest = span->end > seating->spans.items[furthest].end ? seat->pool : furthest;
    }
}

/* Makes offsets relative to the pools, turns round any that lie wholly backwards, and adds up. */
static void settle(Seating *seating, const CpTarget *target)
{
    unsigned unit = 0;
    EACH(seat, seating->seats) {
        unit = seat->slab->packing.unit_bits / 8;
        const Span *span = &seating->spans.items[seat->pool];
        bool turns =
            span->reversed_count == span->slab_count && (span->align == 1 || span->slab_count == 1);
        seat->offset = turns ? span->end - end_of(seat) : seat->offset - aligned_start(span);
        seat->is_reversed &= !turns;
        if (seat->is_reversed)
            seating->bytes += cp_adjustment_cost(target, seat->slab->reversing_reads);
    }
    EACH(span, seating->spans)
        seating->bytes += (double)((span->end - aligned_start(span)) * unit);
}

static void free_seating(Seating *seating)
{
    RELEASE(seating->seats);
    RELEASE(seating->spans);
}

static Seating seat_batch(const Seating *batch, const Pooling *pooling, unsigned reversal)
{
    CpSearch search = pooling->options->search;
    search.methods = (search.methods & ~(unsigned)CP_REVERSE) | reversal;
    search.effort = pooling->is_draft ? 0 : search.effort;
    Seating seating = {0};
    EACH(seat, batch->seats)
        PUSH(seating.seats, *seat);
    if (seating.seats.count > 1)
        find_offsets(&seating, &search);
    sweep(&seating, &pooling->options->target);
    settle(&seating, &pooling->options->target);
    return seating;
}

static void pool_batch(void *context, size_t which)
{
    Pooling *pooling = context;
    Seating *batch = &pooling->batches.items[which];
    bool may_reverse = false;
    EACH(seat, batch->seats)
        may_reverse |= seat->slab->reversing_reads > 0;
    Seating forwards = seat_batch(batch, pooling, 0), either = {.bytes = forwards.bytes};
    if (may_reverse && forwards.bytes < MOST_BYTES_TO_REVERSE && !pooling->is_draft &&
        (pooling->options->search.methods & CP_REVERSE))
        either = seat_batch(batch, pooling, CP_REVERSE);
    free_seating(batch);
    *batch = either.bytes < forwards.bytes ? either : forwards;
    free_seating(either.bytes < forwards.bytes ? &forwards : &either);
}

static int by_batch(const Slab *a, const Slab *b)
{
    return a->group != b->group ? ORDER(a->group, b->group)
                                : ORDER(a->packing.unit_bits, b->packing.unit_bits);
}

static int by_batch_and_order(const void *left, const void *right)
{
    const PoolSeat *a = left, *b = right;
    int batch = by_batch(a->slab, b->slab);
    return batch ? batch : ORDER(a->order, b->order);
}

static void make_batches(Pooling *pooling, const Slabs *slabs)
{
    VECTOR(PoolSeat) seats = {0};
    for (size_t i = 0; i < slabs->count; i++)
        PUSH(seats, (PoolSeat){.slab = slabs->items[i], .order = i});
    SORT(seats, by_batch_and_order);
    EACH(seat, seats) {
        if (seat == seats.items || by_batch(seat[-1].slab, seat->slab))
            PUSH(pooling->batches, (Seating){0});
        PUSH(LAST(pooling->batches).seats, *seat);
    }
    RELEASE(seats);
}

/* Each slab shares with the one before it in its pool that reaches furthest. */
static void publish(const Seating *batch, PoolShapes *shapes)
{
    const PoolSeat **furthest = NEW(const PoolSeat *, batch->spans.count);
    EACH(seat, batch->seats) {
        Slab *slab = seat->slab;
        const PoolSeat *before = furthest[seat->pool];
        slab->pool = shapes->count + seat->pool;
        slab->offset = seat->offset;
        slab->is_reversed = seat->is_reversed;
        slab->shared_by = seat->is_reversed ? CP_REVERSE : 0;
        bool is_inside = before && seat->offset >= before->offset && end_of(seat) <= end_of(before);
        if (before) {
            slab->shared_by |= is_inside ? CP_SUBARRAY : CP_OVERLAP;
            before->slab->shared_by |= is_inside ? CP_SUBARRAY : CP_OVERLAP;
        }
        furthest[seat->pool] = is_inside ? before : seat;
    }
    free((void *)furthest);
    EACH(span, batch->spans)
        PUSH(*shapes, (PoolShape){span->end - aligned_start(span),
                                  batch->seats.items->slab->packing.unit_bits, span->align,
                                  span->slab_count});
}

PoolShapes cp_pool_slabs(const Slabs *slabs, const CpOptions *options, bool is_draft)
{
    Pooling pooling = {.options = options, .is_draft = is_draft};
    make_batches(&pooling, slabs);
    cp_run_parallel(pooling.batches.count, options->threads, pool_batch, &pooling);
    PoolShapes shapes = {0};
    EACH(batch, pooling.batches) {
        publish(batch, &shapes);
        free_seating(batch);
    }
    RELEASE(pooling.batches);
    return shapes;
}
