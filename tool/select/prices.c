/* An added instruction slows the loop around a read by one part in that loop's length. The price is
 * for that slowdown, and counts in full only if the loop goes over the table many times. With a
 * profile it is for the slowdown of the whole run instead. */
#include "tool/select/prices.h"

#include "core/recipe/cost.h"
#include "tool/select/columns.h"

#include <math.h>

/* The passes over a table from which its reads are warm, and from which they are hot. */
enum { WARM_PASSES = 4, HOT_PASSES = 64, LEAST_ELEMENTS = 256 };
/* To turn a handle into an index, and to tell it from an address or from other handles. */
enum { INDEX_INSTRUCTIONS = 2, TEST_INSTRUCTIONS = 3, CALL_INSTRUCTIONS = 4 };
enum { USUAL_ITEMS = 16, MOST_ITEMS = 64 };

/* No table saves so much. */
static const double prohibitive = 1e12;

/* One place that runs some added instructions. */
typedef struct {
    uint32_t column; /* whose recipe it runs; the two below follow the candidate's own */
    Heat heat;
    bool is_counted; /* the runs are from the profile */
} Visit;

typedef VECTOR(Visit) Visits;

/* What one more instruction in a column's recipe comes to. */
typedef struct {
    double slowdown; /* of the loops that have no counts */
    AddedInstructions runs;
    bool is_run;
} Load;

static uint32_t rows_column(const Candidate *candidate)
{
    return (uint32_t)candidate->columns.count;
}

static uint32_t pointers_column(const Candidate *candidate)
{
    return rows_column(candidate) + 1;
}

static Visit visit_at(const Selection *selection, uint32_t unit, uint32_t token, Site site)
{
    Visit visit = {.heat = heat_at(&selection->heat, unit, token)};
    visit.is_counted = profile_count(selection->profile, unit, site, &visit.heat.runs);
    return visit;
}

static void add_visit(Visits *visits, Visit visit, uint32_t column, double times)
{
    visit.column = column;
    visit.heat.runs *= times;
    visit.heat.density *= times;
    if (times > 0)
        PUSH(*visits, visit);
}

/* A read of several tables is taken to reach each by its size. */
static double share_of_family(const Selection *selection, const Candidate *candidate)
{
    double bytes = 0;
    EACH(number, candidate->family->tables)
        bytes += (double)selection->tables.tables.items[*number].array->bytes;
    return fmax((double)candidate->bytes, 1) / fmax(bytes, 1);
}

/* A loop that stands in for memcpy or the like reads many items for each call. */
static void repeat_for_items(Heat *heat, const Run *run)
{
    double items = run->most_bytes == ANY_BYTES
                       ? USUAL_ITEMS
                       : fmin(fmax(run->most_bytes / fmax(run->item_bytes, 1), 1), MOST_ITEMS);
    heat->runs *= items;
    heat->density = fmin(heat->density * items, 1.0 / SHORTEST_CYCLE);
}

/* A router is a call, a test for real memory, and a search among tables that each have this share.
 */
static double routing_instructions(const FoundRead *read, double share)
{
    if (share < 1)
        return CALL_INSTRUCTIONS + TEST_INSTRUCTIONS * (1 + ceil(-log2(share)));
    return read->is_mixed && !is_loop(read->fact) ? CALL_INSTRUCTIONS + TEST_INSTRUCTIONS : 0;
}

static void visit_reads(const Selection *selection, const Candidate *candidate, Visits *visits)
{
    double family_share = share_of_family(selection, candidate);
    EACH(found, candidate->reads) {
        const Read *read = found->fact;
        const Summary *summary = &selection->units[found->unit].summary;
        bool is_by_pointer = read->name_token == NO_TOKEN;
        if (read->is_constant && !is_by_pointer && !summary->target.machine.unoptimized)
            continue;
        Visit visit = visit_at(selection, found->unit, read->tokens.first, read->site);
        if (is_loop(read))
            repeat_for_items(&visit.heat, &read->run);
        double share = found->source == SEVERAL_ARRAYS ? family_share : 1;
        for (uint32_t i = 0; i < read->leaves.count; i++)
            add_visit(visits, visit,
                      column_of(candidate, found, &summary->leaves.items[read->leaves.first + i]),
                      share);
        add_visit(visits, visit, pointers_column(candidate),
                  share *
                      (is_by_pointer * INDEX_INSTRUCTIONS + routing_instructions(found, share)));
    }
}

static void visit_rows(const Selection *selection, const Candidate *candidate, Visits *visits)
{
    EACH(name, leader(candidate)->names)
        if (name->fact->kind != NAME_MEASURED)
            add_visit(visits, visit_at(selection, name->unit, name->fact->token, name->fact->site),
                      rows_column(candidate), 1);
}

static int by_column_and_cycle(const void *left, const void *right)
{
    const Visit *a = left, *b = right;
    if (a->column != b->column)
        return ORDER(a->column, b->column);
    if (a->heat.cycle != b->heat.cycle)
        return ORDER(a->heat.cycle, b->heat.cycle);
    /* So that the sums do not depend on how the library sorts. */
    return a->heat.runs != b->heat.runs ? ORDER(a->heat.runs, b->heat.runs)
                                        : ORDER(a->heat.density, b->heat.density);
}

/* From 0 to 1. */
static double warmth(const Candidate *candidate, uint32_t column, double runs)
{
    double elements =
        column < candidate->columns.count
            ? (double)candidate->columns.items[column].count
            : (double)candidate->bytes / (double)leader(candidate)->array->element_bytes;
    double passes = runs / fmax(elements, LEAST_ELEMENTS);
    return fmin(log2(fmax(passes / WARM_PASSES, 1)) / log2((double)HOT_PASSES / WARM_PASSES), 1);
}

/* Reads in one loop add up. Different loops take turns, so of those the worst counts most. Gives
 * one for each column, and for the two after them. Release it with free. */
static Load *find_loads(const Selection *selection, const Candidate *candidate)
{
    Visits visits = {0};
    if (candidate->family && candidate->columns.count)
        visit_reads(selection, candidate, &visits);
    if (candidate->may_move_rows)
        visit_rows(selection, candidate, &visits);
    SORT(visits, by_column_and_cycle);
    Load *loads = NEW(Load, pointers_column(candidate) + 1);
    Heat sum = {0};
    EACH(visit, visits) {
        Load *load = &loads[visit->column];
        load->is_run = true;
        *(visit->is_counted ? &load->runs.counted : &load->runs.guessed) += visit->heat.runs;
        sum.runs += visit->is_counted ? 0 : visit->heat.runs;
        sum.density += visit->is_counted ? 0 : visit->heat.density;
        if (visit < &LAST(visits) && visit[1].column == visit->column &&
            visit[1].heat.cycle == visit->heat.cycle)
            continue;
        load->slowdown =
            hypot(load->slowdown, sum.density * warmth(candidate, visit->column, sum.runs));
        sum = (Heat){0};
    }
    RELEASE(visits);
    return loads;
}

/* With few digits, a small edit of the code seldom needs a new plan. */
static double rounded(double price)
{
    int exponent;
    double mantissa = frexp(price, &exponent);
    return price < 1.0 / 16 ? 0 : ldexp(round(mantissa * 8), exponent - 3);
}

static double price_of_load(const Selection *selection, const Load *load)
{
    if (isinf(selection->time_price))
        return load->is_run ? prohibitive : 0;
    double of_run = load->runs.counted / fmax(selection->profile->instructions, 1);
    return rounded(100 * selection->time_price *
                   (load->slowdown + of_run * selection->profile_weight));
}

void price_offer(const Selection *selection, Candidate *candidate)
{
    Load *loads = find_loads(selection, candidate);
    double surcharge = decision_of(selection, leader(candidate))->surcharge;
    for (size_t i = 0; i < candidate->columns.count; i++)
        candidate->columns.items[i].instruction_price =
            price_of_load(selection, &loads[i]) + surcharge;
    candidate->offer.row_instruction_price =
        price_of_load(selection, &loads[rows_column(candidate)]) + surcharge;
    candidate->offer.encoding_price = price_of_load(selection, &loads[pointers_column(candidate)]);
    free(loads);
}

static unsigned instructions_in(const Candidate *candidate, const CpLayout *layout, uint32_t column)
{
    if (layout->form == CP_PLACED_ROWS)
        return column == rows_column(candidate) ? layout->extra_instructions : 0;
    if (layout->form != CP_ENCODED || column >= layout->recipe_count)
        return layout->form == CP_ENCODED && column == pointers_column(candidate);
    const CpRecipe *recipe = &layout->recipes[column];
    ReadCost cost = cp_read_cost(&leader(candidate)->summary->target.machine, recipe->steps,
                                 recipe->step_count, 1, false);
    return LESSER(cost.instructions, layout->extra_instructions);
}

double price_of_time(const Selection *selection, const Candidate *candidate, const CpLayout *layout)
{
    Load *loads = find_loads(selection, candidate);
    double price = 0;
    for (uint32_t i = 0; i <= pointers_column(candidate); i++)
        price += price_of_load(selection, &loads[i]) * instructions_in(candidate, layout, i);
    free(loads);
    return price;
}

AddedInstructions added_instructions(const Selection *selection, const Candidate *candidate,
                                     const CpLayout *layout)
{
    Load *loads = find_loads(selection, candidate);
    AddedInstructions added = {0, 0};
    for (uint32_t i = 0; i <= pointers_column(candidate); i++) {
        added.counted += loads[i].runs.counted * instructions_in(candidate, layout, i);
        added.guessed += loads[i].runs.guessed * instructions_in(candidate, layout, i);
    }
    free(loads);
    return added;
}
