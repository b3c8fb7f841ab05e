/* The link of the packed objects, and all checks on it. */
#ifndef CONSTPACK_LINK_RELINK_H
#define CONSTPACK_LINK_RELINK_H

#include "tool/link/program.h"

typedef enum {
    RELINK_NO_GAIN,  /* nothing was packed, or the image is no smaller */
    RELINK_CHECKED,  /* the image in the mirror may be delivered */
    RELINK_OVERFLOWS /* as the plain one does */
} RelinkOutcome;

typedef struct {
    RelinkOutcome outcome;
    Trial last;    /* with the messages and the image of the user's own words */
    Trial checked; /* if those words needed a link of their own: the one before, with all symbols */
    size_t missing_bytes; /* if it overflows; 0 if the linker does not say */
} Relink;

/* Gives the cause if the link or a check fails. Either way, release with relink_free. */
const char *relink(Relink *result, Survey *survey, const Program *program,
                   const PackOptions *options);
void relink_free(Relink *result);

#endif
