#include "tool/scan/scan.h"

#include "tool/compiler/run.h"
#include "tool/scan/analysis.h"
#include "tool/scan/contents.h"
#include "tool/scan/libclang.h"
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
    return false;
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
                      const Preprocessed *code, Summary *summary)
{
    const Compilation *compilation = unit->compilation;
    Arena arena = {0};
    Trace trace;
    const char *saved = unit_file(unit, PREPROCESSED_FILE, &arena);
    if (!trace_build(&trace, code, compilation->directory, compilation->source)) {
        summary->note = summary_add_string(summary, "it could not be read again");
    } else if (!file_write(saved, code->text.items, code->text.count)) {
        summary->error = summary_add_string(
            summary, arena_printf(&arena, "constpack: error: cannot write %s: %s\n", saved,
                                  strerror(errno)));
    } else if (!summary->note && needs_analysis(options, object)) {
        analyse(summary, &trace, &compilation->flags);
        read_contents(summary, unit, object, code);
    }
    note_names_and_files(summary, &trace, &options->watched_prefixes, &arena);
    trace_free(&trace);
    cp_arena_free(&arena);
}

/* Gives the preprocessor's errors, or NULL. */
static const char *scan_compiled(const Unit *unit, const ScanOptions *options, Summary *summary,
                                 Arena *arena)
{
    Object object;
    Preprocessed code = {0};
    const char *cause = object_read(unit_baseline(unit, arena), &object);
    if (cause)
        summary->note = summary_add_string(
            summary, arena_printf(arena, "its object cannot be read: %s", cause));
    else if (needs_analysis(options, &object))
        libclang_prefetch();
    CompilerRun run = {unit->compilation, INPUT_ORIGINAL, .path = unit->compilation->source};
    const char *errors = preprocess(&run, &code.text, arena);
    if (!errors && preprocessed_parse(&code))
        scan_code(unit, options, &object, &code, summary);
    else
        summary->note =
            summary_add_string(summary, "its preprocessed text has no line markers, or is not C");
    summary->token_count = (uint32_t)code.tokens.count;
    preprocessed_free(&code);
    object_free(&object);
    return errors;
}

void scan_unit(const Unit *unit, const ScanOptions *options, Summary *summary)
{
    Arena arena = {0};
    CompilerRun run = {unit->compilation, INPUT_ORIGINAL, .path = unit->compilation->source};
    const char *cause = check_readable(unit->compilation, &arena);
    const char *errors =
        cause ? arena_printf(&arena, "constpack: error: %s: %s\n", run.path, cause) : NULL;
    summary_start(summary);
    if (!errors && !unit->baseline)
        errors = compile_object(&run, unit_baseline(unit, &arena), &arena);
    if (!errors)
        errors = scan_compiled(unit, options, summary, &arena);
    summary->warnings = run.warnings;
    if (errors)
        summary->error = summary_add_string(summary, errors);
    cp_arena_free(&arena);
}
