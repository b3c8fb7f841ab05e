/* Meets the strands whose ends overlap, longest overlaps first. */
#ifndef CONSTPACK_CORE_SUPERSTRING_JOIN_H
#define CONSTPACK_CORE_SUPERSTRING_JOIN_H

#include "core/superstring/strands.h"

typedef enum { TAIL, HEAD } End;
enum { BOTH_ENDS = 1 << TAIL | 1 << HEAD };

typedef struct {
    void *context;
    /* By strand: bit 1 << TAIL or 1 << HEAD is set once that end wants no more offers. */
    const uint8_t *closed;
    /* The last `length` bytes of `left` hash as the first of `right` do. */
    void (*offer)(void *context, uint32_t left, uint32_t right, uint32_t length);
    unsigned max_offers; /* to one tail at one length */
    /* If not NULL, it hears of a likely offer a little earlier, and may fetch what it will need. */
    void (*expect)(const void *context, uint32_t left, uint32_t right);
} JoinClient;

/* Offers overlaps that are shorter than both strands. Those of one length come in the order of
 * `roots`: by the left strand, then by the right. */
void cp_join(const StrandSet *set, const StrandList *roots, const JoinClient *client);

#endif
