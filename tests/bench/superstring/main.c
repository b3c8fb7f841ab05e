/* Times cp_superstring beside zlib, and prints its memory and its gap to a lower bound.
 *
 *   superstring_bench SAMPLES-FOLDER [NAME-PREFIX]
 *
 * A figure that misses its target is marked with "!", and the exit status is then 1.
 */
#include "tests/bench/superstring/bound.h"
#include "tests/bench/superstring/heap.h"

#include <math.h>
#include <stdio.h>
#include <time.h>
#include <zlib.h>

#define MAX_TIME_OVER_ZLIB 2.0
#define MAX_GROWTH 15.0
#define MAX_HEAP_PER_BYTE 40.0
#define MAX_GAP_PERCENT 1.0

/* Two things that are compared take turns, so that both meet the same load on the machine. A figure
 * is the median of the rounds, and in each round a thing repeats for at least so many seconds. */
enum { ROUNDS = 5 };
#define MIN_SECONDS 0.03

enum { C_PIECES = 3551, C_BYTES = 87896 };

#define AT_THREE_SCALES(name, ...)                                                                 \
    {name, .pieces = C_PIECES, .bytes = C_BYTES, __VA_ARGS__},                                     \
        {name " x10", .pieces = 10UL * C_PIECES, .bytes = 10UL * C_BYTES, .grows = true,           \
         __VA_ARGS__},                                                                             \
    {                                                                                              \
        name " x100", .pieces = 100UL * C_PIECES, .bytes = 100UL * C_BYTES, .grows = true,         \
            __VA_ARGS__                                                                            \
    }

static const Shape shapes[] = {
    {"B", REAL, 228, .bytes = 8084},
    {"D", REAL, 2046, .bytes = 151316},
    AT_THREE_SCALES("C", .content = REAL),
    AT_THREE_SCALES("aligned", .content = REAL, .aligned = true),
    AT_THREE_SCALES("reversible", .content = REAL, .aligned = true, .reversible = true),
    AT_THREE_SCALES("zeros", .content = ZEROS),
    AT_THREE_SCALES("periodic", .content = PERIODIC),
    AT_THREE_SCALES("random", .content = RANDOM),
    {"tiny", RANDOM, 100000, .bytes = 400000},
    {"tiny x10", RANDOM, 1000000, 4000000, .grows = true},
    {"huge", RANDOM, 4, .bytes = 3200000},
    {"huge x10", RANDOM, 4, 32000000, .grows = true},
    {"huge periodic", PERIODIC, 4, .bytes = 3200000},
    {"huge periodic x10", PERIODIC, 4, 32000000, .grows = true},
};

typedef size_t Packer(const Input *input);

static size_t superstring_size(const Input *input, unsigned effort)
{
    const CpSearch search = {.methods = CP_ALL_METHODS, .effort = effort};
    CpPlace *places = NEW(CpPlace, input->count);
    uint8_t *bytes = NULL;
    size_t size = 0;
    if (cp_superstring(input->pieces, input->count, &search, places, &bytes, &size) != CP_OK)
        abort();
    free(bytes);
    free(places);
    return size;
}

static size_t greedy_size(const Input *input)
{
    return superstring_size(input, 0);
}

static size_t zlib_size(const Input *input)
{
    uLongf size = compressBound(input->size);
    Bytef *bytes = cp_reallocate(NULL, size, 1);
    if (compress2(bytes, &size, input->bytes, input->size, Z_BEST_COMPRESSION) != Z_OK)
        abort();
    free(bytes);
    return size;
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double milliseconds_of(Packer *pack, const Input *input)
{
    const double start = cpu_seconds();
    int runs = 0;
    for (; cpu_seconds() - start < MIN_SECONDS; runs++)
        pack(input);
    return (cpu_seconds() - start) * 1e3 / runs;
}

static int compare_figures(const void *a, const void *b)
{
    return ORDER(*(const double *)a, *(const double *)b);
}

static double median(double figures[ROUNDS])
{
    qsort(figures, ROUNDS, sizeof *figures, compare_figures);
    return figures[ROUNDS / 2];
}

/* A NaN stands for a figure that does not apply. Returns 1 for a miss. */
static int print_figure(double figure, double target)
{
    if (isnan(figure))
        printf("%9s ", "-");
    else
        printf("%9.2f%c", figure, figure > target ? '!' : ' ');
    return figure > target;
}

static double gap_percent(size_t size, size_t bound)
{
    return bound ? 100 * ((double)size / (double)bound - 1) : NAN;
}

static int print_quality(const Shape *shape, const Input *input, size_t greedy)
{
    const double start = cpu_seconds();
    const size_t best = superstring_size(input, CP_FULL_EFFORT);
    const double seconds = cpu_seconds() - start;
    const Bounds bounds =
        shape->content == REAL && !shape->aligned ? lower_bounds(input) : (Bounds){0};
    printf("%9zu %9zu ", greedy, best);
    print_figure(seconds * 1e3, INFINITY);
    const int misses = print_figure(gap_percent(best, bounds.cycle_cover), MAX_GAP_PERCENT);
    return misses + print_figure(gap_percent(best, bounds.connected), MAX_GAP_PERCENT);
}

static int print_times(const Shape *shape, const Input *input, const Sample *samples)
{
    Input smaller = shape->grows ? input_make(shape - 1, samples) : (Input){0};
    double times[ROUNDS];
    double over_zlib[ROUNDS];
    double growth[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        const double zlib = shape->content == REAL ? milliseconds_of(zlib_size, input) : NAN;
        times[round] = milliseconds_of(greedy_size, input);
        over_zlib[round] = times[round] / zlib;
        growth[round] = shape->grows ? times[round] / milliseconds_of(greedy_size, &smaller) : NAN;
    }
    input_free(&smaller);
    print_figure(median(times), INFINITY);
    const int misses = print_figure(median(over_zlib), MAX_TIME_OVER_ZLIB);
    return misses + print_figure(median(growth), MAX_GROWTH);
}

/* Returns the number of misses. */
static int run_shape(const Shape *shape, const Sample *samples)
{
    Input input = input_make(shape, samples);
    heap_start_counting();
    const size_t greedy = greedy_size(&input);
    const size_t heap = heap_stop_counting();
    printf("%-18s%8zu %9zu ", shape->name, input.count, input.size);
    int misses = print_times(shape, &input, samples);
    misses += print_figure((double)heap / (double)input.size, MAX_HEAP_PER_BYTE);
    misses += print_quality(shape, &input, greedy);
    putchar('\n');
    fflush(stdout);
    input_free(&input);
    return misses;
}

int main(int argc, char **argv)
{
    if (argc < 2 || argc > 3) {
        fputs("usage: superstring_bench SAMPLES-FOLDER [NAME-PREFIX]\n", stderr);
        return 2;
    }
    Sample samples[SAMPLE_COUNT];
    if (!samples_read(argv[1], samples))
        return 1;
    printf("%-18s%8s %9s %9s %9s %9s %9s %9s %9s %9s %9s %9s\n", "input", "pieces", "bytes", "ms",
           "/ zlib", "growth", "heap/byte", "greedy", "full", "full ms", "cover %", "bound %");
    int misses = 0;
    for (const Shape *shape = shapes; shape < shapes + COUNT_OF(shapes); shape++) {
        if (argc == 2 || starts_with(shape->name, argv[2]))
            misses += run_shape(shape, samples);
    }
    printf("Targets: %g times zlib, growth %g, heap %g per byte, gap %g%%. Missed: %d\n",
           MAX_TIME_OVER_ZLIB, MAX_GROWTH, MAX_HEAP_PER_BYTE, MAX_GAP_PERCENT, misses);
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        RELEASE(samples[i].bytes);
    return misses != 0;
}
