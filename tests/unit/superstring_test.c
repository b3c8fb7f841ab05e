#include "tests/unit/superstring_cases.h"

#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})
#define SIZE(pieces, ...) checked_size(pieces, COUNT_OF(pieces), (CpSearch){.methods = __VA_ARGS__})

static void paper_sub_arrays_take_6_bytes(void **state)
{
    (void)state;
    const CpPiece pieces[] = {{BYTES(0, 16, 32), 1, 0},
                              {BYTES(0, 16, 32, 128), 1, 0},
                              {BYTES(1, 17), 1, 0},
                              {BYTES(17), 1, 0}};
    assert_int_equal(SIZE(pieces, CP_SUBARRAY), 6);
    assert_int_equal(SIZE(pieces, 0), 10);
}

static void paper_greedy_takes_7_bytes(void **state)
{
    (void)state;
    const CpPiece pieces[] = {
        {BYTES(0, 16, 155), 1, 0}, {BYTES(155, 17, 0, 16), 1, 0}, {BYTES(155, 233, 0), 1, 0}};
    assert_int_equal(SIZE(pieces, CP_OVERLAP), 7);
    assert_int_equal(SIZE(pieces, CP_SUBARRAY), 10);
}

static void paper_reversal_takes_4_bytes(void **state)
{
    (void)state;
    const CpPiece pieces[] = {
        {BYTES(0, 16, 32), 1, 1}, {BYTES(32, 16, 0), 1, 1}, {BYTES(0, 17), 1, 1}};
    assert_int_equal(SIZE(pieces, MERGING | CP_REVERSE), 4);
    assert_int_equal(SIZE(pieces, MERGING), 6);
}

static void equal_pieces_stay_apart_without_sub_arrays(void **state)
{
    (void)state;
    const CpPiece pieces[] = {{BYTES(1, 2, 3), 1, 0}, {BYTES(1, 2, 3), 1, 0}};
    assert_int_equal(SIZE(pieces, CP_OVERLAP), 6);
}

static void a_host_moves_to_align_its_guest(void **state)
{
    (void)state;
    const CpPiece pieces[] = {
        {BYTES(9, 1, 2, 3, 4), 1, 0}, {BYTES(1, 2, 3, 4), 4, 0}, {BYTES(7, 7, 7), 1, 0}};
    assert_int_equal(SIZE(pieces, MERGING), 8);
}

static void a_misaligned_sighting_does_not_hide_an_aligned_one(void **state)
{
    (void)state;
    const CpPiece pieces[] = {
        {BYTES(0, 1, 2, 0, 1, 2), 2, 0}, {BYTES(1, 2), 2, 0}, {BYTES(2), 1, 0}};
    assert_int_equal(SIZE(pieces, MERGING), 6);
}

/* Each trap is "c(ab)^k", "(ba)^k", "(ab)^k c": greedy joins the outer two and strands the middle.
 * The "c" in common makes the traps one group, too large to solve exactly. */
static void local_search_gets_out_of_greedy_traps(void **state)
{
    (void)state;
    enum { TRAPS = 20, RUN = 16, PIECES = 3 * TRAPS, BEST = TRAPS * (RUN + 3) + 1 };
    uint8_t traps[TRAPS][RUN + 4] = {0};
    CpPiece pieces[PIECES];
    for (size_t trap = 0; trap < TRAPS; trap++) {
        for (size_t at = 1; at <= RUN + 2; at++)
            traps[trap][at] = (uint8_t)(1 + 2 * trap + at % 2);
        pieces[3 * trap] = (CpPiece){traps[trap], RUN + 1, 1, 0};
        pieces[3 * trap + 1] = (CpPiece){traps[trap] + 2, RUN, 1, 0};
        pieces[3 * trap + 2] = (CpPiece){traps[trap] + 3, RUN + 1, 1, 0};
    }
    assert_true(SIZE(pieces, MERGING) > BEST + TRAPS);
    assert_int_equal(SIZE(pieces, MERGING, .effort = CP_FULL_EFFORT), BEST);
}

static void huge_periodic_pieces_overlap(void **state)
{
    (void)state;
    enum { LENGTH = 1 << 19 };
    uint8_t *bytes = NEW(uint8_t, LENGTH + 2);
    bytes[0] = bytes[LENGTH + 1] = 1;
    const CpPiece pieces[] = {
        {bytes + 1, LENGTH + 1, 1, 0}, {bytes, LENGTH + 1, 1, 0}, {bytes + 1, LENGTH / 2, 1, 0}};
    assert_int_equal(SIZE(pieces, MERGING, .effort = CP_FULL_EFFORT), LENGTH + 2);
    free(bytes);
}

static void bad_input_is_refused(void **state)
{
    (void)state;
    const CpPiece invalid[] = {
        {BYTES(1), 0, 0}, {BYTES(1), 3, 0}, {BYTES(1, 2, 3), 1, 2}, {NULL, 1, 1, 0}};
    const CpSearch search = {.methods = MERGING};
    CpPlace place;
    uint8_t *bytes = NULL;
    size_t size = 0;
    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        assert_int_equal(cp_superstring(&invalid[i], 1, &search, &place, &bytes, &size),
                         CP_INVALID);
    const CpPiece huge = {invalid[0].bytes, (size_t)1 << 31, 1, 0};
    assert_int_equal(cp_superstring(&huge, 1, &search, &place, &bytes, &size), CP_TOO_LARGE);
    assert_null(bytes);
    assert_int_equal(checked_size(NULL, 0, search), 0);
}

static void every_piece_is_in_its_place(void **state)
{
    (void)state;
    static const uint32_t units[] = {0, 0, 0, 1, 2, 4, 8};
    static const unsigned methods[] = {MERGING | CP_REVERSE,    MERGING | CP_REVERSE,     MERGING,
                                       CP_OVERLAP | CP_REVERSE, CP_SUBARRAY | CP_REVERSE, 0};
    uint64_t seed = 1;
    for (unsigned round = 0; round < 6000; round++) {
        Case drawn;
        const Shape shape = {1 + random_below(&seed, round % 50 ? 24 : MAX_PIECES),
                             0,
                             1 + (unsigned)random_below(&seed, 10),
                             1 + (unsigned)random_below(&seed, 3),
                             units[round % COUNT_OF(units)],
                             50 * (unsigned)random_below(&seed, 3)};
        draw_case(&drawn, shape, &seed);
        CpSearch search = {methods[round % COUNT_OF(methods)], (CpTie)random_below(&seed, 3), round,
                           0};
        const size_t greedy = checked_size(drawn.pieces, drawn.count, search);
        search.effort = round % 10 ? 2 : CP_FULL_EFFORT;
        assert_in_range(checked_size(drawn.pieces, drawn.count, search), 0, greedy);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paper_sub_arrays_take_6_bytes),
        cmocka_unit_test(paper_greedy_takes_7_bytes),
        cmocka_unit_test(paper_reversal_takes_4_bytes),
        cmocka_unit_test(equal_pieces_stay_apart_without_sub_arrays),
        cmocka_unit_test(a_host_moves_to_align_its_guest),
        cmocka_unit_test(a_misaligned_sighting_does_not_hide_an_aligned_one),
        cmocka_unit_test(local_search_gets_out_of_greedy_traps),
        cmocka_unit_test(huge_periodic_pieces_overlap),
        cmocka_unit_test(bad_input_is_refused),
        cmocka_unit_test(every_piece_is_in_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
