/* Temporary: stands in until the core defines cp_method_name. */
#include "core/constpack.h"

__attribute__((weak)) const char *cp_method_name(unsigned method)
{
    static const char *const names[] = {"subarray", "overlap", "rows",    "split",
                                        "narrow",   "fields",  "reverse", "map"};
    for (unsigned i = 0; i < 8; i++)
        if (method == 1U << i)
            return names[i];
    return NULL;
}
