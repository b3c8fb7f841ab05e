/* A pattern that a few elements break, such as a sine that rounding has made a little lopsided.
 *
 *   {1, 5, 9, 9, 6, 1} is {1, 5, 9, 9, 5, 1} + {0, 0, 0, 0, 1, 0}
 *
 * 1. Mend the sequence: find a period or a mirror that nearly holds, mend the part that would be
 *    kept in the same way, and copy that over the rest. Or cut the few values that are much wider
 *    than all others.
 * 2. Encode the mended sequence with the exact methods, and the differences on their own.
 */
#include "core/methods/mirror.h"

#include "core/support/memory.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_COUNT = 64, FLAW_SHARE = 32, MOST_FOLDS = 3, SUM_INSTRUCTIONS = 3 };

typedef struct {
    uint64_t *values;
    size_t count;
    unsigned bits;
} Stretch;

static bool mend_folds(Stretch stretch, unsigned folds);

static bool nearly_repeats(Stretch stretch, size_t period)
{
    size_t flaws = 0, most = (stretch.count - period) / FLAW_SHARE;
    for (size_t i = period; i < stretch.count && flaws <= most; i++)
        flaws += stretch.values[i] != stretch.values[i - period];
    return flaws <= most;
}

static bool mend_period(Stretch stretch, unsigned folds)
{
    for (size_t period = 2; period <= stretch.count - stretch.count / 8; period *= 2) {
        if (!nearly_repeats(stretch, period))
            continue;
        mend_folds((Stretch){stretch.values, period, stretch.bits}, folds - 1);
        for (size_t i = period; i < stretch.count; i++)
            stretch.values[i] = stretch.values[i - period];
        return true;
    }
    return false;
}

static bool mend_mirror(Stretch stretch, unsigned folds)
{
    Sequence sequence = {.values = stretch.values, .count = stretch.count, .bits = stretch.bits};
    Symmetry symmetry;
    if (!cp_find_symmetry(&sequence, stretch.count / 2 / FLAW_SHARE, &symmetry))
        return false;
    size_t pivot = pivot_of(&symmetry, stretch.count);
    bool is_left = keeps_left(&symmetry, stretch.count);
    mend_folds((Stretch){stretch.values + (is_left ? 0 : pivot),
                         is_left ? pivot + 1 : stretch.count - pivot, stretch.bits},
               folds - 1);
    for (size_t i = is_left ? pivot + 1 : 0; i < (is_left ? stretch.count : pivot); i++) {
        uint64_t kept = stretch.values[symmetry.sum - i];
        stretch.values[i] = symmetry.is_negated ? (symmetry.flip - kept) & low_mask(stretch.bits)
                                                : symmetry.flip ^ kept;
    }
    return true;
}

static bool mend_folds(Stretch stretch, unsigned folds)
{
    return folds && stretch.count >= LEAST_COUNT &&
           (mend_period(stretch, folds) || mend_mirror(stretch, folds));
}

/* Cuts all values to the narrowest unit that holds nearly all of them. */
static bool mend_width(Stretch stretch)
{
    size_t wider_than[65] = {0};
    for (size_t i = 0; i < stretch.count; i++)
        for (unsigned width = 1; width < stretch.bits && stretch.values[i] >> width; width *= 2)
            wider_than[width]++;
    for (unsigned width = 1; width < stretch.bits && wider_than[width]; width *= 2) {
        if (wider_than[width] > stretch.count / FLAW_SHARE)
            continue;
        for (size_t i = 0; i < stretch.count; i++)
            stretch.values[i] &= low_mask(width);
        return true;
    }
    return false;
}

static Step read_patched(Encoding *encoding, Builder *builder, Step index)
{
    Step mended = cp_read(encoding->parts[0], builder, index);
    return cp_apply(builder, CP_ADD, encoding->bits, mended,
                    cp_read(encoding->parts[1], builder, index));
}

/* Takes over the mended values. Each part gets the instructions of a whole read. */
static void offer_mended(Search *search, uint64_t *mended)
{
    const Request *whole = &search->request;
    size_t count = whole->sequence.count;
    uint64_t *differences = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++)
        differences[i] = (whole->sequence.values[i] - mended[i]) & low_mask(whole->sequence.bits);
    Request request = cp_part_request(whole, mended, count, STAGE_FOLD, 0);
    request.loads--;
    Encoding *pattern = cp_encode_owned(&request);
    if (!pattern) {
        free(differences);
        return;
    }
    request = cp_part_request(whole, differences, count, STAGE_VALUES, 0);
    cp_charge_part(&request, pattern);
    request.instructions = whole->instructions - SUM_INSTRUCTIONS;
    Encoding *flaws = cp_encode_owned(&request);
    if (!flaws) {
        cp_release_encoding(pattern);
        return;
    }
    Encoding *patched = cp_new_encoding(sizeof *patched, whole, read_patched, CP_MAP);
    patched->parts[0] = pattern;
    patched->parts[1] = flaws;
    /* So slow a read must also take a sixth off the best that is known. */
    cp_offer_slow(search, patched, 2, whole->limit - whole->limit / 6);
}

void cp_try_patch(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    size_t size = sequence->count * sizeof *sequence->values;
    if (sequence->count < LEAST_COUNT || !search->best)
        return;
    for (int by_width = 0; by_width < 2; by_width++) {
        Stretch copy = {memcpy(NEW(uint64_t, sequence->count), sequence->values, size),
                        sequence->count, sequence->bits};
        if ((by_width ? mend_width(copy) : mend_folds(copy, MOST_FOLDS)) &&
            memcmp(copy.values, sequence->values, size) != 0)
            offer_mended(search, copy.values);
        else
            free(copy.values);
    }
}
