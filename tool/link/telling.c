#include "tool/link/telling.h"

#include "tool/cli/messages.h"
#include "tool/commands/outputs.h"
#include "tool/link/journal.h"
#include "tool/link/shortage.h"
#include "tool/object/attachment.h"
#include "tool/report/brief.h"
#include "tool/report/log.h"
#include "tool/system/files.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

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

static const char *name_of(Survey *survey, const LinkObject *object)
{
    const char *name = origin_name(&survey->bench.origins, object->origin);
    EACH(word, survey->bench.command->words)
        if (word->spelled && strcmp(word->text, name) == 0)
            return word->spelled;
    return name;
}

static size_t count_outside_constants(const Survey *survey)
{
    size_t bytes = 0;
    EACH(piece, survey->layout.pieces) {
        const LinkObject *object = object_of_origin(&survey->inputs, piece->origin);
        if (object && is_outside(object) &&
            (piece->kind == SECTION_CONSTANTS || piece->kind == SECTION_VARIABLES))
            bytes += piece->size;
    }
    return bytes;
}

static void complete_report(Report *report, Survey *survey, const Relink *packed, const char *cause)
{
    size_t saved_in_objects =
        report->bytes_before - LESSER(report->bytes_after, report->bytes_before);
    report->is_linked = true;
    report->bytes_before = object_flash(&survey->plain.image);
    report->outside_bytes = count_outside_constants(survey);
    if (packed->outcome == RELINK_CHECKED)
        report->bytes_after = object_flash(&packed->last.image);
    else if (packed->outcome == RELINK_OVERFLOWS)
        report->bytes_after = report->bytes_before - LESSER(saved_in_objects, report->bytes_before);
    else
        take_back_changes(report, cause ? cause : "packed, the linked image was no smaller");
    EACH(object, survey->inputs.objects)
        if (object->why_outside)
            PUSH(report->files, (FileReport){name_of(survey, object), .note = object->why_outside});
}

/* Names the first file that was meant to be analysed and was not, or gives NULL. */
static const char *describe_unanalysed(const Report *report, Arena *arena)
{
    const FileReport *first = NULL;
    size_t count = 0;
    EACH(file, report->files)
        if (file->note && !count++)
            first = file;
    if (!first)
        return NULL;
    const char *others = count > 1 ? arena_printf(arena, " (-v lists %zu more)", count - 1) : "";
    return arena_printf(arena, "%s counts as outside code: %s%s", first->file, first->note, others);
}

/* An object of the project that comes from C and has no snapshot. */
static bool is_left_over(const Survey *survey, const LinkObject *object, const char *project)
{
    const char *path = survey->inputs.files.items[object->file].path;
    if (object->is_part || find_attachment(object->contents, &object->object).bytes ||
        (*path == '/' && !starts_with(path, project)))
        return false;
    EACH(symbol, object->object.symbols)
        if (symbol->is_file && ends_with(symbol->name, ".c"))
            return true;
    return false;
}

static const char *describe_left_overs(Survey *survey, Arena *arena)
{
    const char *project = path_join(arena, current_folder(arena), "");
    const LinkObject *first = NULL;
    size_t count = 0;
    EACH(object, survey->inputs.objects)
        if (is_left_over(survey, object, project) && !count++)
            first = object;
    if (!first)
        return NULL;
    return arena_printf(
        arena,
        "%s%s not compiled by constpack; if left from an earlier build, clean and build again",
        name_of(survey, first),
        count > 1 ? arena_printf(arena, " and %zu more were", count - 1) : " was");
}

static void add_notes(Words *notes, Survey *survey, const Report *report, const Relink *packed,
                      const char *cause)
{
    const char *output = survey->bench.command->output;
    Arena *arena = survey->bench.command->arena;
    const char *unanalysed = describe_unanalysed(report, arena);
    if (!cause && !report->files.count)
        cause = describe_left_overs(survey, arena);
    if (packed->outcome == RELINK_OVERFLOWS)
        PUSH(*notes,
             arena_printf(arena,
                          "%s overflowed its memory even with about %zu bytes saved%s; the errors "
                          "are from the packed link",
                          output, report->bytes_before - report->bytes_after,
                          packed->missing_bytes
                              ? arena_printf(arena, ", and lacks %zu more", packed->missing_bytes)
                              : ""));
    if (packed->outcome == RELINK_NO_GAIN && (cause || unanalysed))
        PUSH(*notes,
             arena_printf(arena, "%s is linked unpacked: %s", output, cause ? cause : unanalysed));
    else if (unanalysed)
        PUSH(*notes, arena_printf(arena, "in %s, %s", output, unanalysed));
}

/* A link with nothing of the project's C in it is most likely a test of the toolchain. */
static void tell_build(Survey *survey, const Report *report, const Words *notes)
{
    Arena *arena = survey->bench.command->arena;
    if (!is_under_build() || (!report->files.count && !notes->count))
        return;
    Text lines = {0};
    render_brief(report, &lines);
    EACH(note, *notes)
        text_printf(&lines, "  %s\n", *note);
    const char *left_overs = report->files.count ? describe_left_overs(survey, arena) : NULL;
    if (left_overs)
        text_printf(&lines, "  %s\n", left_overs);
    journal_add_image(path_absolute(arena, survey->bench.command->output), &lines);
    RELEASE(lines);
}

bool wants_report(const Options *options)
{
    return options->report_file || options->style.verbosity > 0 ||
           options->style.format != FORMAT_TEXT;
}

void forget_old_report(const Options *options)
{
    if (options->report_file && file_identity(options->report_file))
        unlink(options->report_file);
}

void tell_of_link(Options *options, Survey *survey, Program *program, const Relink *packed,
                  const char *cause, bool is_linked)
{
    Report *report = &program->result.report;
    if (!is_linked && !survey->overflows) {
        forget_old_report(options);
        return;
    }
    cause = cause ? first_line_of(cause, &options->arena) : NULL;
    complete_report(report, survey, packed, cause);
    Words notes = {0};
    add_notes(&notes, survey, report, packed, cause);
    if (options->pack.packs_only_to_fit && packed->outcome == RELINK_CHECKED)
        PUSH(notes, describe_fit(survey, report, &options->arena));
    EACH(note, notes)
        if (options->style.verbosity >= 0)
            show_note("%s", *note);
    tell_build(survey, report, &notes);
    RELEASE(notes);
    if (wants_report(options))
        report_deliver(report, options, STDERR_FILENO);
    if (is_linked && options->log_file &&
        !log_append(options->log_file, survey->bench.command->output, report))
        show_note("cannot write %s: %s", options->log_file, strerror(errno));
}
