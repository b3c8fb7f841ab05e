/* How a text file was saved, as its first bytes tell. */
#ifndef CONSTPACK_CORE_SUPPORT_ENCODING_H
#define CONSTPACK_CORE_SUPPORT_ENCODING_H

#include <stddef.h>

/* The size of the UTF-8 byte-order mark that the text starts with, or 0. */
size_t byte_order_mark_size(const char *text, size_t size);

/* iconv's name for UTF-16 or UTF-32; NULL for any encoding that extends ASCII. The text is taken
 * to start with a mark or with ASCII, as C, JSON and command lines do. */
const char *wide_encoding_of(const char *text, size_t size);

#endif
