/* Some builds link an image, generate code from its addresses, and link again with that. They rely
 * on those addresses staying the same. Packing may break that, since the generated tables are
 * packed too. So a link that has an earlier image's addresses built in is held to them. */
#ifndef CONSTPACK_LINK_PASSES_H
#define CONSTPACK_LINK_PASSES_H

#include "tool/link/history.h"

/* It borrows from the history. */
typedef struct {
    const PastLink *link;    /* NULL if this link follows none */
    VECTOR(Placing) carried; /* those of its addresses that this link has as numbers */
    bool is_in_doubt;        /* all of those numbers may be there by chance */
} EarlierPass;

/* Release `carried`. */
EarlierPass find_earlier_pass(const History *history, const Survey *survey);
/* Describes a carried address whose symbol the image has elsewhere, or gives NULL. */
const char *find_broken_address(const EarlierPass *pass, const Object *image, Arena *arena);
/* Makes outside code of the objects that the earlier pass did not have. */
void leave_new_objects_alone(const EarlierPass *pass, Survey *survey);

#endif
