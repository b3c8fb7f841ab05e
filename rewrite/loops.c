#include "rewrite/loops.h"

#include "core/support/bits.h"
#include "rewrite/reader.h"

#include <inttypes.h>
#include <string.h>

#define SIZE_TYPE "__typeof__(sizeof 0)"
#define COPY_BYTE "cp_out[cp_at] = cp_byte0;\n"
#define STOP_AT_ZERO "if (!cp_byte0)\n    break;\n"
#define COMPARE_BYTES "if (cp_byte0 != cp_byte1)\n    return cp_byte0 - cp_byte1;\n"
#define IF_WANTED "if (cp_byte0 == (unsigned char)cp_wanted)\n"
/* By way of an integer, because the result has lost its const. */
#define HERE "(void *)((cp_address)cp_from0 + cp_at)"

/* The parameters are t for the destination, 0 and 1 for the operands, c for a character and n for
 * a count. A volatile access keeps the compiler from making a library call of a plain loop. */
static const struct {
    const char *name, *result, *parameters;
    const char *before, *step, *after;
} loops[] = {
    [LOOP_MEMCPY] = {"memcpy", "void *", "t0n", "", COPY_BYTE, "return cp_to;\n"},
    [LOOP_MEMMOVE] = {"memmove", "void *", "t0n", "", COPY_BYTE, "return cp_to;\n"},
    [LOOP_MEMCMP] = {"memcmp", "int ", "01n", "", COMPARE_BYTES, "return 0;\n"},
    [LOOP_MEMCHR] = {"memchr", "void *", "0cn", "", IF_WANTED "    return " HERE ";\n",
                     "return (void *)0;\n"},
    [LOOP_STRLEN] = {"strlen", SIZE_TYPE " ", "0", "", STOP_AT_ZERO, "return cp_at;\n"},
    [LOOP_STRNLEN] = {"strnlen", SIZE_TYPE " ", "0n", "", STOP_AT_ZERO, "return cp_at;\n"},
    [LOOP_STRCMP] = {"strcmp", "int ", "01", "", COMPARE_BYTES STOP_AT_ZERO, "return 0;\n"},
    [LOOP_STRNCMP] = {"strncmp", "int ", "01n", "", COMPARE_BYTES STOP_AT_ZERO, "return 0;\n"},
    [LOOP_STRCPY] = {"strcpy", "char *", "t0", "", COPY_BYTE STOP_AT_ZERO,
                     "return (char *)cp_to;\n"},
    [LOOP_STPCPY] = {"stpcpy", "char *", "t0", "", COPY_BYTE STOP_AT_ZERO,
                     "return (char *)cp_to + cp_at;\n"},
    [LOOP_STRNCPY] = {"strncpy", "char *", "t0n", "", STOP_AT_ZERO COPY_BYTE,
                      "for (; cp_at < cp_count; cp_at++)\n"
                      "    ((volatile unsigned char *)cp_out)[cp_at] = 0;\n"
                      "return (char *)cp_to;\n"},
    [LOOP_STRCAT] = {"strcat", "char *", "t0",
                     "while (*(volatile unsigned char *)cp_out)\n    cp_out++;\n",
                     COPY_BYTE STOP_AT_ZERO, "return (char *)cp_to;\n"},
    [LOOP_STRCHR] = {"strchr", "char *", "0c", "",
                     IF_WANTED "    return (char *)" HERE ";\n" STOP_AT_ZERO,
                     "return (char *)0;\n"},
    [LOOP_STRRCHR] = {"strrchr", "char *", "0c", "",
                      IF_WANTED "    cp_last = " HERE ";\n" STOP_AT_ZERO,
                      "return (char *)cp_last;\n"},
};

/* As each is declared, and as it is handed on to the library. */
static const struct {
    char letter;
    const char *declaration, *argument;
} parameters[] = {{'t', "void *cp_to", "(char *)cp_to"},
                  {'0', "const void *cp_from0", "(const char *)cp_from0"},
                  {'1', "const void *cp_from1", "(const char *)cp_from1"},
                  {'c', "int cp_wanted", "cp_wanted"},
                  {'n', SIZE_TYPE " cp_count", "cp_count"}};

const char *loop_name(Loop loop)
{
    assert(loop != LOOP_NONE && loop < COUNT_OF(loops));
    return loops[loop].name;
}

static bool takes(const LoopFunction *function, char letter)
{
    return strchr(loops[function->loop].parameters, letter);
}

static unsigned operand_count(const LoopFunction *function)
{
    return takes(function, '1') ? 2 : 1;
}

static void add_parameters(Text *out, const LoopFunction *function, bool declares)
{
    const char *separator = "";
    for (size_t i = 0; i < COUNT_OF(parameters); i++) {
        if (!takes(function, parameters[i].letter))
            continue;
        text_printf(out, "%s%s", separator,
                    declares ? parameters[i].declaration : parameters[i].argument);
        separator = ", ";
    }
}

static void add_lines(Text *out, const char *lines, int indent)
{
    for (const char *end; (end = strchr(lines, '\n')); lines = end + 1)
        text_printf(out, "%*s%.*s\n", indent, "", (int)(end - lines), lines);
}

/* Real memory alone is left to the library, which is quicker, and knows about overlaps. Clang has
 * no built-in strnlen, and the plain strcpy would not check the room. */
static bool may_call_library(const LoopFunction *function)
{
    bool may = function->loop != LOOP_STRNLEN && (!function->fortification || takes(function, 'n'));
    for (unsigned i = 0; i < operand_count(function); i++)
        may &= !function->operands[i].router || function->operands[i].end;
    return may;
}

static void declare_operand(Text *out, const LoopFunction *function, unsigned number)
{
    const LoopOperand *operand = &function->operands[number];
    if (operand->end)
        text_printf(
            out, "    int cp_is_real%u = (cp_address)cp_from%u - 0x%" PRIx32 "u >= %" PRIu32 "u;\n",
            number, number, operand->base, operand->end);
    if (operand->counts_items && operand->item_bytes > 1)
        text_printf(out, "    int cp_number%u = 0;\n", number);
    if (function->copies_whole_items) {
        text_printf(out, "    typedef %s __attribute__((%s__aligned__(1))) cp_item;\n",
                    operand->item_type,
                    starts_with(operand->item_type, ITEM_TYPE_PREFIX) ? "" : "__may_alias__, ");
        return;
    }
    text_printf(out, "    unsigned char cp_byte%u;\n", number);
    if (operand->item_bytes > 1)
        text_printf(out,
                    "    union {\n        %s cp_whole;\n        unsigned char cp_bytes[%" PRIu32
                    "];\n    } cp_item%u;\n    unsigned cp_within%u = 0;\n",
                    operand->item_type, operand->item_bytes, number, number);
}

static void add_router_call(Text *out, const LoopOperand *operand, unsigned number)
{
    if (!operand->counts_items)
        text_printf(out, "%s((const char *)cp_from%u + cp_at, 0);\n", operand->router, number);
    else if (operand->item_bytes > 1)
        text_printf(out, "%s(cp_from%u, cp_number%u++);\n", operand->router, number, number);
    else
        text_printf(out, "%s(cp_from%u, (int)cp_at);\n", operand->router, number);
}

static void add_packed_fetch(Text *out, const LoopOperand *operand, unsigned number)
{
    if (operand->item_bytes == 1) {
        text_printf(out, "cp_byte%u = ", number);
        add_router_call(out, operand, number);
        return;
    }
    text_printf(out, "if (cp_within%u == 0)\n    cp_item%u.cp_whole = ", number, number);
    add_router_call(out, operand, number);
    text_printf(out,
                "cp_byte%u = cp_item%u.cp_bytes[cp_within%u];\n"
                "if (++cp_within%u == %" PRIu32 "u)\n    cp_within%u = 0;\n",
                number, number, number, number, operand->item_bytes, number);
}

static void add_fetch(Text *out, const LoopOperand *operand, unsigned number, bool may_be_real)
{
    Text real = {0}, packed = {0};
    text_printf(&real, "cp_byte%u = ((const unsigned char *)cp_from%u)[cp_at];\n", number, number);
    if (operand->router)
        add_packed_fetch(&packed, operand, number);
    if (operand->router && may_be_real) {
        text_printf(out, "        if (cp_is_real%u) {\n", number);
        add_lines(out, real.items, 12);
        text_add(out, "        } else {\n");
        add_lines(out, packed.items, 12);
        text_add(out, "        }\n");
    } else {
        add_lines(out, operand->router ? packed.items : real.items, 8);
    }
    RELEASE(real);
    RELEASE(packed);
}

static void add_library_call(Text *out, const LoopFunction *function)
{
    const char *opening = "    if (";
    for (unsigned i = 0; i < operand_count(function); i++) {
        if (function->operands[i].router) {
            text_printf(out, "%scp_is_real%u", opening, i);
            opening = " && ";
        }
    }
    text_printf(out, ")\n        return __builtin_%s(", loop_name(function->loop));
    add_parameters(out, function, false);
    text_add(out, ");\n");
}

static void add_declarations(Text *out, const DataModel *model, const LoopFunction *function)
{
    text_printf(out, "    typedef %s cp_address __attribute__((__unused__));\n",
                integer_type(model, model->pointer_bits, false));
    text_add(out, "    " SIZE_TYPE " cp_at;\n");
    if (function->fortification == FORTIFIED_INLINE)
        text_add(out, "    " SIZE_TYPE " cp_room = __builtin_object_size(cp_to, 0);\n");
    if (takes(function, 't'))
        text_add(out, "    unsigned char *cp_out = (unsigned char *)cp_to;\n");
    if (function->loop == LOOP_STRRCHR)
        text_add(out, "    void *cp_last = (void *)0;\n");
    for (unsigned i = 0; i < operand_count(function); i++)
        declare_operand(out, function, i);
}

static void add_item_loop(Text *out, const LoopOperand *operand)
{
    text_printf(out,
                "    for (cp_at = 0; cp_at < cp_count; cp_at += %" PRIu32 "u)\n"
                "        *(cp_item *)(void *)(cp_out + cp_at) = ",
                operand->item_bytes);
    add_router_call(out, operand, 0);
}

static void add_byte_loop(Text *out, const LoopFunction *function)
{
    bool is_counted = takes(function, 'n'), calls_library = may_call_library(function);
    const LoopOperand *operands = function->operands;
    /* The compiler would warn of stores that the loop never makes, or of some that it misses. */
    if (takes(function, 't'))
        text_add(out, "    __asm__(\"\" : \"+r\"(cp_out));\n");
    add_lines(out, loops[function->loop].before, 4);
    text_printf(out, "    for (cp_at = 0;%s; cp_at++) {\n", is_counted ? " cp_at < cp_count" : "");
    if (function->fortification && !is_counted)
        text_add(out, "        if (cp_at == cp_room)\n            __builtin_trap();\n");
    bool is_known_packed = calls_library && !(operands[0].router && operands[1].router);
    for (unsigned i = 0; i < operand_count(function); i++)
        add_fetch(out, &operands[i], i, operands[i].end && !is_known_packed);
    add_lines(out, loops[function->loop].step, 8);
    text_add(out, "    }\n");
}

static void add_body(Text *out, const LoopFunction *function)
{
    if (function->fortification && takes(function, 'n'))
        text_add(out, "    if (cp_count > cp_room)\n        __builtin_trap();\n");
    if (may_call_library(function))
        add_library_call(out, function);
    if (function->copies_whole_items)
        add_item_loop(out, function->operands);
    else
        add_byte_loop(out, function);
    add_lines(out, loops[function->loop].after, 4);
}

void add_loop(Text *out, const DataModel *model, const LoopFunction *function)
{
    assert(function->operands[0].router || function->operands[1].router);
    assert(takes(function, '1') || !function->operands[1].router);
    assert(!function->fortification || (takes(function, 't') && function->loop != LOOP_STRCAT));
    Text text = {0};
    add_function_head(&text, model, function->fortification == FORTIFIED_INLINE);
    text_printf(&text, " %s%s(", loops[function->loop].result, function->name);
    add_parameters(&text, function, true);
    if (function->fortification == FORTIFIED_BY_ARGUMENT)
        text_add(&text, ", " SIZE_TYPE " cp_room");
    text_add(&text, ")\n{\n");
    add_declarations(&text, model, function);
    add_body(&text, function);
    text_printf(out, "/* %s for a pointer into a packed table. */\n%s%s}\n",
                loop_name(function->loop), extension_prefix(text.items), text.items);
    RELEASE(text);
}

void add_item_type(Text *out, const DataModel *model, uint32_t bytes)
{
    unsigned unit = 1U << trailing_zeros(bytes | model->int_bits / 8);
    text_printf(out,
                ITEM_TYPE_PREFIX "%" PRIu32 " {\n    %s cp_units[%" PRIu32
                                 "];\n} __attribute__((__may_alias__));\n",
                bytes, integer_type(model, unit * 8, false), bytes / unit);
}
