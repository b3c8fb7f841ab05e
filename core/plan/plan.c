/* The planner: the least flash for a set of tables, counting data, indexes, padding and code.
 *
 * 1. entry.c     Search each column alone for its best encoding (see core/methods).
 * 2. hosts.c     Find columns that can be computed from another table.
 * 3. sharing.c   Split similar columns together, so that they share blocks.
 * 4. siblings.c  Find columns that are close to the one beside them.
 * 5. choose.c    Decide which tables are encoded, and which stay whole.
 * 6. assemble.c  Overlap all that is stored (pools.c), and write out the recipes.
 */
#include "core/plan/planner.h"

#include "core/support/parallel.h"

#include <math.h>

/* Blocks are numbered in 32 bits, and positions must stay below the sign bit of an int. */
enum { MOST_ELEMENTS = 1 << 30, MOST_LOADS = 2 };

const char *cp_method_name(unsigned method)
{
    static const char *const names[] = {"subarray", "overlap", "rows",    "split",
                                        "narrow",   "fields",  "reverse", "map"};
    return is_power_of_two(method) && method <= CP_ALL_METHODS ? names[trailing_zeros(method)]
                                                               : NULL;
}

static CpStatus check_values(const uint64_t *values, size_t count, unsigned bits)
{
    if (count > MOST_ELEMENTS)
        return CP_TOO_LARGE;
    if (bits < 1 || bits > 64 || (count && !values))
        return CP_INVALID;
    uint64_t all = 0;
    for (size_t i = 0; i < count; i++)
        all |= values[i];
    return all > low_mask(bits) ? CP_INVALID : CP_OK;
}

static bool is_price(double bytes)
{
    return isfinite(bytes) && bytes >= 0;
}

static CpStatus check_table(const CpTable *table)
{
    if (!is_price(table->row_instruction_price) || !is_price(table->encoding_price) ||
        (table->column_count && !table->columns) ||
        (table->image && (table->unit_bits != whole_unit_bits(table->unit_bits) ||
                          (table->align_units && !is_power_of_two(table->align_units)))))
        return CP_INVALID;
    CpStatus status =
        table->image ? check_values(table->image, table->unit_count, table->unit_bits) : CP_OK;
    for (size_t i = 0; status == CP_OK && i < table->column_count; i++) {
        const CpColumn *column = &table->columns[i];
        bool is_odd_float = column->kind == CP_FLOAT && column->bits != 32 && column->bits != 64;
        status = is_odd_float || !is_price(column->instruction_price)
                     ? CP_INVALID
                     : check_values(column->values, column->count, column->bits);
    }
    return status;
}

static CpStatus check_input(const CpTable *tables, size_t count, const CpOptions *options)
{
    if (!options || (count && !tables) || options->max_loads > MOST_LOADS ||
        (options->target.int_bits != 16 && options->target.int_bits != 32) ||
        (unsigned)options->target.cpu > CP_CPU_XTENSA)
        return CP_INVALID;
    CpStatus status = count > MOST_ELEMENTS ? CP_TOO_LARGE : CP_OK;
    for (size_t i = 0; status == CP_OK && i < count; i++)
        status = check_table(&tables[i]);
    return status;
}

static void open_entry(void *context, size_t which)
{
    Planner *planner = context;
    Entry *entry = &planner->entries[which];
    cp_open_entry(entry, entry->table, planner->options);
}

static int by_group(const void *left, const void *right)
{
    const Lane *a = *(Lane *const *)left, *b = *(Lane *const *)right;
    if (a->entry->table->group != b->entry->table->group)
        return ORDER(a->entry->table->group, b->entry->table->group);
    return a->entry != b->entry ? ORDER(a->entry, b->entry) : ORDER(a, b);
}

CpStatus cp_plan(const CpTable *tables, size_t count, const CpOptions *options, CpPlan *plan)
{
    *plan = (CpPlan){0};
    CpStatus status = check_input(tables, count, options);
    if (status != CP_OK)
        return status;
    Planner planner = {.options = options, .entries = NEW(Entry, count), .count = count};
    for (size_t i = 0; i < count; i++)
        planner.entries[i].table = &tables[i];
    cp_run_parallel(count, options->threads, open_entry, &planner);
    for (Entry *entry = planner.entries; entry < planner.entries + count; entry++)
        for (size_t i = 0; i < entry->lane_count; i++)
            PUSH(planner.lanes, &entry->lanes[i]);
    SORT(planner.lanes, by_group);

    cp_find_hosts(&planner);
    cp_share_blocks(&planner);
    cp_find_siblings(&planner);
    cp_price_guests(&planner);
    cp_choose_forms(&planner);
    cp_assemble(&planner, plan);
    assert(plan->layout_count == count);
    for (size_t i = 0; i < count; i++) {
        const CpLayout *layout = &plan->layouts[i];
        assert(layout->extra_loads <= options->max_loads);
        assert(layout->form != CP_ENCODED || layout->recipe_count == tables[i].column_count);
        assert(layout->form != CP_PLACED ||
               layout->offset + tables[i].unit_count <= plan->pools[layout->pool].count);
    }

    for (size_t i = 0; i < count; i++)
        cp_close_entry(&planner.entries[i]);
    RELEASE(planner.lanes);
    free(planner.entries);
    return CP_OK;
}

void cp_plan_free(CpPlan *plan)
{
    for (size_t i = 0; i < plan->layout_count; i++) {
        CpLayout *layout = &plan->layouts[i];
        for (size_t j = 0; j < layout->recipe_count; j++)
            free(layout->recipes[j].steps);
        free(layout->recipes);
        free(layout->extents);
    }
    for (size_t i = 0; i < plan->pool_count; i++)
        free(plan->pools[i].units);
    free(plan->layouts);
    free(plan->pools);
    *plan = (CpPlan){0};
}
