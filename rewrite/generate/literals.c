#include "rewrite/generate/literals.h"

#include "core/support/bits.h"
#include "core/support/float_bits.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

enum { VALUES_PER_LINE = 8 };

static void add_float(Text *text, unsigned bits, uint64_t pattern)
{
    const double value = float_from_bits(pattern, bits);
    if (!isfinite(value)) {
        text_add(text, isnan(value) ? "NAN" : value < 0 ? "-INFINITY" : "INFINITY");
        return;
    }
    const size_t start = text->count;
    text_printf(text, "%.*g", bits == 32 ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG, value);
    text_add(text, strpbrk(text->items + start, ".e") ? "" : ".0");
    text_add(text, bits == 32 ? "f" : "");
}

static void add_literal(Text *text, const ElementType *type, uint64_t pattern)
{
    const unsigned bits = 8 * type->bytes;
    if (type->kind == CP_FLOAT)
        add_float(text, bits, pattern);
    else if (type->kind == CP_UNSIGNED)
        text_printf(text, "%" PRIu64 "%s", pattern, pattern > INT32_MAX ? "u" : "");
    else if (bits >= 32 && pattern == sign_bit(bits)) /* its magnitude is no signed constant */
        text_printf(text, "-%" PRIu64 " - 1", pattern - 1);
    else
        text_printf(text, "%" PRId64, (int64_t)sign_extend(pattern, bits));
}

static void start_line(Text *text, unsigned depth)
{
    text_printf(text, "\n%*s", (int)(4 * depth), "");
}

void add_initializer(Text *text, const ElementType *type, const Branch *branch, unsigned depth)
{
    const size_t per_line = branch->values ? VALUES_PER_LINE : 1;
    const bool wraps = branch->children || branch->count > per_line;
    text_add(text, branch->count ? "{" : "{0");
    for (size_t i = 0; i < branch->count; i++) {
        text_add(text, i ? "," : "");
        if (wraps && i % per_line == 0)
            start_line(text, depth + 1);
        else if (i)
            text_add(text, " ");
        if (branch->children)
            add_initializer(text, type, &branch->children[i], depth + 1);
        else if (branch->values)
            add_literal(text, type, branch->values[i]);
    }
    if (wraps)
        start_line(text, depth);
    text_add(text, "}");
}

bool needs_math_header(const ElementType *type, const Branch *branch)
{
    for (size_t i = 0; type->kind == CP_FLOAT && i < branch->count; i++)
        if (branch->values ? !isfinite(float_from_bits(branch->values[i], 8 * type->bytes))
                           : needs_math_header(type, &branch->children[i]))
            return true;
    return false;
}
