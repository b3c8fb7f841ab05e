#include "rewrite/reader.h"

#include "core/support/bits.h"
#include "rewrite/recipe.h"

#include <inttypes.h>
#include <string.h>

/* The same form as print_recipe gives. An offset of 0 stands for null, with no branch. */
static const char *print_part(FunctionBody *body, const ReaderPart *part)
{
    const char *value = print_recipe(body, part->recipe);
    if (!part->side || part->side->role == FIELD_WRITTEN)
        return value;
    const char *word = integer_type(body->model, part->bits, false);
    if (part->side->role == FIELD_ADDRESS)
        return arena_printf(&body->arena, "(%s)%s[(%s)%s]", word, part->side->name, word, value);
    const char *offset = arena_printf(&body->arena, "cp_offset%zu", part->byte_offset);
    text_printf(&body->declarations, "    %s %s;\n", word, offset);
    text_printf(&body->statements, "    %s = (%s)%s;\n", offset, word, value);
    return arena_printf(&body->arena, "((%s)&%s[%s] & (0 - (%s)(%s != 0)))", word, part->side->name,
                        offset, word, offset);
}

static const char *print_scalar(FunctionBody *body, const Reader *reader)
{
    const ReaderPart *part = reader->parts;
    if (part->kind == CP_FLOAT)
        return print_float_recipe(body, part->recipe, reader->type, part->bits);
    const char *value = print_part(body, part);
    unsigned value_bits = part->recipe->steps[part->recipe->step_count - 1].bits;
    bool is_signed = part->kind == CP_SIGNED;
    if (part->bits >= 8 && is_power_of_two(part->bits)) {
        const char *exact = integer_type(body->model, part->bits, is_signed);
        if (strcmp(exact, reader->type) == 0 ||
            (starts_with(reader->type, exact) && strcmp(reader->type + strlen(exact), " int") == 0))
            return arena_printf(&body->arena, "(%s)%s", exact, value);
        return arena_printf(&body->arena, "(%s)(%s)%s", reader->type, exact, value);
    }
    unsigned spare = value_bits - part->bits;
    return arena_printf(&body->arena, "(%s)((%s)((%s)%s << %u) >> %u)", reader->type,
                        integer_type(body->model, value_bits, is_signed),
                        integer_type(body->model, value_bits, false), value, spare, spare);
}

/* Every byte of the struct is set, so that a copy equals the original, padding included. */
static const char *print_struct(FunctionBody *body, const Reader *reader)
{
    unsigned widths = 0;
    for (size_t i = 0; i < reader->part_count; i++) {
        const ReaderPart *part = &reader->parts[i];
        const char *value = print_part(body, part);
        text_printf(&body->statements, "    cp_result.cp_u%u[%zu] = (%s)%s;\n", part->bits,
                    part->byte_offset * 8 / part->bits,
                    integer_type(body->model, part->bits, false), value);
        widths |= part->bits;
    }
    text_printf(&body->declarations, "    union {\n        %s cp_whole;\n", reader->type);
    for (unsigned bits = 8; bits <= 64; bits *= 2)
        if (widths & bits)
            text_printf(&body->declarations, "        %s cp_u%u[%zu];\n",
                        integer_type(body->model, bits, false), bits,
                        reader->struct_bytes * 8 / bits);
    text_add(&body->declarations, "    } cp_result;\n");
    return "cp_result.cp_whole";
}

/* A hook of -finstrument-functions or -pg may itself read a table. Readers wrap on purpose. */
static void add_attributes(Text *out, const DataModel *model, const char *first)
{
    text_printf(out, "__attribute__((%s__no_instrument_function__%s))", first,
                model->reports_wrapping ? ", __no_sanitize__(\"integer\")" : "");
}

void add_function_head(Text *out, const DataModel *model, bool is_always_inlined)
{
    text_add(out, "static __inline__ ");
    add_attributes(out, model, "__unused__, ");
    text_add(out, is_always_inlined ? " __attribute__((__always_inline__))" : "");
}

static void add_index_check(Text *out, const Reader *reader)
{
    if (reader->checked_count)
        text_printf(out, "    if ((unsigned)cp_index >= %" PRIu64 "u)\n        __builtin_trap();\n",
                    reader->checked_count);
}

void add_reader(Text *out, const DataModel *model, const Pool *pools, const Reader *reader)
{
    FunctionBody body = {.model = model,
                         .pools = pools,
                         .starts_with_check = reader->checked_count || reader->assumption};
    if (reader->assumption)
        text_printf(&body.statements, "    %s\n", reader->assumption);
    const char *result =
        reader->struct_bytes ? print_struct(&body, reader) : print_scalar(&body, reader);
    Text check = {0};
    add_index_check(&check, reader);
    if (!check.count && !body.uses_index)
        text_add(&check, "    (void)cp_index;\n");
    Text head = {0};
    if (reader->is_exported)
        add_attributes(&head, model, "");
    else
        add_function_head(&head, model, reader->is_always_inlined);
    const char *function =
        arena_printf(&body.arena, "%s %s %s(int cp_index)\n{\n%s%s%s    return %s;\n}\n",
                     text_finish(&head, &body.arena), reader->type, reader->name,
                     text_string(&body.declarations), text_finish(&check, &body.arena),
                     text_string(&body.statements), result);
    text_printf(out, "%s%s", extension_prefix(function), function);
    function_body_free(&body);
}

void add_reader_declaration(Text *out, const Reader *reader)
{
    assert(reader->is_exported && !reader->checked_count);
    text_printf(out,
                "%sextern %s %s(int) __attribute__((__const__, __visibility__(\"hidden\")));\n",
                extension_prefix(reader->type), reader->type, reader->name);
}

void add_field_locator(Text *out, const DataModel *model, const Reader *reader)
{
    const Pool *pool = reader->parts->side;
    assert(pool->role == FIELD_WRITTEN && pool->holds_any_type);
    text_printf(out, "%stypedef %s __attribute__((__may_alias__)) %s_type;\n",
                extension_prefix(reader->type), reader->type, reader->name);
    add_function_head(out, model, false);
    text_printf(out, " %s_type *%s(int cp_index)\n{\n", reader->name, reader->name);
    add_index_check(out, reader);
    text_printf(out, "    return (%s_type *)(void *)&%s.cp_units[cp_index];\n}\n", reader->name,
                pool->name);
}

/* Newton's iteration doubles the number of correct bits each time. */
static uint32_t inverse_of_odd(uint32_t odd)
{
    uint32_t inverse = odd;
    for (int i = 0; i < 4; i++)
        inverse *= 2 - odd * inverse;
    return inverse;
}

/* A shift and a multiplication do it without a library. */
void add_exact_quotient(Text *out, const DataModel *model, const char *dividend, size_t divisor)
{
    unsigned shift = trailing_zeros(divisor);
    uint32_t odd = (uint32_t)(divisor >> shift);
    if (shift)
        text_printf(out, odd > 1 ? "(%s >> %u)" : "%s >> %u", dividend, shift);
    else
        text_add(out, dividend);
    if (odd > 1)
        text_printf(out, " * 0x%" PRIx32 "u",
                    inverse_of_odd(odd) & (UINT32_MAX >> (32 - model->int_bits)));
}

uint32_t exact_quotient(const DataModel *model, uint64_t dividend, size_t divisor)
{
    uint32_t mask = (uint32_t)low_mask(model->int_bits);
    unsigned shift = trailing_zeros(divisor);
    return (((uint32_t)dividend & mask) >> shift) * inverse_of_odd((uint32_t)(divisor >> shift)) &
           mask;
}

void add_handle_indexer(Text *out, const DataModel *model, const char *name, uint32_t base,
                        size_t element_bytes)
{
    text_printf(out,
                "/* Pointers into the table are never followed: they count bytes from 0x%" PRIx32
                ". */\n",
                base);
    add_function_head(out, model, false);
    text_printf(out,
                " int %s(const void *cp_pointer)\n{\n"
                "    unsigned cp_offset = (unsigned)%scp_pointer - 0x%" PRIx32 "u;\n"
                "    return (int)(",
                name, model->pointer_bits > model->int_bits ? "(unsigned long)" : "", base);
    add_exact_quotient(out, model, "cp_offset", element_bytes);
    text_add(out, ");");
    if (!is_power_of_two(element_bytes))
        text_printf(out, " /* cp_offset / %zu */", element_bytes);
    text_add(out, "\n}\n");
}
