#include "tool/compiler/run.h"

#include "core/support/hash.h"
#include "tool/system/files.h"
#include "tool/system/process.h"

#include <string.h>

static void add_command(Words *words, const CompilerRun *run, Arena *arena)
{
    const Compilation *compilation = run->compilation;
    PUSH(*words, compilation->compiler);
    if (run->kind >= INPUT_PREPROCESSED) {
        flags_after_preprocessing(&compilation->flags, words);
        PUSH(*words, "-w");
        return;
    }
    /* Words before the first flag belong to a wrapper, as in `env A=1 gcc`. */
    size_t next = 0;
    while (next < compilation->flags.count && compilation->flags.items[next][0] != '-')
        PUSH(*words, compilation->flags.items[next++]);
    if (run->kind == INPUT_REWRITTEN) {
        const char *folder = path_folder(arena, compilation->source);
        PUSH(*words, "-iquote");
        PUSH(*words, *folder ? folder : ".");
    }
    while (next < compilation->flags.count)
        PUSH(*words, compilation->flags.items[next++]);
}

static void add_input(Words *words, const CompilerRun *run, Arena *arena)
{
    if (run->kind >= INPUT_GCC_IR)
        PUSH(*words, run->kind == INPUT_GCC_IR ? "-xlto" : "-xir");
    else if (run->kind != INPUT_PREPROCESSED && !ends_with(run->path, ".c"))
        PUSH(*words, "-xc");
    PUSH(*words, run->path[0] == '-' ? path_join(arena, ".", run->path) : run->path);
}

static Warnings count_warnings(const Text *diagnostics)
{
    static const char marker[] = "warning: ";
    Warnings warnings = {{0}};
    const char *at = text_string(diagnostics), *end = at + diagnostics->count;
    while ((at = memmem(at, (size_t)(end - at), marker, strlen(marker)))) {
        const char *flag = memmem(at, strcspn(at, "\n"), "-W", 2);
        uint64_t kind = flag ? hash_bytes(0, flag, strcspn(flag, "]\n")) : 0;
        warnings.counts[kind % COUNT_OF(warnings.counts)]++;
        at += strlen(marker);
    }
    return warnings;
}

bool has_new_warnings(const CompilerRun *run, const Warnings *before)
{
    for (size_t i = 0; i < COUNT_OF(before->counts); i++)
        if (run->warnings.counts[i] > before->counts[i])
            return true;
    return false;
}

/* In English, because line markers and warnings are read here. */
static const char *run_compiler(CompilerRun *run, const Words *words, Text *output, Arena *arena)
{
    static const char *const environment[] = {"LC_ALL=C", NULL};
    ProcessResult result;
    Text errors = {0};
    const char *directory =
        run->compilation->stand_in ? run->compilation->stand_in : run->compilation->directory;
    bool succeeded = process_capture(words, directory, environment, &result);
    run->warnings = count_warnings(&result.err);
    if (result.start_error) {
        text_printf(&errors, "constpack: error: cannot run the compiler '%s' on %s: %s\n",
                    words->items[0], run->compilation->source, strerror(result.start_error));
    } else if (!succeeded) {
        text_append(&errors, result.err.items, result.err.count);
        text_printf(&errors, "constpack: error: %s: %s failed with status %d\n",
                    run->compilation->source, run->compilation->compiler, result.status);
    } else if (output) {
        *output = result.out;
        result.out = (Text){0};
    }
    process_result_free(&result);
    return succeeded ? NULL : text_finish(&errors, arena);
}

const char *compile_object(CompilerRun *run, const char *object, Arena *arena)
{
    Words words = {0};
    words_add_all(&words, &run->compilation->launchers);
    add_command(&words, run, arena);
    if (!run->is_delivered)
        PUSH(words, "-g0");
    if (!run->keeps_lto)
        PUSH(words, "-fno-lto");
    /* Under LTO that flag speaks of all files. Without, it would drop what other files use. */
    if (!run->keeps_lto && has_flag(&words, "-flto") && has_flag(&words, "-fwhole-program"))
        PUSH(words, "-fno-whole-program");
    PUSH(words, "-c");
    add_input(&words, run, arena);
    PUSH(words, "-o");
    PUSH(words, object);
    const char *errors = run_compiler(run, &words, NULL, arena);
    RELEASE(words);
    return errors;
}

const char *preprocess(CompilerRun *run, Text *code, Arena *arena)
{
    Words words = {0};
    add_command(&words, run, arena);
    PUSH(words, "-E");
    PUSH(words, "-dD");
    PUSH(words, "-w");
    add_input(&words, run, arena);
    const char *errors = run_compiler(run, &words, code, arena);
    RELEASE(words);
    return errors;
}

const char *link_partially(const Compilation *compilation, const Words *words, const char *output,
                           Arena *arena)
{
    CompilerRun run = {compilation, INPUT_PREPROCESSED, .path = output};
    const char *step[] = {"-nostdlib", "-r", "-Wl,--build-id=none", "-o", output};
    Words all = {0};
    add_command(&all, &run, arena);
    words_add_all(&all, &(Words){step, COUNT_OF(step), 0});
    words_add_all(&all, words);
    const char *errors = run_compiler(&run, &all, NULL, arena);
    /* Some drivers add -pie even to -r, and those before gcc 6 do not know the cure. */
    if (errors && strstr(errors, "-pie")) {
        PUSH(all, "-no-pie");
        errors = run_compiler(&run, &all, NULL, arena);
    }
    RELEASE(all);
    return errors;
}

const char *first_error_line(const char *errors, Arena *arena)
{
    const char *error = strstr(errors, "error: ");
    error = error ? error + strlen("error: ") : errors;
    return cp_arena_copy(arena, error, strcspn(error, "\n"));
}
