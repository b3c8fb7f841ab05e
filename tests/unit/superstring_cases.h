/* Seeded sets of pieces, and the check that every superstring must pass. */
#ifndef CONSTPACK_SUPERSTRING_CASES_H
#define CONSTPACK_SUPERSTRING_CASES_H

#include "core/constpack.h"
#include "core/support/hash.h"
#include "core/support/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { MAX_PIECES = 200, MAX_PIECE_BYTES = 96, MERGING = CP_SUBARRAY | CP_OVERLAP };

typedef struct {
    CpPiece pieces[MAX_PIECES];
    uint8_t storage[MAX_PIECES][MAX_PIECE_BYTES];
    size_t count;
} Case;

typedef struct {
    size_t count;
    unsigned min_units, max_units;
    unsigned letters;    /* distinct byte values */
    uint32_t unit;       /* 0 draws each piece's unit from 1, 2 and 4 */
    unsigned reversible; /* in percent */
} Shape;

static inline void draw_case(Case *drawn, Shape shape, uint64_t *state)
{
    drawn->count = shape.count;
    for (size_t i = 0; i < shape.count; i++) {
        uint32_t unit = shape.unit ? shape.unit : 1U << random_below(state, 3);
        size_t units = shape.min_units + random_below(state, shape.max_units - shape.min_units + 1);
        for (size_t at = 0; at < units * unit; at++)
            drawn->storage[i][at] =
                shape.unit && at % unit > 1 ? 0 : (uint8_t)random_below(state, shape.letters);
        bool reversible = random_below(state, 100) < shape.reversible;
        drawn->pieces[i] = (CpPiece){drawn->storage[i], units * unit, unit, reversible ? unit : 0};
    }
}

static inline uint8_t byte_of(const CpPiece *piece, bool reversed, size_t at)
{
    const size_t unit = piece->reverse_unit;
    return piece->bytes[reversed ? piece->size - unit - at / unit * unit + at % unit : at];
}

/* Runs the search, checks every piece's place, and returns the size. */
static inline size_t checked_size(const CpPiece *pieces, size_t count, CpSearch search)
{
    CpPlace *places = NEW(CpPlace, count);
    uint8_t *bytes = NULL;
    size_t size = 0;
    assert_int_equal(cp_superstring(pieces, count, &search, places, &bytes, &size), CP_OK);
    for (size_t i = 0; i < count; i++) {
        assert_true(places[i].offset + pieces[i].size <= size);
        assert_int_equal(places[i].offset % pieces[i].align, 0);
        assert_true(!places[i].reversed ||
                    (pieces[i].reverse_unit && (search.methods & CP_REVERSE)));
        size_t wrong = 0;
        for (size_t at = 0; at < pieces[i].size; at++)
            wrong += bytes[places[i].offset + at] != byte_of(&pieces[i], places[i].reversed, at);
        assert_int_equal(wrong, 0);
    }
    free(places);
    free(bytes);
    return size;
}

#endif
