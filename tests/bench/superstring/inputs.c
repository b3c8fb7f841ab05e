#include "tests/bench/superstring/inputs.h"

#include "core/support/hash.h"
#include "tool/system/files.h"

#include <stdio.h>
#include <string.h>

enum { PERIODS = 7 };

bool samples_read(const char *folder, Sample samples[SAMPLE_COUNT])
{
    static const struct {
        const char *name;
        uint32_t unit;
    } files[SAMPLE_COUNT] = {
        {"font32", 2}, {"font24", 2}, {"category", 1}, {"upper_offset", 4}, {"yy_nxt", 2}};
    Arena arena = {0};
    bool read = true;
    for (size_t i = 0; read && i < SAMPLE_COUNT; i++) {
        const char *path = path_join(&arena, folder, files[i].name);
        samples[i] = (Sample){.unit = files[i].unit};
        read = file_read(path, &samples[i].bytes);
        if (!read)
            perror(path);
    }
    cp_arena_free(&arena);
    return read;
}

static void fill(uint8_t *bytes, size_t size, Content content, const Sample *sample, uint64_t *seed)
{
    if (content == REAL) {
        const size_t first = random_below(seed, (sample->bytes.count - size) / sample->unit);
        memcpy(bytes, sample->bytes.items + first * sample->unit, size);
    } else if (content == PERIODIC) {
        const size_t period = 2 + random_below(seed, PERIODS);
        const size_t phase = random_below(seed, period);
        for (size_t i = 0; i < size; i++)
            bytes[i] = (i + phase) % period == 0;
    } else if (content == RANDOM) {
        for (size_t i = 0; i < size; i++)
            bytes[i] = (uint8_t)random_below(seed, 256);
    }
}

/* Sizes lie between a half and one and a half times the mean of what is left to make. A shape of
 * few pieces takes them from the same draws at every scale, so that only their length grows. */
static size_t draw_size(size_t bytes_left, size_t pieces_left, uint32_t unit, uint64_t *seed)
{
    const double mean = (double)bytes_left / (double)pieces_left;
    const double share = 0.5 + (double)random_below(seed, 1000) / 1000;
    const size_t units = (size_t)(mean * share / unit + 0.5);
    return LESSER(pieces_left > 1 ? GREATER(units, 1) : SIZE_MAX, bytes_left / unit) * unit;
}

Input input_make(const Shape *shape, const Sample samples[SAMPLE_COUNT])
{
    Input input = {NEW(uint8_t, shape->bytes), 0, NEW(CpPiece, shape->pieces), shape->pieces};
    uint64_t size_seed = 1;
    uint64_t content_seed = 2;
    for (size_t i = 0; i < input.count; i++) {
        const Sample *sample = &samples[i % SAMPLE_COUNT];
        const uint32_t unit = shape->content == REAL ? sample->unit : 1;
        const size_t size = draw_size(shape->bytes - input.size, input.count - i, unit, &size_seed);
        fill(input.bytes + input.size, size, shape->content, sample, &content_seed);
        input.pieces[i] = (CpPiece){input.bytes + input.size, size, shape->aligned ? unit : 1,
                                    shape->reversible ? unit : 0};
        input.size += size;
    }
    return input;
}

void input_free(Input *input)
{
    free(input->bytes);
    free(input->pieces);
}
