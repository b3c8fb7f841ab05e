/* What the user is told of a link: a note, the report and the log. */
#ifndef CONSTPACK_LINK_TELLING_H
#define CONSTPACK_LINK_TELLING_H

#include "tool/cli/options.h"
#include "tool/link/relink.h"

bool wants_report(const Options *options);
/* `cause` is why the packed image was given up, or NULL. `is_linked` is false if no image was made.
 */
void tell_of_link(Options *options, Survey *survey, Program *program, const Relink *packed,
                  const char *cause, bool is_linked);
/* For a link that gives no report: the last one's would speak of an image that is gone. */
void forget_old_report(const Options *options);

#endif
