/* The benchmark's sets of pieces. They are seeded, so every run sees the same. */
#ifndef CONSTPACK_BENCH_INPUTS_H
#define CONSTPACK_BENCH_INPUTS_H

#include "core/constpack.h"
#include "core/support/text.h"

enum { SAMPLE_COUNT = 5 };

typedef struct {
    Text bytes;
    uint32_t unit;
} Sample;

typedef enum {
    REAL, /* cut from the samples at random */
    ZEROS,
    PERIODIC, /* from a few short periods */
    RANDOM
} Content;

typedef struct {
    const char *name;
    Content content;
    size_t pieces, bytes;
    bool grows;   /* the shape before it has a tenth of its bytes */
    bool aligned; /* each piece keeps its element's alignment */
    bool reversible;
} Shape;

typedef struct {
    uint8_t *bytes; /* all pieces, end to end */
    size_t size;
    CpPiece *pieces;
    size_t count;
} Input;

/* Reads what samples.py wrote. On failure it says why, and returns false. */
bool samples_read(const char *folder, Sample samples[SAMPLE_COUNT]);

Input input_make(const Shape *shape, const Sample samples[SAMPLE_COUNT]);
void input_free(Input *input);

#endif
