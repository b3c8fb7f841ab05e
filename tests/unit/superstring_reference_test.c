/* Compares cp_superstring with slow searches that are plainly right. */
#include "tests/unit/superstring_cases.h"

enum { FEW = 24, PERIOD = 8 /* a multiple of every alignment that is drawn */ };

typedef struct {
    size_t piece, offset;
    bool reversed;
} Member;

typedef struct {
    Member members[FEW];
    size_t count, size;
} Chain;

static bool overlaps(const Case *drawn, Member left, Member right, size_t length)
{
    const CpPiece *a = &drawn->pieces[left.piece];
    const CpPiece *b = &drawn->pieces[right.piece];
    bool equal = length < a->size && length < b->size;
    for (size_t i = 0; equal && i < length; i++)
        equal = byte_of(a, left.reversed, a->size - length + i) == byte_of(b, right.reversed, i);
    return equal;
}

/* ---- A greedy that tries every pair in every round ---- */

static bool can_be_aligned(const Case *drawn, const Chain *chain)
{
    for (size_t start = 0; start < PERIOD; start++) {
        size_t misaligned = 0;
        for (const Member *member = chain->members; member < chain->members + chain->count;
             member++)
            misaligned += (start + member->offset) % drawn->pieces[member->piece].align;
        if (!misaligned)
            return true;
    }
    return false;
}

/* The chain read backwards; empty if that is not allowed. */
static Chain turned(const Case *drawn, const Chain *chain)
{
    Chain result = *chain;
    const uint32_t unit = drawn->pieces[chain->members[0].piece].reverse_unit;
    for (size_t i = 0; i < chain->count; i++) {
        const Member member = chain->members[i];
        const CpPiece *piece = &drawn->pieces[member.piece];
        if (!unit || piece->reverse_unit != unit || member.offset % unit)
            result.count = 0;
        result.members[chain->count - 1 - i] =
            (Member){member.piece, chain->size - member.offset - piece->size, !member.reversed};
    }
    return result;
}

static Chain joined(const Chain *left, const Chain *right, size_t length)
{
    Chain result = *left;
    for (size_t i = 0; i < right->count; i++) {
        result.members[result.count] = right->members[i];
        result.members[result.count++].offset += left->size - length;
    }
    result.size += right->size - length;
    return result;
}

typedef struct {
    size_t length, rank, left, right;
    Chain chain;
} Merge;

/* Chains 2i and 2i + 1 are one chain's two directions. */
static void weigh_pair(const Case *drawn, const Chain *chains, const size_t *ranks, Merge pair,
                       Merge *best)
{
    const Chain *left = &chains[pair.left];
    const Chain *right = &chains[pair.right];
    if (pair.left / 2 == pair.right / 2 || !left->count || !right->count)
        return;
    const Member tail = left->members[left->count - 1];
    const Member head = right->members[0];
    pair.rank =
        (2 * ranks[tail.piece] + tail.reversed) * 2 * FEW + 2 * ranks[head.piece] + head.reversed;
    for (pair.length = drawn->pieces[tail.piece].size; pair.length; pair.length--) {
        if (pair.length < best->length || (pair.length == best->length && pair.rank > best->rank))
            return;
        if (!overlaps(drawn, tail, head, pair.length))
            continue;
        pair.chain = joined(left, right, pair.length);
        if (can_be_aligned(drawn, &pair.chain))
            *best = pair;
    }
}

/* The size without padding. Pieces of lower rank win ties. */
static size_t quadratic_greedy(const Case *drawn, const size_t *ranks)
{
    Chain chains[2 * FEW];
    size_t size = 0;
    for (size_t i = 0; i < drawn->count; i++) {
        chains[2 * i] = (Chain){{{i, 0, false}}, 1, drawn->pieces[i].size};
        chains[2 * i + 1] = turned(drawn, &chains[2 * i]);
        size += drawn->pieces[i].size;
    }
    for (;;) {
        Merge best = {0};
        for (size_t left = 0; left < 2 * drawn->count; left++)
            for (size_t right = 0; right < 2 * drawn->count; right++)
                weigh_pair(drawn, chains, ranks, (Merge){.left = left, .right = right}, &best);
        if (!best.length)
            return size;
        size -= best.length;
        chains[best.right].count = chains[best.right ^ 1].count = 0;
        chains[best.left] = best.chain;
        chains[best.left ^ 1] = turned(drawn, &best.chain);
    }
}

static size_t size_without_padding(const Case *drawn, CpTie tie, uint64_t seed)
{
    const CpSearch search = {CP_OVERLAP | CP_REVERSE, tie, seed, 0};
    CpPlace places[FEW];
    uint8_t *bytes = NULL;
    size_t size = 0;
    assert_int_equal(cp_superstring(drawn->pieces, drawn->count, &search, places, &bytes, &size),
                     CP_OK);
    memset(bytes, 0, size);
    for (size_t i = 0; i < drawn->count; i++)
        memset(bytes + places[i].offset, 1, drawn->pieces[i].size);
    size_t covered = 0;
    for (size_t at = 0; at < size; at++)
        covered += bytes[at];
    free(bytes);
    return covered;
}

static void draw_small(Case *drawn, size_t max_count, unsigned round, uint64_t *seed)
{
    static const uint32_t units[] = {1, 0, 2, 0, 8};
    const size_t count = 2 + random_below(seed, max_count - 1);
    draw_case(drawn, (Shape){count, 1, 6, 2, units[round % COUNT_OF(units)], round % 3 * 50}, seed);
}

static void first_and_last_match_the_quadratic_greedy(void **state)
{
    (void)state;
    uint64_t seed = 1;
    unsigned tie_mattered = 0;
    for (unsigned round = 0; round < 400; round++) {
        Case drawn;
        draw_small(&drawn, round % 4 ? 10 : FEW, round, &seed);
        size_t rising[FEW];
        size_t falling[FEW];
        for (size_t i = 0; i < FEW; i++) {
            rising[i] = i;
            falling[i] = FEW - 1 - i;
        }
        const size_t first = quadratic_greedy(&drawn, rising);
        const size_t last = quadratic_greedy(&drawn, falling);
        assert_int_equal(size_without_padding(&drawn, CP_TIE_FIRST, 0), first);
        assert_int_equal(size_without_padding(&drawn, CP_TIE_LAST, 0), last);
        tie_mattered += first != last;
    }
    assert_true(tie_mattered > 10);
}

static bool some_ranking_gives(const Case *drawn, size_t *ranks, size_t fixed, size_t size)
{
    if (fixed == drawn->count)
        return quadratic_greedy(drawn, ranks) == size;
    for (size_t i = 0; i <= fixed; i++) {
        ranks[fixed] = ranks[i];
        ranks[i] = fixed;
        const bool found = some_ranking_gives(drawn, ranks, fixed + 1, size);
        ranks[i] = ranks[fixed];
        if (found)
            return true;
    }
    return false;
}

static void random_ties_match_it_under_some_ranking(void **state)
{
    (void)state;
    uint64_t seed = 2;
    unsigned seed_mattered = 0;
    for (unsigned round = 0; round < 400; round++) {
        Case drawn;
        draw_small(&drawn, 6, round, &seed);
        size_t ranks[FEW] = {0};
        const size_t size = size_without_padding(&drawn, CP_TIE_RANDOM, round);
        assert_true(some_ranking_gives(&drawn, ranks, 0, size));
        assert_int_equal(size_without_padding(&drawn, CP_TIE_RANDOM, round), size);
        seed_mattered += size_without_padding(&drawn, CP_TIE_RANDOM, round + 1) != size;
    }
    assert_true(seed_mattered > 5);
}

/* ---- Brute force: every order, direction and offset ---- */

static void try_all(const Case *drawn, unsigned left_to_place, Member last, size_t end,
                    size_t *best)
{
    if (!left_to_place)
        *best = LESSER(*best, end);
    for (unsigned choice = 0; choice < 2 * drawn->count; choice++) {
        Member next = {choice / 2, last.offset, choice % 2};
        const CpPiece *piece = &drawn->pieces[next.piece];
        if (!(left_to_place >> next.piece & 1) || (next.reversed && !piece->reverse_unit))
            continue;
        for (; next.offset < end + PERIOD / 2 && next.offset + piece->size < *best; next.offset++)
            if (next.offset % piece->align == 0 &&
                (next.offset >= end || overlaps(drawn, last, next, end - next.offset)))
                try_all(drawn, left_to_place ^ 1U << next.piece, next, next.offset + piece->size,
                        best);
    }
}

static bool lies_in(const CpPiece *guest, bool reversed, const CpPiece *host)
{
    for (size_t offset = 0; offset + guest->size <= host->size; offset += guest->align) {
        size_t at = 0;
        while (at < guest->size && host->bytes[offset + at] == byte_of(guest, reversed, at))
            at++;
        if (at == guest->size)
            return true;
    }
    return false;
}

static unsigned without_sub_arrays(const Case *drawn)
{
    unsigned kept = (1U << drawn->count) - 1;
    for (size_t i = 0; i < drawn->count; i++) {
        const CpPiece *guest = &drawn->pieces[i];
        for (size_t host = 0; host < drawn->count; host++)
            if (host != i && kept >> host & 1 &&
                (lies_in(guest, false, &drawn->pieces[host]) ||
                 (guest->reverse_unit && lies_in(guest, true, &drawn->pieces[host]))))
                kept &= ~(1U << i);
    }
    return kept;
}

static size_t shortest(const Case *drawn, unsigned pieces)
{
    size_t best = SIZE_MAX;
    try_all(drawn, pieces, (Member){0}, 0, &best);
    return best;
}

static void full_effort_finds_the_shortest_string(void **state)
{
    (void)state;
    uint64_t seed = 3;
    unsigned beat_greedy = 0;
    for (unsigned round = 0; round < 300; round++) {
        Case drawn;
        draw_case(&drawn, (Shape){6 + round % 2, 1, 7, 2, 1 + round % 2, round % 3 ? 0 : 100},
                  &seed);
        CpSearch search = {MERGING | CP_REVERSE, (CpTie)(round / 3 % 3), round, 0};
        const size_t best = shortest(&drawn, without_sub_arrays(&drawn));
        beat_greedy += checked_size(drawn.pieces, drawn.count, search) > best;
        search.effort = CP_FULL_EFFORT;
        assert_int_equal(checked_size(drawn.pieces, drawn.count, search), best);
    }
    assert_true(beat_greedy > 5);
}

static void full_effort_finds_the_best_order_of_mixed_pieces(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (unsigned round = 0; round < 200; round++) {
        Case drawn;
        draw_case(&drawn, (Shape){2 + round % 4, 1, 5, 2, 0, round % 3 * 50}, &seed);
        const CpSearch search = {CP_OVERLAP | CP_REVERSE, .effort = CP_FULL_EFFORT};
        assert_int_equal(checked_size(drawn.pieces, drawn.count, search),
                         shortest(&drawn, (1U << drawn.count) - 1));
    }
}

static void sub_array_removal_misses_nothing(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (unsigned round = 0; round < 400; round++) {
        Case drawn;
        draw_case(&drawn, (Shape){FEW, 1, 12, 2, 1U << round % 4, round % 3 ? 0 : 100}, &seed);
        const unsigned kept = without_sub_arrays(&drawn);
        size_t size = 0;
        for (size_t i = 0; i < drawn.count; i++)
            size += kept >> i & 1 ? drawn.pieces[i].size : 0;
        const CpSearch search = {.methods = CP_SUBARRAY | CP_REVERSE};
        assert_int_equal(checked_size(drawn.pieces, drawn.count, search), size);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(first_and_last_match_the_quadratic_greedy),
        cmocka_unit_test(random_ties_match_it_under_some_ranking),
        cmocka_unit_test(full_effort_finds_the_shortest_string),
        cmocka_unit_test(full_effort_finds_the_best_order_of_mixed_pieces),
        cmocka_unit_test(sub_array_removal_misses_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
