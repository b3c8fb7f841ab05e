/* The values of options. Each parser gives false for a bad value, and then sets nothing. */
#ifndef CONSTPACK_CLI_VALUES_H
#define CONSTPACK_CLI_VALUES_H

#include "tool/select/options.h"

/* What each parser wants, to end the sentence "--option takes ...". */
#define EXPECTED_TIE "first, last or random"
#define EXPECTED_SEED "a whole number below 2^64"
#define EXPECTED_METHODS "a list of subarray, overlap, rows, split, narrow, fields, reverse and map"
#define EXPECTED_LOSSY "GLOB:THRESHOLD, with a threshold of 0 or more"
#define EXPECTED_ADDRESS "a multiple of 0x1000, from 0x1000 to 0xfffff000"
#define EXPECTED_IDENTIFIER "a C identifier that is no keyword"

/* Decimal digits only. */
bool parse_number(const char *text, uint64_t least, uint64_t most, uint64_t *number);
/* The position of `text` among the space-separated `choices`. */
bool parse_choice(const char *text, const char *choices, unsigned *position);
/* Decimal, or hexadecimal after 0x. */
bool parse_page_address(const char *text, uint32_t *address);
bool parse_tie(const char *text, CpTie *tie);
bool parse_seed(const char *text, uint64_t *seed);
bool parse_methods(const char *text, unsigned *methods);
/* The glob is copied to the arena. */
bool parse_lossy_rule(const char *text, Arena *arena, LossyRule *rule);
/* Keywords of C89 to C23 are not identifiers. */
bool is_c_identifier(const char *text);

#endif
