#include "tool/driver/fitting.h"

#include "tool/select/estimates.h"
#include "tool/select/planning.h"
#include "tool/select/prices.h"

/* The share of a profile's run that reads may add, unless the user names a price. It is less than
 * the tenth that is meant, since calls of readers are not counted. */
static const double most_added_share = 0.07;
enum { MOST_DOUBLINGS = 12, LOWERING_FACTOR = 8, MARGIN_BYTES = 8, MARGIN_SHARE = 32 };

#define EACH_LAYOUT(group, i, selection)                                                           \
    EACH(group, (selection)->groups)                                                               \
        for (size_t i = 0; i < (*group)->plan.layout_count; i++)

static void plan_at_new_prices(Selection *selection)
{
    selection->repricings++;
    plan_selection(selection);
}

static double count_added(const Selection *selection)
{
    double added = 0;
    EACH_LAYOUT(group, i, selection)
        added += added_instructions(selection, &(*group)->candidates.items[i],
                                    &(*group)->plan.layouts[i])
                     .counted;
    return added;
}

static void limit_slowdown(Selection *selection)
{
    for (unsigned i = 0;
         i < MOST_DOUBLINGS &&
         count_added(selection) > most_added_share * selection->profile->instructions;
         i++) {
        selection->profile_weight *= 2;
        plan_at_new_prices(selection);
    }
}

static bool may_lower_price(const Selection *selection)
{
    return !selection->options.has_time_price && selection->time_price > 0;
}

static void lower_price(Selection *selection)
{
    bool is_first = selection->time_price == selection->options.time_price;
    selection->time_price = is_first ? selection->time_price / LOWERING_FACTOR : 0;
    selection->repricings++;
}

static int64_t wanted_bytes(const Selection *selection)
{
    size_t missing = selection->options.missing_bytes;
    return (int64_t)(missing + missing / MARGIN_SHARE + MARGIN_BYTES);
}

static int by_time_for_a_byte(const void *left, const void *right)
{
    const Spare *a = left, *b = right;
    double first = a->instructions * (double)b->saving,
           second = b->instructions * (double)a->saving;
    return first != second ? ORDER(first, second) : ORDER(a->tables.items[0], b->tables.items[0]);
}

static void list_spares(const Selection *selection, Spares *spares)
{
    EACH_LAYOUT(group, i, selection) {
        const Candidate *candidate = &(*group)->candidates.items[i];
        const CpLayout *layout = &(*group)->plan.layouts[i];
        if (layout->form == CP_LEFT_ALONE)
            continue;
        AddedInstructions added = added_instructions(selection, candidate, layout);
        Spare spare = {GREATER(modelled_saving(&candidate->offer, layout), 1),
                       added.counted + added.guessed,
                       {0}};
        EACH(table, candidate->tables)
            PUSH(spare.tables, table_number(selection, *table));
        PUSH(*spares, spare);
    }
    SORT(*spares, by_time_for_a_byte);
}

/* Takes the cheapest until they suffice, and gives up those that a later, larger one has made
 * needless. All others go to the job's reserve, in the same order. */
static void hold_back(Job *job)
{
    Selection *selection = &job->selection;
    Spares all = {0};
    list_spares(selection, &all);
    bool *is_taken = NEW(bool, all.count);
    int64_t surplus = -wanted_bytes(selection);
    for (size_t i = 0; i < all.count && surplus < 0; i++) {
        is_taken[i] = true;
        surplus += all.items[i].saving;
    }
    for (size_t i = all.count; i--;) {
        if (is_taken[i] && all.items[i].saving <= surplus) {
            is_taken[i] = false;
            surplus -= all.items[i].saving;
        }
    }
    for (size_t i = 0; i < all.count; i++) {
        if (is_taken[i]) {
            RELEASE(all.items[i].tables);
            continue;
        }
        EACH(table, all.items[i].tables)
            selection->decisions[*table].is_in_reserve = true;
        PUSH(job->reserve, all.items[i]);
    }
    free(is_taken);
    RELEASE(all);
}

/* Lets tables out of the reserve that should save so many bytes. False if it is empty. */
static bool release(Job *job, int64_t bytes)
{
    size_t known = job->released;
    for (; bytes > 0 && job->released < job->reserve.count; job->released++) {
        const Spare *spare = &job->reserve.items[job->released];
        EACH(table, spare->tables)
            job->selection.decisions[*table].is_in_reserve = false;
        bytes -= spare->saving;
    }
    return job->released > known;
}

void fit_plans(Job *job)
{
    Selection *selection = &job->selection;
    plan_selection(selection);
    if (!selection->options.missing_bytes) {
        if (may_lower_price(selection))
            limit_slowdown(selection);
        return;
    }
    while (may_lower_price(selection) && total_saving(selection) < wanted_bytes(selection)) {
        lower_price(selection);
        plan_selection(selection);
    }
    if (!selection->options.packs_only_to_fit)
        return;
    hold_back(job);
    /* Tables that share save less without each other. */
    do
        plan_selection(selection);
    while (release(job, wanted_bytes(selection) - total_saving(selection)));
}

bool draw_on_reserve(Job *job)
{
    Selection *selection = &job->selection;
    if (!selection->options.missing_bytes ||
        job->savings.total >= (int64_t)selection->options.missing_bytes || !has_reserve(job))
        return false;
    if (!release(job, wanted_bytes(selection) - job->savings.total))
        lower_price(selection);
    return true;
}

bool has_reserve(const Job *job)
{
    return job->released < job->reserve.count || may_lower_price(&job->selection);
}

size_t reserve_bytes(const Job *job)
{
    size_t bytes = 0;
    for (size_t i = job->released; i < job->reserve.count; i++)
        bytes += (size_t)job->reserve.items[i].saving;
    return bytes;
}
