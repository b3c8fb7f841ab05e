#include "tool/launch/delivery.h"

#include "tool/system/files.h"
#include "tool/system/process.h"

#include <string.h>
#include <unistd.h>

/* The user has seen the warnings already. Releases the flags. */
static bool compile_quietly(const Compilation *compilation, Words *flags, const char *input,
                            bool is_piped, const char *output, Text *printed)
{
    Words words = {0};
    words_add_all(&words, &compilation->launchers);
    PUSH(words, compilation->compiler);
    words_add_all(&words, flags);
    if (is_piped)
        PUSH(words, "-xcpp-output");
    const char *step[] = {"-w", "-c", is_piped ? "-" : input, "-o", output};
    words_add_all(&words, &(Words){step, COUNT_OF(step), 0});
    ProcessResult result;
    bool compiled = process_feed(&words, is_piped ? input : "/dev/null", &result);
    if (compiled && printed) {
        printed->count = 0;
        text_append(printed, result.out.items, result.out.count);
    }
    process_result_free(&result);
    RELEASE(words);
    RELEASE(*flags);
    return compiled;
}

bool compile_without_lto(const CompilerCommand *command, const char *source, const char *object)
{
    Words flags = {0};
    words_add_all(&flags, &command->compilation.flags);
    PUSH(flags, "-fno-lto");
    return compile_quietly(&command->compilation, &flags, source, false, object, NULL);
}

static bool records_command(const CompilerCommand *command)
{
    const Words *flags = &command->compilation.flags;
    return has_flag(flags, "-frecord-") || has_flag(flags, "-grecord-command-line") ||
           has_flag(flags, "-grecord-gcc-switches");
}

bool needs_compile_in_place(const CompilerCommand *command)
{
    return command->uses_lto || command->side_flags.count || records_command(command);
}

/* -save-temps names its files after the input. */
static const char *named_after(const char *source, const char *packed, Arena *arena)
{
    char *name = arena_string(arena, path_base_name(source));
    name[strlen(name) - 1] = 'i';
    const char *folder = path_join(arena, path_folder(arena, packed), "delivered");
    const char *path = path_join(arena, folder, name);
    return folders_make(folder) && link(packed, path) == 0 ? path : packed;
}

bool compile_in_place(const CompilerCommand *command, const char *source, const char *packed,
                      const char *object, Text *listing)
{
    Arena arena = {0};
    Words flags = {0};
    if (packed)
        flags_after_preprocessing(&command->compilation.flags, &flags);
    else
        words_add_all(&flags, &command->compilation.flags);
    words_add_all(&flags, &command->side_flags);
    /* A recorded command must not name a scratch file, which differs from run to run. */
    bool is_piped = packed && records_command(command) && !has_flag(&flags, "-save-temps");
    bool compiled = compile_quietly(&command->compilation, &flags,
                                    packed ? named_after(source, packed, &arena) : source, is_piped,
                                    object, listing);
    cp_arena_free(&arena);
    return compiled;
}
