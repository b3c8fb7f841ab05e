#include "tool/link/survey.h"

#include "core/support/name_map.h"
#include "tool/compiler/words.h"
#include "tool/object/archive.h"
#include "tool/system/files.h"
#include "tool/system/scratch.h"

#include <stdio.h>
#include <string.h>

static const char *const in_english[] = {"LC_ALL=C", NULL};

static bool tells_of_overflow(const Text *messages)
{
    static const char *const signs[] = {"overflow", "will not fit", "not within region",
                                        "overlaps"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strstr(text_string(messages), signs[i]))
            return true;
    return false;
}

/* These would take symbols from the image, or mix other lines into the trace. */
static bool hinders_survey(const LinkWord *word)
{
    return hides_symbols(word) ||
           (word->kind == WORD_FOR_LINKER && is_listed("-M --print-map --cref -t --trace --verbose",
                                                       word->text, strlen(word->text)));
}

static void split_lines(const Text *text, Words *lines, Arena *arena)
{
    for (const char *at = text_string(text); *at; at += *at == '\n') {
        size_t size = strcspn(at, "\n");
        PUSH(*lines, cp_arena_copy(arena, at, size));
        at += size;
    }
}

static bool is_text_file(const char *path)
{
    char start[256];
    FILE *file = file_identity(path) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    return !memchr(start, '\0', size) && !is_archive((Bytes){start, size});
}

/* The file that a line of --verbose says was opened, or the line itself. */
static const char *opened_file(const char *line, Arena *arena)
{
    static const char *const openings[] = {"opened script file ", "ttempt to open ",
                                           "lld: ", "lld-"};
    for (size_t i = 0; i < COUNT_OF(openings); i++) {
        const char *found = strstr(line, openings[i]);
        if (!found)
            continue;
        found += strlen(openings[i]);
        found =
            ends_with(openings[i], "-") && strstr(found, ": ") ? strstr(found, ": ") + 2 : found;
        return cp_arena_copy(arena, found,
                             strlen(found) -
                                 (ends_with(found, " succeeded") ? strlen(" succeeded") : 0));
    }
    return line;
}

static void add_script(Survey *survey, const char *path, NameMap *seen)
{
    if (!(*name_map_at(seen, path, strlen(path)))++ && is_text_file(path)) {
        file_read(path, &survey->scripts);
        text_add(&survey->scripts, "\n");
    }
}

/* GNU ld prints its main script between two rules. */
static void read_output(Survey *survey, const ProcessResult *result, Arena *arena)
{
    Words out = {0}, err = {0};
    NameMap seen = {0};
    bool is_in_script = false;
    split_lines(&result->out, &out, arena);
    split_lines(&result->err, &err, arena);
    EACH(line, out) {
        if (starts_with(*line, "==========")) {
            is_in_script = !is_in_script;
        } else if (is_in_script) {
            text_printf(&survey->scripts, "%s\n", *line);
        } else {
            const char *file = opened_file(*line, arena);
            add_script(survey, file, &seen);
            if (file == *line)
                PUSH(survey->loaded, *line);
        }
    }
    EACH(line, err)
        add_script(survey, opened_file(*line, arena), &seen);
    EACH(word, survey->linker_words)
        if (starts_with(*word, "-T") || starts_with(*word, "--script"))
            add_script(survey,
                       strchr(*word, '=')                   ? strchr(*word, '=') + 1
                       : (*word)[2] && (*word)[1] == 'T'    ? *word + 2
                       : word < &LAST(survey->linker_words) ? word[1]
                                                            : "",
                       &seen);
    RELEASE(out);
    RELEASE(err);
    name_map_free(&seen);
}

/* With -###, the driver prints its commands, each on a line that starts with a blank. */
static void ask_for_linker_words(Survey *survey, const LinkCommand *command, LinkWords *words)
{
    ProcessResult result;
    Words lines = {0};
    PUSH(*words, (LinkWord){WORD_FLAG, "-###", NULL});
    run_link(command, words, command->output, in_english, &result);
    words->count--;
    split_lines(&result.err, &lines, command->arena);
    EACH(line, lines)
        if (**line == ' ')
            words_split(*line, QUOTING_SHELL, command->arena, &survey->linker_words);
    EACH(word, *words)
        if (word->kind == WORD_FOR_LINKER)
            PUSH(survey->linker_words, word->text);
    process_result_free(&result);
    RELEASE(lines);
}

static void add_linker_word(LinkWords *words, const char *text)
{
    PUSH(*words, (LinkWord){WORD_FOR_LINKER, text, NULL});
}

const char *survey_link(Survey *survey, const LinkCommand *command)
{
    *survey = (Survey){0};
    const char *image = path_join(command->arena, scratch_folder(), "survey");
    LinkWords words = {0};
    EACH(word, command->words)
        if (!hinders_survey(word))
            PUSH(words, *word);
    ask_for_linker_words(survey, command, &words);
    /* Said twice, it makes GNU ld list the members of archives too. */
    add_linker_word(&words, "-t");
    add_linker_word(&words, "-t");
    add_linker_word(&words, "--verbose");
    ProcessResult result;
    bool is_linked = run_link(command, &words, image, in_english, &result);
    survey->overflows = !is_linked && tells_of_overflow(&result.err);
    if (survey->overflows) {
        process_result_free(&result);
        add_linker_word(&words, "--noinhibit-exec");
        run_link(command, &words, image, in_english, &result);
    }
    read_output(survey, &result, command->arena);
    process_result_free(&result);
    RELEASE(words);
    if (!is_linked && !survey->overflows)
        return "the linker did not take -t and --verbose";
    const char *cause = image_read(image, &survey->image);
    return cause ? arena_printf(command->arena, "the image cannot be read: %s", cause) : NULL;
}

void survey_free(Survey *survey)
{
    object_free(&survey->image);
    RELEASE(survey->loaded);
    RELEASE(survey->scripts);
    RELEASE(survey->linker_words);
}
