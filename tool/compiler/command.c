#include "tool/compiler/command.h"

#include "tool/compiler/flags.h"
#include "tool/compiler/linker_flags.h"
#include "tool/compiler/names.h"
#include "tool/compiler/words.h"
#include "tool/system/files.h"
#include "tool/system/process.h"

#include <string.h>

static const char known_launchers[] = "buildcache ccache distcc icecc icerun pump sccache";

typedef struct {
    CompilerCommand *command;
    Arena *arena;
    const char *language; /* from -x; NULL to go by the name */
    Words linker_words;
    bool is_cplusplus_driver, object_only, stops_early, awaits_dependency_value,
        awaits_assembler_file, names_library;
} CommandParser;

static bool is_launcher_name(const char *word)
{
    const char *name = path_base_name(word);
    return is_listed(known_launchers, name, strlen(name));
}

/* Skips `constpack launch OPTIONS`, which $CC or a recorded command may hold. */
static size_t skip_own_launcher(const Words *words, size_t at)
{
    if (at + 1 >= words->count || strcmp(path_base_name(words->items[at]), "constpack") != 0 ||
        strcmp(words->items[at + 1], "launch") != 0)
        return at;
    for (size_t next = at + 2; next < words->count; next++)
        if (is_compiler_name(words->items[next]) || is_linker_name(words->items[next]) ||
            is_launcher_name(words->items[next]))
            return next;
    return at + 2;
}

static size_t read_launchers(const Words *words, Words *launchers)
{
    size_t at = skip_own_launcher(words, 0);
    while (at < words->count && is_launcher_name(words->items[at])) {
        PUSH(*launchers, words->items[at]);
        at = skip_own_launcher(words, at + 1);
    }
    return at;
}

/* An unknown wrapper, as in `env CPATH=x gcc`, may change what is compiled. So it runs at every
 * step: it stands as the compiler, and the words up to the real one lead the flags. */
static size_t read_compiler(CommandParser *parser, const Words *words, size_t at)
{
    Compilation *compilation = &parser->command->compilation;
    if (at == words->count || words->items[at][0] == '-' || ends_with(words->items[at], ".c")) {
        compilation->compiler = "cc"; /* as distcc assumes */
        return at;
    }
    size_t last = at;
    parser->command->calls_linker = is_linker_name(words->items[at]);
    while (last < words->count && words->items[last][0] != '-' &&
           !is_compiler_name(words->items[last]))
        last++;
    if (last == words->count || words->items[last][0] == '-' || parser->command->calls_linker)
        last = at;
    compilation->compiler = words->items[at];
    while (at < last)
        PUSH(compilation->flags, words->items[++at]);
    parser->is_cplusplus_driver = program_is(words->items[last], "++");
    return last + 1;
}

static void add_input(CommandParser *parser, const char *path, size_t position)
{
    bool is_c =
        parser->language ? strcmp(parser->language, "c") == 0 : !parser->is_cplusplus_driver;
    is_c &= ends_with(path, ".c");
    PUSH(parser->command->inputs, (CommandInput){position, parser->language, is_c});
    if (is_c)
        PUSH(parser->command->sources, path);
    else
        parser->command->other_inputs++;
}

/* The preprocessor's own -MD takes a file, unlike the driver's. */
static bool is_dependency_word(CommandParser *parser, const char *word, size_t length)
{
    bool is_value = parser->awaits_dependency_value;
    parser->awaits_dependency_value = !is_value && is_listed("-MD -MMD -MF -MT -MQ", word, length);
    return is_value || starts_with(word, "-M");
}

/* -Wp,-MD,file,-DX becomes -Wp,-DX. */
static void add_preprocessor_list(CommandParser *parser, const char *list)
{
    Text kept = {0};
    for (; *list; list += *list == ',') {
        size_t length = strcspn(list, ",");
        if (!is_dependency_word(parser, list, length))
            text_printf(&kept, "%s,%.*s", kept.count ? "" : "-Wp", (int)length, list);
        list += length;
    }
    if (kept.count)
        PUSH(parser->command->compilation.flags, text_finish(&kept, parser->arena));
}

/* The options that ask the assembler for a listing or for dependencies go to the side flags. */
static Words *list_for_assembler_word(CommandParser *parser, const char *word, size_t length)
{
    bool is_value = parser->awaits_assembler_file;
    size_t letters = starts_with(word, "-a") ? 2 + strspn(word + 2, "cdghilmns") : 0;
    parser->awaits_assembler_file = !is_value && is_listed("--MD -MD", word, length);
    parser->command->prints_listing |= letters && letters == length;
    bool is_side = is_value || parser->awaits_assembler_file || starts_with(word, "--MD=") ||
                   (letters && (letters == length || word[letters] == '='));
    return is_side ? &parser->command->side_flags : &parser->command->compilation.flags;
}
static void add_assembler_list(CommandParser *parser, const char *list)
{
    for (; *list; list += *list == ',') {
        size_t length = strcspn(list, ",");
        Words *flags = list_for_assembler_word(parser, list, length);
        PUSH(*flags, arena_printf(parser->arena, "-Wa,%.*s", (int)length, list));
        list += length;
    }
}

static void add_pair(Words *flags, const char *word, const char *next)
{
    PUSH(*flags, word);
    if (next)
        PUSH(*flags, next);
}

static void add_shaping_flag(CommandParser *parser, const char *word, const char *next)
{
    if (strcmp(word, "-flto") == 0 || starts_with(word, "-flto="))
        parser->command->uses_lto = true;
    else if (strcmp(word, "-fno-lto") == 0)
        parser->command->uses_lto = false;

    if (starts_with(word, "-Wp,"))
        add_preprocessor_list(parser, word + strlen("-Wp,"));
    else if (starts_with(word, "-Wa,"))
        add_assembler_list(parser, word + strlen("-Wa,"));
    else if (next && is_listed("-Xassembler --for-assembler", word, strlen(word)))
        add_pair(list_for_assembler_word(parser, next, strlen(next)), word, next);
    else if (!next || strcmp(word, "-Xpreprocessor") != 0 ||
             !is_dependency_word(parser, next, strlen(next)))
        add_pair(&parser->command->compilation.flags, word, next);
}

static void add_flag(CommandParser *parser, const Flag *flag, const char *word, const char *next)
{
    const char *value = next ? next : flag->attached_value;
    switch (flag->role) {
    case FLAG_COMPILES:
    case FLAG_PREPROCESSES:
        add_shaping_flag(parser, word, next);
        break;
    case FLAG_SIDE_OUTPUT:
        add_pair(&parser->command->side_flags, word, next);
        break;
    case FLAG_PROFILES:
        parser->command->is_profiled = true;
        break;
    case FLAG_OBJECT_ONLY:
        parser->object_only = true;
        break;
    case FLAG_STOPS_EARLY:
        parser->stops_early = true;
        break;
    case FLAG_OUTPUT:
        parser->command->output = value;
        break;
    case FLAG_LANGUAGE:
        parser->language = strcmp(value, "none") == 0 ? NULL : value;
        break;
    case FLAG_DROPPED:
        parser->names_library |= starts_with(word, "-l");
        if (starts_with(word, "-Wl,") || strcmp(word, "-Xlinker") == 0)
            add_linker_words(&parser->linker_words, word, next, parser->arena);
        break;
    }
}

/* CMake names the header too, which serves until its precompiled form has been built. */
static bool is_unbuilt_header(const CommandParser *parser, const Words *arguments, size_t at)
{
    return at + 3 < arguments->count && strcmp(arguments->items[at], "-Xclang") == 0 &&
           strcmp(arguments->items[at + 1], "-include-pch") == 0 &&
           !file_identity(path_join(parser->arena, parser->command->compilation.directory,
                                    arguments->items[at + 3]));
}

static void read_arguments(CommandParser *parser, const Words *arguments)
{
    for (size_t i = 0; i < arguments->count; i++) {
        const char *word = arguments->items[i];
        if (word[0] != '-' || !word[1]) {
            add_input(parser, word, i);
            continue;
        }
        Flag flag = flag_describe(word);
        /* To clang it has a value, and to gcc for PowerPC none. */
        if (strcmp(word, "-meabi") == 0)
            flag.takes_next_word =
                i + 1 < arguments->count && is_listed("default 4 5 gnu", arguments->items[i + 1],
                                                      strlen(arguments->items[i + 1]));
        if (is_unbuilt_header(parser, arguments, i))
            i += 3;
        else if (flag.takes_next_word && i + 1 == arguments->count)
            parser->command->error =
                arena_printf(parser->arena, "the compiler flag '%s' lacks its value", word);
        else if (strcmp(word, "--") != 0) /* clang's mark before inputs */
            add_flag(parser, &flag, word, flag.takes_next_word ? arguments->items[++i] : NULL);
    }
}

/* A linker that is only asked for its version or its script has no input. */
static bool has_linker_input(const Words *words, const char *directory, Arena *arena)
{
    EACH(word, *words)
        if (starts_with(*word, "-l") || **word == '@' || is_linker_option(*word, "T sc|ript") ||
            file_identity(path_join(arena, directory, *word)))
            return true;
    return false;
}

static void read_linker_arguments(CommandParser *parser, const Words *arguments)
{
    for (size_t i = 0; i < arguments->count; i++) {
        const char *output = linker_output_at(arguments, &i);
        if (output)
            parser->command->output = output;
        else
            PUSH(parser->linker_words, arguments->items[i]);
    }
}

void compiler_command_parse(const Words *words, const char *directory, Arena *arena,
                            CompilerCommand *command)
{
    *command = (CompilerCommand){.compilation.directory = directory};
    CommandParser parser = {.command = command, .arena = arena};
    size_t at = read_launchers(words, &command->compilation.launchers);
    at = read_compiler(&parser, words, at);
    words_add_all(&command->program, &(Words){words->items, at, 0});
    for (; at < words->count && !command->error; at++)
        command->error = words_expand(words->items[at], directory, arena, &command->arguments);
    (command->calls_linker ? read_linker_arguments : read_arguments)(&parser, &command->arguments);
    bool has_input = command->inputs.count || parser.names_library ||
                     has_linker_input(&parser.linker_words, directory, arena);
    command->links = !parser.object_only && !parser.stops_early && !command->error && has_input &&
                     !has_linker_option(&parser.linker_words, "version help");
    command->makes_objects = parser.object_only && !parser.stops_early && !command->error;
    find_redirected_symbols(&parser.linker_words, arena, &command->compilation.redirected);
    RELEASE(parser.linker_words);
}

void compilation_free(Compilation *compilation)
{
    RELEASE(compilation->launchers);
    RELEASE(compilation->flags);
    RELEASE(compilation->redirected);
}

const char *linked_output(const CompilerCommand *command)
{
    return command->output ? command->output : "a.out";
}

void compiler_command_free(CompilerCommand *command)
{
    compilation_free(&command->compilation);
    RELEASE(command->program);
    RELEASE(command->arguments);
    RELEASE(command->inputs);
    RELEASE(command->sources);
    RELEASE(command->side_flags);
}

/* CMake gives clang a precompiled header as `-Xclang -include-pch -Xclang FILE`. */
static bool is_passed_preprocessor_flag(const char *word, const char *next)
{
    return next && strcmp(word, "-Xclang") == 0 && flag_describe(next).role == FLAG_PREPROCESSES;
}

void flags_after_preprocessing(const Words *flags, Words *kept)
{
    for (size_t i = 0; i < flags->count; i++) {
        const char *word = flags->items[i];
        Flag flag = flag_describe(word);
        const char *next = flag.takes_next_word && i + 1 < flags->count ? flags->items[++i] : NULL;
        if (is_passed_preprocessor_flag(word, next))
            i += flag_describe(next).takes_next_word ? 2 : 0;
        else if (flag.role != FLAG_PREPROCESSES)
            add_pair(kept, word, next);
    }
}

bool has_flag(const Words *flags, const char *prefix)
{
    EACH(flag, *flags)
        if (starts_with(*flag, prefix))
            return true;
    return false;
}

Words program_words(const Compilation *compilation, Arena *arena)
{
    Words words = {ARENA_NEW(arena, const char *, compilation->flags.count + 1), 1, 0};
    words.items[0] = compilation->compiler;
    EACH(word, compilation->flags) {
        if (**word == '-')
            break;
        words.items[words.count++] = *word;
    }
    return words;
}

uint64_t compiler_identity(const Compilation *compilation)
{
    Arena arena = {0};
    Words words = program_words(compilation, &arena);
    const char *path = find_program(LAST(words), compilation->directory, &arena);
    uint64_t identity = path ? file_identity(path) : 0;
    cp_arena_free(&arena);
    return identity;
}
