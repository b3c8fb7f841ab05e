/* With host {10, 1, 20, 2, 30, 3, 40, 4}: {10, 1, 30, 3} is every second pair, {1, 10, 2, 20} has
 * the lanes swapped, and {90, -1, 80, -2} is 100 - x in one lane and -x in the other.
 *
 * 1. For each likely step, fit a line to each lane on a few pairs, away from the ends and the
 *    middle, where waves peak.
 * 2. Test all pairs. A few may differ, as where a table is clamped; those become the rest.
 */
#include "core/methods/pairing.h"

#include "core/support/memory.h"

enum { SAMPLE = 16, LEAST_PAIRS = 4, FLAW_SHARE = 32, PAIRING_INSTRUCTIONS = 3 };

static bool fit_lane(const Guest *guest, const Axis *host, size_t lane, Line *line)
{
    Sequence sample = *guest->values.sequence;
    size_t pairs = sample.count / 2;
    sample.count = LESSER(pairs, SAMPLE);
    size_t apart = GREATER(pairs / sample.count / 4, 1), first = (pairs - sample.count * apart) / 8;
    Axis y = {&sample, guest->values.is_signed, 2 * first + lane, 2 * (ptrdiff_t)apart, 0};
    Axis x = {host->sequence, host->is_signed,
              host->first + first * (size_t)host->stride + lane * (size_t)host->partner,
              host->stride * (ptrdiff_t)apart, 0};
    return cp_fit_line(&x, &y, line) && !line->shift;
}

static uint64_t flaw_at(const Sequence *guest, const Relation *relation, size_t i)
{
    const Line *line = i % 2 ? &relation->odd_line : &relation->line;
    return (guest->values[i] - line_at(line, axis_at(&relation->host, i))) & low_mask(guest->bits);
}

static bool fits_all(const Guest *guest, Relation *relation)
{
    const Sequence *sequence = guest->values.sequence;
    /* Near copies do better by sharing their blocks. */
    bool is_copy = relation->host.stride == 2 && relation->host.partner == 1 &&
                   relation->line.factor == 1 && relation->odd_line.factor == 1;
    size_t flaws = 0, most = guest->request->loads && !is_copy ? sequence->count / FLAW_SHARE : 0;
    for (size_t i = 0; i < sequence->count && flaws <= most; i++)
        flaws += flaw_at(sequence, relation, i) != 0;
    if (flaws == 0 || flaws > most)
        return flaws == 0;
    uint64_t *rest = NEW(uint64_t, sequence->count);
    for (size_t i = 0; i < sequence->count; i++)
        rest[i] = flaw_at(sequence, relation, i);
    Request request =
        cp_part_request(guest->request, rest, sequence->count, STAGE_FOLD, PAIRING_INSTRUCTIONS);
    request.loads--;
    relation->rest = cp_encode_owned(&request);
    return relation->rest;
}

/* Tries every `step`th pair, as it is and with its lanes swapped. */
static bool try_step(const Guest *guest, Relation *relation, size_t step)
{
    for (size_t is_swapped = 0; is_swapped < 2; is_swapped++) {
        relation->host.first = is_swapped;
        relation->host.stride = 2 * (ptrdiff_t)step;
        relation->host.partner = is_swapped ? -1 : 1;
        /* A line that rounds must be the same for both lanes. */
        if (cp_relation_holds(guest, relation))
            return true;
        if (fit_lane(guest, &relation->host, 0, &relation->line) &&
            fit_lane(guest, &relation->host, 1, &relation->odd_line) && fits_all(guest, relation)) {
            relation->has_odd_line = true;
            relation->methods = CP_MAP;
            return true;
        }
    }
    return false;
}

bool cp_find_pairing(const Guest *guest, Relation *relation)
{
    size_t count = guest->values.sequence->count, most = relation->host.sequence->count / count;
    if (count % 2 || count / 2 < LEAST_PAIRS)
        return false;
    for (size_t step = 1; step <= most; step *= 2)
        if (try_step(guest, relation, step))
            return true;
    return most && !is_power_of_two(most) && try_step(guest, relation, most);
}
