/* Outputs that appear whole or not at all. Functions that return false leave the cause in errno. */
#ifndef CONSTPACK_SYSTEM_OUTPUT_H
#define CONSTPACK_SYSTEM_OUTPUT_H

#include "core/support/text.h"

/* Writes beside `path`, then renames. A link is followed; a device or pipe is simply written. */
bool file_replace(const char *path, const void *bytes, size_t size);

/* Copies a finished file with its mode, as a linker would make it: a link at `to` is replaced. */
bool file_install(const char *from, const char *to);

typedef struct {
    const char *from;
    const char *to; /* within the folder */
} FileCopy;

/* Makes all the copies or none, and the folders that they need. Runs into one folder take turns.
 * On failure `*culprit` is the path at fault. */
bool folder_fill(const char *folder, const FileCopy *copies, size_t count, const char **culprit);

#endif
