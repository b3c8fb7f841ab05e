/* Turns the planner's choices into the plan: pools every slab that is still needed, now that the
 * offsets are known builds the recipes, and shares out the bytes. */
#include "core/plan/planner.h"

#include "core/plan/pools.h"
#include "core/support/hash_map.h"

#include <math.h>
#include <string.h>

typedef struct {
    Planner *planner;
    CpPlan *plan;
    Slabs slabs;
    HashMap users; /* how many tables need each slab */
    Slabs *needs;  /* the slabs of each table */
    PoolShapes shapes;
    size_t *pool_numbers; /* in the plan, counted from 1, of the pools that it has so far */
} Assembly;

static uint32_t *users_of(Assembly *assembly, const Slab *slab)
{
    return cp_hash_map_at(&assembly->users, hash_mix(0, (uintptr_t)slab));
}

static void need(Assembly *assembly, size_t which, Slab *slab)
{
    EACH(known, assembly->needs[which])
        if (*known == slab)
            return;
    PUSH(assembly->needs[which], slab);
    slab->group = assembly->planner->entries[which].table->group;
    if ((*users_of(assembly, slab))++ == 0)
        PUSH(assembly->slabs, slab);
}

static Slab *rows_of(const Entry *entry)
{
    return entry->lanes->own->parts[1]->slab;
}

static void list_needs(Assembly *assembly, size_t which)
{
    Entry *entry = &assembly->planner->entries[which];
    if (!entry->is_encoded && entry->has_whole)
        need(assembly, which, &entry->whole);
    if (entry->is_encoded && entry->by_rows)
        need(assembly, which, rows_of(entry));
    for (size_t i = 0; entry->is_encoded && i < entry->lane_count; i++) {
        Builder builder;
        cp_build_recipe(cp_lane_encoding(&entry->lanes[i]), &builder,
                        &assembly->planner->options->target);
        for (size_t step = 0; step < builder.count; step++)
            if (builder.slabs[step])
                need(assembly, which, builder.slabs[step]);
    }
}

/* A table that is whole, alone in its pool and read by no other gains nothing from moving. */
static bool is_left_alone(Assembly *assembly, const Entry *entry)
{
    if (entry->is_encoded || !entry->has_whole)
        return !entry->is_encoded;
    return assembly->shapes.items[entry->whole.pool].slab_count == 1 &&
           *users_of(assembly, &entry->whole) == 1 && !entry->table->in_ram;
}

/* Copies the slab into its pool of the plan, and gives it that pool's number. */
static void store(Assembly *assembly, Slab *slab)
{
    CpPlan *plan = assembly->plan;
    const PoolShape *shape = &assembly->shapes.items[slab->pool];
    size_t *number = &assembly->pool_numbers[slab->pool];
    if (!*number) {
        plan->pools[plan->pool_count] = (CpPool){NEW(uint64_t, shape->count), shape->count,
                                                 shape->unit_bits, shape->align_units};
        *number = ++plan->pool_count;
    }
    slab->pool = *number - 1;
    uint64_t *units = plan->pools[slab->pool].units + slab->offset;
    for (size_t i = 0, count = slab_units(slab); i < count; i++)
        units[slab->is_reversed ? count - 1 - i : i] = cp_slab_unit(slab, i);
}

static void add_recipe(CpLayout *layout, const Lane *lane, Encoding *encoding)
{
    const CpTarget *target = &lane->request.options->target;
    Builder builder;
    cp_build_recipe(encoding, &builder, target);
    CpRecipe *recipe = &layout->recipes[layout->recipe_count++];
    *recipe = (CpRecipe){NEW(CpStep, builder.count), builder.count};
    memcpy(recipe->steps, builder.steps, builder.count * sizeof *builder.steps);
    ReadCost cost = cp_read_cost(target, recipe->steps, recipe->step_count, lane->request.reads,
                                 lane->request.row_align);
    cost = encoding->folds_by_parity ? encoding->cost : cost;
    layout->extra_instructions = GREATER(layout->extra_instructions, cost.instructions);
    layout->methods |= encoding->methods;
    layout->extra_loads = GREATER(layout->extra_loads, cost.loads);
    layout->code_bytes += (size_t)lround(cost.bytes);
}

static void describe_form(CpLayout *layout, const Entry *entry)
{
    if (!entry->is_encoded && entry->table->image && !entry->whole.is_reversed) {
        layout->form = CP_PLACED;
        layout->pool = entry->whole.pool;
        layout->offset = entry->whole.offset;
        return;
    }
    layout->form = entry->by_rows ? CP_PLACED_ROWS : CP_ENCODED;
    layout->pool = entry->by_rows ? rows_of(entry)->pool : 0;
    layout->methods = entry->table->has_fields && !entry->by_rows ? CP_FIELDS : 0;
    if (!entry->by_rows)
        layout->code_bytes = (size_t)lround(cp_code_cost(&entry->lanes->request.options->target,
                                                         (double)entry->table->added_code_bytes));
    layout->recipes = NEW(CpRecipe, entry->lane_count);
    for (const Lane *lane = entry->lanes; lane < entry->lanes + entry->lane_count; lane++)
        add_recipe(layout, lane, entry->is_encoded ? cp_lane_encoding(lane) : lane->plain);
}

/* The methods by which other tables read this one. */
static unsigned methods_of_guests(const Entry *entry)
{
    unsigned methods = 0;
    for (size_t i = 0; i < entry->lane_count; i++)
        EACH(guest, entry->lanes[i].guests)
            if ((*guest)->entry->is_encoded && cp_lane_encoding(*guest) != (*guest)->own)
                methods |= cp_lane_encoding(*guest)->methods;
    return methods;
}

static void describe(Assembly *assembly, size_t which)
{
    const Entry *entry = &assembly->planner->entries[which];
    CpLayout *layout = &assembly->plan->layouts[which];
    describe_form(layout, entry);
    layout->extents = NEW(CpExtent, assembly->needs[which].count);
    EACH(item, assembly->needs[which]) {
        const Slab *slab = *item;
        layout->extents[layout->extent_count++] =
            (CpExtent){slab->pool, slab->offset, slab_units(slab), slab->is_index};
        layout->methods |= slab->shared_by;
    }
    layout->methods = layout->methods ? layout->methods : methods_of_guests(entry);
}

/* Divides each pool among the tables in it, in proportion to their extents. */
static void share_out_bytes(CpPlan *plan)
{
    size_t *claims = NEW(size_t, plan->pool_count), *bytes = NEW(size_t, plan->pool_count);
    for (size_t i = 0; i < plan->pool_count; i++)
        bytes[i] = plan->pools[i].count * (plan->pools[i].unit_bits / 8);
    for (CpLayout *layout = plan->layouts; layout < plan->layouts + plan->layout_count; layout++)
        for (size_t i = 0; i < layout->extent_count; i++)
            claims[layout->extents[i].pool] += layout->extents[i].unit_count;
    for (CpLayout *layout = plan->layouts; layout < plan->layouts + plan->layout_count; layout++) {
        for (size_t i = 0; i < layout->extent_count; i++) {
            const CpExtent *extent = &layout->extents[i];
            size_t share = bytes[extent->pool] * extent->unit_count / claims[extent->pool];
            layout->data_bytes += share;
            bytes[extent->pool] -= share;
            claims[extent->pool] -= extent->unit_count;
        }
    }
    free(bytes);
    free(claims);
}

void cp_assemble(Planner *planner, CpPlan *plan)
{
    size_t count = planner->count;
    Assembly assembly = {.planner = planner, .plan = plan, .needs = NEW(Slabs, count)};
    for (size_t i = 0; i < count; i++)
        list_needs(&assembly, i);
    assembly.shapes = cp_pool_slabs(&assembly.slabs, planner->options, false);
    assembly.pool_numbers = NEW(size_t, assembly.shapes.count);
    *plan = (CpPlan){NEW(CpLayout, count), count, NEW(CpPool, assembly.shapes.count), 0};

    bool *is_moved = NEW(bool, count);
    for (size_t i = 0; i < count; i++) {
        is_moved[i] = !is_left_alone(&assembly, &planner->entries[i]);
        if (!is_moved[i])
            *users_of(&assembly, &planner->entries[i].whole) = 0;
    }
    EACH(slab, assembly.slabs)
        if (*users_of(&assembly, *slab))
            store(&assembly, *slab);
    for (size_t i = 0; i < count; i++) {
        if (is_moved[i])
            describe(&assembly, i);
        RELEASE(assembly.needs[i]);
    }
    share_out_bytes(plan);

    free(is_moved);
    free(assembly.pool_numbers);
    free(assembly.needs);
    RELEASE(assembly.shapes);
    RELEASE(assembly.slabs);
    cp_hash_map_free(&assembly.users);
}
