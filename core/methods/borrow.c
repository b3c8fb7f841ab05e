/* Mapping one table onto another.
 *
 *   With host {0, 16, 34, 50}: {0, 8, 17} is host[i] >> 1, {50, 34} is host[3 - i], and
 *   {1, 35} is host[2i] + 1.
 *
 * 1. Take a few probes of the guest: its extremes and some values between.
 * 2. At each place in the host, check that the probes lie on one line, by cross-multiplying.
 * 3. Only then fit a line to all values.
 *
 * From the host's start, it also tries the twists of twist.h.
 */
#include "core/methods/borrow.h"

#include "core/support/memory.h"

enum { MOST_FITS = 8 };

typedef struct {
    Encoding encoding;
    Relation relation;
    Encoding *host;
} Borrowed;

static unsigned methods_of(const Relation *relation)
{
    const Line *line = &relation->line;
    ptrdiff_t stride = relation->host.stride;
    bool is_copy = line->factor == 1 && !line->bias && !line->shift &&
                   (stride == 1 || stride == -1) && !relation->twist.kind;
    unsigned methods = (is_copy ? 0 : CP_MAP) | (stride < 0 ? CP_REVERSE : 0);
    return methods ? methods : CP_SUBARRAY;
}

static Step position_in_host(Builder *builder, const Axis *place, Step index)
{
    unsigned bits = builder->index_bits;
    if (!place->partner)
        return cp_scale(builder, bits, index, (uint64_t)place->stride, place->first);
    Step within = place->partner < 0 ? cp_apply_constant(builder, CP_XOR, bits, index, 1) : index;
    Step skipped =
        cp_scale(builder, bits, cp_quotient(builder, index, 2), (uint64_t)place->stride - 2, 0);
    return cp_apply(builder, CP_ADD, bits, within, skipped);
}

/* What the odd line gives more than the other, at odd indexes. */
static Step odd_excess(Builder *builder, const Borrowed *borrowed, Step source, Step index)
{
    const Relation *relation = &borrowed->relation;
    unsigned bits = borrowed->encoding.bits;
    Line excess = {.factor = (relation->odd_line.factor - relation->line.factor) & low_mask(bits),
                   .bias = (relation->odd_line.bias - relation->line.bias) & low_mask(bits)};
    if (!excess.factor && excess.bias == sign_bit(bits))
        return cp_apply_constant(builder, CP_SHIFT_LEFT, bits, index, bits - 1);
    Step more = cp_follow_line(builder, &excess, bits, source, borrowed->host->bits,
                               relation->host.is_signed);
    return cp_apply(builder, CP_AND, bits, more,
                    cp_extend(builder, GREATER(bits, 2), index, 1, true));
}

static Step read_borrowed(Encoding *encoding, Builder *builder, Step index)
{
    Borrowed *borrowed = (Borrowed *)encoding;
    const Axis *place = &borrowed->relation.host;
    Step position = position_in_host(builder, place, index);
    Step source = cp_read(borrowed->host, builder, position);
    Step value = cp_follow_line(builder, &borrowed->relation.line, encoding->bits, source,
                                borrowed->host->bits, place->is_signed);
    if (borrowed->relation.has_odd_line)
        value = cp_apply(builder, CP_ADD, encoding->bits, value,
                         odd_excess(builder, borrowed, source, index));
    value = cp_twist(builder, borrowed->relation.twist, encoding->bits, value);
    if (borrowed->relation.kept_bits)
        value = cp_extend(builder, encoding->bits, value, borrowed->relation.kept_bits, false);
    if (!encoding->parts[0])
        return value;
    return cp_apply(builder, CP_ADD, encoding->bits, value,
                    cp_read(encoding->parts[0], builder, index));
}

Encoding *cp_borrowed_encoding(const Request *request, const Relation *relation, Encoding *host)
{
    Borrowed *borrowed =
        cp_new_encoding(sizeof *borrowed, request, read_borrowed, relation->methods);
    borrowed->relation = *relation;
    borrowed->host = host;
    borrowed->encoding.parts[0] = relation->rest;
    if (relation->rest)
        relation->rest->owners++;
    if (cp_measure(&borrowed->encoding, request))
        return &borrowed->encoding;
    cp_release_encoding(&borrowed->encoding);
    return NULL;
}

bool cp_prepare_guest(Guest *guest, const Request *request, bool is_signed)
{
    const Sequence *sequence = &request->sequence;
    *guest = (Guest){request,
                     {sequence, is_signed, 0, 1, 0},
                     .allowed_methods = request->options->search.methods};
    size_t *probes = guest->probes;
    for (size_t i = 0; i < sequence->count; i++) {
        int64_t value = (int64_t)axis_at(&guest->values, i);
        probes[0] = value < (int64_t)axis_at(&guest->values, probes[0]) ? i : probes[0];
        probes[1] = value > (int64_t)axis_at(&guest->values, probes[1]) ? i : probes[1];
    }
    /* The others are spread out, each moved on to a value that differs from the probe before. */
    for (size_t i = 2; i < COUNT_OF(guest->probes); i++) {
        probes[i] = sequence->count * (i - 1) / (COUNT_OF(guest->probes) - 1);
        while (probes[i] + 1 < sequence->count &&
               sequence->values[probes[i]] == sequence->values[probes[i == 2 ? 0 : i - 1]])
            probes[i]++;
    }
    return probes[0] != probes[1];
}

/* A whole factor makes the cross product 0 modulo the width; a rounded one keeps it small. */
static bool probes_line_up(const Guest *guest, const Axis *host)
{
    const size_t *probes = guest->probes;
    uint64_t x = axis_at(host, probes[0]), run = axis_at(host, probes[1]) - x;
    uint64_t y = axis_at(&guest->values, probes[0]), rise = axis_at(&guest->values, probes[1]) - y;
    uint64_t mask = low_mask(guest->values.sequence->bits);
    for (size_t i = 2; run && i < COUNT_OF(guest->probes); i++) {
        uint64_t cross =
            (axis_at(&guest->values, probes[i]) - y) * run - (axis_at(host, probes[i]) - x) * rise;
        if ((cross & mask) && magnitude(cross) / 2 > magnitude(run))
            return false;
    }
    return run != 0;
}

static bool fits(const Guest *guest, Relation *relation)
{
    if (!cp_fit_line(&relation->host, &guest->values, &relation->line))
        return false;
    relation->methods = methods_of(relation);
    return !(relation->methods & ~guest->allowed_methods);
}

bool cp_relation_holds(const Guest *guest, Relation *relation)
{
    return probes_line_up(guest, &relation->host) && fits(guest, relation);
}

/* Tries places from both ends of the host inwards, as the ends are the likeliest. */
static bool scan(const Guest *guest, Relation *relation, ptrdiff_t stride, size_t budget)
{
    size_t reach = (guest->values.sequence->count - 1) * (size_t)magnitude((uint64_t)stride);
    size_t host_count = relation->host.sequence->count, failed_fits = 0;
    size_t places = host_count > reach ? host_count - reach : 0;
    relation->host.stride = stride;
    for (size_t i = 0; i < LESSER(places, budget) && failed_fits < MOST_FITS; i++) {
        relation->host.first = (i % 2 ? places - 1 - i / 2 : i / 2) + (stride < 0 ? reach : 0);
        if (!probes_line_up(guest, &relation->host))
            continue;
        if (fits(guest, relation))
            return true;
        failed_fits++;
    }
    return false;
}

static bool twist_holds(const Sequence *guest, const Relation *relation)
{
    for (size_t i = 0; i < guest->count; i++) {
        uint64_t value = axis_at(&relation->host, i) & low_mask(guest->bits);
        if (cp_twisted(relation->twist, guest->bits, value) != guest->values[i])
            return false;
    }
    return true;
}

static bool find_twist(const Guest *guest, Relation *relation)
{
    const Sequence *sequence = guest->values.sequence;
    relation->line = (Line){.factor = 1};
    relation->host.first = 0;
    relation->host.stride = 1;
    for (unsigned i = 0; sequence->bits == relation->host.sequence->bits &&
                         cp_nth_twist(i, sequence->bits, &relation->twist);
         i++) {
        if (twist_holds(sequence, relation)) {
            relation->methods = methods_of(relation);
            return true;
        }
    }
    relation->twist = (Twist){0};
    return false;
}

bool cp_find_relation(const Guest *guest, Relation *relation, size_t budget)
{
    const Sequence *host = relation->host.sequence;
    size_t count = guest->values.sequence->count;
    if (scan(guest, relation, 1, budget) ||
        ((guest->allowed_methods & CP_REVERSE) && scan(guest, relation, -1, budget)))
        return true;
    /* Small strides, the one that spans the host, and a column of its rows. */
    size_t strides[] = {
        2, 3, 4, host->count / count, (host->count - 1) / (count - 1), host->row_length};
    for (size_t i = 0; i < COUNT_OF(strides) && (guest->allowed_methods & CP_MAP); i++) {
        bool is_new = i < 3 || (strides[i] > 4 && strides[i] != strides[i - 1]);
        if (is_new && scan(guest, relation, (ptrdiff_t)strides[i], budget / 4 + 2 * strides[i]))
            return true;
    }
    return (guest->allowed_methods & CP_MAP) && find_twist(guest, relation);
}
