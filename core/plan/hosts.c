/* Finds, for each column, a host in its group from which it can be computed.
 *
 * Testing all pairs would be quadratic, so each guest is tried against few hosts:
 *
 * 1. Anywhere in the group, those that contain a window of its differences, forwards or backwards.
 *    That finds copies, reversed copies and copies with a bias, by hashing.
 * 2. Its neighbours in the order given, under any line, stride and twist, and pair by pair. Tables
 * that were derived from each other are nearly always defined together.
 *
 * Long guests choose first. A guest is never a host, so reads go through one host at most.
 */
#include "core/plan/planner.h"

#include "core/methods/pairing.h"
#include "core/support/hash_map.h"

enum {
    WINDOW = 6, /* differences */
    MOST_LEADS = 4,
    NEIGHBOURS = 12, /* on each side */
    /* Places that are tried in each neighbour: this many, and so many more for each value. */
    BASE_PLACES = 256,
    PLACES_FOR_EACH = 2,
    EXTRA_INSTRUCTIONS = 3
};

typedef struct {
    Lane *lane;
    ptrdiff_t stride;
    size_t first;
} Lead;

typedef struct Suitor {
    Lane *lane;
    size_t order; /* in the group */
    bool is_signed, is_guest;
    Guest guest;
    size_t window; /* where the hashed differences start */
    Lead leads[MOST_LEADS];
    size_t lead_count;
} Suitor;

/* A window that is looked for; those with one hash form a list. Links count from 1. */
typedef struct {
    Suitor *suitor;
    bool is_backwards;
    uint32_t next;
} Wanted;

typedef struct {
    Suitor *suitors;
    Suitor **longest_first;
    size_t count;
    VECTOR(Wanted) wanted;
    HashMap windows;
} HostGroup;

/* Only the low byte of each difference counts, so that widths need not agree. 0 for a ramp. */
static uint64_t window_key(const uint64_t *values, ptrdiff_t stride)
{
    uint64_t key = 0;
    for (ptrdiff_t i = 0; i < WINDOW; i++)
        key = key << 8 | (uint8_t)(values[(i + 1) * stride] - values[i * stride]);
    return key;
}

static bool is_ramp(uint64_t key)
{
    return key >> 8 == (key & low_mask(8 * (WINDOW - 1)));
}

/* The window whose differences change most often, as it is the least likely to recur. */
static bool choose_window(Suitor *suitor)
{
    const Sequence *sequence = &suitor->lane->request.sequence;
    unsigned most = 0;
    for (size_t i = 0; i + WINDOW < sequence->count && most < WINDOW - 1; i++) {
        uint64_t key = window_key(sequence->values + i, 1);
        unsigned changes = 0;
        for (unsigned j = 0; j + 1 < WINDOW; j++)
            changes += (uint8_t)(key >> 8 * j) != (uint8_t)(key >> 8 * (j + 1));
        suitor->window = changes > most ? i : suitor->window;
        most = GREATER(most, changes);
    }
    return most > 0;
}

static void want_window(HostGroup *group, Suitor *suitor, bool is_backwards)
{
    const uint64_t *values = suitor->lane->request.sequence.values + suitor->window;
    uint64_t key = is_backwards ? window_key(values + WINDOW, -1) : window_key(values, 1);
    uint32_t *head = cp_hash_map_at(&group->windows, hash_mix(0, key));
    PUSH(group->wanted, (Wanted){suitor, is_backwards, *head});
    *head = (uint32_t)group->wanted.count;
}

/* Notes a lead for each guest that wants the window at `start`. Guests that have enough leave the
 * list, and so do those too long for this host, since later hosts are no longer. */
static void give_leads(HostGroup *group, uint32_t *link, Lane *host, size_t start)
{
    size_t host_count = host->request.sequence.count;
    for (unsigned visits = 0; *link && visits < 4 * NEIGHBOURS; visits++) {
        Wanted *wanted = &group->wanted.items[*link - 1];
        Suitor *suitor = wanted->suitor;
        size_t count = suitor->lane->request.sequence.count;
        if (suitor->lead_count == MOST_LEADS || count > host_count) {
            *link = wanted->next;
            continue;
        }
        link = &wanted->next;
        size_t before = wanted->is_backwards ? count - 1 - WINDOW - suitor->window : suitor->window;
        if (suitor->lane == host || start < before || start - before + count > host_count)
            continue;
        suitor->leads[suitor->lead_count++] = wanted->is_backwards
                                                  ? (Lead){host, -1, start - before + count - 1}
                                                  : (Lead){host, 1, start - before};
    }
}

static void scan_host(HostGroup *group, Lane *host)
{
    const Sequence *sequence = &host->request.sequence;
    uint64_t key = 0;
    for (size_t end = 1; end < sequence->count; end++) {
        key = (key << 8 | (uint8_t)(sequence->values[end] - sequence->values[end - 1])) &
              low_mask(8 * WINDOW);
        uint32_t *head = end >= WINDOW && !is_ramp(key)
                             ? cp_hash_map_find(&group->windows, hash_mix(0, key))
                             : NULL;
        if (head)
            give_leads(group, head, host, end - WINDOW);
    }
}

Encoding *cp_borrow(const Lane *lane, const Relation *relation, Encoding *host)
{
    Request request = lane->request;
    request.instructions +=
        relation->rest && relation->has_odd_line ? request.instructions : EXTRA_INSTRUCTIONS;
    request.limit = lane->own->score;
    return host ? cp_borrowed_encoding(&request, relation, host) : NULL;
}

bool cp_move_in(Lane *lane, Lane *host, const Relation *relation)
{
    Encoding *trial = cp_borrow(lane, relation, host->entry->by_rows ? NULL : host->own);
    trial = trial ? trial : cp_borrow(lane, relation, host->plain);
    if (!trial)
        return false;
    cp_release_encoding(trial);
    lane->host = host;
    lane->relation = *relation;
    PUSH(host->guests, lane);
    return true;
}

static bool can_host(const Lane *host, const Lane *lane)
{
    return host != lane && !host->host &&
           host->request.sequence.count >= lane->request.sequence.count;
}

static Relation relation_in(const Suitor *host)
{
    return (Relation){
        .host = {.sequence = &host->lane->request.sequence, .is_signed = host->is_signed}};
}

static bool try_neighbour(const Suitor *suitor, const Suitor *host)
{
    size_t budget = BASE_PLACES + PLACES_FOR_EACH * (size_t)suitor->lane->own->data_bytes;
    Relation relation = relation_in(host);
    if (cp_find_relation(&suitor->guest, &relation, budget))
        return cp_move_in(suitor->lane, host->lane, &relation);
    if ((suitor->guest.allowed_methods & CP_MAP) && cp_find_pairing(&suitor->guest, &relation) &&
        cp_move_in(suitor->lane, host->lane, &relation))
        return true;
    cp_release_encoding(relation.rest);
    return false;
}

static void seek_host(const HostGroup *group, const Suitor *suitor)
{
    Lane *lane = suitor->lane;
    for (const Lead *lead = suitor->leads; lead < suitor->leads + suitor->lead_count; lead++) {
        Relation relation = {.host = {&lead->lane->request.sequence, suitor->is_signed, lead->first,
                                      lead->stride, 0}};
        if (can_host(lead->lane, lane) && cp_relation_holds(&suitor->guest, &relation) &&
            cp_move_in(lane, lead->lane, &relation))
            return;
    }
    /* Those that are hosts already come first, so that the others may still become guests. */
    for (int is_host = 1; is_host >= 0; is_host--) {
        for (size_t step = 0; step < 2 * (size_t)NEIGHBOURS; step++) {
            size_t order = neighbour_of(suitor->order, step);
            const Suitor *host = order < group->count ? &group->suitors[order] : NULL;
            if (host && can_host(host->lane, lane) && (host->lane->guests.count > 0) == is_host &&
                try_neighbour(suitor, host))
                return;
        }
    }
}

static size_t length_of(const Suitor *suitor)
{
    return suitor->lane->request.sequence.count;
}

static int by_falling_length(const void *left, const void *right)
{
    const Suitor *a = *(Suitor *const *)left, *b = *(Suitor *const *)right;
    return length_of(a) != length_of(b) ? ORDER(length_of(b), length_of(a))
                                        : ORDER(a->order, b->order);
}

static void enrol(HostGroup *group, Lane *lane, size_t order)
{
    const Request *request = &lane->request;
    Suitor *suitor = group->longest_first[order] = &group->suitors[order];
    *suitor = (Suitor){.lane = lane, .order = order};
    Range range = cp_range_of(&request->sequence);
    suitor->is_signed = cp_seems_signed(&request->sequence, &range);
    double least = cp_adjustment_cost(&request->options->target, 2);
    suitor->is_guest = lane->own && !lane->entry->by_rows && lane->own->data_bytes > least &&
                       cp_prepare_guest(&suitor->guest, request, suitor->is_signed);
    if (suitor->is_guest && choose_window(suitor)) {
        want_window(group, suitor, false);
        want_window(group, suitor, true);
    }
}

static void match_group(Lane **lanes, size_t count)
{
    HostGroup group = {
        .suitors = NEW(Suitor, count), .longest_first = NEW(Suitor *, count), .count = count};
    for (size_t i = 0; i < count; i++)
        enrol(&group, lanes[i], i);
    qsort((void *)group.longest_first, count, sizeof(Suitor *), by_falling_length);
    for (size_t i = 0; i < count; i++)
        scan_host(&group, group.longest_first[i]->lane);

    /* Among equally long ones the last goes first, so that the first becomes the host. */
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count &&
               length_of(group.longest_first[end]) == length_of(group.longest_first[start]))
            end++;
        for (size_t i = end; i-- > start;)
            if (group.longest_first[i]->is_guest && !group.longest_first[i]->lane->guests.count)
                seek_host(&group, group.longest_first[i]);
    }
    cp_hash_map_free(&group.windows);
    RELEASE(group.wanted);
    free((void *)group.longest_first);
    free(group.suitors);
}

void cp_find_hosts(Planner *planner)
{
    if (!(planner->options->search.methods & (CP_MAP | CP_REVERSE | CP_SUBARRAY)))
        return;
    Lane **lanes = planner->lanes.items;
    for (size_t start = 0, end = 0; start < planner->lanes.count; start = end) {
        while (end < planner->lanes.count &&
               lanes[end]->entry->table->group == lanes[start]->entry->table->group)
            end++;
        if (end - start > 1)
            match_group(lanes + start, end - start);
    }
}

void cp_price_guests(Planner *planner)
{
    EACH(item, planner->lanes) {
        Lane *lane = *item, *host = lane->host;
        if (!host)
            continue;
        lane->borrowed[false] = cp_borrow(lane, &lane->relation, host->plain);
        lane->borrowed[true] =
            cp_borrow(lane, &lane->relation, host->entry->by_rows ? NULL : host->own);
    }
}
