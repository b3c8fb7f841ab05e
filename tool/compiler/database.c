#include "tool/compiler/database.h"

#include "tool/compiler/words.h"
#include "tool/system/files.h"

#include <errno.h>
#include <jansson.h>
#include <string.h>
#include <sys/stat.h>

static const char *string_at(const json_t *entry, const char *key)
{
    return json_string_value(json_object_get(entry, key));
}

/* The specification knows only double quotes, but Meson and others quote as a shell does. */
static bool split_command(const char *command, Arena *arena, Words *words)
{
    bool opens_word = strstr(command, " '") || strstr(command, "='");
    if (opens_word && words_split(command, QUOTING_SHELL, arena, words))
        return true;
    words->count = 0;
    return words_split(command, QUOTING_DATABASE, arena, words);
}

static const char *read_words(const json_t *entry, Arena *arena, Words *words)
{
    const json_t *arguments = json_object_get(entry, "arguments");
    const char *command = string_at(entry, "command");
    if (!arguments && command && !split_command(command, arena, words))
        return "leaves a quote open in its \"command\"";
    for (size_t i = 0; i < json_array_size(arguments); i++) {
        const char *word = json_string_value(json_array_get(arguments, i));
        if (!word)
            return "has an argument that is no string";
        PUSH(*words, arena_string(arena, word));
    }
    return words->count ? NULL : "has neither \"arguments\" nor \"command\"";
}

static const char *read_entry(const json_t *json, const char *home, Arena *arena,
                              Database *database)
{
    const char *directory = string_at(json, "directory"), *file = string_at(json, "file");
    if (!directory || !file)
        return "lacks \"directory\" or \"file\"";
    Words words = {0};
    const char *fault = read_words(json, arena, &words);
    if (!fault) {
        directory = path_foresee(arena, path_join(arena, home, directory));
        DatabaseEntry entry = {.file = path_join(arena, directory, file)};
        compiler_command_parse(&words, directory, arena, &entry.command);
        if (string_at(json, "output"))
            entry.output = arena_string(arena, string_at(json, "output"));
        PUSH(*database, entry);
    }
    RELEASE(words);
    return fault;
}

static const char *read_entries(const Text *contents, const char *path, Arena *arena,
                                Database *database)
{
    json_error_t error;
    json_t *entries = json_loadb(text_string(contents), contents->count, 0, &error);
    if (!entries)
        return arena_printf(arena, "%s:%d:%d: %s", path, error.line, error.column, error.text);
    const char *message = NULL, *home = path_folder(arena, path);
    if (!json_is_array(entries))
        message = arena_printf(arena, "%s: it holds no list of commands", path);
    for (size_t i = 0; i < json_array_size(entries) && !message; i++) {
        const char *fault = read_entry(json_array_get(entries, i), home, arena, database);
        if (fault)
            message = arena_printf(arena, "%s: entry %zu %s", path, i + 1, fault);
    }
    json_decref(entries);
    return message;
}

const char *database_read(const char *location, Arena *arena, Database *database)
{
    struct stat status;
    bool is_file = stat(location, &status) == 0 && !S_ISDIR(status.st_mode);
    const char *path = is_file ? location : path_join(arena, location, "compile_commands.json");
    Text contents = {0};
    const char *message = file_read(path, &contents)
                              ? read_entries(&contents, path, arena, database)
                              : arena_printf(arena, "%s: %s", path, strerror(errno));
    RELEASE(contents);
    return message;
}

void database_free(Database *database)
{
    EACH(entry, *database)
        compiler_command_free(&entry->command);
    RELEASE(*database);
}
