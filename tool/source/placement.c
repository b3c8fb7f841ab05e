#include "tool/source/placement.h"

#include "core/support/name_map.h"

#include <string.h>

typedef struct {
    const Trace *trace;
    const EditList *list;
    Placements *placements;
    uint32_t *containers; /* by origin */
    bool changed;
} Placer;

/* What the images of one origin ask for. */
typedef struct {
    uint64_t edits; /* their hash */
    uint32_t images;
    bool differs;
} SpelledEdit;

const TokenEdit *end_of_token_edits(const EditList *list, const TokenEdit *edit)
{
    const TokenEdit *end = edit;
    while (end < list->edits.items + list->edits.count && end->tokens.first == edit->tokens.first)
        end++;
    return end;
}

static bool starts_outside(const Trace *trace, const TokenEdit *edit)
{
    const Invocation *invocation = invocation_of(trace, edit->tokens.first);
    return !invocation || edit->kind == EDIT_AFTER || invocation->first_token == edit->tokens.first;
}

static bool ends_outside(const Trace *trace, const TokenEdit *edit)
{
    const Invocation *invocation = invocation_of(trace, edit->tokens.last);
    return !invocation || edit->kind < EDIT_REPLACE || invocation->last_token == edit->tokens.last;
}

static void demote(Placer *placer, const TokenEdit *edit, Placement placement)
{
    Placement *current = &placer->placements->groups[edit->group];
    placer->changed |= *current < placement;
    *current = GREATER(*current, placement);
}

static bool can_be_spelled(const Trace *trace, const TokenEdit *edit)
{
    uint32_t origin = trace->provenance[edit->tokens.first].origin;
    return edit->kind != EDIT_BLOCK && edit->tokens.first == edit->tokens.last &&
           origin != NO_TOKEN && !trace->origins.items[origin].is_quoted;
}

static int open_brackets(Spelling text)
{
    int open = 0;
    for (size_t i = 0; i < text.size; i++)
        open += (text.text[i] == '(' || text.text[i] == '[') -
                (text.text[i] == ')' || text.text[i] == ']');
    return open;
}

/* Numbers the stretches of source that a macro moves as a whole: each part of a file, and each
 * argument. The parentheses and commas of an invocation are those without an image. */
static void number_containers(const Trace *trace, const Inclusion *inclusion, uint32_t *containers)
{
    VECTOR(uint32_t) open = {0};
    EACH(part, inclusion->file->parts) {
        open.count = 0;
        PUSH(open, inclusion->first_origin + part->first);
        for (uint32_t token = part->first; token <= part->last; token++) {
            uint32_t origin = inclusion->first_origin + token;
            char byte = inclusion->file->text.items[inclusion->file->tokens.items[token].offset];
            bool is_syntax = !trace->origins.items[origin].images;
            if (is_syntax && (byte == ')' || byte == ',') && open.count > 1)
                open.count--;
            if (is_syntax && (byte == '(' || byte == ','))
                PUSH(open, origin + 1);
            containers[origin] = LAST(open);
        }
    }
    RELEASE(open);
}

/* A bracket opened in one container and closed in another would cut arguments differently. */
static void demand_balance(Placer *placer)
{
    const Trace *trace = placer->trace;
    uint64_t *balances = NEW(uint64_t, placer->list->group_count);
    EACH(edit, placer->list->edits) {
        if (placer->placements->groups[edit->group] != PLACED_SPELLED)
            continue;
        uint32_t origin = trace->provenance[edit->tokens.first].origin;
        uint64_t container = hash_number(0, placer->containers[origin]);
        int opened = open_brackets((Spelling){edit->text, strlen(edit->text)});
        if (edit->kind == EDIT_REPLACE)
            opened -= open_brackets(spelling_at(trace->code, edit->tokens.first));
        balances[edit->group] += container * (uint64_t)opened;
    }
    EACH(edit, placer->list->edits)
        if (balances[edit->group])
            demote(placer, edit, PLACED_EXPANDED);
    free(balances);
}

static bool is_spelled(const Placer *placer, const TokenEdit *edit)
{
    return placer->placements->groups[edit->group] == PLACED_SPELLED;
}

static void add_request(const Placer *placer, const TokenEdit *first, const TokenEdit *end,
                        SpelledEdit *requests)
{
    uint64_t hash = 0;
    for (const TokenEdit *edit = first; edit < end; edit++)
        if (is_spelled(placer, edit))
            hash = hash_string(hash_number(hash, edit->kind), edit->text) | 1;
    if (!hash)
        return;
    SpelledEdit *request = &requests[placer->trace->provenance[first->tokens.first].origin];
    request->differs |= request->images++ && request->edits != hash;
    request->edits = hash;
}

static void demand_agreement(Placer *placer)
{
    const Trace *trace = placer->trace;
    const EditList *list = placer->list;
    SpelledEdit *requests = NEW(SpelledEdit, trace->origins.count);
    for (const TokenEdit *edit = list->edits.items; edit < list->edits.items + list->edits.count;
         edit = end_of_token_edits(list, edit))
        add_request(placer, edit, end_of_token_edits(list, edit), requests);
    EACH(edit, list->edits) {
        uint32_t origin = trace->provenance[edit->tokens.first].origin;
        if (is_spelled(placer, edit) &&
            (requests[origin].differs ||
             requests[origin].images != trace->origins.items[origin].images))
            demote(placer, edit, PLACED_EXPANDED);
    }
    free(requests);
}

/* An outer edit that moves into a macro would end up inside an inner edit that stays outside. */
static void keep_nesting(Placer *placer)
{
    const Placement *groups = placer->placements->groups;
    for (size_t i = 1; i < placer->list->edits.count; i++) {
        const TokenEdit *b = &placer->list->edits.items[i], *a = b - 1;
        if (a->tokens.first != b->tokens.first || !invocation_of(placer->trace, a->tokens.first))
            continue;
        if (a->kind < EDIT_REPLACE && b->kind <= EDIT_REPLACE && groups[a->group] == PLACED_SPELLED)
            demote(placer, b, PLACED_SPELLED);
        if (a->kind >= EDIT_REPLACE && groups[b->group] == PLACED_SPELLED)
            demote(placer, a, PLACED_SPELLED);
    }
}

static void spread_expansion(Placer *placer, const TokenEdit *edit, uint32_t token, bool is_outside)
{
    uint32_t number = placer->trace->provenance[token].invocation;
    if (!number)
        return;
    bool *is_expanded = &placer->placements->is_expanded[number - 1];
    if (placer->placements->groups[edit->group] == PLACED_EXPANDED && !is_outside) {
        placer->changed |= !*is_expanded;
        *is_expanded = true;
    }
    if (*is_expanded)
        demote(placer, edit, PLACED_EXPANDED);
}

void place_edits(Placements *placements, const Trace *trace, const EditList *list)
{
    placements->groups = NEW(Placement, list->group_count);
    placements->is_expanded = NEW(bool, trace->invocations.count);
    Placer placer = {trace, list, placements, NEW(uint32_t, trace->origins.count), true};
    EACH(inclusion, trace->inclusions)
        number_containers(trace, inclusion, placer.containers);
    EACH(edit, list->edits)
        if (!starts_outside(trace, edit) || !ends_outside(trace, edit))
            demote(&placer, edit, PLACED_SPELLED);
    while (placer.changed) {
        placer.changed = false;
        keep_nesting(&placer);
        EACH(edit, list->edits)
            if (is_spelled(&placer, edit) && !can_be_spelled(trace, edit))
                demote(&placer, edit, PLACED_EXPANDED);
        demand_balance(&placer);
        demand_agreement(&placer);
        EACH(edit, list->edits) {
            spread_expansion(&placer, edit, edit->tokens.first, starts_outside(trace, edit));
            spread_expansion(&placer, edit, edit->tokens.last, ends_outside(trace, edit));
        }
    }
    free(placer.containers);
}

void placements_free(Placements *placements)
{
    free(placements->groups);
    free(placements->is_expanded);
}
