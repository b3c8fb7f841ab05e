/* Where libclang believes each field of an array's struct to lie, for the compiler to confirm. */
#ifndef CONSTPACK_SCAN_WALK_LAYOUT_H
#define CONSTPACK_SCAN_WALK_LAYOUT_H

#include "tool/scan/walk/scanner.h"

/* Adds to Summary.fields. */
Slice list_field_layouts(Scanner *scanner, CXType record);

#endif
