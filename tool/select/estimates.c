#include "tool/select/estimates.h"

#include "tool/select/planning.h"

int64_t modelled_saving(const CpTable *offer, const CpLayout *layout)
{
    if (layout->form == CP_LEFT_ALONE)
        return 0;
    return (int64_t)offer->bytes - (int64_t)layout->data_bytes - (int64_t)layout->code_bytes;
}

size_t estimate_unblocked(const Selection *selection, const Table *table)
{
    Candidate candidate = {0};
    PUSH(candidate.tables, table);
    candidate_load(&candidate);
    candidate_offer_freely(&candidate);
    CpOptions options = planner_options(selection, table, 0);
    options.search.effort = 0;
    CpPlan plan;
    int64_t saving = 0;
    if (cp_plan(&candidate.offer, 1, &options, &plan) == CP_OK) {
        saving = modelled_saving(&candidate.offer, plan.layouts);
        cp_plan_free(&plan);
    }
    candidate_free(&candidate);
    return (size_t)GREATER(saving, 0);
}

int64_t total_saving(const Selection *selection)
{
    int64_t saving = 0;
    EACH(group, selection->groups)
        for (size_t i = 0; i < (*group)->plan.layout_count; i++)
            saving +=
                modelled_saving(&(*group)->candidates.items[i].offer, &(*group)->plan.layouts[i]);
    return saving;
}

static bool offers_more(const Selection *selection, const Selection *other)
{
    if (selection->tables.tables.count != other->tables.tables.count ||
        (selection->options.assumed.is_whole_program != other->options.assumed.is_whole_program &&
         selection->unit_count > 1))
        return true;
    for (size_t i = 0; i < selection->tables.tables.count; i++) {
        const Table *a = &selection->tables.tables.items[i], *b = &other->tables.tables.items[i];
        if (a->access != b->access || a->may_move != b->may_move ||
            a->needs_own_address != b->needs_own_address)
            return true;
    }
    return false;
}

size_t estimate_gain(const Selection *selection, const PackOptions *options)
{
    Selection other;
    selection_start(&other, selection->units, selection->unit_count, options);
    int64_t gain = 0;
    if (offers_more(selection, &other)) {
        other.time_price = selection->time_price;
        other.profile_weight = selection->profile_weight;
        /* What verification has already refused is no gain. */
        for (size_t i = 0; other.tables.tables.count == selection->tables.tables.count &&
                           i < selection->tables.tables.count;
             i++) {
            if (selection->decisions[i].restriction.why)
                other.decisions[i].freedom =
                    GREATER(other.decisions[i].freedom, selection->decisions[i].freedom);
            other.decisions[i].surcharge = selection->decisions[i].surcharge;
            other.decisions[i].is_in_reserve = selection->decisions[i].is_in_reserve;
            other.decisions[i].overruns = selection->decisions[i].overruns;
        }
        plan_selection(&other);
        gain = total_saving(&other) - total_saving(selection);
    }
    selection_free(&other);
    return (size_t)GREATER(gain, 0);
}
