/* The stored form of a summary, in which it leaves the worker that made it. */
#ifndef CONSTPACK_SUMMARY_STORED_H
#define CONSTPACK_SUMMARY_STORED_H

#include "core/support/codec.h"
#include "tool/summary/summary.h"

/* Raise it with every change to the form or to the meaning of a field. */
enum { SUMMARY_VERSION = 24 };

void summary_store(const Summary *summary, Text *out);
/* Gives the cause if the bytes are damaged or of another version; the summary is then empty.
 * Otherwise every name, node, slice and token in it is in range. */
const char *summary_load(Summary *summary, const void *bytes, size_t size);
/* The form without its seal. When reading, the summary must be zeroed. */
void code_summary(Codec *codec, Summary *summary);

#endif
