/* Runs recipes, and checks a plan against its tables. It uses nothing but the finished plan, so a
 * fault in the planner cannot hide itself here. */
#include "core/recipe/decode.h"

#include "core/support/bits.h"

#include <string.h>

unsigned cp_operand_count(CpOperation operation)
{
    if (operation == CP_INDEX || operation == CP_CONSTANT)
        return 0;
    return operation >= CP_ADD && operation <= CP_SHIFT_RIGHT_SIGNED ? 2 : 1;
}

static uint64_t shift(CpOperation operation, unsigned bits, uint64_t a, unsigned distance)
{
    if (operation == CP_SHIFT_LEFT)
        return a << distance;
    return operation == CP_SHIFT_RIGHT ? a >> distance
                                       : sign_extend(a >> distance, bits - distance);
}

bool cp_compute(CpOperation operation, unsigned bits, uint64_t a, uint64_t b, uint64_t *result)
{
    a &= low_mask(bits);
    b &= low_mask(bits);
    switch (operation) {
    case CP_ADD:
        *result = a + b;
        break;
    case CP_SUBTRACT:
        *result = a - b;
        break;
    case CP_MULTIPLY:
        *result = a * b;
        break;
    case CP_AND:
        *result = a & b;
        break;
    case CP_OR:
        *result = a | b;
        break;
    case CP_XOR:
        *result = a ^ b;
        break;
    default:
        if (b >= bits || b >= 64)
            return false;
        *result = shift(operation, bits, a, (unsigned)b);
    }
    *result &= low_mask(bits);
    return true;
}

typedef union {
    float number;
    uint32_t pattern;
} Single;

typedef union {
    double number;
    uint64_t pattern;
} Double;

uint64_t cp_integer_to_float(int64_t integer, unsigned bits)
{
    if (bits == 32)
        return (Single){.number = (float)integer}.pattern;
    return (Double){.number = (double)integer}.pattern;
}

uint64_t cp_widen_float(uint32_t pattern)
{
    return (Double){.number = (Single){.pattern = pattern}.number}.pattern;
}

static bool run_step(const CpPlan *plan, const CpStep *steps, size_t which, uint64_t *results)
{
    const CpStep *step = &steps[which];
    unsigned operands = cp_operand_count(step->operation);
    if ((operands > 0 && step->a >= which) || (operands > 1 && step->b >= which))
        return false;
    uint64_t a = operands ? results[step->a] : 0, *result = &results[which];
    switch (step->operation) {
    case CP_INDEX:
        return true;
    case CP_CONSTANT:
        *result = step->constant;
        return true;
    case CP_LOAD:
        if (step->constant >= plan->pool_count || a >= plan->pools[step->constant].count)
            return false;
        *result = plan->pools[step->constant].units[a];
        return true;
    case CP_SIGN_EXTEND:
        *result = sign_extend(a, (unsigned)step->constant);
        return step->constant > 0 && step->constant <= step->bits;
    case CP_INTEGER_TO_FLOAT:
        *result = cp_integer_to_float((int64_t)sign_extend(a, steps[step->a].bits), step->bits);
        return step->bits >= 32;
    case CP_WIDEN_FLOAT:
        *result = cp_widen_float((uint32_t)a);
        return step->bits == 64;
    default:
        return operands == 2 &&
               cp_compute(step->operation, step->bits, a, results[step->b], result);
    }
}

bool cp_decode(const CpPlan *plan, const CpRecipe *recipe, uint64_t index, uint64_t *value)
{
    uint64_t results[MAX_STEPS];
    if (recipe->step_count == 0 || recipe->step_count > MAX_STEPS)
        return false;
    for (size_t i = 0; i < recipe->step_count; i++) {
        results[i] = index;
        if (!run_step(plan, recipe->steps, i, results))
            return false;
        results[i] &= low_mask(recipe->steps[i].bits);
        *value = results[i];
    }
    return true;
}

/* Whether `count` units of the image, from `first` on, lie aligned at `offset` in the pool. */
static bool lies_at(const CpPool *pool, uint64_t offset, const CpTable *table, size_t first,
                    size_t count)
{
    unsigned align = table->align_units ? table->align_units : 1;
    return pool->unit_bits == table->unit_bits && pool->align_units % align == 0 &&
           offset % align == 0 && offset <= pool->count && count <= pool->count - offset &&
           memcmp(pool->units + offset, table->image + first, count * sizeof(uint64_t)) == 0;
}

static bool rows_match(const CpPlan *plan, const CpLayout *layout, const CpTable *table)
{
    if (!table->row_units || layout->recipe_count != 1)
        return false;
    for (size_t first = 0; first < table->unit_count; first += table->row_units) {
        size_t rest = table->unit_count - first;
        uint64_t offset = 0;
        if (!cp_decode(plan, layout->recipes, first / table->row_units, &offset) ||
            !lies_at(&plan->pools[layout->pool], offset, table, first,
                     rest < table->row_units ? rest : table->row_units))
            return false;
    }
    return true;
}

static bool column_matches(const CpPlan *plan, const CpRecipe *recipe, const CpColumn *column)
{
    for (size_t i = 0; i < column->count; i++) {
        uint64_t value = 0;
        if (!cp_decode(plan, recipe, i, &value) ||
            recipe->steps[recipe->step_count - 1].bits < column->bits ||
            (value & low_mask(column->bits)) != column->values[i])
            return false;
    }
    return true;
}

bool cp_plan_matches(const CpPlan *plan, const CpTable *tables, size_t which)
{
    if (which >= plan->layout_count)
        return false;
    const CpLayout *layout = &plan->layouts[which];
    const CpTable *table = &tables[which];
    if (layout->form == CP_LEFT_ALONE)
        return true;
    if (layout->form == CP_ENCODED) {
        bool matches = table->column_count > 0 && layout->recipe_count == table->column_count;
        for (size_t i = 0; matches && i < table->column_count; i++)
            matches = column_matches(plan, &layout->recipes[i], &table->columns[i]);
        return matches;
    }
    if (!table->image || layout->pool >= plan->pool_count)
        return false;
    if (layout->form == CP_PLACED_ROWS)
        return rows_match(plan, layout, table);
    return lies_at(&plan->pools[layout->pool], layout->offset, table, 0, table->unit_count);
}
