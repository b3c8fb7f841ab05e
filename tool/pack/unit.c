#include "tool/pack/unit.h"

#include "tool/pack/compile.h"
#include "tool/pack/contents.h"
#include "tool/scan/analysis.h"
#include "tool/scan/libclang.h"
#include "tool/system/files.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

const char *unit_file(const Unit *unit, const char *name, Arena *arena)
{
    return path_join(arena, unit->folder, name);
}

/* What keeps the compiler from reading the file, or NULL. */
static const char *check_readable(const Compilation *compilation, Arena *arena)
{
    FILE *file = fopen(path_join(arena, compilation->directory, compilation->source), "rb");
    if (!file)
        return strerror(errno);
    unsigned char start[2] = {1, 1};
    size_t size = fread(start, 1, sizeof start, file);
    const char *cause = ferror(file) ? strerror(errno) : NULL;
    fclose(file);
    bool is_wide = size == 2 && (!start[0] || !start[1] || (start[0] >= 0xfe && start[1] >= 0xfe));
    if (is_wide && !has_flag(&compilation->flags, "-finput-charset="))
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

static void note_taken_name(Facts *facts, Spelling name, const char *pool_name)
{
    if (starts_with(name.text, READER_PREFIX) || starts_with(name.text, pool_name))
        PUSH(facts->taken_names, facts_add_text(facts, name.text, name.size));
}

static void note_names_and_files(Facts *facts, const Trace *trace, const char *pool_name,
                                 Arena *arena)
{
    const Preprocessed *code = trace->code;
    for (uint32_t token = 0; token < code->tokens.count; token++)
        if (code->tokens.items[token].kind == TOKEN_IDENTIFIER)
            note_taken_name(facts, spelling_at(code, token), pool_name);
    EACH(event, code->events)
        if (event->kind == EVENT_DEFINE)
            note_taken_name(facts, event->macro, pool_name);
    EACH(file, trace->files) {
        const char *path = path_resolve(arena, (*file)->path);
        if (path)
            PUSH(facts->files, facts_add_string(facts, path));
    }
}

/* A file without data matters only for what it does with other files' arrays and headers. */
static bool needs_analysis(const ScanOptions *options, const Object *object)
{
    return options->may_be_linked || options->goal == GOAL_DIFF || defines_data(object);
}

/* Even a file that is not analysed has headers, which no output may overwrite. */
static void scan_code(const Unit *unit, const ScanOptions *options, const Object *object,
                      const Preprocessed *code, Facts *facts)
{
    const Compilation *compilation = unit->compilation;
    Arena arena = {0};
    Trace trace;
    const char *saved = unit_file(unit, PREPROCESSED_FILE, &arena);
    if (!trace_build(&trace, code, compilation->directory, compilation->source)) {
        facts->summary.note = facts_add_string(facts, "it could not be read again");
    } else if (!file_write(saved, code->text.items, code->text.count)) {
        facts->summary.error =
            facts_add_string(facts, arena_printf(&arena, "constpack: error: cannot write %s: %s\n",
                                                 saved, strerror(errno)));
    } else if (!facts->summary.note && needs_analysis(options, object)) {
        analyse(facts, &trace, &compilation->flags, options->goal == GOAL_DIFF);
        read_contents(facts, unit, object, code);
    }
    note_names_and_files(facts, &trace, options->pool_name, &arena);
    trace_free(&trace);
    cp_arena_free(&arena);
}

static void scan_compiled(const Unit *unit, const ScanOptions *options, CompilerRun *run,
                          Facts *facts)
{
    Object object;
    Preprocessed code = {0};
    const char *cause = object_read(unit->baseline, &object);
    if (cause)
        facts->summary.note = facts_add_string(
            facts, arena_printf(&object.arena, "its object cannot be read: %s", cause));
    else if (needs_analysis(options, &object))
        libclang_prefetch();
    if (preprocess(run, &code) && preprocessed_parse(&code))
        scan_code(unit, options, &object, &code, facts);
    else
        facts->summary.note =
            facts_add_string(facts, "its preprocessed text has no line markers, or is not C");
    preprocessed_free(&code);
    object_free(&object);
}

void scan_unit(const Unit *unit, const ScanOptions *options, Facts *facts)
{
    Arena arena = {0};
    CompilerRun run = {unit->compilation, INPUT_ORIGINAL, unit->compilation->source, .errors = {0}};
    const char *cause = check_readable(unit->compilation, &arena);
    facts_start(facts);
    if (cause) {
        text_printf(&run.errors, "constpack: error: %s: %s\n", run.path, cause);
    } else if (unit->has_baseline || compile_object(&run, unit->baseline)) {
        Warnings warnings = run.warnings;
        scan_compiled(unit, options, &run, facts);
        facts->summary.warnings = warnings;
    }
    if (run.errors.count)
        facts->summary.error = facts_add_text(facts, run.errors.items, run.errors.count);
    RELEASE(run.errors);
    cp_arena_free(&arena);
}
