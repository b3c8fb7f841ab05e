#include "tool/flow/literals.h"

#include <string.h>

static void count_literals(NameMap *units, const Object *object)
{
    NameMap own = {0};
    EACH(section, object->sections)
        for (Bytes text = {0}; next_string_literal(section, &text);)
            *name_map_at(units, text.bytes, text.size) +=
                !(*name_map_at(&own, text.bytes, text.size))++;
    name_map_free(&own);
}

bool is_in_other_files(Literals *literals, const char *text)
{
    const Graph *graph = literals->hazards->graph;
    if (!graph->assumed.is_whole_program)
        return false;
    if (!literals->units.count)
        for (size_t unit = 0; unit < graph->unit_count; unit++)
            count_literals(&literals->units, &graph->units[unit].before);
    return name_map_get(&literals->units, text, strlen(text)) > 1;
}

/* The one cell of a table that the literal goes to, if it goes nowhere else; or NO_POINTER. */
static uint32_t only_cell(const Graph *graph, uint32_t literal)
{
    uint32_t cell = NO_POINTER;
    EACH_LINK(link, graph->leaving, literal) {
        uint32_t to = graph->flows.items[link->item].to;
        if ((cell && to != cell) || !graph->nodes.items[graph->nodes.items[to].holder].table)
            return NO_POINTER;
        cell = to;
    }
    return cell;
}

static void add_receivers(const Graph *graph, uint32_t from, bool *is_reached, Numbers *reached)
{
    EACH_LINK(link, graph->leaving, from) {
        uint32_t to = graph->flows.items[link->item].to;
        if (to != ANYWHERE && !is_reached[to])
            PUSH(*reached, to);
        is_reached[to] = true;
    }
}

/* To tell a copy from the literal takes a second way to the literal, and a comparison or code that
 * cannot be seen. A field that is the only way moves all pointers to the literal alike. */
static bool *find_holders_of_known(const Hazards *hazards)
{
    const Graph *graph = hazards->graph;
    bool *is_reached = NEW(bool, graph->nodes.count);
    Numbers reached = {0};
    add_receivers(graph, ANYWHERE, is_reached, &reached);
    for (uint32_t node = FIRST_NODE; node < graph->nodes.count; node++) {
        if (graph->nodes.items[node].role != ROLE_LITERAL ||
            !(hazard_at(hazards, node, HAZARD_IDENTITY).why ||
              hazard_at(hazards, node, HAZARD_ESCAPE).why))
            continue;
        bool is_compared_itself =
            hazards->marks[HAZARD_IDENTITY][node] && !hazards->ways[HAZARD_IDENTITY][node];
        uint32_t cell = is_compared_itself ? NO_POINTER : only_cell(graph, node);
        add_receivers(graph, cell ? cell : node, is_reached, &reached);
    }
    for (size_t i = 0; i < reached.count; i++)
        add_receivers(graph, reached.items[i], is_reached, &reached);
    RELEASE(reached);
    return is_reached;
}

bool holds_known_literal(Literals *literals, uint32_t table, Span field)
{
    if (!literals->holds_known)
        literals->holds_known = find_holders_of_known(literals->hazards);
    bool has_pointer = false;
    EACH_LINK(link, literals->solution->cells_of, table) {
        const Cell *cell = &literals->solution->cells.items[link->item];
        if (!spans_overlap(&cell->span, &field))
            continue;
        if (cell->effects ? cell->effects & EFFECT_SPOILS : literals->holds_known[cell->node])
            return true;
        has_pointer |= !cell->effects;
    }
    /* Else it got there as a number. */
    return !has_pointer;
}

void literals_free(Literals *literals)
{
    free(literals->holds_known);
    name_map_free(&literals->units);
}
