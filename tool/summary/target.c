#include "tool/summary/target.h"

/* An offset must fit an int. With 16 bits, so must the handle, which is written as a constant. */
bool handles_fit(const DataModel *model, uint64_t base, uint64_t bytes)
{
    uint64_t signed_limit = UINT64_C(1) << (model->int_bits - 1);
    return bytes < signed_limit &&
           base + bytes < (model->int_bits > 16 ? 2 * signed_limit : signed_limit);
}

const char *integer_type(const DataModel *model, unsigned bits, bool is_signed)
{
    if (bits == model->int_bits)
        return is_signed ? "int" : "unsigned";
    if (bits == 8)
        return is_signed ? "signed char" : "unsigned char";
    if (bits == 16)
        return is_signed ? "short" : "unsigned short";
    if (bits == model->long_bits)
        return is_signed ? "long" : "unsigned long";
    return is_signed ? "long long" : "unsigned long long";
}
