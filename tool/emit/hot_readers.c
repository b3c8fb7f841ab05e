#include "tool/emit/hot_readers.h"

#include "core/recipe/cost.h"
#include "tool/emit/routers.h"
#include "tool/select/columns.h"
#include "tool/select/estimates.h"

/* The copies take at most this share of the saving, so that they seldom turn it into a loss. */
enum { INSTRUCTIONS_OF_CALL = 4, SHARE_OF_SAVING = 8 };

/* The places that call the reader itself. 0 if the compiler might refuse to inline at one. */
static unsigned count_callers(const ChangeSet *set, const Change *change, const NamedReader *reader)
{
    unsigned count = 0;
    for (size_t i = 0; i < change->candidate->reads.count; i++) {
        const FoundRead *read = &change->candidate->reads.items[i];
        if (&change->readers.items[change->reader_of_read.items[i]] != reader ||
            is_routed(change, read))
            continue;
        const Summary *summary = &set->selection->units[read->unit].summary;
        const Region *region = region_of(summary, read->fact->tokens.first);
        if (!region || summary->routines.items[region->routine].has_own_target)
            return 0;
        count++;
    }
    return count;
}

bool is_worth_inlining(const ChangeSet *set, const Change *change, const NamedReader *reader)
{
    const Candidate *candidate = change->candidate;
    const Summary *summary = &set->selection->units[reader->first.unit].summary;
    const CpTarget *machine = &summary->target.machine;
    const Read *read = reader->first.fact;
    if (reader->is_exported || machine->unoptimized || read->leaves.count != 1 ||
        decision_of(set->selection, leader(candidate))->surcharge > 0)
        return false;
    uint32_t column =
        column_of(candidate, &reader->first, &summary->leaves.items[read->leaves.first]);
    double gain = candidate->columns.items[column].instruction_price * INSTRUCTIONS_OF_CALL;
    unsigned callers = gain > 0 ? count_callers(set, change, reader) : 0;
    if (callers < 2)
        return false;
    const CpRecipe *recipe = &change->layout->recipes[column];
    double growth =
        callers * cp_read_cost(machine, recipe->steps, recipe->step_count, 1, false).bytes -
        cp_read_cost(machine, recipe->steps, recipe->step_count, callers, false).bytes;
    return growth <= gain &&
           growth * SHARE_OF_SAVING <= (double)modelled_saving(&candidate->offer, change->layout);
}
