/* An object from a partial link has the snapshots of its parts, in their order. Compiled and joined
 * again, they must give that object. They are then units like any other. */
#ifndef CONSTPACK_LINK_PARTS_H
#define CONSTPACK_LINK_PARTS_H

#include "tool/link/survey.h"
#include "tool/select/options.h"

/* Adds the parts to the link's objects. An object that they do not give stays outside code. */
void split_joined_objects(Survey *survey, const PackOptions *options);
/* Joins objects as the parts of `whole` were joined. Gives the cause of a failure. */
const char *join_parts(const Survey *survey, const LinkObject *whole, const Bytes *parts,
                       Text *joined);
/* Whether this is a partial link that a later link can take apart. That one sees more, so the
 * packing is left to it. */
bool can_be_split_later(Survey *survey, const PackOptions *options);

#endif
