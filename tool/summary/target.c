#include "tool/summary/target.h"

/* Not 0, which is NULL, and past the first page, in which gcc reports bounds. */
uint64_t handle_base(const DataModel *model)
{
    return model->pointer_bits > 16 ? 0x10000 : 0x1000;
}

bool handles_fit(const DataModel *model, uint64_t bytes)
{
    return bytes < (UINT64_C(1) << (model->int_bits - 1)) - handle_base(model);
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
