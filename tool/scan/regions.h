/* Finds the loops, branches and calls of a function, for tool/select/heat.h. */
#ifndef CONSTPACK_SCAN_REGIONS_H
#define CONSTPACK_SCAN_REGIONS_H

#include "tool/scan/walk/scanner.h"

/* For the definition that is being walked. It adds no node and no constraint. */
void add_regions(Scanner *scanner);

#endif
