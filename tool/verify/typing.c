#include "tool/verify/typing.h"

#include "core/support/name_map.h"

/* So that the work stays linear. An offer that has reached this many pointers goes no further. */
enum { MAX_OFFER_REACH = 2000, MAX_PLACE_REACH = 100, MAX_SHIFTS = 2 };

typedef struct {
    RuleKind kind;
    uint32_t label, pointer;
    int32_t position;
    uint32_t shifts; /* that have made this place from the first */
} PartRule;

/* What the summaries say of a pointer, over all files. */
typedef struct {
    int32_t shift;
    bool is_defined, hides_offers, is_private, is_exposed;
} PointerTraits;

typedef struct {
    uint32_t pointer, offer;
} Arrival;

typedef struct {
    Typing *typing;
    const Graph *graph;
    VECTOR(PartRule) parts;
    Numbers reach;              /* by part */
    Adjacency offers, requests; /* parts, by pointer */
    Adjacency hidden;           /* the offers that go no further unless their field is exposed */
    NameMap keys, seen;
    VECTOR(Arrival) arrivals;
    VECTOR(PointerTraits) traits;
} TypingLinker;

static uint32_t add_part(TypingLinker *linker, PartRule part)
{
    PUSH(linker->parts, part);
    PUSH(linker->reach, 0);
    return (uint32_t)linker->parts.count - 1;
}

/* False if the place can no longer be told. */
static bool shift_place(PartRule *place, int32_t shift)
{
    if (shift == NO_POSITION || place->shifts == MAX_SHIFTS ||
        (place->position == ANY_POSITION && shift != ANY_POSITION))
        return false;
    place->position =
        shift == ANY_POSITION ? ANY_POSITION : (int32_t)((int64_t)place->position - shift);
    place->shifts++;
    return true;
}

static void arrive(TypingLinker *linker, uint32_t pointer, uint32_t offer)
{
    Arrival arrival = {pointer, offer};
    PartRule part = linker->parts.items[offer];
    PointerTraits traits = linker->traits.items[pointer];
    uint32_t limit = part.kind == RULE_PLACE ? MAX_PLACE_REACH : MAX_OFFER_REACH;
    if (linker->reach.items[offer] >= limit ||
        (*name_map_at(&linker->seen, &arrival, sizeof arrival))++)
        return;
    linker->reach.items[offer]++;
    if (traits.hides_offers) {
        if (traits.is_exposed)
            arrive(linker, OUTSIDE, offer);
        else
            adjacency_add(&linker->hidden, pointer, offer);
        return;
    }
    if (part.kind == RULE_PLACE && traits.shift) {
        if (!shift_place(&part, traits.shift))
            return;
        arrival.offer = add_part(linker, part);
        linker->reach.items[arrival.offer] = linker->reach.items[offer];
    }
    PUSH(linker->arrivals, arrival);
}

static void assign(TypingLinker *linker, uint32_t from, uint32_t to)
{
    uint32_t key[] = {from, to, 0};
    if (from == to || (*name_map_at(&linker->seen, key, sizeof key))++)
        return;
    adjacency_add(&linker->typing->assignments, from, to);
    EACH_LINK(offer, linker->offers, from)
        arrive(linker, to, offer->item);
}

static void share(TypingLinker *linker, uint32_t field, uint32_t other)
{
    if (linker->traits.items[field].is_private || linker->traits.items[other].is_private)
        return;
    assign(linker, field, other);
    assign(linker, other, field);
    if (other != OUTSIDE || linker->traits.items[field].is_exposed)
        return;
    linker->traits.items[field].is_exposed = true;
    EACH_LINK(offer, linker->hidden, field)
        arrive(linker, OUTSIDE, offer->item);
}

/* The pointer of an access to a number is OUTSIDE. */
static void meet_place(TypingLinker *linker, PartRule place, PartRule access)
{
    bool reads_any_byte = access.position == ANY_POSITION || place.position == ANY_POSITION;
    if (reads_any_byte ? access.pointer == OUTSIDE && access.label != ACCESS_TO_MEMBER
                       : place.position == access.position)
        share(linker, place.pointer, access.pointer);
}

static void meet(TypingLinker *linker, PartRule offer, PartRule request)
{
    if (offer.kind == RULE_PLACE && request.kind == RULE_ACCESS)
        meet_place(linker, offer, request);
    if (offer.kind == RULE_PLACE || request.kind == RULE_ACCESS || offer.label != request.label)
        return;
    if (request.kind == RULE_TAKE)
        assign(linker, offer.pointer, request.pointer);
    else
        assign(linker, request.pointer, offer.pointer);
}

static void settle(TypingLinker *linker, Arrival arrival)
{
    PartRule offer = linker->parts.items[arrival.offer];
    if (arrival.pointer == OUTSIDE && offer.kind == RULE_PLACE) {
        share(linker, offer.pointer, OUTSIDE);
        return;
    }
    if (arrival.pointer == OUTSIDE) {
        if (offer.label != LABEL_RESULT)
            assign(linker, OUTSIDE, offer.pointer);
        if (offer.label < LABEL_FIRST_PARAMETER)
            assign(linker, offer.pointer, OUTSIDE);
        return;
    }
    adjacency_add(&linker->offers, arrival.pointer, arrival.offer);
    EACH_LINK(link, linker->typing->assignments, arrival.pointer)
        arrive(linker, link->item, arrival.offer);
    EACH_LINK(link, linker->requests, arrival.pointer)
        meet(linker, offer, linker->parts.items[link->item]);
}

static uint32_t link_pointer(TypingLinker *linker, uint32_t unit, const TypedPointer *pointer)
{
    const Graph *graph = linker->graph;
    Typing *typing = linker->typing;
    Text key = {0};
    if (pointer->key.name && graph->assumed.is_whole_program)
        add_key(&key, &graph->units[unit].summary, &pointer->key);
    uint32_t private_number = 0, *number = key.count
                                               ? name_map_at(&linker->keys, key.items, key.count)
                                               : &private_number;
    RELEASE(key);
    if (!*number) {
        *number = typing->count++;
        PUSH(typing->arrays, pointer->array ? graph->numbers[unit][pointer->array] + 1 : 0);
        PUSH(linker->traits,
             (PointerTraits){pointer->shift, .hides_offers = pointer->hides_offers});
    }
    PointerTraits *traits = &linker->traits.items[*number];
    traits->is_defined |= pointer->is_defined;
    traits->is_private |= (graph_node(graph, unit, pointer->field)->flags & NODE_PRIVATE) != 0;
    return *number;
}

static void connect_outside(TypingLinker *linker, uint32_t unit, const TypedPointer *pointer,
                            uint32_t number)
{
    const Assumptions *assumed = &linker->graph->assumed;
    Role role = pointer->key.role;
    bool is_closed = role == ROLE_VARIABLE ? assumed->is_whole_program : assumed->has_all_callers;
    bool is_named_outside =
        pointer->symbol &&
        ((pointer->key.name && !is_closed) ||
         (graph_node(linker->graph, unit, pointer->symbol)->flags & NODE_EXPOSED));
    bool is_defined_outside = !linker->traits.items[number].is_defined;
    if ((is_named_outside && role != ROLE_RESULT) || (is_defined_outside && role != ROLE_PARAMETER))
        assign(linker, OUTSIDE, number);
    if ((is_named_outside && role != ROLE_PARAMETER) || (is_defined_outside && role != ROLE_RESULT))
        assign(linker, number, OUTSIDE);
}

static void link_rule(TypingLinker *linker, uint32_t unit, const TypeRule *rule,
                      const uint32_t *numbers)
{
    uint32_t a = numbers[rule->a], b = numbers[rule->b];
    if (rule->kind == RULE_ASSIGN) {
        assign(linker, a, b);
        return;
    }
    if (rule->kind == RULE_ACCESS)
        PUSH(linker->typing->accesses, (TypedAccess){unit, a, rule->tokens});
    if (rule->position == NO_POSITION)
        return;
    uint32_t part = add_part(linker, (PartRule){rule->kind, rule->label, b, rule->position, 0});
    if (rule->kind == RULE_OFFER || rule->kind == RULE_PLACE)
        arrive(linker, a, part);
    else
        adjacency_add(&linker->requests, a, part);
}

void typing_link(Typing *typing, const Graph *graph)
{
    *typing = (Typing){.count = OUTSIDE + 1};
    TypingLinker linker = {.typing = typing, .graph = graph};
    PUSH(typing->arrays, 0);
    PUSH(linker.traits, (PointerTraits){.is_defined = true});
    uint32_t **numbers = NEW(uint32_t *, graph->unit_count);
    for (uint32_t unit = 0; unit < graph->unit_count; unit++) {
        const Summary *summary = &graph->units[unit].summary;
        numbers[unit] = NEW(uint32_t, summary->typed_pointers.count);
        for (size_t i = FIRST_NODE; i < summary->typed_pointers.count; i++)
            numbers[unit][i] = link_pointer(&linker, unit, &summary->typed_pointers.items[i]);
    }
    for (uint32_t unit = 0; unit < graph->unit_count; unit++) {
        const Summary *summary = &graph->units[unit].summary;
        for (size_t i = FIRST_NODE; i < summary->typed_pointers.count; i++)
            connect_outside(&linker, unit, &summary->typed_pointers.items[i], numbers[unit][i]);
        EACH(rule, summary->type_rules)
            if (graph_node(graph, unit, rule->owner)->is_live)
                link_rule(&linker, unit, rule, numbers[unit]);
        free(numbers[unit]);
    }
    while (linker.arrivals.count)
        settle(&linker, linker.arrivals.items[--linker.arrivals.count]);
    free((void *)numbers);
    RELEASE(linker.parts);
    RELEASE(linker.reach);
    RELEASE(linker.arrivals);
    RELEASE(linker.traits);
    adjacency_free(&linker.offers);
    adjacency_free(&linker.hidden);
    adjacency_free(&linker.requests);
    name_map_free(&linker.keys);
    name_map_free(&linker.seen);
}

void typing_free(Typing *typing)
{
    RELEASE(typing->arrays);
    RELEASE(typing->accesses);
    adjacency_free(&typing->assignments);
}
