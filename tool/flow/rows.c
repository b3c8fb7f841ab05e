#include "tool/flow/rows.h"

#include "core/support/name_map.h"

/* A pointer that moves in a loop keeps widening, and runs into this limit. */
enum { MAX_STEPS = 4096 };

typedef struct {
    uint32_t node;
    Interval offset;
} Visit;

static Interval hull(Interval a, Interval b)
{
    return (Interval){LESSER(a.low, b.low), GREATER(a.high, b.high)};
}

static void add_reach(Reach *reach, Interval bytes)
{
    reach->bytes = reach->is_read ? hull(reach->bytes, bytes) : bytes;
    reach->is_read = true;
}

void row_prover_start(RowProver *prover, const Graph *graph)
{
    *prover = (RowProver){graph, NEW(Reach, graph->nodes.count)};
    /* Code in a named section must not come to call the function that finds a row. */
    EACH(read, graph->reads)
        add_reach(&prover->reaches[read->node],
                  graph_node(graph, read->unit, read->fact->owner)->is_placed ? UNBOUNDED
                                                                              : read->fact->bytes);
    EACH(use, graph->uses) {
        bool is_placed = graph_node(graph, use->unit, use->fact->owner)->is_placed;
        if (use->fact->kind != USE_REPROGRAM && use->fact->when != IF_UNLINKED)
            add_reach(&prover->reaches[use->node], is_placed ? UNBOUNDED : use->fact->bytes);
        add_reach(&prover->reaches[graph->numbers[use->unit][use->fact->other]], UNBOUNDED);
        prover->reaches[use->node].is_read_as_string |= use->fact->ends_at_nul;
    }
}

void row_prover_free(RowProver *prover)
{
    free(prover->reaches);
}

static bool reads_within(const Reach *reach, Interval offset, uint64_t row_bytes,
                         bool rows_end_in_nul)
{
    Interval bytes = interval_add(offset, reach->bytes);
    return !reach->is_read || (bytes.low >= 0 && bytes.high < (int64_t)row_bytes &&
                               (rows_end_in_nul || !reach->is_read_as_string));
}

bool stays_in_rows(const RowProver *prover, uint32_t array, uint64_t row_bytes,
                   bool rows_end_in_nul)
{
    const Graph *graph = prover->graph;
    VECTOR(Visit) visits = {0};
    NameMap seen = {0};
    PUSH(visits, (Visit){array, {0, 0}});
    bool stays = true;
    for (size_t i = 0; stays && i < visits.count; i++) {
        Visit visit = visits.items[i];
        stays =
            i < MAX_STEPS && visit.node != ANYWHERE &&
            reads_within(&prover->reaches[visit.node], visit.offset, row_bytes, rows_end_in_nul);
        EACH_LINK(link, graph->leaving, visit.node) {
            const Flow *flow = &graph->flows.items[link->item];
            Visit next = {flow->to, is_move(flow) ? interval_add(visit.offset, flow->fact->range)
                                                  : visit.offset};
            int64_t key[] = {next.node, next.offset.low, next.offset.high};
            if (!(*name_map_at(&seen, key, sizeof key))++)
                PUSH(visits, next);
        }
    }
    RELEASE(visits);
    name_map_free(&seen);
    return stays;
}
