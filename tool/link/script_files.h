#ifndef CONSTPACK_LINK_SCRIPT_FILES_H
#define CONSTPACK_LINK_SCRIPT_FILES_H

#include "tool/link/script.h"

bool is_text_file(const char *path);
/* Parses each script that the linker's words name, and those that these name in turn. Gives the
 * cause if one cannot be found. */
const char *read_scripts(Script *script, const Words *linker_words);
/* The same for a file that the linker was seen to read, if that is text and is not yet known. */
const char *read_script_if_new(Script *script, const char *path);

#endif
