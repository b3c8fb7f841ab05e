/* The user's command runs first, unchanged. So the warnings, the dependency file and the exit
 * status are the compiler's own, and a correct object exists whatever happens next. Then each
 * object that shows promise is exchanged for a packed one.
 */
#include "tool/launch/launch.h"

#include "tool/cli/messages.h"
#include "tool/launch/exchange.h"
#include "tool/link/journal.h"
#include "tool/link/link.h"
#include "tool/link/recording.h"
#include "tool/system/cleanup.h"
#include "tool/system/files.h"
#include "tool/system/process.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Build systems judge the compiler by these, sometimes by searching the object for a table. */
static bool is_configure_probe(const char *source, Arena *arena)
{
    const char *name = path_base_name(source), *path = path_absolute(arena, source);
    return starts_with(name, "conftest") || starts_with(name, "CMakeCCompiler") ||
           strstr(path, "/CMakeFiles/CMakeTmp/") || strstr(path, "/CMakeFiles/CMakeScratch/") ||
           strstr(path, "/meson-private/");
}

static bool is_packable_link(const CompilerCommand *command, Arena *arena)
{
    struct stat status;
    const char *output = linked_output(command);
    if (!command->links || command->is_profiled || strcmp(output, "-") == 0 ||
        (stat(output, &status) == 0 && !S_ISREG(status.st_mode)))
        return false;
    const char *existing = path_resolve(arena, output);
    EACH(input, command->inputs) {
        const char *path = command->arguments.items[input->position];
        const char *resolved = existing ? path_resolve(arena, path) : NULL;
        if (is_configure_probe(path, arena) || (resolved && strcmp(resolved, existing) == 0))
            return false;
    }
    return !is_configure_probe(output, arena);
}

/* Why the objects of the command are not packed, or NULL if they may be. */
static const char *find_objection(const CompilerCommand *command, Arena *arena)
{
    if (command->error)
        return command->error;
    if (!command->makes_objects)
        return command->links ? "the command links (see --at-link)" : "the command makes no object";
    if (!command->sources.count)
        return "it is not compiled as C";
    if (command->is_profiled)
        return "its profile is tied to the code as written";
    if (command->output &&
        (strcmp(command->output, "-") == 0 || command->sources.count + command->other_inputs > 1))
        return "its object has no file of its own";
    return is_configure_probe(command->sources.items[0], arena)
               ? "it is a build system's test of the compiler"
               : NULL;
}

static const char *object_of(const CompilerCommand *command, const char *source, Arena *arena)
{
    if (command->output)
        return command->output;
    char *object = arena_string(arena, path_base_name(source));
    object[strlen(object) - 1] = 'o';
    return object;
}

static void prepare_for_link(Options *options, const CompilerCommand *command, const char *source,
                             const char *object)
{
    journal_add_compile();
    const char *cause = record_snapshot(command, source, object, &options->arena);
    if (cause && options->style.verbosity >= 0)
        show_note("%s will be linked unpacked: %s", source, first_line_of(cause, &options->arena));
}

static bool treat_objects(Options *options, const CompilerCommand *command, Text *listing)
{
    for (size_t i = 0; i < command->sources.count; i++) {
        const char *source = command->sources.items[i];
        const char *object = object_of(command, source, &options->arena);
        struct stat status;
        if (stat(object, &status) != 0 || !S_ISREG(status.st_mode))
            continue;
        if (options->packs_at_link)
            prepare_for_link(options, command, source, object);
        else if (!exchange_object(options, command, source, object, listing))
            return false;
    }
    return true;
}

static int pass_through(const Words *words)
{
    process_become(words);
    show_error("cannot run the compiler '%s': %s", words->items[0], strerror(errno));
    return STATUS_FAILED;
}

/* A listing on standard output must wait until it is known which object it is to describe. */
static int run_compiler(const Options *options, const CompilerCommand *command, Text *listing)
{
    bool holds_back =
        command->prints_listing && command->sources.count == 1 && !options->packs_at_link;
    int held = holds_back ? memfd_create("listing", MFD_CLOEXEC) : -1;
    int own = held < 0 ? -1 : fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (own >= 0)
        dup2(held, STDOUT_FILENO);
    int status = process_run(&options->compiler_words), error = errno;
    if (own >= 0) {
        dup2(own, STDOUT_FILENO);
        close(own);
        lseek(held, 0, SEEK_SET);
        while (descriptor_read(held, listing) > 0)
            continue;
    }
    if (held >= 0)
        close(held);
    errno = error;
    return status;
}

static int run_and_pack(Options *options, const CompilerCommand *command)
{
    Text listing = {0};
    int status =
        command->links ? link_packed(options, command) : run_compiler(options, command, &listing);
    if (status < 0)
        return pass_through(&options->compiler_words);
    if (WIFSIGNALED(status)) {
        prctl(PR_SET_DUMPABLE, 0); /* The core that matters is the compiler's. */
        die_by_signal(WTERMSIG(status));
    }
    bool is_held = listing.count > 0;
    bool is_lost =
        WEXITSTATUS(status) == 0 && !command->links && !treat_objects(options, command, &listing);
    if (is_held)
        descriptor_write(STDOUT_FILENO, listing.items, listing.count);
    RELEASE(listing);
    return is_lost ? STATUS_FAILED : WEXITSTATUS(status);
}

int launch_command(Options *options)
{
    if (options->is_disabled)
        return pass_through(&options->compiler_words);
    /* The compiler may be a script that calls `launch`, or find a wrapper for its linker. Only the
     * outer one packs. */
    setenv(DISABLING_VARIABLE, "1", true);
    CompilerCommand command;
    compiler_command_parse(&options->compiler_words, NULL, &options->arena, &command);
    const char *objection = find_objection(&command, &options->arena);
    bool is_ours =
        !objection || (options->packs_at_link && is_packable_link(&command, &options->arena));
    if (!is_ours && command.inputs.count) {
        const char *input = command.arguments.items[command.inputs.items[0].position];
        bool is_logged = command.makes_objects && !options->packs_at_link &&
                         !is_configure_probe(input, &options->arena);
        tell_passed_over(options, input, is_logged ? command.output : NULL, objection);
    }
    int status = is_ours ? run_and_pack(options, &command) : pass_through(&options->compiler_words);
    compiler_command_free(&command);
    return status;
}
