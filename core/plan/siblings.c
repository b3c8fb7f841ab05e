/* Columns of one length that are nearly functions of each other, as fields of a struct often are.
 *
 *   Ranges with no gaps: last[i] is first[i + 1] - 1, once `first` has one more element.
 *   Short ranges:        last[i] is first[i] plus a small number, which is all that is stored.
 *
 * The second also serves whole tables that differ little, such as two calibration curves.
 */
#include "core/plan/planner.h"

enum { SIBLINGS = 4 /* on each side */, REST_INSTRUCTIONS = 3 };

static uint64_t difference_at(const Lane *lane, const Lane *host, size_t i, size_t ahead)
{
    const Sequence *sequence = &lane->request.sequence;
    return (sequence->values[i] - host->request.sequence.values[i + ahead]) &
           low_mask(sequence->bits);
}

static bool follows_next(const Lane *lane, const Lane *host)
{
    for (size_t i = 1; i + 1 < lane->request.sequence.count; i++)
        if (difference_at(lane, host, i, 1) != difference_at(lane, host, 0, 1))
            return false;
    return true;
}

/* The element to add is known only modulo the width that the guest's values need. Cutting it to
 * that width keeps the host narrow, where it would be just one too large. */
static Relation next_element(const Lane *lane, const Lane *host, uint64_t *added)
{
    const Sequence *sequence = &lane->request.sequence;
    unsigned width = whole_unit_bits(bit_width(cp_range_of(sequence).highest));
    Relation relation = {.host = {&host->request.sequence, false, 1, 1, 0},
                         .line = {.factor = 1, .bias = difference_at(lane, host, 0, 1)},
                         .methods = CP_MAP};
    *added =
        (sequence->values[sequence->count - 1] - relation.line.bias) & low_mask(sequence->bits);
    if (*added > low_mask(width)) {
        *added &= low_mask(width);
        relation.kept_bits = width;
    }
    return relation;
}

static bool borrow_next(Lane *lane, Lane *host)
{
    if (host->entry != lane->entry || host->plain || host->guests.count ||
        !follows_next(lane, host))
        return false;
    Request request = host->request;
    size_t count = request.sequence.count++;
    uint64_t *values = NEW(uint64_t, count + 1);
    for (size_t i = 0; i < count; i++)
        values[i] = request.sequence.values[i];
    Relation relation = next_element(lane, host, &values[count]);
    request.sequence.values = values;

    Encoding *longer = cp_encode(&request), *trial = cp_borrow(lane, &relation, longer);
    bool pays = trial && longer->score + trial->score < host->own->score + lane->own->score;
    cp_release_encoding(trial);
    if (!pays) {
        cp_release_encoding(longer);
        free(values);
        return false;
    }
    cp_release_encoding(host->own);
    host->own = longer;
    host->request = request;
    host->extended_values = values;
    return cp_move_in(lane, host, &relation);
}

/* Whether the differences are narrower than the guest's own data, judged as early as possible. */
static bool is_close(const Lane *lane, const Lane *host)
{
    const Sequence *sequence = &lane->request.sequence;
    uint64_t first = difference_at(lane, host, 0, 0);
    int64_t low = 0, high = 0;
    for (size_t i = 1; i < sequence->count; i++) {
        int64_t gap = (int64_t)sign_extend(difference_at(lane, host, i, 0) - first, sequence->bits);
        if (gap >= low && gap <= high)
            continue;
        low = LESSER(low, gap);
        high = GREATER(high, gap);
        unsigned width = bit_width((uint64_t)high - (uint64_t)low);
        if (cp_narrowed_bytes(sequence->count, width) * 1.25 > lane->own->data_bytes)
            return false;
    }
    return true;
}

static bool borrow_with_rest(Lane *lane, Lane *host)
{
    if (!lane->request.loads || !is_close(lane, host))
        return false;
    size_t count = lane->request.sequence.count;
    uint64_t *values = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++)
        values[i] = difference_at(lane, host, i, 0);
    Request request = cp_part_request(&lane->request, values, count, STAGE_FOLD, REST_INSTRUCTIONS);
    request.loads--;
    Relation relation = {.host = {&host->request.sequence, false, 0, 1, 0},
                         .line = {.factor = 1},
                         .methods = CP_MAP,
                         .rest = cp_encode_owned(&request)};
    if (relation.rest && cp_move_in(lane, host, &relation))
        return true;
    cp_release_encoding(relation.rest);
    return false;
}

static bool is_column(const Lane *lane)
{
    return lane->own && !lane->own->shared_part && !lane->entry->by_rows && !lane->host;
}

static bool are_siblings(const Lane *lane, const Lane *host)
{
    const Sequence *a = &lane->request.sequence, *b = &host->request.sequence;
    return is_column(host) && host->entry->table->group == lane->entry->table->group &&
           a->count == b->count && a->bits == b->bits;
}

static void try_siblings(const Planner *planner, size_t which, bool (*borrow)(Lane *, Lane *))
{
    Lane *lane = planner->lanes.items[which];
    if (!is_column(lane) || lane->guests.count || lane->request.sequence.count < 3)
        return;
    for (size_t step = 0; step < 2 * (size_t)SIBLINGS; step++) {
        size_t other = neighbour_of(which, step);
        if (other < planner->lanes.count && are_siblings(lane, planner->lanes.items[other]) &&
            borrow(lane, planner->lanes.items[other]))
            return;
    }
}

void cp_find_siblings(Planner *planner)
{
    if (!(planner->options->search.methods & CP_MAP))
        return;
    for (size_t i = planner->lanes.count; i-- > 0;)
        try_siblings(planner, i, borrow_next);
    for (size_t i = planner->lanes.count; i-- > 0;)
        try_siblings(planner, i, borrow_with_rest);
}
