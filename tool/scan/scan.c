#include "tool/scan/scan.h"

#include "tool/compiler/run.h"
#include "tool/object/unnamed.h"
#include "tool/scan/analysis.h"
#include "tool/scan/contents.h"
#include "tool/scan/kinds.h"
#include "tool/scan/libclang.h"
#include "tool/scan/literals.h"
#include "tool/source/edited_code.h"
#include "tool/system/files.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* What keeps the compiler from reading the file, or NULL. */
static const char *check_readable(const Compilation *compilation, Arena *arena)
{
    FILE *file = fopen(path_join(arena, compilation->directory, compilation->source), "rb");
    if (!file)
        return strerror(errno);
    char start[4];
    size_t size = fread(start, 1, sizeof start, file);
    const char *cause = ferror(file) ? strerror(errno) : NULL;
    fclose(file);
    if (wide_encoding_of(start, size) && !has_flag(&compilation->flags, "-finput-charset="))
        return "it is saved as UTF-16 or UTF-32, which the compiler cannot read; save it as UTF-8";
    return cause;
}

static bool defines_data(const Object *object)
{
    EACH(symbol, object->symbols)
        if (symbol->is_data && symbol->section && symbol->size &&
            object->sections.items[symbol->section].bytes)
            return true;
    Stretches unnamed = {0};
    list_unnamed_constants(object, LEAST_AUTOMATIC_BYTES, &unnamed);
    bool has_unnamed = unnamed.count > 0;
    RELEASE(unnamed);
    return has_unnamed;
}

static void note_taken_name(Summary *summary, Spelling name, const Words *prefixes)
{
    if (starts_with_any(name.text, prefixes->items, prefixes->count))
        PUSH(summary->taken_names, summary_add_text(summary, name.text, name.size));
}

static void note_names_and_files(Summary *summary, const Trace *trace, const Words *prefixes,
                                 Arena *arena)
{
    const Preprocessed *code = trace->code;
    for (uint32_t token = 0; token < code->tokens.count; token++)
        if (code->tokens.items[token].kind == TOKEN_IDENTIFIER)
            note_taken_name(summary, spelling_at(code, token), prefixes);
    EACH(event, code->events)
        if (event->kind == EVENT_DEFINE)
            note_taken_name(summary, event->macro, prefixes);
    EACH(file, trace->files) {
        const char *path = path_resolve(arena, (*file)->path);
        if (path)
            PUSH(summary->files, summary_add_string(summary, path));
    }
}

/* A file without data matters only for what it does with other files' arrays and headers. */
static bool needs_analysis(const ScanOptions *options, const Object *object)
{
    return !options->skips_files_without_data || defines_data(object);
}

/* Even a file that is not analysed has headers, which no output may overwrite. */
static void scan_code(const Unit *unit, const ScanOptions *options, const Object *object,
                      const SourceTexts *texts, Summary *summary)
{
    const Preprocessed *code = &texts->code;
    const Compilation *compilation = unit->compilation;
    Arena arena = {0};
    Trace trace;
    const char *saved = unit_file(unit, PREPROCESSED_FILE, &arena);
    if (!trace_build(&trace, code, compilation->directory, compilation->source, &texts->files)) {
        summary->note = summary_add_string(summary, "it could not be read again");
    } else if (!unit->snapshot && !file_write(saved, code->text.items, code->text.count)) {
        summary->error = summary_add_string(
            summary, arena_printf(&arena, "constpack: error: cannot write %s: %s\n", saved,
                                  strerror(errno)));
    } else if (!summary->note && needs_analysis(options, object)) {
        analyse(summary, &trace, &compilation->flags, options->reads_unused_functions);
        read_contents(summary, unit, object, code);
        find_literals(summary, object, code, &compilation->flags);
    }
    summary->token_count = (uint32_t)code->tokens.count;
    note_names_and_files(summary, &trace, &options->watched_prefixes, &arena);
    trace_free(&trace);
    cp_arena_free(&arena);
}

static const char no_markers[] = "its preprocessed text has no line markers, or is not C";

/* Gives the compiler's errors, or NULL. */
static const char *scan_source(const Unit *unit, const ScanOptions *options, Summary *summary,
                               Arena *arena)
{
    CompilerRun run = {unit->compilation, INPUT_ORIGINAL, .path = unit->compilation->source};
    const char *cause = check_readable(unit->compilation, arena);
    if (cause)
        return arena_printf(arena, "constpack: error: %s: %s\n", run.path, cause);
    const char *errors =
        unit->baseline ? NULL : compile_object(&run, unit_baseline(unit, arena), arena);
    if (errors)
        return errors;
    Warnings warnings = run.warnings;
    Object object;
    SourceTexts texts = {0};
    cause = object_read(unit_baseline(unit, arena), &object);
    if (cause)
        summary->note = summary_add_string(
            summary, arena_printf(arena, "its object cannot be read: %s", cause));
    else if (needs_analysis(options, &object))
        libclang_prefetch();
    errors = preprocess(&run, &texts.code.text, arena);
    if (!errors && preprocessed_parse(&texts.code))
        scan_code(unit, options, &object, &texts, summary);
    else
        summary->note = summary_add_string(summary, no_markers);
    summary->warnings = warnings;
    source_texts_free(&texts);
    object_free(&object);
    return errors;
}

/* For an object that was made for LTO. Gives the cause of a failure. */
static const char *compile_baseline(const Unit *unit, const Preprocessed *code, Object *object,
                                    Arena *arena)
{
    CompilerRun run = {unit->compilation, INPUT_PREPROCESSED,
                       .path = unit_file(unit, PREPROCESSED_FILE, arena)};
    Text text = {0};
    add_edited_code(&text, code, &(EditList){0}, false);
    const char *cause = file_write(run.path, text.items, text.count)
                            ? compile_object(&run, unit_baseline(unit, arena), arena)
                            : strerror(errno);
    RELEASE(text);
    return cause ? first_error_line(cause, arena) : object_read(unit_baseline(unit, arena), object);
}

static const char *scan_snapshot(const Unit *unit, const ScanOptions *options, Summary *summary,
                                 Arena *arena)
{
    SourceTexts texts = {0};
    Object compiled = {0};
    const char *cause = snapshot_unpack(unit->snapshot, &texts);
    if (!cause && !preprocessed_parse(&texts.code))
        cause = no_markers;
    if (!cause && !has_object(unit))
        cause = compile_baseline(unit, &texts.code, &compiled, arena);
    if (!cause)
        scan_code(unit, options, has_object(unit) ? &unit->before : &compiled, &texts, summary);
    object_free(&compiled);
    source_texts_free(&texts);
    return cause
               ? arena_printf(arena, "constpack: error: %s: %s\n", unit->compilation->source, cause)
               : NULL;
}

void scan_unit(const Unit *unit, const ScanOptions *options, Summary *summary)
{
    Arena arena = {0};
    summary_start(summary);
    const char *errors =
        (unit->snapshot ? scan_snapshot : scan_source)(unit, options, summary, &arena);
    if (errors)
        summary->error = summary_add_string(summary, errors);
    cp_arena_free(&arena);
}
