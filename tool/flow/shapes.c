#include "tool/flow/shapes.h"

/* Whether every element that the read may find lies within one period, and at the same place. */
static bool fits(const FoundRead *read, uint64_t period)
{
    return period && read->shift.start >= 0 && read->shift.stride % period == 0 &&
           (uint64_t)read->shift.start % period + read->fact->element_bytes <= period;
}

/* It fits if any period does. */
static uint32_t longest_period(const FoundRead *read)
{
    return read->shift.stride ? read->shift.stride
                              : (uint32_t)read->shift.start + read->fact->element_bytes;
}

bool has_shape(const FoundRead *read, const Source *source)
{
    const Read *fact = read->fact;
    bool is_own_type = fact->element == source->element;
    /* The library reads bytes, whatever their layout. */
    bool may_be_view =
        fact->run.kind || (fact->layout_claim && !fact->is_write && !fact->is_from_progmem);
    /* A pointer that may be at any byte relies on no layout. */
    if (source->layout && (source->layout != fact->element || fact->run.kind) &&
        read->shift.stride != 1)
        return false;
    return (is_own_type && fits(read, fact->element_bytes)) ||
           (may_be_view && fits(read, longest_period(read)));
}

/* A copy of text lies where its table did, so it suits whatever function read that. */
bool is_in_its_space(const Read *read, const Source *source)
{
    return read->run.kind == RUN_TEXT ||
           !(source->traits & (read->is_from_progmem ? TRAIT_IN_DATA : TRAIT_IN_PROGMEM));
}

/* The table's own period comes first, so that reads share their columns. */
ReadShape shape_of_read(const FoundRead *read, const Array *array)
{
    if (read->fact->run.kind == RUN_TEXT)
        return (ReadShape){read->shift.stride, (uint32_t)read->shift.start, true};
    uint32_t size = read->fact->element_bytes;
    uint32_t period = fits(read, array->element_bytes) ? (uint32_t)array->element_bytes
                      : fits(read, size) || !fits(read, longest_period(read))
                          ? size
                          : longest_period(read);
    uint32_t low = fits(read, period) ? (uint32_t)read->shift.start % period : 0;
    return (ReadShape){period, low,
                       read->fact->element != array->element || period != array->element_bytes};
}
