/* Sets of byte offsets into an object. */
#ifndef CONSTPACK_FLOW_OFFSETS_H
#define CONSTPACK_FLOW_OFFSETS_H

#include "tool/summary/summary.h"

/* The member array that a pointer was made from. It lies from `low` on, and again after each
 * `period` if that is not 0. A variable index is assumed to stay inside. */
typedef struct {
    int32_t low;
    uint32_t period;
    uint32_t bytes; /* 0 if there is no fence; ANY_BYTES if it has no end */
    uint32_t element_bytes;
    uint16_t holds_pointers; /* no bool, so that a set has no padding and can be a key */
    uint16_t is_sealed;      /* a pointer that is made again from its bits stays inside too */
} Fence;

enum { MAX_FENCES = 3 };

/* Those offsets of `shift` that are inside every fence. To drop a fence is always safe. */
typedef struct {
    Shift shift;
    Fence fences[MAX_FENCES];
    uint32_t room; /* as in a Step */
} Offsets;

/* So many bytes from each of the offsets, as far as they are inside the fences. */
typedef struct {
    Offsets offsets;
    uint32_t bytes;
} Span;

Offsets offsets_after(Offsets offsets, const Step *step);
/* What is read or written through a pointer with those offsets. */
Span span_at(Offsets offsets, uint32_t bytes, bool is_pointer);
/* Gives the bytes to which such a pointer keeps if it is lost sight of; false if none. */
bool find_sealed_array(const Offsets *offsets, Span *array);
/* False only if they have no byte in common. */
bool spans_overlap(const Span *a, const Span *b);
/* For two pointers that overlap: whether they can only do so in full. */
bool spans_line_up(const Span *a, const Span *b);
/* Where the part of `span` that lies in `from` comes to lie when `from` is copied to `to`. */
Span span_after_copy(Span span, const Span *from, const Span *to);

#endif
