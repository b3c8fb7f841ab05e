#include "tool/driver/replaying.h"

#include "tool/system/workers.h"
#include "tool/verify/replay.h"

typedef struct {
    Unit *units;
    Numbers untried;
    Cache *cache;
    const char **causes;
    Arena *arena;
} Replays;

/* A snapshot holds the digest of its object. */
static Digest replay_key(const Cache *cache, const Unit *unit)
{
    return cache_key_of_digest(cache, "replay", &unit->snapshot->digest);
}

static bool has_passed(const Cache *cache, const Unit *unit)
{
    if (!cache)
        return false;
    Text entry = {0};
    Digest key = replay_key(cache, unit);
    bool is_known = cache_get(cache, &key, &entry);
    RELEASE(entry);
    return is_known;
}

static void replay_in_worker(void *context, size_t task, Text *reply)
{
    const Replays *replays = context;
    Arena arena = {0};
    const char *cause = check_replay(&replays->units[replays->untried.items[task]], &arena);
    text_add(reply, cause ? cause : "");
    cp_arena_free(&arena);
}

static void collect_replay(void *context, size_t task, const Text *reply, const char *cause)
{
    const Replays *replays = context;
    uint32_t number = replays->untried.items[task];
    Unit *unit = &replays->units[number];
    unit->is_replayed = reply && !reply->count;
    if (!unit->is_replayed) {
        replays->causes[number] =
            reply ? arena_string(replays->arena, reply->items)
                  : arena_printf(replays->arena, "compiling its snapshot %s", cause);
    } else if (replays->cache) {
        Digest key = replay_key(replays->cache, unit);
        cache_put(replays->cache, &key, reply);
    }
}

void replay_units(Unit *units, const Numbers *numbers, const PackOptions *options,
                  const char **causes, Arena *arena)
{
    Replays replays = {units, .cache = options->cache, causes, arena};
    EACH(number, *numbers)
        if (!has_passed(options->cache, &units[*number]))
            PUSH(replays.untried, *number);
    workers_run(&(Workers){.count = replays.untried.count,
                           .jobs = options->jobs,
                           .context = &replays,
                           .work = replay_in_worker,
                           .collect = collect_replay});
    RELEASE(replays.untried);
}

void forget_replay(const Unit *unit, const Cache *cache)
{
    Digest key = replay_key(cache, unit);
    cache_remove(cache, &key);
}
