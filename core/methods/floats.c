/* Floats that are exactly integers, and doubles that are exactly floats.
 *
 *   {1.0, -2.0, 100.0} is stored as the bytes {1, -2, 100} and converted at each read.
 *
 * Each value must come back with the very same bits, so -0.0 is no integer. Floats whose low
 * mantissa bits are all zero need nothing here: their patterns have a common factor.
 */
#include "core/methods/encoding.h"

#include "core/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Encoding encoding;
    CpOperation conversion;
} Converted;

static Step read_converted(Encoding *encoding, Builder *builder, Step index)
{
    return cp_convert(builder, ((Converted *)encoding)->conversion, encoding->bits,
                      cp_read(encoding->parts[0], builder, index));
}

/* Finds the 32 bits that `conversion` turns into `pattern`. */
static bool invert(CpOperation conversion, uint64_t pattern, unsigned bits, uint64_t *source)
{
    uint64_t wide = bits == 32 ? cp_widen_float((uint32_t)pattern) : pattern;
    double number = 0;
    memcpy(&number, &wide, sizeof number);
    if (conversion == CP_INTEGER_TO_FLOAT) {
        int32_t integer = fabs(number) <= INT32_MAX ? (int32_t)number : 0;
        *source = (uint32_t)integer;
        return cp_integer_to_float(integer, bits) == pattern;
    }
    /* A unit may flush subnormal floats to zero, and changes NaNs. */
    float single = (float)number;
    uint32_t narrow = 0;
    memcpy(&narrow, &single, sizeof narrow);
    *source = narrow;
    return !isnan(single) && fpclassify(single) != FP_SUBNORMAL && cp_widen_float(narrow) == wide;
}

static void offer_conversion(Search *search, CpOperation conversion)
{
    const Sequence *sequence = &search->request.sequence;
    uint64_t *sources = NEW(uint64_t, sequence->count);
    for (size_t i = 0; i < sequence->count; i++) {
        if (!invert(conversion, sequence->values[i], sequence->bits, &sources[i])) {
            free(sources);
            return;
        }
    }
    Request request = cp_part_request(&search->request, sources, sequence->count, STAGE_FOLD, 2);
    request.sequence.bits = 32;
    request.sequence.row_length = sequence->row_length;
    Encoding *part = cp_encode_owned(&request);
    if (!part)
        return;
    Converted *converted =
        cp_new_encoding(sizeof *converted, &search->request, read_converted, CP_NARROW);
    converted->conversion = conversion;
    converted->encoding.parts[0] = part;
    cp_offer(search, &converted->encoding);
}

void cp_try_floats(Search *search)
{
    const Sequence *sequence = &search->request.sequence;
    const CpTarget *target = &search->request.options->target;
    if (sequence->kind != CP_FLOAT ||
        !(sequence->bits == 32 ? target->has_float_unit : target->has_double_unit))
        return;
    offer_conversion(search, CP_INTEGER_TO_FLOAT);
    if (sequence->bits == 64)
        offer_conversion(search, CP_WIDEN_FLOAT);
}
