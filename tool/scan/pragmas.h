/* Pragmas that send the definitions after them to other sections. */
#ifndef CONSTPACK_SCAN_PRAGMAS_H
#define CONSTPACK_SCAN_PRAGMAS_H

#include "tool/source/preprocessed.h"

/* A zeroed one stands at the start of the file. */
typedef struct {
    uint32_t next_token;
    bool moves_code;
    unsigned moved_data; /* a bit for each kind of data section */
    bool is_unknown;     /* a pragma that is not understood may move anything */
} SectionPragmas;

/* Takes in the pragmas before the token `end`. */
void follow_section_pragmas(SectionPragmas *state, const Preprocessed *code, uint32_t end);

#endif
