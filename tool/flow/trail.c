#include "tool/flow/trail.h"

#include "core/support/name_map.h"

#include <string.h>

/* Many tables may lead into one large graph, and each search must stay short. */
enum { MAX_VISITS = 500, LEAST_BYTES = 32 };

static const Hazard blocking[] = {HAZARD_PIN,     HAZARD_ESCAPE,     HAZARD_PLACED,
                                  HAZARD_MEMORY,  HAZARD_RETYPE,     HAZARD_IDENTITY,
                                  HAZARD_MIXTURE, HAZARD_FIELD_WRITE};
enum { ALWAYS_BLOCKING = 5 }; /* the first so many */

static bool is_same_line(Blocker a, Blocker b)
{
    return a.summary == b.summary && a.site.file == b.site.file && a.site.line == b.site.line;
}

static void follow(Table *table, const PointsTo *solution, Hazard hazard)
{
    const Graph *graph = solution->graph;
    Blocker last = at_definition(table, NULL);
    for (uint32_t node = table->node, next; (next = solution->ways[hazard][node]) != 0;) {
        const GraphFlow *flow = &graph->flows.items[next - 1];
        Blocker step = {NULL, &graph->units[flow->unit].summary, flow->flow->site};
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

static void note_exposed_struct(Table *table, const GraphNode *node)
{
    if (!(node->flags & NODE_EXPOSED) || !node->struct_name)
        return;
    EACH(known, table->exposed_structs)
        if (strcmp(*known, node->struct_name) == 0)
            return;
    PUSH(table->exposed_structs, node->struct_name);
}

static void find_other_blockers(Table *table, const PointsTo *solution)
{
    NameMap seen = {0}, lines = {0};
    Numbers queue = {0};
    PUSH(queue, table->node);
    note_line(&lines, table->blocker);
    for (size_t i = 0; i < LESSER(queue.count, (size_t)MAX_VISITS); i++) {
        uint32_t node = queue.items[i];
        note_exposed_struct(table, &solution->graph->nodes.items[node]);
        for (size_t k = 0; k < ALWAYS_BLOCKING; k++)
            if (hazard_at(solution, node, blocking[k]).site.file &&
                !solution->ways[blocking[k]][node])
                note_line(&lines, hazard_at(solution, node, blocking[k]));
        EACH_LINK(link, solution->graph->leaving, node) {
            uint32_t to = solution->graph->flows.items[link->item].to;
            if (queue.count < MAX_VISITS && !(*name_map_at(&seen, &to, sizeof to))++)
                PUSH(queue, to);
        }
    }
    table->more_blockers = lines.count - 1;
    name_map_free(&seen);
    name_map_free(&lines);
    RELEASE(queue);
}

void follow_trails(Tables *tables, const PointsTo *solution)
{
    EACH(table, tables->tables) {
        if (!table->blocker.why || table->array->bytes < LEAST_BYTES)
            continue;
        size_t k = 0;
        while (k < COUNT_OF(blocking) &&
               hazard_at(solution, table->node, blocking[k]).why != table->blocker.why)
            k++;
        if (k < COUNT_OF(blocking))
            follow(table, solution, blocking[k]);
        find_other_blockers(table, solution);
    }
}
