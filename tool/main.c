#include "tool/cli/help.h"
#include "tool/cli/messages.h"
#include "tool/cli/values.h"
#include "tool/commands/commands.h"
#include "tool/compiler/names.h"
#include "tool/compiler/words.h"
#include "tool/estimate/estimate.h"
#include "tool/generate/generate.h"
#include "tool/launch/build.h"
#include "tool/launch/launch.h"
#include "tool/launch/masquerade.h"
#include "tool/system/files.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static int print_and_release(Text *text)
{
    bool printed = print_output(text);
    RELEASE(*text);
    return printed ? STATUS_DONE : STATUS_FAILED;
}

static int print_help(unsigned commands)
{
    Text help = {0};
    help_render(commands, &help);
    return print_and_release(&help);
}

static int print_version(void)
{
    Text version = {0};
    text_add(&version, "constpack " CONSTPACK_VERSION "\n");
    return print_and_release(&version);
}

static int run_parsed(Options *options)
{
    if (options->wants_help)
        return print_help(options->command);
    if (options->command == COMMAND_BUILD)
        return build_command(options);
    if (options->command == COMMAND_ESTIMATE)
        return estimate_command(options);
    if (options->command == COMMAND_LAUNCH)
        return launch_command(options);
    return options->command == COMMAND_TOTAL ? total_command(options) : files_command(options);
}

static int run(Command command, const Words *words)
{
    Options options;
    int status = options_parse(command, words, &options) ? run_parsed(&options) : STATUS_USAGE;
    options_free(&options);
    return status;
}

static void do_nothing(int signal_number)
{
    (void)signal_number;
}

static void prepare_process(void)
{
    /* A limit on file size then fails the write. SIG_IGN would pass on to the compilers. */
    signal(SIGXFSZ, do_nothing);
    signal(SIGCHLD, SIG_DFL);
    /* If a standard stream is closed, no file or pipe may take its number. */
    int spare;
    do
        spare = open("/dev/null", O_RDONLY);
    while (spare >= 0 && spare <= STDERR_FILENO);
    if (spare >= 0)
        close(spare);
}

static int dispatch(int argc, char **argv)
{
    const char *name = argc > 1 ? argv[1] : "";
    unsigned position;
    if (parse_choice(name, "check diff rewrite launch total build estimate", &position))
        return run((Command)(1U << position),
                   &(Words){(const char **)argv + 2, (size_t)argc - 2, 0});
    if (strcmp(name, "generate") == 0)
        return generate_command(argc - 1, argv + 1);
    if (parse_choice(name, "--help -h help", &position))
        return print_help(~0U);
    if (strcmp(name, "--version") == 0)
        return print_version();
    if (*name)
        show_error("unknown command '%s'; see constpack --help", name);
    else
        show_error("no command given; see constpack --help");
    return STATUS_USAGE;
}

static int run_masked(const char *name, int argc, char **argv)
{
    if (!unmask(name)) {
        show_error("called as %s, but there is no other %s on the PATH", name, name);
        return STATUS_FAILED;
    }
    Words words = {0};
    PUSH(words, "--at-link");
    PUSH(words, name);
    words_add_all(&words, &(Words){(const char **)argv + 1, (size_t)argc - 1, 0});
    int status = run(COMMAND_LAUNCH, &words);
    RELEASE(words);
    return status;
}

/* Build systems move the words of a long command into a file, the subcommand too. */
int main(int argc, char **argv)
{
    prepare_process();
    if (argc > 0 && is_toolchain_name(path_base_name(argv[0])))
        return run_masked(path_base_name(argv[0]), argc, argv);
    Arena arena = {0};
    Words words = {0};
    const char *error = NULL;
    for (int i = 0; i < argc; i++) {
        if (i == 1)
            error = words_expand(argv[i], NULL, &arena, &words);
        else
            PUSH(words, argv[i]);
    }
    PUSH(words, NULL);
    if (error)
        show_error("%s", error);
    int status = error ? STATUS_USAGE : dispatch((int)words.count - 1, (char **)words.items);
    RELEASE(words);
    cp_arena_free(&arena);
    return status;
}
