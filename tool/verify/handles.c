/* Once the flows are proved complete, each node gets a type along them: it may hold the handles of
 * one family, or real addresses, or both. A handle may then be copied, moved and compared, and be
 * read through where that read is rewritten for its family. A rewritten read must test for a real
 * address if it may get one. All else is an error. */
#include "tool/verify/handles.h"

#include "tool/emit/routers.h"
#include "tool/verify/reads.h"
#include "tool/verify/solution.h"

#include <inttypes.h>

typedef struct {
    uint32_t change; /* 1 + the first of the family whose handles it may hold, or 0 */
    bool may_be_real;
    bool leaks; /* flows lead from it to ANYWHERE */
} PointerType;

typedef struct {
    const ChangeSet *set;
    const Graph *graph;
    PointerType *types;  /* by node */
    NameMap rewritten;   /* a unit and the tokens of a read -> 1 + the first change of its family */
    NameMap tested;      /* the same -> whether it tests for a real address */
    const char **errors; /* by change */
    const char *fault;   /* one that leaves no table safe */
    Arena *arena;
} HandleCheck;

static void note_error(HandleCheck *check, uint32_t change, const char *error)
{
    if (change && !check->errors[change - 1])
        check->errors[change - 1] = error;
}

static void list_encoded(HandleCheck *check)
{
    const ChangeSet *set = check->set;
    uint32_t *firsts = NEW(uint32_t, set->selection->tables.families.count);
    Numbers all = {0};
    for (uint32_t number = 0; number < set->changes.count; number++)
        PUSH(all, number);
    size_t *encoded = count_encoded_tables(set, &all);
    EACH(number, all) {
        const Change *change = &set->changes.items[*number];
        if (change->layout->form != CP_ENCODED)
            continue;
        uint32_t family = change_family(change);
        firsts[family] = firsts[family] ? firsts[family] : *number + 1;
        EACH(table, change->candidate->tables)
            check->types[(*table)->node].change = firsts[family];
        EACH(read, change->candidate->reads) {
            uint32_t key[] = {read->unit, read->fact->tokens.first, read->fact->tokens.last};
            *name_map_at(&check->rewritten, key, sizeof key) = firsts[family];
            *name_map_at(&check->tested, key, sizeof key) =
                is_tested(change->candidate, read, encoded[family]);
        }
        check->errors[*number] = check_reads(set, change);
    }
    free(encoded);
    free(firsts);
    RELEASE(all);
}

static void spread_types(HandleCheck *check)
{
    const Graph *graph = check->graph;
    Numbers changed = {0};
    for (uint32_t node = ELSEWHERE; node < graph->nodes.count; node++) {
        if (node >= FIRST_NODE && !(graph->nodes.items[node].flags & NODE_OBJECT))
            continue;
        check->types[node].may_be_real = !check->types[node].change;
        PUSH(changed, node);
        if (graph->nodes.items[node].is_open || (graph->nodes.items[node].flags & NODE_EXPOSED))
            note_error(check, check->types[node].change, "unseen code names it");
    }
    while (changed.count) {
        uint32_t from = changed.items[--changed.count];
        PointerType given = check->types[from];
        EACH_LINK(link, graph->leaving, from) {
            uint32_t to = graph->flows.items[link->item].to;
            PointerType *known = &check->types[to];
            if (to == ANYWHERE) {
                note_error(check, given.change, "a handle would reach unseen code");
                continue;
            }
            if (known->change && given.change != known->change)
                note_error(check, given.change, "its handles would meet those of another table");
            if ((given.change && !known->change) || (given.may_be_real && !known->may_be_real))
                PUSH(changed, to);
            known->change = known->change ? known->change : given.change;
            known->may_be_real |= given.may_be_real;
        }
    }
    RELEASE(changed);
}

static void find_leaking(HandleCheck *check)
{
    Numbers leaking = {0};
    PUSH(leaking, ANYWHERE);
    for (size_t i = 0; i < leaking.count; i++) {
        uint32_t to = leaking.items[i];
        EACH_LINK(link, check->graph->entering, to) {
            const Flow *flow = &check->graph->flows.items[link->item];
            if (!flow->is_echo && !check->types[flow->from].leaks) {
                check->types[flow->from].leaks = true;
                PUSH(leaking, flow->from);
            }
        }
    }
    RELEASE(leaking);
}

static void check_followed(HandleCheck *check, uint32_t unit, PointerType type, TokenRange tokens)
{
    uint32_t key[] = {unit, tokens.first, tokens.last};
    uint32_t reader = name_map_get(&check->rewritten, key, sizeof key);
    if (type.change != reader)
        note_error(check, type.change, "a handle would be followed");
    if (type.may_be_real && !name_map_get(&check->tested, key, sizeof key))
        note_error(check, reader, "its reader would be given a real pointer");
}

static void note_oversight(HandleCheck *check, uint32_t unit, const Claim *claim, const char *what)
{
    if (!check->fault)
        check->fault = arena_printf(
            check->arena, "the analysis has overlooked %s at %s:%" PRIu32, what,
            summary_string(&check->graph->units[unit].summary, claim->site.file), claim->site.line);
}

static void check_claim(HandleCheck *check, uint32_t unit, const Claim *claim)
{
    const uint32_t *numbers = check->graph->numbers[unit];
    PointerType from = check->types[numbers[claim->from]], to = check->types[numbers[claim->to]];
    bool is_plain = graph_node(check->graph, unit, claim->from)->flags & NODE_PLAIN;
    if (!claim->from) {
        note_oversight(check, unit, claim, "a pointer");
    } else if (!claim->to) {
        check_followed(check, unit, from, claim->tokens);
    } else if (claim->to == ANYWHERE) {
        note_error(check, from.change, "a handle would reach unseen code");
        if (claim->from >= FIRST_NODE && !is_plain && !from.leaks)
            note_oversight(check, unit, claim, "an escape");
    } else {
        if (from.change != to.change)
            note_error(check, from.change, "a handle would go where none is expected");
        if (from.may_be_real && !to.may_be_real)
            note_error(check, to.change, "a real pointer would be taken for a handle");
    }
}

void check_handles(Objections *objections, const ChangeSet *set, Arena *arena)
{
    const Tables *tables = &set->selection->tables;
    const Graph *graph = &tables->graph;
    HandleCheck check = {set, graph, NEW(PointerType, graph->nodes.count),
                         .errors = NEW(const char *, set->changes.count), .arena = arena};
    list_encoded(&check);
    if (check.rewritten.count) {
        check.fault = check_solution(graph, &tables->solution);
        spread_types(&check);
        find_leaking(&check);
        for (uint32_t unit = 0; unit < graph->unit_count; unit++)
            EACH(claim, graph->units[unit].summary.claims)
                if (graph_node(graph, unit, claim->owner)->is_live)
                    check_claim(&check, unit, claim);
    }
    EACH(change, set->changes) {
        const char *error = check.errors[change - set->changes.items];
        if (error || (check.fault && change->layout->form == CP_ENCODED))
            PUSH(*objections,
                 (Objection){arena_printf(arena, "the second check rejected its rewrite: %s",
                                          error ? error : check.fault),
                             true, change_owner(set, change), NO_TOKEN});
    }
    name_map_free(&check.rewritten);
    name_map_free(&check.tested);
    free(check.types);
    free((void *)check.errors);
}
