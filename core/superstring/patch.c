/* Greedy loses bytes only where it refuses an overlap that would close a loop. This search takes
 * such an overlap after all, and opens the loop where that costs less.
 *
 *   p [h .. x y .. t] s .. c d   ->   p s .. c [y .. t h .. x] d
 *
 *   1. Close the tour to a ring, through a gap that overlaps nothing.
 *   2. Find two strands that gain by exchanging successors. That splits the ring in two.
 *   3. Find the exchange between the two rings that loses least. That joins them again.
 *   4. Keep the result if it is shorter. Once nothing is, keep equally long ones too: they may
 *      lead to something shorter.
 */
#include "core/superstring/patch.h"

#include "core/support/hash.h"

enum { SAMPLES = 4, IDLE_SWEEPS = 12 };

typedef struct {
    const Overlaps *index;
    Tour *tour;
    Seat *seats;  /* by strand, and then the gap */
    uint32_t gap; /* as a strand */
    int64_t work_left;
    uint64_t random;
    int64_t min_gain;
} Ring;

/* `left` takes `right` as its successor, and gives its own to the one that had it. */
typedef struct {
    uint32_t left, right;
    int64_t gain;
} Swap;

/* The positions of one of the two rings. */
typedef struct {
    uint32_t first, count;
} PatchSpan;

static uint32_t overlap_of(Ring *ring, uint32_t left, uint32_t right)
{
    const Overlaps *index = ring->index;
    if (left == ring->gap || right == ring->gap)
        return 0;
    ring->work_left -= 4 + overlaps_of(index, left).count / 2;
    return aligned_overlap(index, left, index->set->strands.items[left].alignment, right);
}

static void connect(Ring *ring, uint32_t left, uint32_t right)
{
    ring->seats[left].next = right;
    ring->seats[left].overlap = overlap_of(ring, left, right);
    ring->seats[right].previous = left;
}

static Swap weigh(Ring *ring, uint32_t left, uint32_t right)
{
    const Seat *seats = ring->seats;
    const uint32_t other = seats[right].previous;
    return (Swap){left, right,
                  (int64_t)overlap_of(ring, left, right) +
                      overlap_of(ring, other, seats[left].next) - seats[left].overlap -
                      seats[other].overlap};
}

/* Returns the exchange that undoes it. */
static Swap apply(Ring *ring, Swap exchange)
{
    const uint32_t given = ring->seats[exchange.left].next;
    connect(ring, ring->seats[exchange.right].previous, given);
    connect(ring, exchange.left, exchange.right);
    return (Swap){exchange.left, given, -exchange.gain};
}

/* Copies the ring's order to the tour, and lays that out. */
static void follow_ring(Ring *ring)
{
    uint32_t strand = ring->gap;
    for (uint32_t i = 0; i < ring->tour->count; i++) {
        strand = ring->seats[strand].next;
        ring->seats[strand].position = i + 1;
        ring->tour->stops[i].strand = strand;
    }
    cp_lay_tour(ring->index, ring->tour);
    ring->work_left -= 4 * (int64_t)ring->tour->count;
}

/* One of the strands that the overlap leads to: each in turn if they are few, else at random. */
static uint32_t sample(Ring *ring, const Overlap *overlap, uint32_t turn)
{
    const uint64_t pick =
        overlap->count <= SAMPLES ? turn : random_below(&ring->random, overlap->count);
    ring->work_left--;
    return ring->index->sorted.items[overlap->first + pick];
}

static bool is_within(const Ring *ring, PatchSpan span, uint32_t strand)
{
    return ring->seats[strand].position - span.first < span.count;
}

static void consider_join(Ring *ring, PatchSpan span, uint32_t left, uint32_t right, Swap *best)
{
    if (!ring->seats[right].position || is_within(ring, span, left) == is_within(ring, span, right))
        return;
    const Swap exchange = weigh(ring, left, right);
    if (exchange.gain > best->gain ||
        (exchange.gain == best->gain && random_below(&ring->random, 2)))
        *best = exchange;
}

/* The best way to join the ring of `start` to the other, where the split left `seam`. */
static Swap best_join(Ring *ring, PatchSpan span, uint32_t start, uint32_t seam, int64_t min_gain)
{
    Swap best = {NO_STRAND, NO_STRAND, min_gain - 1};
    uint32_t left = start;
    do {
        consider_join(ring, span, left, seam, &best);
        if (left != ring->gap) {
            consider_join(ring, span, left, ring->gap, &best);
            EACH(overlap, overlaps_of(ring->index, left)) {
                if ((int64_t)overlap->length - ring->seats[left].overlap < best.gain)
                    break;
                for (uint32_t turn = 0; turn < LESSER(overlap->count, SAMPLES); turn++)
                    consider_join(ring, span, left, sample(ring, overlap, turn), &best);
            }
        }
        left = ring->seats[left].next;
    } while (left != start && ring->work_left > 0);
    best.left = best.gain >= min_gain ? best.left : NO_STRAND;
    return best;
}

/* Alignment is judged pair by pair, so only the layout can tell whether a change really pays. */
static bool try_join(Ring *ring, Swap join, Swap undo_split)
{
    const uint32_t size = ring->tour->size;
    const Swap undo_join = apply(ring, join);
    follow_ring(ring);
    if (ring->tour->size <= size)
        return true;
    apply(ring, undo_join);
    apply(ring, undo_split);
    follow_ring(ring);
    return false;
}

static bool try_split(Ring *ring, Swap split)
{
    const uint32_t given = ring->seats[split.left].next;
    const uint32_t a = ring->seats[split.right].position;
    const uint32_t b = ring->seats[given].position;
    const PatchSpan span = {LESSER(a, b), GREATER(a, b) - LESSER(a, b)};
    const bool right_is_smaller = (a < b) == (span.count <= ring->tour->count / 2);
    const Swap undo = apply(ring, split);
    const Swap join =
        best_join(ring, span, right_is_smaller ? split.right : given,
                  right_is_smaller ? given : split.right, ring->min_gain - split.gain);
    const bool undoes = (join.left == split.left && join.right == given) ||
                        (join.left == ring->seats[given].previous && join.right == split.right);
    if (join.left != NO_STRAND && !undoes)
        return try_join(ring, join, undo);
    apply(ring, undo);
    return false;
}

static void improve_strand(Ring *ring, uint32_t left)
{
    const Seat *seat = &ring->seats[left];
    ring->work_left--;
    EACH(overlap, overlaps_of(ring->index, left)) {
        if (overlap->length < seat->overlap + ring->min_gain || ring->work_left <= 0)
            return;
        for (uint32_t turn = 0; turn < LESSER(overlap->count, SAMPLES); turn++) {
            const uint32_t right = sample(ring, overlap, turn);
            if (!ring->seats[right].position || right == seat->next)
                continue;
            const Swap split = weigh(ring, left, right);
            if (split.gain >= ring->min_gain && try_split(ring, split))
                return;
        }
    }
}

void cp_patch_tour(const Overlaps *index, Tour *tour, Seat *seats, uint64_t work, uint64_t seed)
{
    const uint32_t gap = (uint32_t)index->set->strands.count;
    Ring ring = {index, tour, seats, gap, (int64_t)work, seed, 1};
    for (size_t i = 0; i <= tour->count; i++)
        connect(&ring, i ? tour->stops[i - 1].strand : gap,
                i < tour->count ? tour->stops[i].strand : gap);
    ring.seats[gap].position = (uint32_t)tour->count + 1;
    follow_ring(&ring);
    for (int idle = 0; idle < IDLE_SWEEPS && ring.work_left > 0;) {
        const uint32_t size = tour->size;
        ring.min_gain = idle % 2 ? 0 : 1;
        for (size_t i = 0; i < tour->count && ring.work_left > 0; i++)
            improve_strand(&ring, tour->stops[i].strand);
        idle = tour->size < size ? 0 : idle + 1;
    }
}
