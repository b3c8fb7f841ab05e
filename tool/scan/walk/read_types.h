/* The type that a reader returns, and the scalars of which it is made. */
#ifndef CONSTPACK_SCAN_WALK_READ_TYPES_H
#define CONSTPACK_SCAN_WALK_READ_TYPES_H

#include "tool/scan/walk/places.h"

/* Sets the read's type and leaves. False if no reader can give such a value. */
bool describe_value(Scanner *scanner, const Place *place, Read *read);

/* For Read.layout_claim, once the value is described. */
Name claim_layout(Scanner *scanner, const Place *place, const Read *read);

#endif
