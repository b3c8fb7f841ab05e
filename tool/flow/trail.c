#include "tool/flow/trail.h"

#include "core/support/name_map.h"

#include <string.h>

/* Many tables may lead into one large graph, and each search must stay short. */
enum { MAX_VISITS = 500, LEAST_BYTES = 32 };

enum { LAST_ALWAYS_BLOCKING = HAZARD_MEMORY };

static bool is_same_line(Blocker a, Blocker b)
{
    return a.summary == b.summary && a.site.file == b.site.file && a.site.line == b.site.line;
}

static void follow(Table *table, const Hazards *hazards, Hazard hazard)
{
    const Graph *graph = hazards->graph;
    Blocker last = at_definition(table, NULL);
    for (uint32_t node = table->node, next; (next = hazards->ways[hazard][node]) != 0;) {
        const Flow *flow = &graph->flows.items[next - 1];
        Blocker step = at_flow(graph, flow, NULL);
        if (step.site.file && !is_same_line(step, last) && !is_same_line(step, table->blocker)) {
            PUSH(table->trail, step);
            last = step;
        }
        node = flow->to;
    }
    /* A pointer may block by where it goes, which is then no step on the way. */
    if (!table->trail.count && !is_same_line(table->blocker, last))
        EACH(name, table->names)
            if (table->names.count == 1 && name->fact->in_static_initializer)
                PUSH(table->trail,
                     (Blocker){NULL, &graph->units[name->unit].summary, name->fact->site});
}

static void note_line(NameMap *lines, Blocker blocker)
{
    uintptr_t key[] = {(uintptr_t)blocker.summary, blocker.site.file, blocker.site.line};
    *name_map_at(lines, key, sizeof key) = 1;
}

static void note_exposed_struct(Table *table, const char *name)
{
    EACH(known, table->exposed_structs)
        if (strcmp(*known, name) == 0)
            return;
    PUSH(table->exposed_structs, name);
}

/* Each comes before the one that it hangs off. */
static void note_exposed_structs(Table *table, const Graph *graph, uint32_t leak)
{
    for (; leak; leak = graph->leaks.items[leak].earlier)
        if (graph->leaks.items[leak].struct_name)
            note_exposed_struct(table, graph->leaks.items[leak].struct_name);
}

static void find_other_blockers(Table *table, const Hazards *hazards)
{
    NameMap seen = {0}, lines = {0};
    Numbers queue = {0};
    PUSH(queue, table->node);
    note_line(&lines, table->blocker);
    for (size_t i = 0; i < LESSER(queue.count, (size_t)MAX_VISITS); i++) {
        uint32_t node = queue.items[i];
        for (int kind = 0; kind <= LAST_ALWAYS_BLOCKING; kind++)
            if (hazard_at(hazards, node, kind).site.file && !hazards->ways[kind][node])
                note_line(&lines, hazard_at(hazards, node, kind));
        EACH_LINK(link, hazards->graph->leaving, node) {
            const Flow *flow = &hazards->graph->flows.items[link->item];
            note_exposed_structs(table, hazards->graph, flow->leak);
            if (queue.count < MAX_VISITS && flow->to != ANYWHERE &&
                !(*name_map_at(&seen, &flow->to, sizeof flow->to))++)
                PUSH(queue, flow->to);
        }
    }
    table->more_blockers = lines.count - 1;
    name_map_free(&seen);
    name_map_free(&lines);
    RELEASE(queue);
}

void follow_trails(Tables *tables, const Hazards *hazards)
{
    EACH(table, tables->tables) {
        if (!table->blocker.why || table->array->bytes < LEAST_BYTES)
            continue;
        int kind = 0;
        while (kind < HAZARD_COUNT &&
               hazard_at(hazards, table->node, kind).why != table->blocker.why)
            kind++;
        if (kind < HAZARD_COUNT)
            follow(table, hazards, kind);
        find_other_blockers(table, hazards);
    }
}
