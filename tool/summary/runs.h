/* What the C library reads through an argument is a run of bytes. It is rewritten as a read like
 * any other, in one of two ways:
 *
 *     memcpy(to, p, n)    packed_t_at_memcpy(to, p, n)     a loop over the router
 *     puts(p)             puts(packed_t_text_at((p), 0))   the router finds a real copy of the text
 *
 * A scan does not know which tables a pointer leads to. So it lists every read that would do, the
 * best first, and the analysis takes the first that suits them. */
#ifndef CONSTPACK_SUMMARY_RUNS_H
#define CONSTPACK_SUMMARY_RUNS_H

#include "tool/summary/summary.h"

/* The symbol of the function, or NULL if no read can stand for the use. */
const char *function_of_runs(const Summary *summary, const Use *use);

/* Whether a loop over that read finds only whole items in the array. `shift` is that of the items.
 */
bool loop_suits(const Read *read, Shift shift, const Array *array);

/* The same offsets and more, on a grid that the array's rows share. */
Shift on_grid_of_rows(Shift shift, const Array *array);
/* How many characters the read finds at that offset, short of a zero or the end of the array. */
size_t text_length(const Read *read, const Array *array, const uint8_t *bytes, uint64_t offset);
/* False if the strings at those offsets overlap too much to be worth listing. */
bool text_suits(const Read *read, Shift shift, const Array *array, const uint8_t *bytes);

#endif
