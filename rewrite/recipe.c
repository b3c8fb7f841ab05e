/* Every step is done in an unsigned type at least as wide as int, so nothing is promoted and
 * nothing overflows. A step that is used twice becomes a local variable. */
#include "rewrite/recipe.h"

#include "core/support/bits.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    const char *text;
    bool is_binary;        /* it needs parentheses as an operand */
    const char *unwidened; /* for a load: the same value without its cast, or NULL */
} Expression;

typedef struct {
    FunctionBody *body;
    const CpStep *steps;
    unsigned *uses;
    Expression *printed;
} RecipePrinter;

static const char *const binary_operators[] = {
    [CP_ADD] = "+", [CP_SUBTRACT] = "-", [CP_MULTIPLY] = "*",    [CP_AND] = "&",
    [CP_OR] = "|",  [CP_XOR] = "^",      [CP_SHIFT_LEFT] = "<<", [CP_SHIFT_RIGHT] = ">>"};

static Expression print_step(RecipePrinter *printer, uint32_t number);

#define FORMAT(body, ...) arena_printf(&(body)->arena, __VA_ARGS__)

static const char *unsigned_type(const FunctionBody *body, unsigned bits)
{
    return integer_type(body->model, bits, false);
}

static const char *operand(FunctionBody *body, Expression expression)
{
    return expression.is_binary ? FORMAT(body, "(%s)", expression.text) : expression.text;
}

static const char *constant(FunctionBody *body, uint64_t value, unsigned bits)
{
    const char *suffix = bits == body->model->int_bits    ? "u"
                         : bits == body->model->long_bits ? "ul"
                                                          : "ull";
    value &= low_mask(bits);
    return value < 4096 ? FORMAT(body, "%" PRIu64 "%s", value, suffix)
                        : FORMAT(body, "0x%" PRIx64 "%s", value, suffix);
}

static const char *new_local(FunctionBody *body, const char *type)
{
    const char *name = FORMAT(body, "cp_%u", ++body->local_count);
    text_printf(&body->declarations, "    %s %s;\n", type, name);
    return name;
}

static const char *new_value(FunctionBody *body, unsigned bits, const char *value)
{
    if (body->statements.count || body->starts_with_check) {
        const char *name = new_local(body, unsigned_type(body, bits));
        text_printf(&body->statements, "    %s = %s;\n", name, value);
        return name;
    }
    const char *name = FORMAT(body, "cp_%u", ++body->local_count);
    text_printf(&body->declarations, "    %s %s = %s;\n", unsigned_type(body, bits), name, value);
    return name;
}

static const char *operand_as(RecipePrinter *printer, uint32_t number, unsigned bits)
{
    FunctionBody *body = printer->body;
    const CpStep *step = &printer->steps[number];
    if (step->operation == CP_CONSTANT && step->bits >= bits)
        return constant(body, step->constant, bits);
    const char *text = operand(body, print_step(printer, number));
    return step->bits == bits ? text : FORMAT(body, "(%s)%s", unsigned_type(body, bits), text);
}

/* Gives the member `to` of a union whose member `from` was set to `value` (C11 6.5.2.3). */
static const char *reinterpret(FunctionBody *body, const char *value, const char *from,
                               const char *to)
{
    const char *name = new_local(body, FORMAT(body, "union { %s cp_from; %s cp_to; }", from, to));
    text_printf(&body->statements, "    %s.cp_from = %s;\n", name, value);
    return FORMAT(body, "%s.cp_to", name);
}

/* Plain `lpm` exists on every AVR, and loads one byte into r0. */
static const char *load_from_progmem(FunctionBody *body, const Pool *pool, const char *unit)
{
    unsigned bytes = pool->contents->unit_bits / 8;
    const char *type = unsigned_type(body, pool->contents->unit_bits);
    const char *address = new_local(body, "const unsigned char *");
    const char *value = new_local(
        body, FORMAT(body, "union { %s cp_unit; unsigned char cp_bytes[%u]; }", type, bytes));
    text_printf(&body->statements, "    %s = (const unsigned char *)&%s;\n", address, unit);
    for (unsigned i = 0; i < bytes; i++)
        text_printf(
            &body->statements,
            "    __asm__(\"lpm\\n\\tmov %%0, r0\" : \"=r\"(%s.cp_bytes[%u]) : \"z\"(%s + %u));\n",
            value, i, address, i);
    return FORMAT(body, "%s.cp_unit", value);
}

static Expression print_load(RecipePrinter *printer, const CpStep *step)
{
    FunctionBody *body = printer->body;
    const Pool *pool = &body->pools[step->constant];
    Text text = {0};
    add_pool_units(&text, pool);
    Expression index = print_step(printer, step->a);
    text_printf(&text, "[%s]", index.unwidened ? index.unwidened : index.text);
    const char *unit = text_finish(&text, &body->arena);
    if (pool->space == SPACE_PROGMEM)
        unit = load_from_progmem(body, pool, unit);
    if (pool->contents->unit_bits == step->bits)
        return (Expression){unit, false, NULL};
    return (Expression){FORMAT(body, "(%s)%s", unsigned_type(body, step->bits), unit), false, unit};
}

static Expression print_sign_extension(RecipePrinter *printer, const CpStep *step)
{
    FunctionBody *body = printer->body;
    unsigned width = (unsigned)step->constant;
    const char *value = operand_as(printer, step->a, step->bits);
    if (width == 8 || width == 16 || width == 32 || width == 64)
        return (Expression){FORMAT(body, "(%s)(%s)%s", unsigned_type(body, step->bits),
                                   integer_type(body->model, width, true), value),
                            false, NULL};
    return (Expression){FORMAT(body, "(%s)((%s)(%s << %u) >> %u)", unsigned_type(body, step->bits),
                               integer_type(body->model, step->bits, true), value,
                               step->bits - width, step->bits - width),
                        false, NULL};
}

static bool is_float_step(const CpStep *step)
{
    return step->operation == CP_INTEGER_TO_FLOAT || step->operation == CP_WIDEN_FLOAT;
}

/* The floating value itself, not its bits. */
static const char *print_float_step(RecipePrinter *printer, const CpStep *step, const char *type)
{
    FunctionBody *body = printer->body;
    if (step->operation == CP_WIDEN_FLOAT)
        return FORMAT(
            body, "(%s)%s", type,
            reinterpret(body, operand_as(printer, step->a, 32), unsigned_type(body, 32), "float"));
    unsigned bits = printer->steps[step->a].bits;
    return FORMAT(body, "(%s)(%s)%s", type, integer_type(body->model, bits, true),
                  operand_as(printer, step->a, bits));
}

static Expression print_binary(RecipePrinter *printer, const CpStep *step)
{
    FunctionBody *body = printer->body;
    const char *a = operand_as(printer, step->a, step->bits);
    const char *b = operand_as(printer, step->b, step->bits);
    if (step->operation == CP_SHIFT_RIGHT_SIGNED)
        return (Expression){FORMAT(body, "(%s)((%s)%s >> %s)", unsigned_type(body, step->bits),
                                   integer_type(body->model, step->bits, true), a, b),
                            false, NULL};
    return (Expression){FORMAT(body, "%s %s %s", a, binary_operators[step->operation], b), true,
                        NULL};
}

static Expression print_operation(RecipePrinter *printer, const CpStep *step)
{
    FunctionBody *body = printer->body;
    const char *type = unsigned_type(body, step->bits);
    if (is_float_step(step)) {
        const char *floating = step->bits == 32 ? "float" : "double";
        return (Expression){
            reinterpret(body, print_float_step(printer, step, floating), floating, type), false,
            NULL};
    }
    switch (step->operation) {
    case CP_INDEX:
        body->uses_index = true;
        return (Expression){FORMAT(body, "(%s)cp_index", type), false, NULL};
    case CP_CONSTANT:
        return (Expression){constant(body, step->constant, step->bits), false, NULL};
    case CP_LOAD:
        return print_load(printer, step);
    case CP_SIGN_EXTEND:
        return print_sign_extension(printer, step);
    default:
        return print_binary(printer, step);
    }
}

static Expression print_step(RecipePrinter *printer, uint32_t number)
{
    const CpStep *step = &printer->steps[number];
    Expression *printed = &printer->printed[number];
    if (printed->text)
        return *printed;
    *printed = print_operation(printer, step);
    if (printer->uses[number] > 1 && step->operation != CP_CONSTANT) {
        *printed = (Expression){new_value(printer->body, step->bits, printed->text), false, NULL};
    }
    return *printed;
}

static RecipePrinter start_printer(FunctionBody *body, const CpRecipe *recipe)
{
    RecipePrinter printer = {body, recipe->steps,
                             ARENA_NEW(&body->arena, unsigned, recipe->step_count),
                             ARENA_NEW(&body->arena, Expression, recipe->step_count)};
    for (const CpStep *step = recipe->steps; step < recipe->steps + recipe->step_count; step++) {
        if (step->operation != CP_INDEX && step->operation != CP_CONSTANT)
            printer.uses[step->a]++;
        if (step->operation >= CP_ADD && step->operation <= CP_SHIFT_RIGHT_SIGNED)
            printer.uses[step->b]++;
    }
    return printer;
}

const char *print_recipe(FunctionBody *body, const CpRecipe *recipe)
{
    RecipePrinter printer = start_printer(body, recipe);
    Expression value = print_step(&printer, (uint32_t)recipe->step_count - 1);
    return value.unwidened ? value.unwidened : operand(body, value);
}

const char *print_float_recipe(FunctionBody *body, const CpRecipe *recipe, const char *type,
                               unsigned bits)
{
    RecipePrinter printer = start_printer(body, recipe);
    uint32_t last = (uint32_t)recipe->step_count - 1;
    if (is_float_step(&recipe->steps[last]) && recipe->steps[last].bits == bits)
        return print_float_step(&printer, &recipe->steps[last], type);
    return reinterpret(body, operand_as(&printer, last, bits), unsigned_type(body, bits), type);
}

void function_body_free(FunctionBody *body)
{
    RELEASE(body->declarations);
    RELEASE(body->statements);
    cp_arena_free(&body->arena);
}
