#include "tool/flow/runs.h"

#include "core/support/name_map.h"
#include "tool/flow/shapes.h"
#include "tool/flow/special_fields.h"
#include "tool/summary/runs.h"

#include <string.h>

static bool suits(const Tables *tables, const Family *family, FoundRead *read)
{
    const Source *source = &tables->sources[read->node];
    bool is_text = read->fact->run.kind == RUN_TEXT;
    EACH(number, family->tables)
        if (is_text && may_reach(read, &tables->tables.items[*number]))
            read->shift = on_grid_of_rows(read->shift, tables->tables.items[*number].array);
    EACH(number, family->tables) {
        const Table *table = &tables->tables.items[*number];
        if (may_reach(read, table) &&
            !(is_text ? text_suits(read->fact, read->shift, table->array, table->bytes)
                      : loop_suits(read->fact, read->shift, table->array)))
            return false;
    }
    uint32_t destination = tables->graph.numbers[read->unit][read->fact->run.destination];
    return has_shape(read, source) && is_in_its_space(read->fact, source) &&
           !(tables->sources[destination].traits & TRAIT_DEVICE);
}

/* A copy of the text would store bytes twice that are read one by one too. And a loop packs a
 * single string, which a copy does not. */
static bool prefers_loop(const Tables *tables, const Family *family, const FoundRead *text)
{
    EACH(read, family->reads)
        if (read->shift.stride == 1 && read->source == text->source)
            return true;
    const Array *array =
        text->source == SEVERAL_ARRAYS ? NULL : tables->graph.nodes.items[text->source].table;
    return array && array->is_scalar && text->shift.stride >= array->bytes;
}

static void choose_run(Tables *tables, Family *family, FoundUse *use)
{
    const Read *runs = tables->graph.units[use->unit].summary.runs.items + use->fact->runs.first;
    FoundRead chosen = {0};
    for (const Read *run = runs; run < runs + use->fact->runs.count; run++) {
        FoundRead read =
            located((FoundRead){use->unit, use->node, .fact = run}, &tables->sources[use->node]);
        if (!suits(tables, family, &read))
            continue;
        chosen = read;
        if (run->run.kind != RUN_TEXT || !prefers_loop(tables, family, &read))
            break;
    }
    use->is_read = chosen.fact;
    if (chosen.fact) {
        PUSH(tables->graph.reads, chosen);
        PUSH(family->reads, chosen);
    }
}

void choose_runs(Tables *tables)
{
    const Graph *graph = &tables->graph;
    uint32_t *families = NEW(uint32_t, graph->nodes.count);
    EACH(table, tables->tables)
        families[tables->sources[table->node].family] = table->family;
    /* The program's own version of a function, or a wrapper, may do anything. */
    NameMap provided = {0};
    EACH(node, graph->nodes)
        if (node->role == ROLE_SYMBOL && (node->flags & (NODE_DEFINED | NODE_REPLACED)))
            *name_map_at(&provided, node->name, strlen(node->name)) = 1;
    EACH(use, tables->graph.uses) {
        const char *name = function_of_runs(&graph->units[use->unit].summary, use->fact);
        const Source *source = &tables->sources[use->node];
        if (name && source->table != NO_ARRAY && !name_map_get(&provided, name, strlen(name)))
            choose_run(tables, &tables->families.items[families[source->family]], use);
    }
    name_map_free(&provided);
    free(families);
}

bool text_meets_special_field(const FoundRead *read, const Table *table)
{
    const Array *array = table->array;
    for (uint64_t at = (uint64_t)read->shift.start; at < array->bytes; at += read->shift.stride) {
        size_t size = text_length(read->fact, array, table->bytes, at) + 1;
        for (size_t i = 0; i < LESSER(size, (size_t)read->fact->run.most_bytes); i++)
            EACH(field, table->special_fields)
                if (field_overlaps(field, (at + i) % array->element_bytes * 8, 8))
                    return true;
    }
    return false;
}
