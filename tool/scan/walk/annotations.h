/* The comments that steer an array: `constpack: keep`, `readonly`, `rows` and `lossy=N`. */
#ifndef CONSTPACK_SCAN_WALK_ANNOTATIONS_H
#define CONSTPACK_SCAN_WALK_ANNOTATIONS_H

#include "tool/source/trace.h"
#include "tool/summary/summary.h"

/* Both give the reason to leave the array alone, or NULL. */
const char *parse_annotations(Spelling comments, Annotations *annotations);
const char *read_annotations(const Trace *trace, const DeclarationSite *site,
                             Annotations *annotations);

#endif
