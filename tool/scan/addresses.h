/* The addresses in a table, which its bytes leave to the linker. */
#ifndef CONSTPACK_SCAN_ADDRESSES_H
#define CONSTPACK_SCAN_ADDRESSES_H

#include "tool/object/object.h"
#include "tool/summary/summary.h"

/* By section: whether it is code, or one variable. In any other, the end of one variable and the
 * start of the next are the same address only until either moves. Release it with free. */
bool *find_simple_sections(const Object *object);
/* Lists those of the array that `symbol` holds. False unless each fills one whole pointer. */
bool take_addresses(Summary *summary, Array *array, const Object *object, const Symbol *symbol,
                    const bool *is_simple);

#endif
