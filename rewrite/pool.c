#include "rewrite/pool.h"

#include "rewrite/numbers.h"

#include <string.h>

const char *extension_prefix(const char *code)
{
    bool is_c99 = strstr(code, "long long") || strstr(code, "_Bool") || strstr(code, "ull");
    return is_c99 ? "__extension__ " : "";
}

static void add_pool_head(Text *out, const DataModel *model, const Pool *pool, const char *storage)
{
    const CpPool *contents = pool->contents;
    const char *unit = integer_type(model, contents->unit_bits, false);
    if (pool->role == FIELD_ADDRESS) {
        text_printf(out, "%sconst void *const %s[%zu]", storage, pool->name, contents->count);
        return;
    }
    text_printf(out, "%s%s%s%s", extension_prefix(unit), storage,
                pool->role == FIELD_WRITTEN ? "" : "const ",
                pool->space == SPACE_FLASH ? "__flash " : "");
    if (pool->holds_any_type)
        text_printf(out, "union {\n    %s cp_units[%zu];\n    unsigned char cp_bytes[%zu];\n} %s",
                    unit, contents->count, contents->count * contents->unit_bits / 8, pool->name);
    else
        text_printf(out, "%s %s[%zu]", unit, pool->name, contents->count);
}

static void add_pool_attributes(Text *out, const Pool *pool)
{
    text_printf(out, " __attribute__((%s", pool->is_named_in_asm ? "__used__" : "__unused__");
    if (pool->contents->align_units > 1 || pool->holds_any_type)
        text_printf(out, ", __aligned__(%u)",
                    pool->contents->align_units * pool->contents->unit_bits / 8);
    if (pool->space == SPACE_PROGMEM)
        text_add(out, ", __progmem__");
    text_add(out, "))");
}

void add_pool_declaration(Text *out, const DataModel *model, const Pool *pool)
{
    add_pool_head(out, model, pool, "extern ");
    text_add(out, " __attribute__((__visibility__(\"hidden\")));\n");
}

void add_address_list(Text *out, const Pool *pool, const Words *addresses)
{
    text_printf(out, " __extension__ %s__typeof__(%s) %s = {", pool->is_exported ? "" : "static ",
                pool->name, pool->name);
    EACH(address, *addresses)
        text_printf(out, " (const void *)%s,", *address);
    text_add(out, " };");
}

void add_pool_definition(Text *out, const DataModel *model, const Pool *pool, const char *users)
{
    static const char *const contents[] = {[FIELD_NUMBER] = "Values of",
                                           [FIELD_ADDRESS] = "The addresses in one field of",
                                           [FIELD_TEXT] = "The strings in one field of",
                                           [FIELD_WRITTEN] = "The field that is written in"};
    text_printf(out, "/* %s ", pool->is_index ? "An index for" : contents[pool->role]);
    text_add_in_comment(out, users);
    text_add(out, ". */\n");
    if (pool->role == FIELD_ADDRESS && pool->is_exported) {
        add_pool_declaration(out, model, pool);
        return;
    }
    if (pool->role == FIELD_ADDRESS) {
        add_pool_head(out, model, pool, "static ");
        text_add(out, " __attribute__((__unused__));\n");
        return;
    }
    if (pool->is_exported) {
        add_pool_declaration(out, model, pool);
        text_printf(out, "%s__typeof__(%s) %s",
                    extension_prefix(integer_type(model, pool->contents->unit_bits, false)),
                    pool->name, pool->name);
    } else {
        add_pool_head(out, model, pool, "static ");
    }
    add_pool_attributes(out, pool);
    text_add(out, pool->holds_any_type ? " = {{\n" : " = {\n");
    add_number_lines(out, pool->contents->units, pool->contents->count, pool->contents->unit_bits);
    text_add(out, pool->holds_any_type ? "}};\n" : "};\n");
}

void add_pool_units(Text *out, const Pool *pool)
{
    text_printf(out, "%s%s", pool->name, pool->holds_any_type ? ".cp_units" : "");
}

void open_pool_address(Text *out, const DataModel *model, const Pool *pool, bool as_integer)
{
    bool needs_integer = as_integer || pool->space == SPACE_FLASH;
    text_printf(out, "(%s)&%s",
                needs_integer ? integer_type(model, model->pointer_bits, false) : "const void *",
                pool->name);
    if (pool->holds_any_type)
        text_printf(out, ".cp_bytes[%u * ", pool->contents->unit_bits / 8);
    else
        text_add(out, "[");
}

void add_pool_alias(Text *out, const Pool *pool, const char *symbol, size_t unit, size_t bytes)
{
    text_printf(out, "__asm__(\".globl %s\\n.set %s, %s + %zu\\n.size %s, %zu\");\n", symbol,
                symbol, pool->name, unit * pool->contents->unit_bits / 8, symbol, bytes);
}
