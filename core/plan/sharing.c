/* Lets tables that have much in common, such as code pages or fonts, share their blocks.
 *
 * 1. Hash short stretches of every lane. Lanes that have many stretches in common form a cluster.
 * 2. Split each cluster together, as it is and with its usual slope taken out.
 * 3. Drop the members that were better off alone, and try once more.
 * 4. Keep the result if it beats the sum of what the members had.
 */
#include "core/plan/planner.h"

#include "core/methods/blocks.h"
#include "core/support/hash_map.h"
#include "core/support/parallel.h"
#include "core/support/partition.h"

#include <string.h>

enum {
    STRETCH = 8,
    LEAST_COMMON_SHARE = 8, /* one stretch in this many */
    /* Larger clusters are cut up, which keeps their offsets narrow and their search short. */
    MOST_MEMBERS = 64,
    MOST_VALUES = 1 << 20
};

typedef struct {
    VECTOR(Lane *) lanes;
    size_t values;
} Cluster;

typedef VECTOR(Cluster) Clusters;

static bool can_share(const Lane *lane)
{
    const Request *request = &lane->request;
    return lane->own && !lane->host && lane->own->data_bytes > 0 &&
           request->sequence.count >= 2 * (size_t)STRETCH &&
           request->sequence.count <= MOST_VALUES / 2 &&
           allows(request, request->sequence.row_length ? CP_SPLIT | CP_ROWS : CP_SPLIT);
}

/* Lanes can be split together only if these agree. */
static uint64_t kind_of(const Lane *lane)
{
    const Request *request = &lane->request;
    uint64_t traits[] = {lane->entry->table->group, request->sequence.bits, request->row_align,
                         request->row_align ? request->sequence.row_length : 0};
    return hash_values(0, traits, COUNT_OF(traits));
}

static bool is_flat(const uint64_t *values, size_t count)
{
    return memcmp(values, values + 1, (count - 1) * sizeof *values) == 0;
}

/* Joins lane `which` to the earlier lanes that first had its stretches, if there are enough. */
static void link_lane(const Planner *planner, size_t which, HashMap *first_owners, size_t *parents)
{
    const Lane *lane = planner->lanes.items[which];
    const Sequence *sequence = &lane->request.sequence;
    size_t row = sequence->row_length >= 4 ? sequence->row_length : sequence->count;
    size_t length = LESSER(row, (size_t)STRETCH), distinct = 0;
    uint64_t kind = kind_of(lane);
    HashMap seen = {0};
    VECTOR(uint32_t) owners = {0};
    for (size_t start = 0; start + length <= sequence->count;) {
        uint64_t hash = hash_values(kind, sequence->values + start, length);
        if (!is_flat(sequence->values + start, length) && (*cp_hash_map_at(&seen, hash))++ == 0) {
            uint32_t *owner = cp_hash_map_at(first_owners, hash);
            if (*owner)
                PUSH(owners, *owner - 1);
            else
                *owner = (uint32_t)which + 1;
            distinct++;
        }
        start += start % row + 2 * length <= row ? length : row - start % row;
    }
    if (owners.count > 1 && owners.count * LEAST_COMMON_SHARE >= distinct)
        EACH(owner, owners)
            if (kind_of(planner->lanes.items[*owner]) == kind)
                partition_join(parents, which, *owner);
    RELEASE(owners);
    cp_hash_map_free(&seen);
}

static Clusters find_clusters(const Planner *planner)
{
    size_t count = planner->lanes.count, *parents = partition_new(count);
    HashMap first_owners = {0};
    for (size_t i = 0; i < count; i++)
        if (can_share(planner->lanes.items[i]))
            link_lane(planner, i, &first_owners, parents);
    cp_hash_map_free(&first_owners);

    Clusters clusters = {0};
    RESERVE(clusters, count);
    size_t *open = NEW(size_t, count); /* each set's last cluster, counted from 1 */
    for (size_t i = 0; i < count; i++) {
        Lane *lane = planner->lanes.items[i];
        if (!can_share(lane))
            continue;
        size_t *number = &open[partition_find(parents, i)], values = lane->request.sequence.count;
        const Cluster *last = *number ? &clusters.items[*number - 1] : NULL;
        if (!last || last->lanes.count == MOST_MEMBERS || last->values + values > MOST_VALUES) {
            PUSH(clusters, (Cluster){0});
            *number = clusters.count;
        }
        PUSH(clusters.items[*number - 1].lanes, lane);
        clusters.items[*number - 1].values += values;
    }
    free(open);
    free(parents);
    return clusters;
}

static void release_results(Member *members, size_t count)
{
    for (size_t i = 0; i < count; i++)
        cp_release_encoding(members[i].encoding);
    free(members);
}

/* Splits the lanes together with `line` taken out. Lowers `*limit`, or returns NULL. */
static Member *split_without_line(const Cluster *cluster, const Line *line, double *limit)
{
    size_t count = cluster->lanes.count;
    Member *members = NEW(Member, count);
    for (size_t i = 0; i < count; i++) {
        const Request *request = &cluster->lanes.items[i]->request;
        members[i].request = line->factor ? cp_request_without_line(request, line) : *request;
    }
    double score = cp_split_together(members, count, *limit);
    bool is_found = members->encoding;
    for (size_t i = 0; i < count && line->factor; i++) {
        const Request *request = &cluster->lanes.items[i]->request;
        /* The shared data is a copy, so nothing points into these values. */
        free((void *)members[i].request.sequence.values);
        if (!is_found)
            continue;
        score -= members[i].encoding->score;
        members[i].encoding = cp_line_encoding(request, line, members[i].encoding);
        is_found = cp_measure(members[i].encoding, request);
        score += members[i].encoding->score;
    }
    if (!is_found || score >= *limit) {
        release_results(members, count);
        return NULL;
    }
    *limit = score;
    return members;
}

static double score_alone(const Lane *lane)
{
    double plain = cp_plain_score(lane->entry, &lane->request.options->target);
    return lane->entry->lane_count == 1 ? LESSER(lane->own->score, plain) : lane->own->score;
}

static Member *split_cluster(const Cluster *cluster, double *limit)
{
    const Request *first = &cluster->lanes.items[0]->request;
    Member *best = split_without_line(cluster, &(Line){0}, limit);
    Line slope = {.factor = cp_usual_step(&first->sequence)};
    if (!slope.factor || first->row_align || !allows(first, CP_MAP))
        return best;
    Member *level = split_without_line(cluster, &slope, limit);
    if (level && best)
        release_results(best, cluster->lanes.count);
    return level ? level : best;
}

/* Splits the cluster, and returns the members' results; NULL if that does not come close to
 * paying. `*gain` may be negative. */
static Member *try_cluster(const Cluster *cluster, double *gain)
{
    double alone = 0;
    EACH(lane, cluster->lanes)
        alone += score_alone(*lane);
    double score = alone * 1.25;
    Member *members = cluster->lanes.count > 1 ? split_cluster(cluster, &score) : NULL;
    *gain = members ? alone - score : 0;
    return members;
}

static Cluster those_who_gain(const Cluster *cluster, const Member *members)
{
    Cluster kept = {0};
    for (size_t i = 0; i < cluster->lanes.count; i++) {
        const Encoding *encoding = members[i].encoding;
        double data = members[i].private_part * encoding->shared_part->data_bytes;
        if (encoding->score + data < score_alone(cluster->lanes.items[i]))
            PUSH(kept.lanes, cluster->lanes.items[i]);
    }
    return kept;
}

static void adopt(const Cluster *cluster, Member *members)
{
    for (size_t i = 0; members && i < cluster->lanes.count; i++) {
        Encoding *before = cluster->lanes.items[i]->own;
        cluster->lanes.items[i]->own = members[i].encoding;
        members[i].encoding = before;
    }
}

static void share_cluster(void *context, size_t which)
{
    const Cluster *cluster = &((Clusters *)context)->items[which];
    double gain = 0, fewer_gain = 0;
    Member *members = try_cluster(cluster, &gain);
    if (!members)
        return;
    Cluster fewer = those_who_gain(cluster, members);
    Member *fewer_members =
        fewer.lanes.count < cluster->lanes.count ? try_cluster(&fewer, &fewer_gain) : NULL;
    if (fewer_gain > GREATER(gain, 0))
        adopt(&fewer, fewer_members);
    else if (gain > 0)
        adopt(cluster, members);
    release_results(fewer_members, fewer_members ? fewer.lanes.count : 0);
    release_results(members, cluster->lanes.count);
    RELEASE(fewer.lanes);
}

void cp_share_blocks(Planner *planner)
{
    if (planner->options->max_loads == 0 || planner->lanes.count < 2)
        return;
    Clusters clusters = find_clusters(planner);
    cp_run_parallel(clusters.count, planner->options->threads, share_cluster, &clusters);
    EACH(cluster, clusters)
        RELEASE(cluster->lanes);
    RELEASE(clusters);
}
