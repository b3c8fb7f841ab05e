#include "tool/pack/workshop.h"

#include "tool/pack/compile.h"
#include "tool/pack/object_check.h"
#include "tool/pack/unit_edits.h"
#include "tool/source/edited_code.h"
#include "tool/source/inlining.h"
#include "tool/source/line_keeping.h"
#include "tool/system/files.h"

#include <errno.h>
#include <string.h>

/* After this many compiles, all changes still in doubt are given up. */
enum { MAX_TRIALS = 40 };

typedef struct {
    Attempt *attempt;
    const Blueprint *blueprint;
    uint32_t number;
    const Unit *unit;
    PackGoal goal;
    Preprocessed code;
    Trace trace;
    unsigned trials;
    Arena arena;
} Workshop;

const char *rewritten_text(const Unit *unit, PackGoal goal, Arena *arena)
{
    return unit_file(unit, goal == GOAL_OBJECT ? "rewritten.i" : "rewritten.c", arena);
}

const char *rewritten_object(const Unit *unit, Arena *arena)
{
    return unit_file(unit, "rewritten.o", arena);
}

const char *banner_of(const Unit *unit, Arena *arena)
{
    Text text = {0};
    text_add(&text, "/* Packed by constpack. Valid only for ");
    text_add_in_comment(&text, path_base_name(unit->compilation->compiler));
    EACH(flag, unit->compilation->flags) {
        if (starts_with(*flag, "-m") || starts_with(*flag, "--target=")) {
            text_add(&text, " ");
            text_add_in_comment(&text, *flag);
        }
    }
    text_printf(&text, ": %s. */\n", facts_string(&unit->facts, unit->facts.summary.description));
    return text_finish(&text, arena);
}

static void stop(Workshop *workshop, const char *action, const char *path)
{
    const char *error =
        arena_printf(&workshop->arena, "constpack: error: %s: cannot %s %s: %s\n",
                     workshop->unit->compilation->source, action, path, strerror(errno));
    workshop->attempt->error = attempt_add_string(workshop->attempt, error) + 1;
}

static bool open_workshop(Workshop *workshop, Attempt *attempt, const Blueprint *blueprint,
                          uint32_t number)
{
    const Unit *unit = &blueprint->run->units[number];
    *workshop = (Workshop){attempt, blueprint, number, unit, blueprint->run->goal, .trials = 0};
    const char *path = unit_file(unit, PREPROCESSED_FILE, &workshop->arena);
    if (!file_read(path, &workshop->code.text) || !preprocessed_parse(&workshop->code))
        stop(workshop, "read", path);
    else if (workshop->goal != GOAL_OBJECT &&
             !trace_build(&workshop->trace, &workshop->code, unit->compilation->directory,
                          unit->compilation->source))
        stop(workshop, "read", "it again");
    return !attempt->error;
}

static void close_workshop(Workshop *workshop)
{
    trace_free(&workshop->trace);
    preprocessed_free(&workshop->code);
    cp_arena_free(&workshop->arena);
}

/* Releases the text. */
static bool write_text(Workshop *workshop, Text *text)
{
    const char *path = rewritten_text(workshop->unit, workshop->goal, &workshop->arena);
    if (!file_write(path, text->items, text->count))
        stop(workshop, "write", path);
    RELEASE(*text);
    return !workshop->attempt->error;
}

static bool write_source(Workshop *workshop, const SourceEdits *found)
{
    const Trace *trace = &workshop->trace;
    TextEdits *edits = NEW(TextEdits, trace->inclusions.count);
    for (size_t first = 0, end = 0; first < found->edits.count; first = end) {
        uint32_t inclusion = found->edits.items[first].inclusion;
        while (end < found->edits.count && found->edits.items[end].inclusion == inclusion)
            end++;
        keep_lines(&edits[inclusion], &trace->inclusions.items[inclusion],
                   &found->edits.items[first], end - first, &workshop->arena);
    }
    Text text = {0};
    add_inlined_source(&text, trace, edits, banner_of(workshop->unit, &workshop->arena));
    for (size_t i = 0; i < trace->inclusions.count; i++)
        RELEASE(edits[i]);
    free(edits);
    return write_text(workshop, &text);
}

/* The tracing is not trusted: the compiler must read the new source as the planned program. */
static const char *compare_with_plan(Workshop *workshop, const EditList *list)
{
    CompilerRun run = {workshop->unit->compilation, INPUT_REWRITTEN,
                       rewritten_text(workshop->unit, workshop->goal, &workshop->arena),
                       .errors = {0}};
    Preprocessed planned = {0}, actual = {0};
    add_edited_code(&planned.text, &workshop->code, list, false);
    uint32_t token = 0;
    const char *failure = NULL;
    if (!preprocess(&run, &actual))
        failure = first_error_line(&run, &workshop->arena);
    else if (!preprocessed_parse(&planned) || !preprocessed_parse(&actual))
        failure = "its brackets do not match";
    else if (!same_tokens(&planned, &actual, &token))
        failure = arena_printf(&workshop->arena, "the new source differs from the plan at '%.*s'",
                               (int)LESSER(spelling_at(&planned, token).size, 60),
                               spelling_at(&planned, token).text);
    preprocessed_free(&planned);
    preprocessed_free(&actual);
    RELEASE(run.errors);
    return failure;
}

static Failure check_compile(Workshop *workshop, const Numbers *changes)
{
    bool is_delivered = workshop->goal == GOAL_OBJECT;
    CompilerRun run = {workshop->unit->compilation,
                       is_delivered ? INPUT_PREPROCESSED : INPUT_REWRITTEN,
                       rewritten_text(workshop->unit, workshop->goal, &workshop->arena),
                       is_delivered, .errors = {0}};
    const char *object = rewritten_object(workshop->unit, &workshop->arena);
    Failure failure = {0};
    if (!compile_object(&run, object))
        failure.why = first_error_line(&run, &workshop->arena);
    else if (!is_delivered && has_new_warnings(&run, &workshop->unit->facts.summary.warnings))
        failure.why = "it adds a compiler warning";
    else
        failure =
            check_object(object, workshop->blueprint, workshop->number, changes, &workshop->arena);
    RELEASE(run.errors);
    return failure;
}

static void keep_file_edits(Workshop *workshop, const SourceEdits *found)
{
    Attempt *attempt = workshop->attempt;
    attempt->edits.count = 0;
    EACH(edit, found->edits) {
        const Inclusion *inclusion = &workshop->trace.inclusions.items[edit->inclusion];
        const SourceFile *file = inclusion->file;
        const LineShift *shift =
            shift_at(inclusion, file->tokens.items[token_at(&file->tokens, edit->begin)].line);
        const char *path = path_resolve(&workshop->arena, file->path);
        PUSH(attempt->edits, (FileEdit){attempt_add_string(attempt, path ? path : file->path),
                                        attempt_add_string(attempt, edit->text), edit->begin,
                                        edit->end, edit->owner, edit->order, edit->is_block,
                                        edit->is_in_macro, shift->from, shift->delta});
    }
}

/* Gives the failure, or NULL. Obstacles become faults at once, since each names its table. */
static const char *try_source(Workshop *workshop, const EditList *list)
{
    SourceEdits found = {0};
    find_source_edits(&found, &workshop->trace, list, workshop->goal == GOAL_DIFF);
    EACH(obstacle, found.obstacles)
        PUSH(workshop->attempt->faults,
             (Fault){obstacle->owner, obstacle->token,
                     attempt_add_string(workshop->attempt, obstacle->why), false});
    if (workshop->goal == GOAL_DIFF)
        keep_file_edits(workshop, &found);
    bool is_written = !found.obstacles.count && write_source(workshop, &found);
    source_edits_free(&found);
    return is_written ? compare_with_plan(workshop, list) : "";
}

static bool records_macros(const Unit *unit)
{
    EACH(flag, unit->compilation->flags)
        if (strcmp(*flag, "-g3") == 0 || strcmp(*flag, "-ggdb3") == 0)
            return !unit->facts.summary.is_clang; /* which would expand them again */
    return false;
}

/* The failure's text is "" if the attempt already holds it. */
static Failure try_changes(Workshop *workshop, const Numbers *changes)
{
    EditList list = {0};
    make_unit_edits(&list, workshop->blueprint, workshop->number, changes);
    const char *failure = NULL;
    if (workshop->goal == GOAL_OBJECT) {
        Text text = {0};
        add_edited_code(&text, &workshop->code, &list, records_macros(workshop->unit));
        failure = write_text(workshop, &text) ? NULL : "";
    } else {
        failure = try_source(workshop, &list);
    }
    edits_free(&list);
    workshop->trials++;
    if (failure && *failure && resists_inlining(&workshop->trace))
        return (Failure){"this code means something else in a copy of its file", true};
    return failure ? (Failure){failure, false} : check_compile(workshop, changes);
}

/* Halves the failing changes until those at fault stand alone. */
static void blame(Workshop *workshop, Numbers changes, Failure failure)
{
    size_t faults = workshop->attempt->faults.count, middle = changes.count / 2;
    Numbers halves[] = {{changes.items, middle, 0},
                        {changes.items + middle, changes.count - middle, 0}};
    for (size_t i = 0; middle && workshop->trials < MAX_TRIALS && i < COUNT_OF(halves); i++) {
        Failure own_failure = try_changes(workshop, &halves[i]);
        if (own_failure.why && *own_failure.why)
            blame(workshop, halves[i], own_failure);
    }
    if (workshop->attempt->faults.count > faults || workshop->attempt->error)
        return;
    uint32_t why = attempt_add_string(
        workshop->attempt,
        arena_printf(&workshop->arena, "%s%s",
                     failure.is_excused ? "" : "verification rejected its rewrite: ", failure.why));
    bool fails_only_together = middle && workshop->trials < MAX_TRIALS;
    EACH(number, *(fails_only_together ? &halves[1] : &changes))
        PUSH(
            workshop->attempt->faults,
            (Fault){change_owner(workshop->blueprint, &workshop->blueprint->changes.items[*number]),
                    NO_TOKEN, why, !failure.is_excused});
}

void attempt_unit(Attempt *attempt, const Blueprint *blueprint, uint32_t unit)
{
    Workshop workshop;
    const Numbers *changes = &blueprint->unit_changes[unit];
    Failure failure = open_workshop(&workshop, attempt, blueprint, unit)
                          ? try_changes(&workshop, changes)
                          : (Failure){0};
    if (failure.why && *failure.why)
        blame(&workshop, *changes, failure);
    close_workshop(&workshop);
}

static void adopt_file_edits(Workshop *workshop, const Attempt *all, SourceEdits *found)
{
    for (uint32_t i = 0; i < workshop->trace.inclusions.count; i++) {
        const char *path =
            path_resolve(&workshop->arena, workshop->trace.inclusions.items[i].file->path);
        EACH(edit, all->edits)
            if (path && strcmp(path, all->strings.items + edit->path) == 0)
                PUSH(found->edits, source_edit_of(all, edit, i));
    }
}

bool accepts_shared_edits(const Blueprint *blueprint, uint32_t unit, const Attempt *all)
{
    Attempt attempt = {0};
    Workshop workshop;
    EditList list = {0};
    SourceEdits found = {0};
    bool accepts = open_workshop(&workshop, &attempt, blueprint, unit);
    if (accepts) {
        make_unit_edits(&list, blueprint, unit, &blueprint->unit_changes[unit]);
        adopt_file_edits(&workshop, all, &found);
        accepts = write_source(&workshop, &found) && !compare_with_plan(&workshop, &list);
    }
    source_edits_free(&found);
    edits_free(&list);
    close_workshop(&workshop);
    attempt_free(&attempt);
    return accepts;
}
