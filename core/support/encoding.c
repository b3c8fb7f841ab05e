#include "core/support/encoding.h"

#include <string.h>

size_t byte_order_mark_size(const char *text, size_t size)
{
    return size >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

const char *wide_encoding_of(const char *text, size_t size)
{
    if (size < 2)
        return NULL;
    if (size >= 4 && !text[0] && !text[1])
        return "UTF-32BE";
    if (size >= 4 && !text[2] && !text[3])
        return "UTF-32LE";
    if (!text[0] || memcmp(text, "\xfe\xff", 2) == 0)
        return "UTF-16BE";
    return !text[1] || memcmp(text, "\xff\xfe", 2) == 0 ? "UTF-16LE" : NULL;
}
