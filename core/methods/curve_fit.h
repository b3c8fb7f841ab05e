/* Fits a line or a parabola to each block of a sequence. With x counted from the block's start:
 *
 *   level + (slope + bend * x) * x
 *
 * All three are fixed-point numbers in one word, so that one load fetches them. The level is the
 * low 32 bits. The bend, and the slope above it, fill the high half of a word of 64 bits. In one
 * of 32 they lie in the level's fraction, where they do little harm. */
#ifndef CONSTPACK_METHODS_CURVE_FIT_H
#define CONSTPACK_METHODS_CURVE_FIT_H

#include "core/methods/encoding.h"

typedef struct {
    size_t block;       /* a power of two */
    unsigned word_bits; /* 32 or 64 */
    bool is_bent;
    size_t first, end; /* the values that must fit; any others are a steep end, as near a pole */
    /* By block, or NULL: it need not fit either. The lowest bit of each word is then left clear. */
    const bool *is_rough;

    /* Set by cp_fit_curve. */
    unsigned slope_bits, bend_bits;
    unsigned level_point, slope_point, bend_point; /* the bits after the point */
} CurveShape;

/* Whether most second differences are well below the first. */
bool cp_is_smooth(const Search *search);

/* The bits that the values take as signed numbers, with room for a curve to dip below them. */
unsigned cp_curve_value_bits(const Sequence *sequence, const Range *range);

/* Fills a word for each block, and what each value lies above its curve. False if the word has no
 * room for the shape, or if a value that must fit leaves more than `most_bits`. */
bool cp_fit_curve(const Sequence *sequence, const Range *range, unsigned most_bits,
                  CurveShape *shape, uint64_t *words, uint64_t *rest);

/* The steps that give the height of the curve of `word` at the index, in 32 bits. */
Step cp_point_on_curve(Builder *builder, const CurveShape *shape, Step word, Step index);

#endif
