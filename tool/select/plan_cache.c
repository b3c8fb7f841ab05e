#include "tool/select/plan_cache.h"

#include "core/support/codec.h"

/* Codes a count, and when reading makes room for so many items. */
#define CODE_ARRAY(codec, items, count)                                                            \
    ((count) = code_count(codec, count),                                                           \
     (codec)->out ? (void)0 : (void)((items) = cp_allocate(count, sizeof *(items))))

static void add_numbers(Text *out, const uint64_t *numbers, size_t count)
{
    Codec codec = {.out = out};
    code_count(&codec, count);
    for (size_t i = 0; i < count; i++)
        code_number(&codec, numbers[i], UINT64_MAX);
}

static void describe_table(Text *out, const CpTable *table)
{
    uint64_t shape[] = {table->bytes,           table->group,      table->in_ram,
                        table->unit_count,      table->unit_bits,  table->align_units,
                        table->own_address,     table->row_units,  table->row_reads,
                        table->column_count,    table->has_fields, table->added_data_bytes,
                        table->added_code_bytes};
    add_numbers(out, shape, COUNT_OF(shape));
    double prices[] = {table->row_instruction_price, table->encoding_price};
    text_append(out, prices, sizeof prices);
    add_numbers(out, table->image, table->image ? table->unit_count : 0);
    for (size_t i = 0; i < table->column_count; i++) {
        const CpColumn *column = &table->columns[i];
        uint64_t traits[] = {column->row_length, column->bits, column->kind, column->reads,
                             column->reads_one_parity};
        add_numbers(out, traits, COUNT_OF(traits));
        text_append(out, &column->instruction_price, sizeof column->instruction_price);
        add_numbers(out, column->values, column->count);
    }
}

static Digest plan_key(const Cache *cache, const CpTable *tables, size_t count,
                       const CpOptions *options)
{
    const CpTarget *target = &options->target;
    uint64_t settings[] = {options->search.methods, options->search.tie,  options->search.seed,
                           options->search.effort,  options->max_loads,   target->cpu,
                           target->int_bits,        target->pointer_bits, target->has_float_unit,
                           target->has_double_unit, target->unoptimized,  target->code_percent};
    Text inputs = {0};
    add_numbers(&inputs, settings, COUNT_OF(settings));
    for (size_t i = 0; i < count; i++)
        describe_table(&inputs, &tables[i]);
    Digest key = cache_key(cache, "plan", &inputs);
    RELEASE(inputs);
    return key;
}

static void code_recipe(Codec *codec, CpRecipe *recipe)
{
    CODE_ARRAY(codec, recipe->steps, recipe->step_count);
    for (size_t i = 0; i < recipe->step_count; i++) {
        CpStep *step = &recipe->steps[i];
        CODE(codec, step->operation);
        CODE(codec, step->bits);
        CODE(codec, step->a);
        CODE(codec, step->b);
        CODE(codec, step->constant);
    }
}

static void code_layout(Codec *codec, CpLayout *layout)
{
    CODE(codec, layout->form);
    CODE(codec, layout->pool);
    CODE(codec, layout->offset);
    CODE(codec, layout->methods);
    CODE(codec, layout->extra_loads);
    CODE(codec, layout->extra_instructions);
    CODE(codec, layout->data_bytes);
    CODE(codec, layout->code_bytes);
    CODE_ARRAY(codec, layout->recipes, layout->recipe_count);
    for (size_t i = 0; i < layout->recipe_count; i++)
        code_recipe(codec, &layout->recipes[i]);
    CODE_ARRAY(codec, layout->extents, layout->extent_count);
    for (size_t i = 0; i < layout->extent_count; i++) {
        CpExtent *extent = &layout->extents[i];
        CODE(codec, extent->pool);
        CODE(codec, extent->first_unit);
        CODE(codec, extent->unit_count);
        CODE(codec, extent->is_index);
    }
}

static void code_plan(Codec *codec, CpPlan *plan)
{
    CODE_ARRAY(codec, plan->layouts, plan->layout_count);
    for (size_t i = 0; i < plan->layout_count; i++)
        code_layout(codec, &plan->layouts[i]);
    CODE_ARRAY(codec, plan->pools, plan->pool_count);
    for (size_t i = 0; i < plan->pool_count; i++) {
        CpPool *pool = &plan->pools[i];
        CODE(codec, pool->unit_bits);
        CODE(codec, pool->align_units);
        CODE_ARRAY(codec, pool->units, pool->count);
        for (size_t unit = 0; unit < pool->count; unit++)
            CODE(codec, pool->units[unit]);
    }
}

CpStatus plan_with_cache(Cache *cache, const CpTable *tables, size_t count,
                         const CpOptions *options, CpPlan *plan)
{
    if (!cache)
        return cp_plan(tables, count, options, plan);
    Digest key = plan_key(cache, tables, count, options);
    Text stored = {0};
    CpStatus status = CP_OK;
    if (cache_get(cache, &key, &stored)) {
        Codec codec = codec_reading(stored.items, stored.count);
        *plan = (CpPlan){0};
        code_plan(&codec, plan);
        assert(codec_succeeded(&codec) && plan->layout_count == count);
    } else if ((status = cp_plan(tables, count, options, plan)) == CP_OK) {
        code_plan(&(Codec){.out = &stored}, plan);
        cache_put(cache, &key, &stored);
    }
    RELEASE(stored);
    return status;
}
