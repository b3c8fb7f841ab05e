#include "tool/pack/verify.h"

#include "tool/pack/shared_diff.h"
#include "tool/pack/size_check.h"
#include "tool/system/workers.h"

/* Each doubt doubles the modelled cost of code. */
enum { MAX_DOUBTS = 2 };

typedef struct {
    Verified *verified;
    Run *run;
    Numbers stale; /* units whose attempt is not from this blueprint */
    Text *error;
} Round;

static void attempt_in_worker(void *context, size_t task, Text *reply)
{
    const Round *round = context;
    Attempt attempt = {0};
    attempt_unit(&attempt, &round->verified->blueprint, round->stale.items[task]);
    attempt_send(&attempt, reply);
    attempt_free(&attempt);
}

static void fail_all_changes(const Round *round, uint32_t unit, const char *cause)
{
    const Blueprint *blueprint = &round->verified->blueprint;
    Attempt *attempt = &round->verified->attempts[unit];
    uint32_t why = attempt_add_string(
        attempt, arena_printf(&round->run->arena, "verifying its rewrite failed: %s", cause));
    EACH(number, blueprint->unit_changes[unit])
        PUSH(attempt->faults, (Fault){change_owner(blueprint, &blueprint->changes.items[*number]),
                                      NO_TOKEN, why, true});
}

static void collect_attempt(void *context, size_t task, const Text *reply, const char *cause)
{
    const Round *round = context;
    uint32_t unit = round->stale.items[task];
    Attempt *attempt = &round->verified->attempts[unit];
    if (reply)
        attempt_receive(attempt, reply);
    if (reply && !attempt->error && !attempt->faults.count)
        cause = object_read(rewritten_object(&round->run->units[unit], &round->run->arena),
                            &round->verified->objects[unit]);
    else if (reply)
        return;
    if (cause)
        fail_all_changes(round, unit, cause);
}

static void make_attempts(Round *round)
{
    Verified *verified = round->verified;
    for (uint32_t unit = 0; unit < round->run->unit_count; unit++) {
        uint64_t fingerprint = unit_fingerprint(&verified->blueprint, unit);
        verified->after[unit] =
            fingerprint ? &verified->objects[unit] : &round->run->units[unit].before;
        if (fingerprint == verified->fingerprints[unit] && !verified->attempts[unit].faults.count)
            continue;
        verified->fingerprints[unit] = fingerprint;
        attempt_free(&verified->attempts[unit]);
        object_free(&verified->objects[unit]);
        verified->objects[unit] = (Object){0};
        if (fingerprint)
            PUSH(round->stale, unit);
    }
    workers_run(&(Workers){.count = round->stale.count,
                           .jobs = round->run->options.jobs,
                           .progress = round->run->options.show_progress ? "verifying" : NULL,
                           .context = round,
                           .work = attempt_in_worker,
                           .collect = collect_attempt});
}

static Blocker at_table(const Run *run, uint32_t number, const char *why)
{
    return at_definition(&run->tables.tables.items[number], why);
}

static Blocker locate_fault(Run *run, uint32_t unit, const Attempt *attempt, const Fault *fault)
{
    Blocker blocker =
        at_table(run, fault->table, arena_string(&run->arena, attempt->strings.items + fault->why));
    const Table *table = &run->tables.tables.items[fault->table];
    EACH(read, run->tables.families.items[table->family].reads)
        if (read->unit == unit && fault->token >= read->fact->tokens.first &&
            fault->token <= read->fact->tokens.last)
            return (Blocker){blocker.why, run->facts[unit], read->fact->site};
    EACH(name, table->names)
        if (name->unit == unit && fault->token == name->fact->token)
            return (Blocker){blocker.why, run->facts[unit], name->fact->site};
    return blocker;
}

static bool restrict_faulty(const Round *round)
{
    bool any = false;
    for (uint32_t unit = 0; unit < round->run->unit_count; unit++) {
        const Attempt *attempt = &round->verified->attempts[unit];
        if (attempt->error)
            text_add(round->error, attempt->strings.items + attempt->error - 1);
        EACH(fault, attempt->faults)
            restrict_table(round->run, fault->table, locate_fault(round->run, unit, attempt, fault),
                           fault->is_rejection);
        any |= attempt->faults.count || attempt->error;
    }
    return any;
}

static void doubt(Run *run, uint32_t table)
{
    if (run->decisions[table].doubts < MAX_DOUBTS)
        run->decisions[table].doubts++;
    else
        restrict_table(run, table, at_table(run, table, "packed, it measured no smaller"), false);
}

static bool restrict_growing(const Round *round)
{
    const Blueprint *blueprint = &round->verified->blueprint;
    Run *run = round->run;
    uint32_t linked = run->options.whole_program ? (uint32_t)run->unit_count : 1;
    Numbers suspects = {0};
    for (uint32_t unit = 0; !run->options.ignore_size && unit < run->unit_count; unit += linked)
        if (run->options.whole_program ? blueprint->changes.count
                                       : blueprint->unit_changes[unit].count)
            find_growth(&suspects, blueprint, round->verified->after, unit, linked);
    bool *is_doubted = NEW(bool, blueprint->changes.count), any = suspects.count > 0;
    EACH(number, suspects) {
        if (!is_doubted[*number])
            doubt(run, change_owner(blueprint, &blueprint->changes.items[*number]));
        is_doubted[*number] = true;
    }
    free(is_doubted);
    RELEASE(suspects);
    return any;
}

static bool restrict_conflicting(const Round *round)
{
    Verified *verified = round->verified;
    Numbers tables = {0};
    attempt_free(&verified->diff_edits);
    join_file_edits(&verified->diff_edits, verified->attempts, round->run->unit_count);
    find_conflicts(&tables, &verified->blueprint, &verified->diff_edits, verified->attempts);
    bool any = tables.count > 0;
    EACH(table, tables)
        restrict_table(round->run, *table,
                       at_table(round->run, *table,
                                "no one edit of its header suits every file that includes it"),
                       false);
    RELEASE(tables);
    return any;
}

bool plan_and_verify(Verified *verified, Run *run, Text *error)
{
    *verified = (Verified){.attempts = NEW(Attempt, run->unit_count),
                           .fingerprints = NEW(uint64_t, run->unit_count),
                           .objects = NEW(Object, run->unit_count),
                           .after = NEW(const Object *, run->unit_count)};
    for (;;) {
        run_plan(run);
        blueprint_build(&verified->blueprint, run);
        Round round = {verified, run, {0}, error};
        make_attempts(&round);
        bool is_restricted = restrict_faulty(&round) || restrict_growing(&round) ||
                             (run->goal == GOAL_DIFF && restrict_conflicting(&round));
        RELEASE(round.stale);
        if (!is_restricted || error->count)
            return !error->count;
        blueprint_free(&verified->blueprint);
    }
}

void verified_free(Verified *verified)
{
    for (size_t unit = 0; unit < verified->blueprint.run->unit_count; unit++) {
        attempt_free(&verified->attempts[unit]);
        object_free(&verified->objects[unit]);
    }
    blueprint_free(&verified->blueprint);
    attempt_free(&verified->diff_edits);
    free(verified->attempts);
    free(verified->fingerprints);
    free(verified->objects);
    free((void *)verified->after);
}
