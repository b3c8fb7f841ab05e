/* Chooses which tables to encode and which to keep whole.
 *
 * The choices depend on each other. A table that lies inside another is free while that one stays
 * whole; a guest's cost depends on its host's form; shared blocks are paid for once.
 *
 * 1. Pool all tables whole, as a draft, and count how many of them cover each unit.
 * 2. Starting with none encoded, flip one table at a time while that lowers the total.
 * 3. Do the same starting with all encoded.
 * 4. For each connected set of tables, keep the better of the two.
 */
#include "core/plan/planner.h"

#include "core/plan/pools.h"
#include "core/support/hash_map.h"
#include "core/support/partition.h"

/* The estimates of code are rough, so encoding must win by this much, and as much again for
 * each column, which has an address of its own. */
enum { MARGIN_BYTES = 3, MOST_PASSES = 4 };

typedef struct {
    Planner *planner;
    PoolShapes shapes;
    uint32_t **cover;  /* for each pool of several tables, how many whole ones have each unit */
    HashMap sharers;   /* of each shared part */
    size_t *connected; /* a partition of the entries */
    double *totals;    /* for each set, relative to none being encoded */
} Chooser;

static uint64_t key_of(const Encoding *shared)
{
    return hash_mix(0, (uintptr_t)shared);
}

static double lanes_score(const Entry *entry)
{
    double score = 0;
    for (size_t i = 0; i < entry->lane_count; i++)
        score += cp_lane_encoding(&entry->lanes[i])->score;
    return score;
}

/* What the entry and its guests cost now, apart from units and blocks that are shared. */
static double private_score(const Chooser *chooser, const Entry *entry)
{
    const CpTarget *target = &chooser->planner->options->target;
    bool is_pooled = entry->has_whole && chooser->cover[entry->whole.pool];
    double score = is_pooled ? 0 : cp_plain_score(entry, target);
    if (entry->is_encoded) {
        /* Ties go to the table as it is, unless only encoding can take it out of RAM. */
        bool frees_ram = entry->table->in_ram && !entry->has_whole;
        score = lanes_score(entry) + cp_added_score(entry, target) +
                (frees_ram
                     ? -0.5
                     : 0.5 + cp_code_cost(target, MARGIN_BYTES * (1 + (double)entry->lane_count)));
    }
    for (size_t i = 0; i < entry->lane_count; i++)
        EACH(guest, entry->lanes[i].guests)
            if ((*guest)->entry != entry && (*guest)->entry->is_encoded)
                score += cp_lane_encoding(*guest)->score;
    return score;
}

/* Adds or removes the entry's claim on its units. Returns the change in bytes. */
static double claim_units(Chooser *chooser, const Entry *entry, bool is_claimed)
{
    uint32_t *cover = entry->has_whole ? chooser->cover[entry->whole.pool] : NULL;
    size_t changed = 0;
    for (size_t i = 0; cover && i < entry->whole.count; i++) {
        uint32_t *count = &cover[entry->whole.offset + i];
        changed += is_claimed ? (*count)++ == 0 : --*count == 0;
    }
    return (double)changed * entry->whole.packing.unit_bits / (is_claimed ? 8 : -8);
}

static double claim_blocks(Chooser *chooser, const Entry *entry, bool is_claimed)
{
    double change = 0;
    for (size_t i = 0; i < entry->lane_count; i++) {
        const Encoding *shared = entry->lanes[i].own->shared_part;
        if (!shared)
            continue;
        uint32_t *count = cp_hash_map_at(&chooser->sharers, key_of(shared));
        if (is_claimed ? (*count)++ == 0 : --*count == 0)
            change += is_claimed ? shared->data_bytes : -shared->data_bytes;
    }
    return change;
}

/* Returns the change in the total. */
static double flip(Chooser *chooser, size_t which)
{
    Entry *entry = &chooser->planner->entries[which];
    double change = -private_score(chooser, entry);
    entry->is_encoded = !entry->is_encoded;
    change += private_score(chooser, entry) + claim_units(chooser, entry, !entry->is_encoded) +
              claim_blocks(chooser, entry, entry->is_encoded);
    chooser->totals[partition_find(chooser->connected, which)] += change;
    return change;
}

static void descend_from(Chooser *chooser, bool is_encoded)
{
    const Planner *planner = chooser->planner;
    for (size_t i = 0; i < planner->count; i++)
        if (planner->entries[i].can_encode && planner->entries[i].is_encoded != is_encoded)
            flip(chooser, i);
    bool has_improved = true;
    for (unsigned pass = 0; has_improved && pass < MOST_PASSES; pass++) {
        has_improved = false;
        for (size_t i = 0; i < planner->count; i++) {
            if (!planner->entries[i].can_encode)
                continue;
            if (flip(chooser, i) < 0)
                has_improved = true;
            else
                flip(chooser, i);
        }
    }
}

static void draft_pools(Chooser *chooser)
{
    Planner *planner = chooser->planner;
    Slabs slabs = {0};
    for (size_t i = 0; i < planner->count; i++)
        if (planner->entries[i].has_whole)
            PUSH(slabs, &planner->entries[i].whole);
    chooser->shapes = cp_pool_slabs(&slabs, planner->options, true);
    RELEASE(slabs);
    chooser->cover = NEW(uint32_t *, chooser->shapes.count);
    for (size_t i = 0; i < chooser->shapes.count; i++)
        if (chooser->shapes.items[i].slab_count > 1)
            chooser->cover[i] = NEW(uint32_t, chooser->shapes.items[i].count);
    for (size_t i = 0; i < planner->count; i++)
        claim_units(chooser, &planner->entries[i], true);
}

/* Joins entry `which` to the first that named the same thing. */
static void connect(Chooser *chooser, HashMap *firsts, uint64_t key, size_t which)
{
    uint32_t *first = cp_hash_map_at(firsts, key);
    *first = *first ? *first : (uint32_t)which + 1;
    partition_join(chooser->connected, *first - 1, which);
}

static void connect_entries(Chooser *chooser)
{
    const Planner *planner = chooser->planner;
    HashMap pools = {0}, parts = {0};
    for (size_t i = 0; i < planner->count; i++) {
        const Entry *entry = &planner->entries[i];
        if (entry->has_whole)
            connect(chooser, &pools, hash_mix(0, entry->whole.pool), i);
        for (const Lane *lane = entry->lanes; lane < entry->lanes + entry->lane_count; lane++) {
            if (lane->host)
                partition_join(chooser->connected, i,
                               (size_t)(lane->host->entry - planner->entries));
            if (lane->own && lane->own->shared_part)
                connect(chooser, &parts, key_of(lane->own->shared_part), i);
        }
    }
    cp_hash_map_free(&pools);
    cp_hash_map_free(&parts);
}

void cp_choose_forms(Planner *planner)
{
    size_t count = planner->count;
    Chooser chooser = {
        .planner = planner, .connected = partition_new(count), .totals = NEW(double, count)};
    draft_pools(&chooser);
    connect_entries(&chooser);

    descend_from(&chooser, false);
    bool *first_choices = NEW(bool, count);
    double *first_totals = NEW(double, count);
    for (size_t i = 0; i < count; i++) {
        first_choices[i] = planner->entries[i].is_encoded;
        first_totals[i] = chooser.totals[i];
    }
    descend_from(&chooser, true);
    for (size_t i = 0; i < count; i++) {
        size_t set = partition_find(chooser.connected, i);
        if (first_totals[set] <= chooser.totals[set])
            planner->entries[i].is_encoded = first_choices[i];
    }

    free(first_totals);
    free(first_choices);
    for (size_t i = 0; i < chooser.shapes.count; i++)
        free(chooser.cover[i]);
    free((void *)chooser.cover);
    RELEASE(chooser.shapes);
    cp_hash_map_free(&chooser.sharers);
    free(chooser.connected);
    free(chooser.totals);
}
