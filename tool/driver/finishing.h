/* What a link needs of a verified rewrite, beyond the object that was measured. */
#ifndef CONSTPACK_DRIVER_FINISHING_H
#define CONSTPACK_DRIVER_FINISHING_H

#include "tool/driver/job.h"

/* Both give an error message of whole lines, or NULL. */

/* Compiles each rewrite of an object for LTO once more, with -flto, over its scratch object. */
const char *compile_for_lto(Job *job, Arena *arena);
/* Writes each rewritten unit under the folder, for review: as a .c file, or as a .i file where the
 * edits cannot be carried back to the source. */
const char *keep_sources(const Job *job, const char *folder, Arena *arena);

#endif
