/* Where libclang believes each field of an array's struct to lie, for the compiler to confirm. */
#ifndef CONSTPACK_LAYOUT_H
#define CONSTPACK_LAYOUT_H

#include "tool/scan/scanner.h"

/* Adds to Facts.fields. */
Slice list_field_layouts(Scanner *scanner, CXType record);

#endif
