/* Static assertions that fail once a packed table no longer matches its original text. */
#ifndef CONSTPACK_SOURCE_GUARDS_H
#define CONSTPACK_SOURCE_GUARDS_H

#include "core/support/text.h"

/* Stands for one element of the table in a condition on its type. */
#define GUARDED_ELEMENT "@"

/* Whole lines. `values` are conditions, and `definitions` are macros from their names on. */
void add_guards(Text *out, const char *table, const Words *values, const Words *definitions);
/* One declaration, with no line end. */
void add_type_guard(Text *out, const char *table, const char *condition, const char *element);

#endif
