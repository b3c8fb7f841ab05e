#include "tool/verify/unit.h"

#include "rewrite/router.h"
#include "tool/emit/object.h"
#include "tool/emit/source.h"
#include "tool/emit/token_edits.h"
#include "tool/source/inlining.h"
#include "tool/verify/object.h"
#include "tool/verify/tokens.h"

#include <string.h>

/* After this many compiles, all changes that are still suspect are given up. */
enum { MAX_TRIALS = 40 };

typedef struct {
    Emitter emitter;
    Verdict *verdict;
    unsigned trials;
} Verifier;

static const Objection no_objection;

/* True if the step succeeded. */
static bool note_error(Verifier *verifier, const char *error)
{
    if (error)
        verifier->verdict->error = arena_string(&verifier->verdict->arena, error);
    return !error;
}

static Objection check_compile(Emitter *emitter, const Numbers *changes)
{
    bool is_delivered = emitter->set->output == OUTPUT_OBJECT;
    Arena *arena = &emitter->arena;
    CompilerRun run = {
        emitter->unit->compilation, is_delivered ? INPUT_PREPROCESSED : INPUT_REWRITTEN,
        rewritten_text(emitter->unit, emitter->set->output, arena), .is_delivered = is_delivered};
    const char *object = rewritten_object(emitter->unit, arena);
    const char *errors = compile_object(&run, object, arena);
    if (errors && strstr(first_error_line(errors, arena), LAYOUT_CHECK_NAME))
        return (Objection){
            .why = "libclang and the compiler lay out a type that it is read as differently"};
    if (errors)
        return (Objection){first_error_line(errors, arena), .is_bug = true};
    if (!is_delivered && has_new_warnings(&run, &emitter->unit->summary.warnings))
        return (Objection){"it adds a compiler warning", .is_bug = true};
    return check_object(object, emitter->set, emitter->number, changes, arena);
}

/* A file that was not given may include the header too, and use its code in other ways. */
static void object_to_header_edits(SourceEdits *found)
{
    EACH(edit, found->edits)
        if (edit->inclusion)
            PUSH(found->objections, (Objection){"a diff would edit a header; give all files that "
                                                "include it, and --whole-program",
                                                false, edit->owner, NO_TOKEN});
}

/* False if the source cannot take the edits. The verdict then says why. */
static bool write_source(Verifier *verifier, const EditList *list)
{
    Emitter *emitter = &verifier->emitter;
    Verdict *verdict = verifier->verdict;
    bool is_diff = emitter->set->output == OUTPUT_DIFF;
    SourceEdits found = {0};
    find_source_edits(&found, &emitter->trace, list, is_diff);
    if (is_diff && !emitter->set->selection->options.assumed.is_whole_program)
        object_to_header_edits(&found);
    EACH(objection, found.objections)
        verdict_add(verdict, *objection);
    verdict->edits.count = 0;
    if (is_diff)
        list_file_edits(&verdict->edits, &emitter->trace, &found, &verdict->arena);
    bool is_written = !found.objections.count && note_error(verifier, emit_source(emitter, &found));
    source_edits_free(&found);
    return is_written;
}

/* Gives an objection whose owner is still to be found. Others go straight into the verdict. */
static Objection try_changes(Verifier *verifier, const Numbers *changes)
{
    Emitter *emitter = &verifier->emitter;
    bool edits_source = emitter->set->output != OUTPUT_OBJECT;
    EditList list = {0};
    make_token_edits(&list, emitter->set, emitter->number, changes, false);
    bool is_written = edits_source ? write_source(verifier, &list)
                                   : note_error(verifier, emit_preprocessed(emitter, &list));
    const char *difference = is_written && edits_source ? check_tokens(emitter, &list) : NULL;
    edits_free(&list);
    verifier->trials++;
    if (difference && resists_inlining(&emitter->trace))
        return (Objection){.why = "this code means something else in a copy of its file"};
    if (difference)
        return (Objection){difference, .is_bug = true};
    if (is_written && emitter->set->output == OUTPUT_DIFF) {
        list = (EditList){0};
        make_token_edits(&list, emitter->set, emitter->number, changes, true);
        is_written = write_source(verifier, &list);
        edits_free(&list);
    }
    return is_written ? check_compile(emitter, changes) : no_objection;
}

/* Halves the failing changes until those at fault stand alone. */
static void find_owners(Verifier *verifier, Numbers changes, Objection objection)
{
    Verdict *verdict = verifier->verdict;
    const ChangeSet *set = verifier->emitter.set;
    size_t known = verdict->objections.count, middle = changes.count / 2;
    Numbers halves[] = {{changes.items, middle, 0},
                        {changes.items + middle, changes.count - middle, 0}};
    for (size_t i = 0; middle && verifier->trials < MAX_TRIALS && i < COUNT_OF(halves); i++) {
        Objection to_half = try_changes(verifier, &halves[i]);
        if (to_half.why)
            find_owners(verifier, halves[i], to_half);
    }
    if (verdict->objections.count > known || verdict->error)
        return;
    if (objection.is_bug)
        objection.why =
            arena_printf(&verdict->arena, "verification rejected its rewrite: %s", objection.why);
    objection.token = NO_TOKEN;
    bool fails_only_together = middle && verifier->trials < MAX_TRIALS;
    EACH(number, *(fails_only_together ? &halves[1] : &changes)) {
        objection.owner = change_owner(set, &set->changes.items[*number]);
        verdict_add(verdict, objection);
    }
}

void verify_unit(Verdict *verdict, const ChangeSet *set, uint32_t unit)
{
    Verifier verifier = {.verdict = verdict};
    const Numbers *changes = &set->unit_changes[unit];
    assert(changes->count);
    if (note_error(&verifier, emitter_open(&verifier.emitter, set, unit))) {
        Objection objection = try_changes(&verifier, changes);
        if (objection.why)
            find_owners(&verifier, *changes, objection);
    }
    emitter_close(&verifier.emitter);
}
