#include "tool/source/source_edits.h"

#include "tool/source/edited_code.h"
#include "tool/source/placement.h"

typedef struct {
    SourceEdits *result;
    const Trace *trace;
    const EditList *list;
    bool in_place;
    Placements placements;
    uint32_t *first_images; /* by origin: 1 + the token whose edits are made for all its images */
    const TokenEdit *edit;  /* the one being carried */
} Carrier;

static void obstruct(Carrier *carrier, const char *why)
{
    PUSH(carrier->result->objections,
         (Objection){why, false, carrier->edit->owner, carrier->edit->tokens.first});
}

static SourceEdit *add_edit(Carrier *carrier, uint32_t inclusion, uint32_t begin, uint32_t end,
                            const char *text)
{
    PUSH(carrier->result->edits, (SourceEdit){.inclusion = inclusion,
                                              .begin = begin,
                                              .end = end,
                                              .order = (uint32_t)carrier->result->edits.count,
                                              .owner = carrier->edit->owner,
                                              .text = text});
    return &LAST(carrier->result->edits);
}

/* Makes the edit on source tokens `first` to `last`, which have no directive between them. */
static SourceEdit *edit_tokens(Carrier *carrier, SourcePlace first, uint32_t last, EditKind kind,
                               const char *text)
{
    uint32_t begin = first.file->tokens.items[first.token].offset;
    uint32_t end = source_token_end(first.file, last);
    SourceEdit *edit = add_edit(carrier, first.inclusion, kind == EDIT_AFTER ? end : begin,
                                kind < EDIT_REPLACE ? begin : end, text);
    edit->is_block = kind == EDIT_BLOCK;
    return edit;
}

static void remove_tokens(Carrier *carrier, uint32_t inclusion, TokenRange range, const char *text);

/* An #include of plain data goes. One that also defines macros stays, without its data. */
static void remove_included_text(Carrier *carrier, uint32_t parent, const Part *directive)
{
    const Trace *trace = carrier->trace;
    uint32_t child = inclusion_at(trace, parent, directive);
    if (!child)
        return;
    const SourceFile *included = trace->inclusions.items[child].file;
    SourcePlace place = {parent, directive->first, trace->inclusions.items[parent].file};
    if (!included->parts.count ||
        (included->parts.count == 1 && included->parts.items[0].kind == PART_TEXT))
        edit_tokens(carrier, place, directive->last, EDIT_REPLACE, "");
    else if (carrier->in_place)
        obstruct(carrier, "it is filled from a file that holds directives");
    else
        remove_tokens(carrier, child, (TokenRange){0, (uint32_t)included->tokens.count - 1}, "");
}

/* Directives among the tokens stay, since later code may depend on them. */
static void remove_tokens(Carrier *carrier, uint32_t inclusion, TokenRange range, const char *text)
{
    SourceFile *file = carrier->trace->inclusions.items[inclusion].file;
    const Part *last = part_of_token(file, range.last);
    for (const Part *part = part_of_token(file, range.first); part <= last; part++) {
        SourcePlace first = {inclusion, GREATER(part->first, range.first), file};
        if (part->kind == PART_INCLUDE)
            remove_included_text(carrier, inclusion, part);
        if (part->kind == PART_TEXT)
            edit_tokens(carrier, first, LESSER(part->last, range.last), EDIT_REPLACE, text);
        text = "";
    }
}

static bool is_expanded(const Carrier *carrier, uint32_t token)
{
    uint32_t number = carrier->trace->provenance[token].invocation;
    return number && carrier->placements.is_expanded[number - 1];
}

static uint32_t last_outer_origin(const Trace *trace, uint32_t token)
{
    const Invocation *invocation = invocation_of(trace, token);
    return invocation ? invocation->last_origin : trace->provenance[token].origin;
}

static bool removes_unrepeatable(const Trace *trace, const TokenEdit *edit)
{
    for (uint32_t token = edit->tokens.first;
         edit->kind == EDIT_REPLACE && token <= edit->tokens.last; token++)
        if (trace->code->tokens.items[token].kind == TOKEN_PRAGMA ||
            (invocation_of(trace, token) && invocation_of(trace, token)->is_unrepeatable))
            return true;
    return false;
}

/* Expanded invocations at either end have taken their own share of the edit. */
static void carry_outside(Carrier *carrier)
{
    const Trace *trace = carrier->trace;
    const TokenEdit *edit = carrier->edit;
    TokenRange tokens = edit->tokens;
    const char *text = edit->text;
    uint32_t first = outer_origin(trace, tokens.first),
             last = last_outer_origin(trace, tokens.last);
    if (first == NO_TOKEN || last == NO_TOKEN) {
        obstruct(carrier, "this code could not be traced back to its source text");
        return;
    }
    if (place_of_origin(trace, first).inclusion != place_of_origin(trace, last).inclusion) {
        obstruct(carrier, "its declaration starts and ends in different files");
        return;
    }
    if (removes_unrepeatable(trace, edit)) {
        obstruct(carrier,
                 "its definition holds a pragma or __COUNTER__, which later code may need");
        return;
    }
    if (is_expanded(carrier, tokens.first)) {
        first = last_outer_origin(trace, tokens.first) + 1;
        text = "";
    }
    uint32_t end = is_expanded(carrier, tokens.last) ? outer_origin(trace, tokens.last) : last + 1;
    if (first >= end)
        return;
    SourcePlace place = place_of_origin(trace, first);
    TokenRange range = {place.token, place.token + (end - 1 - first)};
    if (edit->kind == EDIT_REPLACE)
        remove_tokens(carrier, place.inclusion, range, text);
    else
        edit_tokens(carrier, place, range.last, edit->kind, text);
}

static void carry_spelled(Carrier *carrier)
{
    const TokenEdit *edit = carrier->edit;
    uint32_t origin = carrier->trace->provenance[edit->tokens.first].origin;
    uint32_t *first_image = &carrier->first_images[origin];
    if (*first_image && *first_image != edit->tokens.first + 1)
        return;
    *first_image = edit->tokens.first + 1;
    SourcePlace place = place_of_origin(carrier->trace, origin);
    edit_tokens(carrier, place, place.token, edit->kind, edit->text)->is_in_macro = true;
}

static bool is_from_argument(const Trace *trace, const Invocation *invocation, uint32_t token)
{
    uint32_t origin = trace->provenance[token].origin;
    return origin >= invocation->first_origin && origin <= invocation->last_origin;
}

/* True for `pgm_read_byte(&t[i])`, of which the edits leave only `i`. */
static bool only_arguments_survive(const Carrier *carrier, const Invocation *invocation,
                                   uint32_t first)
{
    const TokenEdit *edit = carrier->edit, *end = &LAST(carrier->list->edits) + 1;
    for (uint32_t token = first; token <= invocation->last_token; token++) {
        while (edit < end && (edit->kind != EDIT_REPLACE || edit->tokens.last < token))
            edit++;
        bool is_replaced = edit < end && edit->tokens.first <= token;
        if (!is_replaced && !is_from_argument(carrier->trace, invocation, token))
            return false;
    }
    return true;
}

/* `first` is past the tokens that an earlier edit removes. */
static void carry_expanded(Carrier *carrier, const Invocation *invocation, uint32_t first,
                           const TokenEdit *edits)
{
    if (invocation->is_unrepeatable ||
        (carrier->in_place && !only_arguments_survive(carrier, invocation, first))) {
        obstruct(carrier, "it is used in a macro that cannot be rewritten");
        return;
    }
    Text text = {0};
    add_edited_tokens(&text, carrier->trace->code, (TokenRange){first, invocation->last_token},
                      edits, &LAST(carrier->list->edits) + 1);
    SourcePlace place = place_of_origin(carrier->trace, invocation->first_origin);
    edit_tokens(carrier, place, place.token + invocation->last_origin - invocation->first_origin,
                EDIT_REPLACE, text_finish(&text, &carrier->result->arena));
}

static void carry_all(Carrier *carrier)
{
    const Invocation *written = NULL;
    EACH(edit, carrier->list->edits) {
        carrier->edit = edit;
        const Invocation *starting = invocation_of(carrier->trace, edit->tokens.first);
        const Invocation *ending = invocation_of(carrier->trace, edit->tokens.last);
        if (is_expanded(carrier, edit->tokens.first) && starting != written) {
            carry_expanded(carrier, starting, starting->first_token, edit);
            written = starting;
        }
        if (carrier->placements.groups[edit->group] == PLACED_SPELLED)
            carry_spelled(carrier);
        else
            carry_outside(carrier);
        if (is_expanded(carrier, edit->tokens.last) && ending != written) {
            carry_expanded(carrier, ending, edit->tokens.last + 1, edit + 1);
            written = ending;
        }
    }
}

static int compare_source_edits(const void *left, const void *right)
{
    const SourceEdit *a = left, *b = right;
    if (a->inclusion != b->inclusion)
        return ORDER(a->inclusion, b->inclusion);
    if (a->begin != b->begin)
        return ORDER(a->begin, b->begin);
    return a->end != b->end ? ORDER(a->end, b->end) : ORDER(a->order, b->order);
}

void source_edits_sort(SourceEdits *edits)
{
    SORT(edits->edits, compare_source_edits);
}

/* An edit of a macro argument vanishes if the whole invocation is replaced. */
static void drop_covered_edits(SourceEdits *result)
{
    size_t kept = 0;
    EACH(edit, result->edits) {
        const SourceEdit *previous = kept ? &result->edits.items[kept - 1] : NULL;
        if (!previous || previous->inclusion != edit->inclusion || previous->end <= edit->begin)
            result->edits.items[kept++] = *edit;
    }
    result->edits.count = kept;
}

void find_source_edits(SourceEdits *result, const Trace *trace, const EditList *list, bool in_place)
{
    Carrier carrier = {result, trace, list, in_place, {0}, NEW(uint32_t, trace->origins.count),
                       NULL};
    place_edits(&carrier.placements, trace, list);
    carry_all(&carrier);
    source_edits_sort(result);
    drop_covered_edits(result);
    placements_free(&carrier.placements);
    free(carrier.first_images);
}

void source_edits_free(SourceEdits *edits)
{
    RELEASE(edits->edits);
    RELEASE(edits->objections);
    cp_arena_free(&edits->arena);
}
