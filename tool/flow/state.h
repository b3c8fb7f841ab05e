/* What the parts of the solver share. solver.c tells how they work together. */
#ifndef CONSTPACK_FLOW_STATE_H
#define CONSTPACK_FLOW_STATE_H

#include "core/support/name_map.h"
#include "tool/flow/solution.h"

/* Whatever lies in one span is copied to the other. */
typedef struct {
    Span from, to;
    uint32_t to_object;
} Mirror;

typedef struct {
    uint32_t pointees, cells; /* how many it has */
    uint32_t lost;            /* an exposed object that is why it points ANYWHERE, or 0 */
} NodeState;

typedef struct {
    uint32_t node, pointee;
} Pointing;

typedef struct {
    uint32_t object;
    Leak leak;
    Span array; /* if it has any bytes, only they are exposed */
} Exposure;

typedef struct {
    Graph *graph;
    Solution found;
    uint32_t pointer_bytes;
    VECTOR(NodeState) states; /* by node */
    VECTOR(Mirror) mirrors;
    VECTOR(Pointing) waiting;
    VECTOR(Exposure) exposures; /* that wait too, since one may lead to any number of others */
    size_t settled_cells;       /* the others are still to be mirrored */
    size_t copy_budget;         /* of constraints, for the calls of helpers */
    NameMap pointee_numbers, cell_numbers, known_mirrors, moved_offsets;
    HashMap known_pointings, known_flows, first_of_type;
    Adjacency constraints_at, mirrors_of; /* by node */
    Adjacency bodies;                     /* constraints by helper */
} Solver;

/* Like EACH_LINK, for lists that may grow meanwhile. It does not see what is added. */
#define EACH_ITEM(name, lists, key)                                                                \
    for (uint32_t next_##name = (key) < (lists).heads.count ? (lists).heads.items[key] : 0,        \
                  name = 0;                                                                        \
         next_##name && (name = (lists).links.items[next_##name - 1].item,                         \
                        next_##name = (lists).links.items[next_##name - 1].next, true);)

/* From solver.c. */
uint32_t add_graph_node(Solver *solver, GraphNode node);
void add_graph_flow(Solver *solver, Flow flow);
void add_leak(Solver *solver, Flow flow, Leak leak);
void start_constraint(Solver *solver, uint32_t number);

/* From cells.c. `field` is a private one, or 0. Gives the node of the pointer that lies there. */
uint32_t add_pointer_cell(Solver *solver, uint32_t object, Span span, uint32_t field, Leak leak);
void add_number_cell(Solver *solver, uint32_t object, Span span, Effect effects, Leak leak);
/* Exposes all of its memory, even if it is a function. */
void lose_object(Solver *solver, uint32_t object, Leak leak);
void add_mirror(Solver *solver, uint32_t from_object, Mirror mirror);
/* Copies the next unsettled cell through its object's mirrors. */
void settle_cell(Solver *solver);

/* From helpers.c. */
void list_helpers(Solver *solver);
/* The function whose frame this call uses: a copy of `function`, or that itself. */
uint32_t function_for_call(Solver *solver, uint32_t function, const FoundConstraint *call);

#endif
