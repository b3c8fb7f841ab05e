#include "tool/flow/offsets.h"

#include "core/support/bits.h"

#include <string.h>

static int64_t reduced(int64_t offset, uint32_t period)
{
    return period ? (offset % period + period) % period : offset;
}

static int64_t length_of(uint32_t bytes)
{
    return bytes == ANY_BYTES ? INT64_MAX / 2 : bytes;
}

/* Whether all the offsets lie at one place of the fence, or of its repetitions. */
static bool is_exact(Shift shift, const Fence *fence)
{
    return fence->period ? shift.stride % fence->period == 0 : !shift.stride;
}

static int64_t position_in(const Fence *fence, int64_t offset)
{
    return reduced(offset - fence->low, fence->period);
}

static void add_fence(Offsets *offsets, Fence fence)
{
    fence.low = (int32_t)reduced(fence.low, fence.period);
    if (!fence.bytes || (fence.period && fence.bytes >= fence.period))
        return;
    size_t count = 0;
    for (; count < MAX_FENCES && offsets->fences[count].bytes; count++)
        if (memcmp(&offsets->fences[count], &fence, sizeof fence) == 0)
            return;
    offsets->fences[LESSER(count, MAX_FENCES - 1)] = fence;
}

/* A pointer leaves its array by a known distance, or as container_of makes it: by being used as a
 * type that the array cannot hold, or by going back in other steps than elements. */
static bool stays_inside(const Fence *fence, Shift from, const Step *step)
{
    int64_t position = position_in(fence, (int64_t)from.start + step->shift.start);
    bool is_by_elements = !step->unit || step->unit == fence->element_bytes;
    bool may_be_at_end = is_by_elements && !step->enters.bytes && !step->shift.stride;
    if (step->unit == LEAVES_ARRAYS)
        return false;
    if (is_exact(from, fence) &&
        (position < 0 || position >= length_of(fence->bytes) + may_be_at_end))
        return false;
    if (!fence->holds_pointers)
        return step->unit <= fence->bytes;
    return is_by_elements ||
           (step->unit < fence->element_bytes && step->shift.start >= 0 && step->shift.stride != 1);
}

/* A struct's last array runs on over whatever follows the struct, but a long one ends with the
 * member that holds it. Among the elements of an array, only a flexible one runs on into the next.
 */
static uint32_t fenced_bytes(const Offsets *at, const Step *step)
{
    uint32_t bytes = step->enters.bytes, period = at->shift.stride;
    if (bytes != ANY_BYTES && !step->enters.is_last)
        return bytes;
    if (bytes > MAX_STAND_IN_BYTES && bytes <= at->room)
        return at->room;
    if (!period)
        return ANY_BYTES;
    return period == step->unit ? bytes : GREATER(bytes, period - (uint32_t)at->shift.start);
}

Offsets offsets_after(Offsets offsets, const Step *step)
{
    Offsets after = {
        .shift = shift_reduce(shift_add(offsets.shift, step->shift.start, step->shift.stride))};
    uint32_t start = (uint32_t)step->shift.start;
    if (step->room || (!step->shift.stride && start < LESSER(offsets.room, step->unit)))
        after.room = step->room ? step->room : offsets.room - start;
    /* Each fence lies inside those before it. */
    size_t kept = MAX_FENCES;
    while (kept && !(offsets.fences[kept - 1].bytes &&
                     stays_inside(&offsets.fences[kept - 1], offsets.shift, step)))
        kept--;
    memcpy(after.fences, offsets.fences, kept * sizeof(Fence));
    add_fence(&after, (Fence){after.shift.start, after.shift.stride, fenced_bytes(&after, step),
                              step->enters.element_bytes, step->enters.holds_pointers,
                              step->enters.is_sealed});
    after.room = step->enters.bytes ? 0 : after.room;
    return after;
}

Span span_at(Offsets offsets, uint32_t bytes, bool is_pointer)
{
    Span span = {{.shift = offsets.shift}, bytes};
    for (const Fence *fence = offsets.fences; fence < offsets.fences + MAX_FENCES; fence++) {
        bool is_known = is_exact(offsets.shift, fence) &&
                        (bytes != ANY_BYTES ||
                         position_in(fence, offsets.shift.start) >= length_of(fence->bytes));
        bool can_hold_it =
            (bytes == ANY_BYTES || bytes <= fence->bytes) && (fence->holds_pointers || !is_pointer);
        if (can_hold_it && !is_known)
            add_fence(&span.offsets, (Fence){fence->low, fence->period, fence->bytes, 0, 0, 0});
    }
    return span;
}

bool find_sealed_array(const Offsets *offsets, Span *array)
{
    const Fence *inmost = offsets->fences + MAX_FENCES - 1;
    while (inmost > offsets->fences && !inmost->bytes)
        inmost--;
    *array = (Span){{.shift = {inmost->low, inmost->period}}, inmost->bytes};
    /* The end of the array is the start of the next member too. */
    return inmost->is_sealed &&
           !(is_exact(offsets->shift, inmost) &&
             position_in(inmost, offsets->shift.start) >= length_of(inmost->bytes));
}

/* Part 0 is the span without its fences, and the others are those. It lies inside each. */
static Fence part_of(const Span *span, size_t number)
{
    Shift shift = span->offsets.shift;
    return number ? span->offsets.fences[number - 1]
                  : (Fence){shift.start, shift.stride, span->bytes, 0, 0, 0};
}

static bool parts_overlap(Fence a, Fence b)
{
    uint32_t period = (uint32_t)common_divisor(a.period, b.period);
    int64_t distance = reduced((int64_t)b.low - a.low, period);
    if (!period)
        return distance < length_of(a.bytes) && -distance < length_of(b.bytes);
    return distance < length_of(a.bytes) || period - distance < length_of(b.bytes);
}

bool spans_overlap(const Span *a, const Span *b)
{
    for (size_t i = 0; i <= MAX_FENCES && part_of(a, i).bytes; i++)
        for (size_t k = 0; k <= MAX_FENCES && part_of(b, k).bytes; k++)
            if (!parts_overlap(part_of(a, i), part_of(b, k)))
                return false;
    return true;
}

bool spans_line_up(const Span *a, const Span *b)
{
    Shift first = a->offsets.shift, second = b->offsets.shift;
    uint32_t period = (uint32_t)common_divisor(first.stride, second.stride);
    return a->bytes == b->bytes && (!period || period >= a->bytes) &&
           !reduced((int64_t)first.start - second.start, period);
}

static Fence part_after_copy(Fence part, const Span *from, Shift to)
{
    uint32_t period = (uint32_t)common_divisor(part.period, from->offsets.shift.stride);
    int64_t low = reduced((int64_t)part.low - from->offsets.shift.start, period);
    /* If the copy holds only one of its repetitions, that one lies at a known place. */
    int64_t first = low + length_of(part.bytes) > period ? low - period : low;
    if (period && part.bytes <= period && first + period >= length_of(from->bytes)) {
        low = first;
        period = 0;
    }
    Shift moved = shift_reduce(shift_add(to, low, period));
    return (Fence){moved.start, moved.stride, part.bytes, 0, 0, 0};
}

static bool holds_all_of(Fence fence, const Span *span)
{
    int64_t position = position_in(&fence, span->offsets.shift.start);
    return is_exact(span->offsets.shift, &fence) && position >= 0 &&
           position + length_of(span->bytes) <= length_of(fence.bytes);
}

Span span_after_copy(Span span, const Span *from, const Span *to)
{
    Fence whole = part_after_copy(part_of(&span, 0), from, to->offsets.shift);
    Span copy = {{.shift = {whole.low, whole.period}}, span.bytes};
    Fence fences[2 * MAX_FENCES + 1];
    size_t count = 0;
    /* Nothing lies before the start of an object, so a copy to there with no end says nothing. */
    for (size_t i = !to->offsets.shift.start && to->bytes == ANY_BYTES; i <= MAX_FENCES; i++)
        fences[count++] = part_of(to, i);
    for (size_t i = 1; i <= MAX_FENCES && part_of(&span, i).bytes; i++)
        fences[count++] = part_after_copy(part_of(&span, i), from, to->offsets.shift);
    for (size_t i = 0; i < count; i++)
        if (!holds_all_of(fences[i], &copy))
            add_fence(&copy.offsets, fences[i]);
    return copy;
}
