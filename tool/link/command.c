#include "tool/link/command.h"

#include "tool/compiler/flags.h"
#include "tool/compiler/linker_flags.h"
#include "tool/compiler/words.h"
#include "tool/link/journal.h"
#include "tool/link/recording.h"
#include "tool/system/files.h"
#include "tool/system/scratch.h"

#include <errno.h>
#include <string.h>

/* A longer command goes into a response file. */
enum { MAX_COMMAND_BYTES = 100000 };

static bool is_source(const CommandInput *input, const char *path)
{
    const char *dot = strrchr(path_base_name(path), '.');
    return input->language || (dot && is_listed("c i s S sx cc cp cxx cpp CPP c++ C ii m mm ll",
                                                dot + 1, strlen(dot + 1)));
}

/* The driver would delete its own object, before we could see what that names. */
static const char *compile_source(LinkCommand *command, const CommandInput *input, const char *path)
{
    const CompilerCommand *given = command->given;
    Arena *arena = command->arena;
    const char *folder = arena_printf(arena, "%s/source-%zu", scratch_folder(), input->position);
    const char *object = arena_printf(arena, "%s/%s.o", folder, path_base_name(path));
    if (strcmp(path, "-") == 0)
        return "a source comes from standard input";
    if (has_flag(&given->side_flags, "-gsplit-dwarf"))
        return "with -gsplit-dwarf, its sources must be compiled first, with -c";
    if (!folders_make(folder))
        return strerror(errno);
    Words words = {0};
    PUSH(words, given->compilation.compiler);
    words_add_all(&words, &given->compilation.flags);
    const char *step[] = {"-Wno-unused-command-line-argument",
                          "-x",
                          input->language ? input->language : "none",
                          "-c",
                          path,
                          "-o",
                          object};
    bool is_clang = strstr(path_base_name(LAST(given->program)), "clang");
    words_add_all(&words, &(Words){step + !is_clang, COUNT_OF(step) - !is_clang, 0});
    ProcessResult result;
    const char *cause = process_capture(&words, NULL, NULL, &result)
                            ? NULL
                            : arena_printf(arena, "%s did not compile on its own", path);
    text_append(&command->diagnostics, result.err.items, result.err.count);
    if (!cause && input->is_c) {
        journal_add_compile();
        cause = record_snapshot(given, path, object, arena);
    }
    PUSH(command->words, (LinkWord){WORD_INPUT, object, path});
    process_result_free(&result);
    RELEASE(words);
    return cause;
}

static void add_word(LinkCommand *command, LinkWordKind kind, const char *text)
{
    PUSH(command->words, (LinkWord){kind, text, NULL});
}

static const char *add_for_linker(LinkCommand *command, const char *word, const char *next)
{
    Words passed = {0}, expanded = {0};
    const char *cause = NULL;
    add_linker_words(&passed, word, next, command->arena);
    for (size_t i = 0; i < passed.count && !cause; i++)
        cause = words_expand(passed.items[i], NULL, command->arena, &expanded);
    EACH(text, expanded)
        add_word(command, starts_with(*text, "-l") && (*text)[2] ? WORD_LIBRARY : WORD_FOR_LINKER,
                 *text);
    RELEASE(passed);
    RELEASE(expanded);
    return cause;
}

/* Takes the flag at `*position`, with its value. */
static const char *add_flag(LinkCommand *command, size_t *position)
{
    const Words *arguments = &command->given->arguments;
    const char *word = arguments->items[*position];
    Flag flag = flag_describe(word);
    const char *next = flag.takes_next_word ? arguments->items[++*position] : NULL;
    if (starts_with(word, "-Wl,") || strcmp(word, "-Xlinker") == 0)
        return add_for_linker(command, word, next);
    if (starts_with(word, "-l")) {
        add_word(command, WORD_LIBRARY,
                 arena_printf(command->arena, "%s%s", word, next ? next : ""));
    } else if (flag.role != FLAG_OUTPUT && flag.role != FLAG_LANGUAGE) {
        add_word(command, WORD_FLAG, word);
        if (next)
            add_word(command, WORD_FLAG, next);
    }
    return NULL;
}

static void add_words_of_linker(LinkCommand *command)
{
    const Words *arguments = &command->given->arguments;
    for (size_t i = 0; i < arguments->count; i++) {
        const char *word = arguments->items[i];
        if (!linker_output_at(arguments, &i))
            add_word(command, starts_with(word, "-l") && word[2] ? WORD_LIBRARY : WORD_FOR_LINKER,
                     word);
    }
}

const char *link_command_prepare(LinkCommand *command, const CompilerCommand *given, Arena *arena)
{
    assert(given->links);
    *command = (LinkCommand){given, .output = linked_output(given), .arena = arena};
    const char *cause = scratch_folder() ? NULL
                                         : arena_printf(arena, "cannot make a temporary folder: %s",
                                                        strerror(errno));
    if (given->calls_linker) {
        add_words_of_linker(command);
        return cause;
    }
    size_t next = 0;
    for (size_t position = 0; position < given->arguments.count && !cause; position++) {
        const char *word = given->arguments.items[position];
        if (next == given->inputs.count || given->inputs.items[next].position != position)
            cause = add_flag(command, &position);
        else if (is_source(&given->inputs.items[next++], word))
            cause = compile_source(command, &given->inputs.items[next - 1], word);
        else
            add_word(command, WORD_INPUT, word);
    }
    return cause;
}

bool asks_for_files_of_sources(const CompilerCommand *given)
{
    return given->sources.count && (given->side_flags.count || has_flag(&given->arguments, "-M") ||
                                    has_flag(&given->arguments, "-Wp,-M"));
}

void link_command_free(LinkCommand *command)
{
    RELEASE(command->words);
    RELEASE(command->diagnostics);
}

/* Moves all words from `first` on into a response file, if they are too many for one command. */
static void shorten(Words *words, size_t first, Arena *arena)
{
    Text text = {0};
    for (size_t i = first; i < words->count; i++)
        add_response_word(&text, words->items[i]);
    const char *file = arena_printf(arena, "@%s/arguments", scratch_folder());
    if (text.count > MAX_COMMAND_BYTES && file_write(file + 1, text.items, text.count)) {
        words->count = first;
        PUSH(*words, file);
    }
    RELEASE(text);
}

bool run_link(const LinkCommand *command, const LinkWords *words, LinkSite site,
              const char *const *environment, ProcessResult *result)
{
    Words all = {0};
    words_add_all(&all, &command->given->program);
    EACH(word, *words) {
        if (word->kind == WORD_FOR_LINKER && !command->given->calls_linker)
            PUSH(all, "-Xlinker");
        PUSH(all, word->text);
    }
    PUSH(all, "-o");
    PUSH(all, site.output);
    shorten(&all, command->given->program.count, command->arena);
    bool succeeded = process_capture(&all, site.directory, environment, result);
    RELEASE(all);
    return succeeded;
}

void add_linker_word(LinkWords *words, const char *text)
{
    PUSH(*words, (LinkWord){WORD_FOR_LINKER, text, NULL});
}

/* With -###, the driver prints its commands, each on a line that starts with a blank. */
static void ask_driver(const LinkCommand *command, Words *found)
{
    LinkWords words = {0};
    EACH(word, command->words)
        PUSH(words, *word);
    PUSH(words, (LinkWord){WORD_FLAG, "-###", NULL});
    ProcessResult result;
    run_link(command, &words, (LinkSite){NULL, command->output}, NULL, &result);
    Words lines = {0}, said = {0};
    split_lines(&result.err, &lines, command->arena);
    EACH(line, lines)
        if (**line == ' ')
            words_split(*line, QUOTING_SHELL, command->arena, &said);
    EACH(word, said)
        words_expand(*word, NULL, command->arena, found);
    process_result_free(&result);
    RELEASE(said);
    RELEASE(lines);
    RELEASE(words);
}

void list_linker_words(const LinkCommand *command, Words *words)
{
    if (!command->given->calls_linker)
        ask_driver(command, words);
    if (!words->count)
        PUSH(*words, LAST(command->given->program));
    /* A driver may pass words on in a file of its own. */
    EACH(word, command->words)
        if (word->kind != WORD_FLAG)
            PUSH(*words, word->text);
}
