#include "tool/system/process.h"

#include "tool/system/cleanup.h"
#include "tool/system/files.h"
#include "tool/system/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* With these set, gcc would append to the user's dependency file at every step. */
static const char side_effect_variables[] = "DEPENDENCIES_OUTPUT SUNPRO_DEPENDENCIES";

void list_search_path(Words *folders, Arena *arena)
{
    const char *path = getenv("PATH");
    for (const char *at = path && *path ? path : NULL; at;
         at = strchr(at, ':') ? strchr(at, ':') + 1 : NULL)
        PUSH(*folders, strcspn(at, ":") ? cp_arena_copy(arena, at, strcspn(at, ":")) : ".");
}

const char *find_program(const char *name, const char *directory, Arena *arena)
{
    if (strchr(name, '/'))
        return path_join(arena, directory, name);
    Words folders = {0};
    const char *found = NULL;
    list_search_path(&folders, arena);
    for (size_t i = 0; i < folders.count && !found; i++) {
        const char *path = path_join(arena, path_join(arena, directory, folders.items[i]), name);
        found = file_identity(path) && access(path, X_OK) == 0 ? path : NULL;
    }
    RELEASE(folders);
    return found;
}

/* A NULL-terminated copy, as exec wants it. Release with free. */
static char **terminated(const Words *words)
{
    char **list = NEW(char *, words->count + 1);
    for (size_t i = 0; i < words->count; i++)
        list[i] = (char *)words->items[i];
    return list;
}

static bool is_set_in(const Words *settings, const char *setting)
{
    size_t length = strcspn(setting, "=") + 1;
    for (size_t i = 0; i < settings->count; i++)
        if (strncmp(settings->items[i], setting, length) == 0)
            return true;
    return false;
}

static char **child_environment(const char *const *changes, Arena *arena)
{
    Words settings = {0};
    for (; changes && *changes; changes++)
        PUSH(settings, *changes);
    const char *scratch = scratch_folder();
    if (scratch && !is_set_in(&settings, "TMPDIR="))
        PUSH(settings, arena_printf(arena, "TMPDIR=%s", scratch));
    size_t changed = settings.count;
    for (char **inherited = environ; *inherited; inherited++) {
        if (!is_set_in(&(Words){settings.items, changed, 0}, *inherited) &&
            !is_listed(side_effect_variables, *inherited, strcspn(*inherited, "=")))
            PUSH(settings, *inherited);
    }
    char **list = terminated(&settings);
    RELEASE(settings);
    return list;
}

/* 0 or an errno. No signal can fall between the child's start and its being known to cleanup. */
static int spawn(const Words *words, const posix_spawn_file_actions_t *actions, char **environment,
                 pid_t *child)
{
    if (!words->count)
        return ENOENT;
    char **arguments = terminated(words);
    sigset_t signals;
    signals_hold(&signals);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    int error = posix_spawnp(child, words->items[0], actions, &attributes, arguments, environment);
    if (!error)
        cleanup_add_child(*child);
    signals_release(&signals);
    posix_spawnattr_destroy(&attributes);
    free((void *)arguments);
    return error;
}

int process_wait(pid_t child)
{
    int status = W_EXITCODE(127, 0);
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    cleanup_forget_child(child);
    return status;
}

typedef struct {
    const char *directory;
    const char *const *changes; /* to the environment */
    const char *input;
} Surroundings;

static int spawn_captured(const Words *words, const Surroundings *given, int out, int err,
                          pid_t *child)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, err, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, given->input, O_RDONLY, 0);
    if (given->directory && *given->directory)
        posix_spawn_file_actions_addchdir_np(&actions, given->directory);
    Arena arena = {0};
    char **environment = child_environment(given->changes, &arena);
    int error = spawn(words, &actions, environment, child);
    free((void *)environment);
    cp_arena_free(&arena);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static void read_both(int out, int err, ProcessResult *result)
{
    struct pollfd streams[] = {{.fd = out, .events = POLLIN}, {.fd = err, .events = POLLIN}};
    Text *texts[] = {&result->out, &result->err};
    while (streams[0].fd >= 0 || streams[1].fd >= 0) {
        if (TEMP_FAILURE_RETRY(poll(streams, COUNT_OF(streams), -1)) < 0)
            return;
        for (size_t i = 0; i < COUNT_OF(streams); i++)
            if (streams[i].revents && descriptor_read(streams[i].fd, texts[i]) <= 0)
                streams[i].fd = -1;
    }
}

static void close_if_open(int descriptor)
{
    if (descriptor >= 0)
        close(descriptor);
}

static bool capture(const Words *words, const Surroundings *given, ProcessResult *result)
{
    *result = (ProcessResult){.status = 127};
    int out[2] = {-1, -1}, err[2] = {-1, -1};
    pid_t child = 0;
    if (pipe2(out, O_CLOEXEC) != 0 || pipe2(err, O_CLOEXEC) != 0)
        result->start_error = errno;
    else
        result->start_error = spawn_captured(words, given, out[1], err[1], &child);
    close_if_open(out[1]);
    close_if_open(err[1]);
    if (!result->start_error)
        read_both(out[0], err[0], result);
    close_if_open(out[0]);
    close_if_open(err[0]);
    if (result->start_error)
        return false;
    int status = process_wait(child);
    result->status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    return result->status == 0;
}

bool process_capture(const Words *words, const char *directory, const char *const *environment,
                     ProcessResult *result)
{
    return capture(words, &(Surroundings){directory, environment, "/dev/null"}, result);
}

bool process_feed(const Words *words, const char *input, ProcessResult *result)
{
    return capture(words, &(Surroundings){.input = input}, result);
}

void process_result_free(ProcessResult *result)
{
    RELEASE(result->out);
    RELEASE(result->err);
}

int process_run(const Words *words)
{
    pid_t child = 0;
    int error = spawn(words, NULL, environ, &child);
    errno = error;
    return error ? -1 : process_wait(child);
}

void process_become(const Words *words)
{
    char **arguments = terminated(words);
    execvp(words->items[0], arguments);
    free((void *)arguments);
}
