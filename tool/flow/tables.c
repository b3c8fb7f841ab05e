#include "tool/flow/tables.h"

#include "tool/flow/access.h"
#include "tool/flow/picture.h"
#include "tool/flow/runs.h"
#include "tool/flow/solver.h"

#include <string.h>

uint64_t row_bytes(const Array *array)
{
    return array->row_length * array->element_bytes;
}

Blocker at_definition(const Table *table, const char *why)
{
    return (Blocker){why, table->summary, table->array->site};
}

bool may_reach(const FoundRead *read, const Table *table)
{
    return (read->source == SEVERAL_ARRAYS || read->source == table->node) &&
           (!read->fact->is_write || table->is_written);
}

static void add_definition(Table *table, uint32_t unit, const Summary *summary, const Array *array)
{
    const uint8_t *bytes = array->is_in_object ? summary->data.items + array->data : NULL;
    if (table->definitions++)
        table->definitions_differ |=
            array->is_exported || array->bytes != table->array->bytes ||
            array->text_hash != table->array->text_hash ||
            (bytes && table->bytes && memcmp(bytes, table->bytes, array->bytes) != 0);
    if (table->array && (table->bytes || !bytes))
        return;
    table->unit = unit;
    table->array = array;
    table->summary = summary;
    table->name = summary_string(summary, array->name);
    table->bytes = bytes;
}

/* Gives 1 + the table of each node. */
static uint32_t *collect_tables(Tables *tables, const Graph *graph)
{
    uint32_t *numbers = NEW(uint32_t, graph->nodes.count);
    for (uint32_t unit = 0; unit < graph->unit_count; unit++) {
        EACH(array, graph->units[unit].summary.arrays) {
            uint32_t node = graph->numbers[unit][array->node];
            if (!numbers[node]) {
                PUSH(tables->tables, (Table){.node = node});
                numbers[node] = (uint32_t)tables->tables.count;
            }
            Table *table = &tables->tables.items[numbers[node] - 1];
            add_definition(table, unit, &graph->units[unit].summary, array);
            table->is_live |= graph_node(graph, unit, array->node)->is_live;
            table->locality = graph->assumed.spans_configurations ? table->array->branch : 0;
        }
    }
    return numbers;
}

static void collect_names(Tables *tables, const Graph *graph, const uint32_t *numbers)
{
    for (uint32_t unit = 0; unit < graph->unit_count; unit++) {
        const uint32_t *nodes = graph->numbers[unit];
        EACH(node, graph->units[unit].summary.nodes) {
            uint32_t number = numbers[nodes[node - graph->units[unit].summary.nodes.items]];
            if (number && (node->flags & NODE_MENTIONED) && !(node->flags & NODE_ARRAY))
                tables->tables.items[number - 1].is_retyped = true;
        }
        EACH(name, graph->units[unit].summary.name_uses)
            if (numbers[nodes[name->node]])
                PUSH(tables->tables.items[numbers[nodes[name->node]] - 1].names,
                     (FoundName){unit, nodes[name->node], name});
        EACH(declaration, graph->units[unit].summary.declarations)
            if (numbers[nodes[declaration->node]])
                PUSH(tables->tables.items[numbers[nodes[declaration->node]] - 1].declarations,
                     (FoundDeclaration){unit, nodes[declaration->node], declaration});
    }
}

FoundRead located(FoundRead read, const Source *source)
{
    const Read *fact = read.fact;
    uint32_t pair_bytes = 2 * fact->element_bytes;
    bool starts_at_even_index = source->element == fact->element && pair_bytes &&
                                source->shift.stride % pair_bytes == 0 &&
                                source->shift.start % (int64_t)pair_bytes == 0;
    read.source = source->table;
    read.shift = shift_reduce(shift_add(source->shift, fact->shift.start, fact->shift.stride));
    read.is_mixed = source->traits & TRAIT_MIXED;
    read.parity = starts_at_even_index ? fact->parity : PARITY_UNKNOWN;
    return read;
}

static void collect_families(Tables *tables)
{
    const Source *sources = tables->sources;
    uint32_t *numbers = NEW(uint32_t, tables->graph.nodes.count);
    for (uint32_t i = 0; i < tables->tables.count; i++) {
        Table *table = &tables->tables.items[i];
        uint32_t *number = &numbers[sources[table->node].family];
        if (!*number) {
            PUSH(tables->families, (Family){0});
            *number = (uint32_t)tables->families.count;
        }
        table->family = *number - 1;
        PUSH(tables->families.items[table->family].tables, i);
    }
    EACH(read, tables->graph.reads) {
        uint32_t number = numbers[sources[read->node].family];
        *read = located(*read, &sources[read->node]);
        if (number)
            PUSH(tables->families.items[number - 1].reads, *read);
    }
    free(numbers);
}

void tables_classify(Tables *tables, const Unit *units, size_t count, Assumptions assumed)
{
    graph_link(&tables->graph, units, count, assumed);
    tables->solution = solve(&tables->graph);
    if (getenv("CONSTPACK_PRINT_GRAPH"))
        print_solution(stderr, &tables->graph, &tables->solution);
    tables->sources = find_sources(&tables->graph);
    uint32_t *numbers = collect_tables(tables, &tables->graph);
    collect_names(tables, &tables->graph, numbers);
    collect_families(tables);
    choose_runs(tables);
    assign_access(tables);
    free(numbers);
}

void tables_free(Tables *tables)
{
    EACH(table, tables->tables) {
        RELEASE(table->names);
        RELEASE(table->literals);
        RELEASE(table->trail);
        RELEASE(table->exposed_structs);
        RELEASE(table->special_fields);
        RELEASE(table->declarations);
    }
    EACH(family, tables->families) {
        RELEASE(family->tables);
        RELEASE(family->reads);
    }
    RELEASE(tables->tables);
    RELEASE(tables->families);
    free(tables->sources);
    solution_free(&tables->solution);
    graph_free(&tables->graph);
}
