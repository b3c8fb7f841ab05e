#include "tool/link/relink.h"

#include "tool/compiler/linker_flags.h"
#include "tool/link/addresses.h"
#include "tool/link/layout_comparison.h"
#include "tool/link/overflow.h"
#include "tool/link/parts.h"
#include "tool/link/substitution.h"
#include "tool/object/interface.h"
#include "tool/object/switches.h"
#include "tool/system/files.h"

#include <errno.h>
#include <string.h>

typedef struct {
    Survey *survey;
    const Program *program;
    const PackOptions *options;
    Substitute *unedited, *packed; /* by object */
    LinkPlan plan;
    bool changes_lto_member;
    LinkWords words;
    Arena *arena;
} Relinker;

static const char *read_packed(const Relinker *relinker, const LinkObject *object, Text *contents,
                               Words *new_symbols)
{
    const PackOutput *output = packed_output(relinker->program, object);
    words_add_all(new_symbols, &output->new_symbols);
    if (!file_read(output->object, contents))
        return strerror(errno);
    return object->object.holds_lto ? NULL
                                    : restore_switches(contents, &object->object, relinker->arena);
}

/* Adds nothing if no part has changed. */
static const char *join_packed(const Relinker *relinker, const LinkObject *whole, Text *contents,
                               Words *new_symbols)
{
    Bytes *parts = ARENA_NEW(relinker->arena, Bytes, whole->part_count);
    const char *cause = NULL;
    bool is_changed = false;
    for (size_t i = 0; i < whole->part_count && !cause; i++) {
        const LinkObject *part = &relinker->survey->inputs.objects.items[whole->first_part + i];
        parts[i] = part->contents;
        if (!packed_output(relinker->program, part))
            continue;
        Text packed = {0};
        cause = read_packed(relinker, part, &packed, new_symbols);
        parts[i].size = packed.count;
        parts[i].bytes = text_finish(&packed, relinker->arena);
        is_changed = true;
    }
    if (!cause && is_changed)
        cause = join_parts(relinker->survey, whole, parts, contents);
    return cause || !is_changed ? cause
                                : restore_switches(contents, &whole->object, relinker->arena);
}

static const char *load_substitute(Relinker *relinker, size_t number, const NameMap *provided)
{
    const LinkObject *object = &relinker->survey->inputs.objects.items[number];
    const LinkFile *file = &relinker->survey->inputs.files.items[object->file];
    Substitute *packed = &relinker->packed[number];
    Text contents = {0};
    const char *cause = (object->part_count ? join_packed : read_packed)(
        relinker, object, &contents, &packed->new_symbols);
    if (!cause && !contents.count)
        return NULL;
    if (!cause && !object->object.holds_lto)
        cause = restore_interface(&contents, &object->object, provided, relinker->arena);
    packed->contents.size = contents.count;
    packed->contents.bytes = text_finish(&contents, relinker->arena);
    relinker->unedited[number].contents = object->contents;
    relinker->plan.is_changed[object->origin] = true;
    relinker->plan.changes_lto |= object->object.holds_lto;
    relinker->changes_lto_member |=
        object->object.holds_lto && (file->is_archive || file->thin_archive);
    return cause
               ? arena_printf(relinker->arena, "the packed %s: %s",
                              origin_name(&relinker->survey->bench.origins, object->origin), cause)
               : NULL;
}

/* The names that the link has whatever it takes from archives. */
static void list_provided(const Program *program, NameMap *provided)
{
    for (size_t i = 0; i < program->helpers.capacity; i++)
        if (program->helpers.entries[i].key)
            *name_map_at(provided, program->helpers.entries[i].key,
                         program->helpers.entries[i].size) = 1;
    for (size_t i = 0; i < program->units.count; i++)
        EACH(name, program->result.outputs[i].new_symbols)
            *name_map_at(provided, *name, strlen(*name)) = 1;
}

static const char *load_substitutes(Relinker *relinker)
{
    const LinkInputs *inputs = &relinker->survey->inputs;
    NameMap provided = {0};
    const char *cause = NULL;
    /* mold takes no member for a symbol in an excluded section, but orders members by their places.
     */
    if (!lists_idle_members(&relinker->survey->plain))
        list_provided(relinker->program, &provided);
    for (size_t i = 0; i < inputs->objects.count && !cause; i++) {
        const LinkObject *object = &inputs->objects.items[i];
        if (object->part_count || (!object->is_part && packed_output(relinker->program, object)))
            cause = load_substitute(relinker, i, &provided);
    }
    name_map_free(&provided);
    return cause;
}

/* `regions` are those to widen. */
static const char *prepare_mirror(Relinker *relinker, const Substitute *substitutes,
                                  ArchiveForm form, const Words *regions)
{
    Survey *survey = relinker->survey;
    const char *cause = bench_open_mirror(&survey->bench);
    if (!cause && survey->full_regions.count)
        cause = put_scripts(&survey->bench.mirror, &survey->script, regions);
    relinker->words.count = 0;
    return cause ? cause
                 : substitute(&survey->bench, &survey->inputs, substitutes, form, &relinker->words);
}

static bool keeps_all_words(const Relinker *relinker)
{
    const LinkWords *given = &relinker->survey->bench.command->words;
    for (size_t i = 0; i < given->count; i++)
        if (i >= relinker->words.count || given->items[i].text != relinker->words.items[i].text)
            return false;
    return true;
}

/* Doing nothing must change nothing. */
static const char *check_unedited(Relinker *relinker, ArchiveForm form)
{
    Survey *survey = relinker->survey;
    const char *cause = prepare_mirror(relinker, relinker->unedited, form, &survey->full_regions);
    /* Under LTO a link is a whole compile. With the same words and paths it could tell nothing. */
    if (cause || (survey->inputs.uses_lto && keeps_all_words(relinker)))
        return cause;
    Trial control;
    cause = trial_run(&control, &survey->bench, &relinker->words,
                      TRIAL_IN_MIRROR | (survey->overflows ? TRIAL_FORCED : 0));
    if (!cause)
        cause = compare_images(&survey->plain.image, &control.image, relinker->arena);
    if (cause)
        cause =
            arena_printf(relinker->arena,
                         "unedited copies of its objects do not give the same image: %s", cause);
    trial_free(&control);
    return cause;
}

static const char *check_handles_are_free(const Relinker *relinker, const Object *image)
{
    const Target *checked = NULL;
    EACH(unit, relinker->program->units) {
        const Target *target = &unit->summary.target;
        if (!(checked && places_handles_alike(target, checked)) &&
            room_for_handles(image, target) < target->handle_room)
            return "the image would reach the addresses of the handles";
        checked = target;
    }
    return NULL;
}

static const char *check_packed(Relinker *relinker, const Trial *packed)
{
    Survey *survey = relinker->survey;
    const char *cause = compare_inputs(survey, packed, &relinker->plan, relinker->arena);
    if (cause)
        return cause;
    Layout layout;
    cause = layout_read(&layout, packed, &survey->inputs, &survey->bench.origins, &survey->script);
    cause = cause ? arena_string(relinker->arena, cause)
                  : compare_layouts(survey, &layout, &relinker->plan, relinker->arena);
    layout_free(&layout);
    return cause ? cause : check_handles_are_free(relinker, &packed->image);
}

static const char *try_form(Relinker *relinker, ArchiveForm form, Relink *result)
{
    Survey *survey = relinker->survey;
    const char *cause = check_unedited(relinker, form);
    if (!cause)
        cause = prepare_mirror(relinker, relinker->packed, form, &(Words){0});
    if (cause)
        return cause;
    trial_free(&result->last);
    cause = trial_run(&result->last, &survey->bench, &relinker->words, TRIAL_IN_MIRROR);
    const Text *said = &result->last.result.err;
    if (cause && survey->overflows && result->last.result.status &&
        tells_of_overflow(said, &survey->script)) {
        result->outcome = RELINK_OVERFLOWS;
        result->missing_bytes = missing_bytes(said);
        return NULL;
    }
    return cause ? arena_printf(relinker->arena, "the packed objects did not link: %s", cause)
                 : check_packed(relinker, &result->last);
}

static bool is_better(const Relinker *relinker, const Object *image)
{
    const Object *plain = &relinker->survey->plain.image;
    bool frees_ram = object_ram(image) < object_ram(plain);
    return object_flash(image) < object_flash(plain) + frees_ram ||
           relinker->options->ignore_size || relinker->survey->overflows;
}

/* A trial leaves out words that strip the image, or ask for a map or for messages. */
static const char *link_exactly(Relinker *relinker, Relink *result)
{
    if (!trial_omits_words(&relinker->words) &&
        !has_linker_option(&relinker->survey->linker_words, "Ma|p")) {
        result->last.result.out.count = 0;
        return NULL;
    }
    Trial checked = result->last;
    const char *cause =
        trial_run_exactly(&result->last, &relinker->survey->bench, &relinker->words);
    if (result->outcome == RELINK_OVERFLOWS)
        cause = result->last.result.status ? NULL : "it links only where it cannot be checked";
    else if (!cause)
        cause = compare_images(&checked.image, &result->last.image, relinker->arena);
    result->checked = checked;
    return cause ? arena_printf(relinker->arena,
                                "the last link is not the one that was checked: %s", cause)
                 : NULL;
}

static const char *link_and_check(Relinker *relinker, Relink *result)
{
    const char *cause = load_substitutes(relinker);
    if (cause)
        return cause;
    cause = try_form(relinker, ARCHIVES_IN_PLACE, result);
    if (cause && relinker->changes_lto_member)
        cause = try_form(relinker, ARCHIVES_WHOLE, result);
    if (cause || (result->outcome != RELINK_OVERFLOWS && !is_better(relinker, &result->last.image)))
        return cause;
    cause = link_exactly(relinker, result);
    if (cause || result->outcome != RELINK_OVERFLOWS)
        result->outcome = cause ? RELINK_NO_GAIN : RELINK_CHECKED;
    return cause;
}

const char *relink(Relink *result, Survey *survey, const Program *program,
                   const PackOptions *options)
{
    *result = (Relink){RELINK_NO_GAIN, .missing_bytes = 0};
    bool is_changed = false;
    for (size_t i = 0; i < program->units.count; i++)
        is_changed |= program->result.outputs[i].object != NULL;
    if (!is_changed)
        return NULL;
    Arena *arena = survey->bench.command->arena;
    size_t count = survey->inputs.objects.count;
    Relinker relinker = {
        survey,
        program,
        options,
        ARENA_NEW(arena, Substitute, count),
        ARENA_NEW(arena, Substitute, count),
        .plan = {ARENA_NEW(arena, bool, FIRST_ORIGIN + survey->bench.origins.known.count),
                 .may_add_traps = options->checks_reads},
        .arena = arena};
    const char *cause = link_and_check(&relinker, result);
    for (size_t i = 0; i < count; i++)
        RELEASE(relinker.packed[i].new_symbols);
    RELEASE(relinker.words);
    return cause;
}

void relink_free(Relink *result)
{
    trial_free(&result->last);
    trial_free(&result->checked);
    result->outcome = RELINK_NO_GAIN;
}
