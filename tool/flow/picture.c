#include "tool/flow/picture.h"

#include <inttypes.h>

static void print_node(FILE *out, const Graph *graph, uint32_t node)
{
    static const char *const first_names[] = {"number", "null", "elsewhere", "anywhere"};
    const char *name = graph->nodes.items[node].name;
    if (node < FIRST_NODE)
        fputs(first_names[node], out);
    else
        fprintf(out, "%s#%" PRIu32, name ? name : "", node);
}

static void print_place(FILE *out, const Graph *graph, uint32_t object, const Offsets *offsets)
{
    print_node(out, graph, object);
    if (offsets->shift.start == RESULT_OFFSET)
        fputs("+result", out);
    else if (object != ANYWHERE)
        fprintf(out, "%+" PRId32, offsets->shift.start);
    if (offsets->shift.stride)
        fprintf(out, "+%" PRIu32 "k", offsets->shift.stride);
    for (const Fence *fence = offsets->fences; fence < offsets->fences + MAX_FENCES && fence->bytes;
         fence++)
        fprintf(out, "[%" PRId32 "+%" PRIu32 "k:%" PRId32 "]", fence->low, fence->period,
                (int32_t)fence->bytes);
}

static void print_blocker(FILE *out, Blocker blocker)
{
    if (blocker.site.file)
        fprintf(out, " at %s:%" PRIu32, summary_string(blocker.summary, blocker.site.file),
                blocker.site.line);
    fprintf(out, "%s%s\n", blocker.why ? ": " : "", blocker.why ? blocker.why : "");
}

static void print_cell(FILE *out, const Graph *graph, const Cell *cell)
{
    fputs("cell ", out);
    print_place(out, graph, cell->object, &cell->span.offsets);
    fprintf(out, ", %" PRId32 " bytes: ", (int32_t)cell->span.bytes);
    print_node(out, graph, cell->node);
    print_blocker(out, (Blocker){NULL, cell->leak.blocker.summary, cell->leak.blocker.site});
}

static void print_pointees(FILE *out, const Graph *graph, const Solution *solution, uint32_t node)
{
    uint32_t flags = graph->nodes.items[node].flags;
    bool is_exposed = solution->objects.items[node].is_exposed && !(flags & NODE_PLAIN);
    if ((flags & NODE_OBJECT) ? !is_exposed : !adjacency_first(&solution->pointees_of, node))
        return;
    fputs(is_exposed ? "exposed " : "pointer ", out);
    print_node(out, graph, node);
    EACH_LINK(link, solution->pointees_of, is_exposed ? NO_POINTER : node) {
        const Pointee *pointee = &solution->pointees.items[link->item];
        fputs(" ", out);
        print_place(out, graph, pointee->object, &pointee->offsets);
    }
    print_blocker(out, graph->leaks.items[solution->objects.items[node].leak].blocker);
}

void print_solution(FILE *out, const Graph *graph, const Solution *solution)
{
    for (uint32_t node = FIRST_NODE; node < graph->nodes.count; node++)
        print_pointees(out, graph, solution, node);
    EACH(cell, solution->cells)
        print_cell(out, graph, cell);
    EACH(flow, graph->flows) {
        fputs(flow->is_echo ? "echo " : "flow ", out);
        print_node(out, graph, flow->from);
        fputs(" -> ", out);
        print_node(out, graph, flow->to);
        print_blocker(out, flow->leak ? graph->leaks.items[flow->leak].blocker
                                      : at_flow(graph, flow, NULL));
    }
}
