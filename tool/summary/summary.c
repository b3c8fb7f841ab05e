#include "tool/summary/summary.h"

#include "core/support/bits.h"

#include <string.h>

void summary_start(Summary *summary)
{
    *summary = (Summary){0};
    PUSH(summary->strings, '\0');
    for (NodeId node = 0; node < FIRST_NODE; node++)
        PUSH(summary->nodes, (Node){0});
}

Name summary_add_text(Summary *summary, const char *text, size_t size)
{
    Name name = (Name)summary->strings.count;
    RESERVE(summary->strings, name + size + 1);
    memcpy(summary->strings.items + name, text, size);
    summary->strings.count += size;
    PUSH(summary->strings, '\0');
    return name;
}

Name summary_add_string(Summary *summary, const char *string)
{
    return summary_add_text(summary, string, strlen(string));
}

const char *summary_string(const Summary *summary, Name name)
{
    assert(name < summary->strings.count);
    return summary->strings.items + name;
}

void summary_free(Summary *summary)
{
#define FREE(type, name) RELEASE(summary->name);
    SUMMARY_VECTORS(FREE)
}

bool interval_is_bounded(Interval interval)
{
    return interval.low > UNBOUNDED.low && interval.high < UNBOUNDED.high;
}

static Interval checked(Interval interval)
{
    return interval_is_bounded(interval) ? interval : UNBOUNDED;
}

Interval interval_add(Interval a, Interval b)
{
    if (!interval_is_bounded(a) || !interval_is_bounded(b))
        return UNBOUNDED;
    return checked((Interval){a.low + b.low, a.high + b.high});
}

Interval interval_scale(Interval interval, int64_t factor)
{
    if (!interval_is_bounded(interval) || !interval_is_bounded((Interval){factor, factor}))
        return UNBOUNDED;
    int64_t a = interval.low * factor, b = interval.high * factor;
    return checked((Interval){LESSER(a, b), GREATER(a, b)});
}

Shift shift_add(Shift shift, int64_t start, uint64_t stride)
{
    enum { FARTHEST = 1 << 30 };
    stride = common_divisor(shift.stride, stride);
    if (magnitude((uint64_t)start) > FARTHEST || stride > FARTHEST ||
        magnitude((uint64_t)(start + shift.start)) > FARTHEST)
        return (Shift){0, 1};
    return (Shift){(int32_t)(start + shift.start), (uint32_t)stride};
}

Shift shift_join(Shift a, Shift b)
{
    uint64_t distance = magnitude((uint64_t)((int64_t)a.start - b.start));
    return shift_reduce(shift_add(a, 0, common_divisor(b.stride, distance)));
}

Shift shift_reduce(Shift shift)
{
    int64_t stride = shift.stride;
    if (stride)
        shift.start = (int32_t)((shift.start % stride + stride) % stride);
    return shift;
}
