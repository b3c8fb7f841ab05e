/* Asks the user's compiler what its object does not tell: which bytes belong to an array whose
 * symbol is in doubt, and whether it lays out a struct as libclang does. The answers are variables
 * in sections of their own, in a copy of the file without the functions that need none. */
#ifndef CONSTPACK_SCAN_PROBE_H
#define CONSTPACK_SCAN_PROBE_H

#include "core/support/adjacency.h"
#include "tool/source/preprocessed.h"
#include "tool/summary/unit.h"

typedef struct {
    const Summary *summary;
    Numbers for_bytes, for_layout; /* arrays */
    Object object;                 /* empty if the copy did not compile */
} Probe;

void probe_compile(Probe *probe, const Unit *unit, const Preprocessed *code);
/* NULL if they are not known. */
const uint8_t *probed_bytes(const Probe *probe, uint32_t array);
/* The section of the probe's object that holds just that array, with any addresses; or 0. */
uint32_t probed_section(const Probe *probe, uint32_t array);
bool probed_layout_agrees(const Probe *probe, uint32_t array);
void probe_free(Probe *probe);

#endif
