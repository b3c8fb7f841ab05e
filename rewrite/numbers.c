#include "rewrite/numbers.h"

/* Not printf: pools have millions of units. */
static void add_hex(Text *text, uint64_t value, unsigned digits)
{
    char spelled[sizeof " 0x" + 16] = " 0x";
    for (unsigned i = 0; i < digits; i++)
        spelled[3 + i] = "0123456789abcdef"[value >> (4 * (digits - 1 - i)) & 15];
    spelled[3 + digits] = ',';
    text_append(text, spelled, digits + 4);
}

void add_number_lines(Text *text, const uint64_t *values, size_t count, unsigned bits)
{
    size_t per_line = bits == 8 ? 16 : bits == 64 ? 4 : 8;
    for (size_t i = 0; i < count; i++) {
        if (i % per_line == 0)
            text_add(text, "   ");
        add_hex(text, values[i], bits / 4);
        if (i % per_line == per_line - 1 || i == count - 1)
            text_add(text, "\n");
    }
}
