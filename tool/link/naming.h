/* How the command names each file of the link, which decides whether a mirror can replace it. */
#ifndef CONSTPACK_LINK_NAMING_H
#define CONSTPACK_LINK_NAMING_H

#include "tool/link/inputs.h"

/* The folder that the word gives with -L, or NULL. */
const char *library_folder(const LinkWords *words, size_t position);
/* Fills in each file's words and thin archive, and whether it is fixed. */
void find_names(LinkInputs *inputs, const InputSources *sources);

#endif
