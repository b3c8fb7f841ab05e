/* 1. Link once into a scratch file, to learn which objects are used and where they go.
 * 2. Scan the units from their snapshots, and add what the rest of the link does with them.
 * 3. Pack them as one program.
 * 4. Link again with packed copies, and keep that image if it is smaller and nothing has moved.
 *
 * If any step fails, the user's own command runs last. So the image and the files beside it always
 * come from one link, and the errors that are shown are the linker's own. */
#include "tool/link/link.h"

#include "tool/cli/messages.h"
#include "tool/commands/outputs.h"
#include "tool/driver/scanning.h"
#include "tool/link/outside.h"
#include "tool/link/placement.h"
#include "tool/link/substitution.h"
#include "tool/report/log.h"
#include "tool/system/cleanup.h"
#include "tool/system/files.h"
#include "tool/system/output.h"

#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    Options *options;
    LinkCommand command;
    Survey survey;
    Script script;
    ImageLayout layout;
    LinkInputs inputs;
    VECTOR(Unit) units;
    Numbers unit_objects; /* by unit: its place in `inputs` */
    PackResult result;
    Substitution substitution;
    ProcessResult packed_link;
    bool is_delivered;
    bool still_overflows; /* packed, it was smaller, but not enough */
} Link;

static void list_units(Link *link)
{
    for (uint32_t number = 0; number < link->inputs.objects.count; number++) {
        LinkObject *object = &link->inputs.objects.items[number];
        if (!object->is_unit)
            continue;
        PUSH(link->units, (Unit){&object->snapshot.compilation, .snapshot = &object->snapshot});
        PUSH(link->unit_objects, number);
        if (!object->object.holds_lto) {
            LAST(link->units).before = object->object;
            object->object = (Object){0};
        }
    }
}

static bool strips_symbols(const LinkCommand *command)
{
    EACH(word, command->words)
        if (hides_symbols(word))
            return true;
    return false;
}

static const char *pack_units(Link *link, const PackOptions *options)
{
    Unit *units = link->units.items;
    size_t count = link->units.count;
    const char *error = scan_units(units, count, options, link->command.arena);
    if (error)
        return error;
    expose_to_outside(units, count, &link->inputs, &link->survey, &link->script);
    bool can_be_checked = !strips_symbols(&link->command);
    for (size_t i = 0; i < count; i++) {
        const LinkObject *object = &link->inputs.objects.items[link->unit_objects.items[i]];
        note_placement(&units[i], &link->inputs.files.items[object->file], object->member,
                       &link->layout, &link->script, can_be_checked);
    }
    return pack_scanned(units, count, options, OUTPUT_OBJECT, &link->result);
}

static const char *pack_program(Link *link)
{
    PackOptions options = link->options->pack;
    Cache cache;
    options.assumed.is_whole_program = options.assumed.has_all_callers = true;
    options.assumed.knows_link = true;
    /* The user would take an object whose snapshot cannot be used for one that was analysed. */
    EACH(object, link->inputs.objects)
        if (object->why_outside)
            options.assumed.private_structs.count = 0;
    options.estimate_more = link->options->style.format == FORMAT_HTML;
    options.cache = cache_open(&cache) ? &cache : NULL;
    const char *error = pack_units(link, &options);
    cache_close(&cache);
    return error;
}

/* Takes the packed image if it is better. Gives the cause if it is faulty. */
static const char *judge_image(Link *link)
{
    Object image;
    const Object *plain = &link->survey.image;
    const char *cause = image_read(link->command.output, &image);
    if (!cause)
        cause = check_placement(&link->layout, &image, &link->result.report, link->command.arena);
    bool frees_ram = object_ram(&image) < object_ram(plain);
    bool is_better = object_flash(&image) < object_flash(plain) + frees_ram ||
                     link->options->pack.ignore_size || link->survey.overflows;
    link->is_delivered = !cause && is_better;
    link->result.report.bytes_after = object_flash(&image);
    object_free(&image);
    return cause;
}

static const char *link_copies(Link *link)
{
    Arena *arena = link->command.arena;
    const char **packed = ARENA_NEW(arena, const char *, link->inputs.objects.count);
    bool is_changed = false;
    for (size_t i = 0; i < link->units.count; i++) {
        packed[link->unit_objects.items[i]] = link->result.outputs[i].object;
        is_changed |= link->result.outputs[i].object != NULL;
    }
    if (!is_changed)
        return NULL;
    const char *cause = substitute(&link->substitution, &link->command, &link->inputs, packed);
    if (cause)
        return cause;
    bool is_linked = run_link(&link->command, &link->substitution.words, link->command.output, NULL,
                              &link->packed_link);
    restore_names(&link->substitution, &link->packed_link.out);
    restore_names(&link->substitution, &link->packed_link.err);
    if (is_linked)
        return judge_image(link);
    link->still_overflows = link->survey.overflows;
    const char *said = text_string(&link->packed_link.err);
    said += ends_with(cp_arena_copy(arena, said, strcspn(said, "\n")), ":")
                ? strcspn(said, "\n") + 1
                : 0;
    return arena_printf(arena, "the packed objects did not link: %s", said);
}

/* Gives the cause of a failure. Saving nothing is none. */
static const char *try_packing(Link *link, const CompilerCommand *given)
{
    const char *cause = link_command_prepare(&link->command, given, &link->options->arena);
    if (!cause)
        cause = survey_link(&link->survey, &link->command);
    if (cause)
        return cause;
    script_parse(&link->script, text_string(&link->survey.scripts));
    image_layout_read(&link->layout, &link->survey.image);
    cause = link_inputs_read(&link->inputs, &link->command, &link->survey, &link->script);
    if (cause)
        return cause;
    list_units(link);
    if (!link->units.count)
        return NULL;
    cause = pack_program(link);
    return cause ? cause : link_copies(link);
}

/* The map and the linker's dependency file name the copies. */
static void restore_side_files(const Link *link)
{
    Words paths = {0};
    find_linker_values(&link->command, "Map dependency-file", &paths);
    EACH(path, paths) {
        Text text = {0};
        if (file_identity(*path) && file_read(*path, &text)) {
            restore_names(&link->substitution, &text);
            if (!file_replace(*path, text.items, text.count))
                show_note("cannot write %s: %s", *path, strerror(errno));
        }
        RELEASE(text);
    }
    RELEASE(paths);
}

static void show_packed_link(const Link *link)
{
    const ProcessResult *result = &link->packed_link;
    restore_side_files(link);
    descriptor_write(STDERR_FILENO, link->command.diagnostics.items,
                     link->command.diagnostics.count);
    descriptor_write(STDOUT_FILENO, result->out.items, result->out.count);
    descriptor_write(STDERR_FILENO, result->err.items, result->err.count);
}

/* What the report says of a packing that was not delivered must not look like a saving. */
static void take_back_changes(Report *report, const char *why)
{
    EACH(array, report->arrays)
        if (array->changed)
            *array = (ArrayReport){array->name, array->definition, array->bytes, array->access,
                                   .reason = why};
    EACH(pool, report->pools)
        RELEASE(pool->parts);
    EACH(file, report->files)
        file->bytes_after = file->bytes_before;
    report->pools.count = report->ram_freed = 0;
    report->bytes_after = report->bytes_before;
}

static void report_link(Link *link, const char *cause)
{
    const Options *options = link->options;
    Report *report = &link->result.report;
    report->is_linked = true;
    report->bytes_before = object_flash(&link->survey.image);
    if (!link->is_delivered)
        take_back_changes(report, cause ? cause : "packed, the linked image was no smaller");
    EACH(object, link->inputs.objects) {
        const char *path = link->inputs.files.items[object->file].path;
        if (object->why_outside)
            PUSH(report->files,
                 (FileReport){object->member ? arena_printf(&link->result.arena, "%s(%s)", path,
                                                            object->member)
                                             : path,
                              .note = object->why_outside});
    }
    if (options->report_file || options->style.verbosity > 0 ||
        options->style.format != FORMAT_TEXT)
        report_deliver(report, options, STDERR_FILENO);
    if (options->log_file && !log_append(options->log_file, link->command.output, report))
        show_note("cannot write %s: %s", options->log_file, strerror(errno));
}

static void link_free(Link *link)
{
    process_result_free(&link->packed_link);
    substitution_free(&link->substitution);
    pack_result_free(&link->result);
    EACH(unit, link->units)
        unit_free(unit);
    RELEASE(link->units);
    RELEASE(link->unit_objects);
    link_inputs_free(&link->inputs);
    image_layout_free(&link->layout);
    script_free(&link->script);
    survey_free(&link->survey);
    link_command_free(&link->command);
}

/* Sources in the command may ask for files of their own, which only the command itself names. */
static void write_files_of_sources(const Options *options, const CompilerCommand *given)
{
    ProcessResult result;
    if (!given->sources.count || !(given->side_flags.count || has_flag(&given->arguments, "-M") ||
                                   has_flag(&given->arguments, "-Wp,-M")))
        return;
    process_capture(&options->compiler_words, NULL, NULL, &result);
    process_result_free(&result);
}

int link_packed(Options *options, const CompilerCommand *given)
{
    Link link = {.options = options};
    /* Left by an interrupted build, an unchecked image would pass for up to date. */
    cleanup_set_path(CLEANUP_OUTPUT, linked_output(given));
    write_files_of_sources(options, given);
    const char *cause = try_packing(&link, given);
    int status = 0;
    if (link.is_delivered || link.still_overflows) {
        show_packed_link(&link);
        status = W_EXITCODE(link.packed_link.status, 0);
    } else {
        status = process_run(&options->compiler_words);
    }
    int start_error = errno;
    cleanup_set_path(CLEANUP_OUTPUT, NULL);
    cause = cause ? first_line_of(cause, &options->arena) : NULL;
    if (status == 0 && cause && options->style.verbosity >= 0)
        show_note("%s is linked unpacked: %s", link.command.output, cause);
    if (link.still_overflows && options->style.verbosity >= 0)
        show_note("%s overflowed its memory even with about %zu bytes saved; the errors are from "
                  "the packed link",
                  link.command.output,
                  link.result.report.bytes_before -
                      LESSER(link.result.report.bytes_after, link.result.report.bytes_before));
    if (status == 0)
        report_link(&link, cause);
    link_free(&link);
    errno = start_error;
    return status;
}
