/* Data is known from the plan. For code, each function's size is taken before and after, and the
 * difference is shared among the changes whose reads it holds, also by inlining. */
#include "tool/verify/savings.h"

#include "tool/emit/routers.h"
#include "tool/select/liveness.h"
#include "tool/select/side_pools.h"

#include <string.h>

/* A table that only moves changes a function by little more than its address. */
static const double weight_of_address = 0.25;

/* One of the source's, or one that the rewrite adds. */
typedef struct {
    int64_t growth;
    bool has_symbol[2]; /* before and after */
    uint32_t visit;
} Function;

typedef struct {
    uint32_t change;
    double weight;
} Stake;

typedef struct {
    const ChangeSet *set;
    const Summary *summary;
    uint32_t unit;
    NameMap numbers; /* name -> 1 + its function */
    VECTOR(Function) functions;
    VECTOR(Stake) stakes;
    Adjacency stakes_in, callees; /* by function */
} Ledger;

/* Clones such as `f.part.0` count as their original. */
static uint32_t function_named(Ledger *ledger, const char *name)
{
    uint32_t *number = name_map_at(&ledger->numbers, name, strcspn(name, "."));
    if (!*number) {
        PUSH(ledger->functions, (Function){0});
        *number = (uint32_t)ledger->functions.count;
    }
    return *number - 1;
}

static const char *name_of_region(const Summary *summary, const Region *region)
{
    return summary_string(summary, summary->routines.items[region->routine].name);
}

static void add_stake(Ledger *ledger, const char *function, Stake stake)
{
    adjacency_add(&ledger->stakes_in, function_named(ledger, function),
                  (uint32_t)ledger->stakes.count);
    PUSH(ledger->stakes, stake);
}

static void add_stake_at(Ledger *ledger, uint32_t token, Stake stake)
{
    const Region *region = region_of(ledger->summary, token);
    if (region)
        add_stake(ledger, name_of_region(ledger->summary, region), stake);
}

static void add_stakes(Ledger *ledger, uint32_t number)
{
    const Change *change = &ledger->set->changes.items[number];
    bool is_encoded = change->layout->form == CP_ENCODED;
    Stake of_read = {number, change->layout->extra_instructions + 1};
    Stake of_name =
        change->layout->form == CP_PLACED_ROWS ? of_read : (Stake){number, weight_of_address};
    EACH(table, change->candidate->tables)
        EACH(name, (*table)->names)
            if (name->unit == ledger->unit && name->fact->kind != NAME_MEASURED)
                add_stake_at(ledger, name->fact->token, of_name);
    if (change->helper)
        add_stake(ledger, change->helper, of_read);
    EACH(reader, change->readers)
        add_stake(ledger, reader->name, of_read);
    EACH(read, change->candidate->reads) {
        if (!is_encoded || read->unit != ledger->unit)
            continue;
        bool is_folded = read->fact->is_constant && read->fact->name_token != NO_TOKEN;
        add_stake_at(ledger, read->fact->tokens.first, is_folded ? of_name : of_read);
        if (is_routed(change, read))
            add_stake(ledger, router_name(ledger->set, change, read), of_read);
    }
}

/* A loop that stands in for a library function is named after its router. */
static void link_to_router(Ledger *ledger, uint32_t function, const char *name)
{
    for (size_t size = strcspn(name, "."); size--;) {
        uint32_t router = name[size] == '_' ? name_map_get(&ledger->numbers, name, size) : 0;
        if (router && adjacency_first(&ledger->stakes_in, router - 1)) {
            adjacency_add(&ledger->callees, function, router - 1);
            return;
        }
    }
}

/* `link` is NULL if all sections count. */
static void add_sizes(Ledger *ledger, const Object *object, const Liveness *link, bool is_after)
{
    EACH(symbol, object->symbols) {
        if (!symbol->is_function || !symbol->section ||
            (link && !section_is_kept(link, ledger->unit, symbol->section)))
            continue;
        uint32_t number = function_named(ledger, symbol->name);
        Function *function = &ledger->functions.items[number];
        function->growth += is_after ? (int64_t)symbol->size : -(int64_t)symbol->size;
        function->has_symbol[is_after] = true;
        if (starts_with(symbol->name, READER_PREFIX) &&
            !adjacency_first(&ledger->stakes_in, number))
            link_to_router(ledger, number, symbol->name);
    }
}

/* Lists the function and those that were inlined into it, and gives the weight of their stakes. One
 * that has a symbol of its own may have been inlined as well, but that is a last resort. */
static double find_inlined(Ledger *ledger, uint32_t start, bool takes_all, Numbers *found)
{
    uint32_t visit = 2 * start + takes_all + 1;
    double weight = 0;
    found->count = 0;
    PUSH(*found, start);
    ledger->functions.items[start].visit = visit;
    for (size_t i = 0; i < found->count; i++) {
        uint32_t caller = found->items[i];
        EACH_LINK(link, ledger->stakes_in, caller)
            weight += ledger->stakes.items[link->item].weight;
        EACH_LINK(link, ledger->callees, caller) {
            Function *callee = &ledger->functions.items[link->item];
            if (callee->visit != visit &&
                (takes_all || !callee->has_symbol[0] || !callee->has_symbol[1]))
                PUSH(*found, link->item);
            callee->visit = visit;
        }
    }
    return weight;
}

static void share_growth(Ledger *ledger, Saving *savings)
{
    Numbers found = {0};
    for (uint32_t i = 0; i < ledger->functions.count; i++) {
        double growth = (double)ledger->functions.items[i].growth;
        if (growth == 0)
            continue;
        double weight = find_inlined(ledger, i, false, &found);
        weight = weight > 0 ? weight : find_inlined(ledger, i, true, &found);
        EACH(function, found) {
            EACH_LINK(link, ledger->stakes_in, *function) {
                const Stake *stake = &ledger->stakes.items[link->item];
                savings[stake->change].code += growth * stake->weight / weight;
            }
        }
    }
    RELEASE(found);
}

static void measure_code(Saving *savings, const ChangeSet *set, uint32_t unit, const Object *after,
                         const Liveness *links)
{
    const Summary *summary = &set->selection->units[unit].summary;
    Ledger ledger = {set, summary, .unit = unit};
    EACH(number, set->unit_changes[unit])
        add_stakes(&ledger, *number);
    add_sizes(&ledger, &set->selection->units[unit].before, links, false);
    add_sizes(&ledger, after, links ? links + 1 : NULL, true);
    EACH(call, summary->calls) {
        uint32_t caller =
            function_named(&ledger, name_of_region(summary, &summary->regions.items[call->region]));
        adjacency_add(&ledger.callees, caller,
                      function_named(&ledger, summary_string(summary, call->callee)));
    }
    share_growth(&ledger, savings);
    name_map_free(&ledger.numbers);
    RELEASE(ledger.functions);
    RELEASE(ledger.stakes);
    adjacency_free(&ledger.stakes_in);
    adjacency_free(&ledger.callees);
}

/* Of one unit of a pool. */
typedef struct {
    int64_t users, bytes; /* the changes that need it, and their tables' sizes */
    /* Sums over the units before it: of those that have one user, and of 1 / bytes. */
    double unshared, inverse;
} Cover;

#define EACH_EXTENT_IN(extent, change, pool)                                                       \
    for (const CpExtent *extent = (change)->layout->extents;                                       \
         extent < (change)->layout->extents + (change)->layout->extent_count; extent++)            \
        if ((change)->first_pool + extent->pool == (pool))

/* A unit's users pay for it by their sizes, so that a small table in a large one pays little. */
static void charge_pool(Saving *savings, const ChangeSet *set, uint32_t pool)
{
    const CpPool *contents = set->pools.items[pool].contents;
    const Numbers *users = &set->pool_users.items[pool].changes;
    Cover *covers = NEW(Cover, contents->count + 1);
    EACH(number, *users) {
        const Change *change = &set->changes.items[*number];
        EACH_EXTENT_IN(extent, change, pool) {
            Cover *first = &covers[extent->first_unit], *end = first + extent->unit_count;
            first->users++;
            end->users--;
            first->bytes += (int64_t)change->candidate->bytes;
            end->bytes -= (int64_t)change->candidate->bytes;
        }
    }
    for (Cover *at = covers; at < covers + contents->count; at++)
        at[1] = (Cover){at[1].users + at->users, at[1].bytes + at->bytes,
                        at->unshared + (at->users == 1),
                        at->inverse + (at->bytes ? 1 / (double)at->bytes : 0)};
    double unit_bytes = contents->unit_bits / 8.0;
    EACH(number, *users) {
        const Change *change = &set->changes.items[*number];
        EACH_EXTENT_IN(extent, change, pool) {
            const Cover *first = &covers[extent->first_unit], *end = first + extent->unit_count;
            savings[*number].most_data -= unit_bytes * (end->unshared - first->unshared);
            savings[*number].data -=
                unit_bytes * (end->inverse - first->inverse) * (double)change->candidate->bytes;
        }
    }
    free(covers);
}

static void measure_data(Saving *savings, const ChangeSet *set)
{
    for (size_t i = 0; i < set->changes.count; i++) {
        const Candidate *candidate = set->changes.items[i].candidate;
        int64_t bytes = (int64_t)candidate->bytes - side_pool_growth(candidate);
        EACH(table, candidate->tables)
            bytes += (int64_t)(*table)->freed_bytes;
        savings[i].data = savings[i].most_data = (double)bytes;
    }
    for (uint32_t pool = 0; pool < set->pools.count; pool++)
        if (set->pools.items[pool].role == FIELD_NUMBER)
            charge_pool(savings, set, pool);
}

void measure_savings(Savings *savings, const ChangeSet *set, const Object *const *after)
{
    const Selection *selection = set->selection;
    size_t count = selection->unit_count;
    *savings = (Savings){NEW(Saving, set->changes.count), 0};
    if (!set->changes.count)
        return;
    const Object **before = NEW(const Object *, count);
    for (size_t i = 0; i < count; i++) {
        before[i] = &selection->units[i].before;
        savings->total += (int64_t)object_flash(before[i]) - (int64_t)object_flash(after[i]);
    }
    Liveness links[2] = {0};
    bool knows_kept = selection->tables.graph.knows_roots && !selection->options.assume_all_used;
    if (knows_kept) {
        liveness_build(&links[0], &selection->tables.graph, before, count);
        liveness_build(&links[1], &selection->tables.graph, after, count);
        savings->total = (int64_t)kept_flash(&links[0]) - (int64_t)kept_flash(&links[1]);
    }
    measure_data(savings->changes, set);
    for (uint32_t unit = 0; unit < count; unit++)
        if (set->unit_changes[unit].count)
            measure_code(savings->changes, set, unit, after[unit], knows_kept ? links : NULL);
    liveness_free(&links[0]);
    liveness_free(&links[1]);
    free((void *)before);
}

void savings_free(Savings *savings)
{
    free(savings->changes);
    *savings = (Savings){0};
}
