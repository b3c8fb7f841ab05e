/* A JSON file, in whichever Unicode encoding it was saved. */
#ifndef CONSTPACK_GENERATE_DOCUMENT_H
#define CONSTPACK_GENERATE_DOCUMENT_H

#include <jansson.h>

/* Reads `path`, or standard input for "-". Numbers that jansson cannot hold come back as
 * strings. On failure it says why and where, and gives NULL. */
json_t *document_load(const char *path);

#endif
