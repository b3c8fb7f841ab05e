#include "tool/commands/inputs.h"

#include "tool/cli/messages.h"
#include "tool/compiler/database.h"
#include "tool/compiler/equivalence.h"
#include "tool/compiler/words.h"
#include "tool/system/files.h"

#include <errno.h>
#include <fnmatch.h>
#include <jansson.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    Options *options;
    Arena *arena;
    CompilerCommand given; /* --cc and the flags after `--` */
    json_t *positions;     /* in `inputs`, by identity */
    Inputs *inputs;
} Gathering;

/* A link to a source is a file of its own, since its quoted includes are sought beside the link. */
static const char *identity(Arena *arena, const char *path)
{
    return path_join(arena, path_foresee(arena, path_folder(arena, path)), path_base_name(path));
}

static bool is_usable_source(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return show_error("%s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return show_error("%s: it is %s", path,
                          S_ISDIR(status.st_mode) ? "a folder, not a C file" : "not a plain file");
    return ends_with(path, ".c") ||
           show_error("%s: not a C source; name the .c files, which bring their headers", path);
}

/* Takes over `compilation`. */
static bool add_input(Gathering *gathering, Compilation *compilation)
{
    const char *path = path_join(gathering->arena, compilation->directory, compilation->source);
    const char *key = identity(gathering->arena, path);
    const json_t *position = json_object_get(gathering->positions, key);
    if (!position) {
        json_object_set_new_nocheck(gathering->positions, key,
                                    json_integer((json_int_t)gathering->inputs->count));
        PUSH(*gathering->inputs, (Input){.compilation = *compilation, .path = path});
        return is_usable_source(path);
    }
    Input *first = &gathering->inputs->items[json_integer_value(position)];
    if (gathering->options->database && !compilations_agree(&first->compilation, compilation))
        PUSH(first->rivals, *compilation);
    else
        compilation_free(compilation);
    return true;
}

/* `base` for one source, with `more_flags` if not NULL. */
static Compilation derive(const Compilation *base, const char *source, const Words *more_flags)
{
    Compilation derived = {
        .directory = base->directory, .source = source, .compiler = base->compiler};
    words_add_all(&derived.launchers, &base->launchers);
    words_add_all(&derived.flags, &base->flags);
    if (more_flags)
        words_add_all(&derived.flags, more_flags);
    words_add_all(&derived.redirected, &base->redirected);
    return derived;
}

static bool add_named_files(Gathering *gathering)
{
    bool are_usable = true;
    EACH(file, gathering->options->files) {
        Compilation compilation = derive(&gathering->given.compilation, *file, NULL);
        are_usable &= add_input(gathering, &compilation);
    }
    return are_usable;
}

/* `named` maps the identity of each file on the command line to whether it was found. */
static bool is_selected(const Gathering *gathering, const DatabaseEntry *entry, json_t *named)
{
    const Options *options = gathering->options;
    const char *object = entry->command.output ? entry->command.output : "";
    if (options->object_glob && fnmatch(options->object_glob, object, 0) != 0 &&
        (!entry->output || fnmatch(options->object_glob, entry->output, 0) != 0))
        return false;
    if (!options->files.count)
        return true;
    const char *key = identity(gathering->arena, entry->file);
    return json_object_get(named, key) && json_object_set_nocheck(named, key, json_true()) == 0;
}

/* The C source of the entry as its command spells it, or NULL. */
static const char *source_of(const Gathering *gathering, const DatabaseEntry *entry)
{
    Arena *arena = gathering->arena;
    const char *wanted = identity(arena, entry->file),
               *folder = entry->command.compilation.directory;
    for (size_t i = 0; i < entry->command.sources.count; i++) {
        const char *source = entry->command.sources.items[i];
        if (strcmp(identity(arena, path_join(arena, folder, source)), wanted) == 0)
            return source;
    }
    return NULL;
}

static bool add_entry(Gathering *gathering, const DatabaseEntry *entry)
{
    const Options *options = gathering->options;
    if (entry->command.error && ends_with(entry->file, ".c"))
        return show_error("the command for %s: %s", entry->file, entry->command.error);
    const char *source = source_of(gathering, entry);
    if (!source) {
        if (options->pack.assumed.is_whole_program && options->style.verbosity >= 0)
            show_note("%s is not C and is not read; use --exclude for any array that it names",
                      entry->file);
        else if (options->style.verbosity > 0 || options->files.count)
            show_note("%s is not compiled as C; skipped", entry->file);
        return true;
    }
    const Compilation *given = &gathering->given.compilation;
    Compilation compilation = derive(&entry->command.compilation, source, &given->flags);
    if (options->compiler)
        compilation.compiler = given->compiler;
    return add_input(gathering, &compilation);
}

static bool add_entries(Gathering *gathering, const Database *database)
{
    Options *options = gathering->options;
    json_t *named = json_object();
    EACH(file, options->files)
        json_object_set_nocheck(named, identity(gathering->arena, *file), json_false());
    bool are_usable = true;
    for (size_t i = 0; i < database->count; i++)
        if (is_selected(gathering, &database->items[i], named))
            are_usable &= add_entry(gathering, &database->items[i]);
    EACH(file, options->files)
        if (json_is_false(json_object_get(named, identity(gathering->arena, *file))))
            are_usable = show_error("%s: the database in %s has no command for it", *file,
                                    options->database);
    json_decref(named);
    return are_usable &&
           (gathering->inputs->count ||
            show_error("the database in %s has no command for a C file%s", options->database,
                       options->object_glob ? " that matches --objects" : ""));
}

static bool add_database(Gathering *gathering)
{
    Database database = {0};
    const char *error = database_read(gathering->options->database, gathering->arena, &database);
    bool added = error ? show_error("%s", error) : add_entries(gathering, &database);
    database_free(&database);
    return added;
}

static bool parse_given_command(Gathering *gathering)
{
    const Options *options = gathering->options;
    const char *usual = options->database ? NULL : getenv("CC");
    const char *compiler = options->compiler ? options->compiler : usual ? usual : "";
    Words words = {0};
    bool is_closed = true;
    if (strchr(compiler, '/') && access(compiler, X_OK) == 0)
        PUSH(words, compiler); /* a path, even if it has spaces */
    else
        is_closed = words_split(compiler, QUOTING_SHELL, gathering->arena, &words);
    if (!words.count)
        PUSH(words, "cc");
    PUSH(words, "-c"); /* No later word can then pass for the compiler. */
    words_add_all(&words, &options->compiler_words);
    compiler_command_parse(&words, NULL, gathering->arena, &gathering->given);
    RELEASE(words);
    if (!is_closed)
        return show_error("the compiler '%s' leaves a quote open", compiler);
    return !gathering->given.error || show_error("%s", gathering->given.error);
}

int inputs_gather(Options *options, Inputs *inputs)
{
    Gathering gathering = {
        .options = options, .arena = &options->arena, .positions = json_object(), .inputs = inputs};
    int status = STATUS_DONE;
    if (!parse_given_command(&gathering))
        status = STATUS_USAGE;
    else if (!(options->database ? add_database(&gathering) : add_named_files(&gathering)))
        status = STATUS_FAILED;
    compiler_command_free(&gathering.given);
    json_decref(gathering.positions);
    return status;
}

void inputs_free(Inputs *inputs)
{
    EACH(input, *inputs) {
        compilation_free(&input->compilation);
        EACH(rival, input->rivals)
            compilation_free(rival);
        RELEASE(input->rivals);
    }
    RELEASE(*inputs);
}
