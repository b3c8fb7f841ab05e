/* What the forms of the report share: order, sentences, and safe text. */
#ifndef CONSTPACK_REPORT_WORDING_H
#define CONSTPACK_REPORT_WORDING_H

#include "tool/report/report.h"

typedef VECTOR(const ArrayReport *) Ranking;

/* The packed arrays by what they save, then the others by what they could save. Arrays of little
 * consequence are left out unless `wants_all`; gives how many. */
size_t rank_arrays(const Report *report, bool wants_all, Ranking *ranking);
size_t array_saving(const ArrayReport *array);

const char *access_name(Access access);
/* "narrow, split; 1 extra load", with any RAM freed and lossy error. */
void add_how_packed(Text *text, const ArrayReport *array);
/* One sentence that starts with the array's name. */
void add_outcome(Text *text, const ArrayReport *array);
/* "9000 -> 6000 bytes, 3000 saved (33.3%)" */
void add_flash_change(Text *text, size_t before, size_t after);

/* Adds up to `size` bytes of `string` as valid UTF-8, with U+FFFD for what is not. With
 * `is_displayed`, control characters other than tab go the same way. */
void add_as_utf8(Text *text, const char *string, size_t size, bool is_displayed);
/* How many characters add_as_utf8 makes of those bytes. */
size_t count_characters(const char *string, size_t size);

/* The part of a source line to show, split at the location's column. */
typedef struct {
    Text before, after;
} Excerpt;

Excerpt excerpt_of(const Location *location);
void excerpt_free(Excerpt *excerpt);

#endif
