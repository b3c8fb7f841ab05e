/* Tables for the planner's tests, and the promises that every plan must keep. */
#ifndef CONSTPACK_PLAN_CASES_H
#define CONSTPACK_PLAN_CASES_H

#include "core/constpack.h"
#include "core/support/bits.h"
#include "core/support/hash.h"
#include "core/support/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { MOST_TABLES = 64 };

/* The forms that a table's uses allow. */
enum { AS_WHOLE = 1, AS_ROWS = 2, AS_VALUES = 4 };

typedef struct {
    Arena arena;
    CpTable tables[MOST_TABLES];
    size_t count;
    CpOptions options;
    CpPlan plan;
    uint64_t seed, random;
} Case;

static const CpTarget cortex_m4 = {CP_CPU_THUMB2, 32, 32, true, false, false, 100};
static const CpTarget cortex_m0 = {CP_CPU_THUMB1, 32, 32, false, false, false, 100};
static const CpTarget x86_64 = {CP_CPU_X86, 32, 64, true, true, false, 100};
static const CpTarget rv32i = {CP_CPU_RISCV_NO_MULTIPLIER, 32, 32, false, false, false, 100};
static const CpTarget xtensa = {CP_CPU_XTENSA, 32, 32, false, false, false, 100};
static const CpTarget avr = {CP_CPU_AVR, 16, 16, false, false, false, 100};

static inline Case new_case(uint64_t seed)
{
    return (Case){.options = {.search = {.methods = CP_ALL_METHODS},
                              .max_loads = 1,
                              .target = cortex_m4,
                              .threads = 1},
                  .seed = seed,
                  .random = seed << 32};
}

static inline void free_case(Case *test)
{
    cp_plan_free(&test->plan);
    cp_arena_free(&test->arena);
}

static inline int set_up(void **state)
{
    Case *test = *state = NEW(Case, 1);
    *test = new_case(1);
    return 0;
}

static inline int tear_down(void **state)
{
    free_case(*state);
    free(*state);
    return 0;
}

/* A test whose state is an empty Case. */
#define PLAN_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

static inline uint64_t any(Case *test)
{
    return random_below(&test->random, UINT64_MAX);
}

static inline size_t below(Case *test, size_t limit)
{
    return any(test) % limit;
}

static inline uint64_t *zeros(Case *test, size_t count)
{
    return ARENA_NEW(&test->arena, uint64_t, count);
}

static inline uint64_t *noise(Case *test, size_t count, unsigned bits)
{
    uint64_t *values = zeros(test, count);
    for (size_t i = 0; i < count; i++)
        values[i] = any(test) & low_mask(bits);
    return values;
}

static inline CpColumn column_of(Case *test, const uint64_t *values, size_t count, unsigned bits)
{
    uint64_t *copy = zeros(test, count);
    for (size_t i = 0; i < count; i++)
        copy[i] = values[i] & low_mask(bits);
    return (CpColumn){.values = copy, .count = count, .bits = bits, .reads = 1};
}

/* An array of scalars. */
static inline CpTable *add_array(Case *test, CpColumn column, unsigned forms)
{
    CpTable *table = &test->tables[test->count++];
    *table = (CpTable){.bytes = column.count * column.bits / 8};
    if (forms & AS_WHOLE) {
        table->image = column.values;
        table->unit_count = column.count;
        table->unit_bits = column.bits;
        table->align_units = 1;
        table->row_units = forms & AS_ROWS ? column.row_length : 0;
        table->row_reads = 1;
    }
    if (forms & AS_VALUES) {
        table->columns = memcpy(ARENA_NEW(&test->arena, CpColumn, 1), &column, sizeof column);
        table->column_count = 1;
    }
    return table;
}

static inline CpTable *add_values(Case *test, const uint64_t *values, size_t count, unsigned bits)
{
    return add_array(test, column_of(test, values, count, bits), AS_WHOLE | AS_VALUES);
}

static inline size_t pool_bytes(const CpPlan *plan)
{
    size_t bytes = 0;
    for (size_t i = 0; i < plan->pool_count; i++)
        bytes += plan->pools[i].count * plan->pools[i].unit_bits / 8;
    return bytes;
}

static inline size_t data_bytes(const Case *test)
{
    size_t bytes = pool_bytes(&test->plan);
    for (size_t i = 0; i < test->count; i++)
        bytes += test->plan.layouts[i].form == CP_LEFT_ALONE ? test->tables[i].bytes : 0;
    return bytes;
}

static inline void check_step(const CpTarget *target, const CpRecipe *recipe, const CpStep *step)
{
    assert_true(step->bits >= target->int_bits && step->bits == whole_unit_bits(step->bits));
    bool is_shift = step->operation >= CP_SHIFT_LEFT && step->operation <= CP_SHIFT_RIGHT_SIGNED;
    bool is_variable = is_shift && recipe->steps[step->b].operation != CP_CONSTANT;
    if (target->cpu == CP_CPU_AVR || target->cpu == CP_CPU_THUMB1) {
        assert_false(step->operation == CP_MULTIPLY && step->bits > target->int_bits);
        assert_false(is_variable && (target->cpu == CP_CPU_AVR || step->bits > 32));
    }
    if (target->cpu == CP_CPU_RISCV_NO_MULTIPLIER && step->operation == CP_MULTIPLY) {
        uint64_t factor = recipe->steps[step->b].constant;
        assert_true(is_power_of_two(factor - 1) || is_power_of_two(factor + 1));
    }
    if (step->operation >= CP_INTEGER_TO_FLOAT)
        assert_true(step->bits == 32 ? target->has_float_unit : target->has_double_unit);
}

static inline void check_loads(const Case *test, const CpLayout *layout)
{
    unsigned most = 0;
    for (const CpRecipe *recipe = layout->recipes;
         recipe != NULL && recipe < layout->recipes + layout->recipe_count; recipe++) {
        unsigned loads = layout->form == CP_PLACED_ROWS;
        for (size_t i = 0; i < recipe->step_count; i++) {
            check_step(&test->options.target, recipe, &recipe->steps[i]);
            loads += recipe->steps[i].operation == CP_LOAD;
        }
        most = GREATER(most, loads);
    }
    assert_int_equal(layout->extra_loads, most ? most - 1 : 0);
    assert_true(layout->extra_loads <= test->options.max_loads);
}

/* Pools keep groups apart, and tables with an address of their own. */
static inline void check_pair(const Case *test, size_t one, size_t other)
{
    const CpLayout *a = &test->plan.layouts[one], *b = &test->plan.layouts[other];
    const CpTable *first = &test->tables[one], *second = &test->tables[other];
    for (size_t i = 0; first->group != second->group && i < a->extent_count; i++)
        for (size_t j = 0; j < b->extent_count; j++)
            assert_int_not_equal(a->extents[i].pool, b->extents[j].pool);
    if (first->own_address && second->own_address && a->form == CP_PLACED && b->form == CP_PLACED &&
        a->pool == b->pool)
        assert_true(a->offset + first->unit_count <= b->offset ||
                    b->offset + second->unit_count <= a->offset);
}

/* Plans the tables, checks the plan, and returns the bytes of data that remain. */
static inline size_t plan_case(Case *test)
{
    cp_plan_free(&test->plan);
    assert_int_equal(cp_plan(test->tables, test->count, &test->options, &test->plan), CP_OK);
    size_t shares = 0;
    for (size_t i = 0; i < test->count; i++) {
        const CpLayout *layout = &test->plan.layouts[i];
        if (!cp_plan_matches(&test->plan, test->tables, i))
            fail_msg("seed %d: table %zu does not match its plan", (int)test->seed, i);
        assert_int_equal(layout->methods & ~test->options.search.methods, 0);
        if (layout->form != CP_LEFT_ALONE && !test->tables[i].in_ram)
            assert_int_not_equal(layout->methods, 0);
        check_loads(test, layout);
        for (size_t j = 0; j < i; j++)
            check_pair(test, i, j);
        shares += layout->data_bytes;
    }
    assert_int_equal(shares, pool_bytes(&test->plan));
    return data_bytes(test);
}

#endif
