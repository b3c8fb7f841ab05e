#include "tool/system/cleanup.h"

#include "core/support/memory.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { MAX_CHILDREN = 1024, REMOVAL_ATTEMPTS = 8, PATIENCE_MILLISECONDS = 2000 };

static const int fatal_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGALRM, SIGXCPU};

static _Atomic(const char *) paths[CLEANUP_PATH_COUNT];
static _Atomic pid_t children[MAX_CHILDREN];

static void remove_entry(int parent, const char *name);

/* Not readdir, which allocates. */
static void remove_contents(int folder)
{
    _Alignas(struct dirent64) char entries[2048];
    for (ssize_t size; (size = getdents64(folder, entries, sizeof entries)) > 0;) {
        for (ssize_t at = 0; at < size;) {
            const struct dirent64 *entry = (const struct dirent64 *)(entries + at);
            if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
                remove_entry(folder, entry->d_name);
            at += entry->d_reclen;
        }
    }
}

/* Tries again, because a dying compiler may still add a file. */
static void remove_entry(int parent, const char *name)
{
    if (unlinkat(parent, name, 0) == 0)
        return;
    for (int attempt = 0; attempt < REMOVAL_ATTEMPTS; attempt++) {
        int folder = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        if (folder < 0)
            return;
        remove_contents(folder);
        close(folder);
        if (unlinkat(parent, name, AT_REMOVEDIR) == 0)
            return;
    }
}

void remove_tree(const char *path)
{
    remove_entry(AT_FDCWD, path);
}

/* SIGTERM first, so that compilers and workers remove their own files. */
static void stop_children(void)
{
    for (size_t i = 0; i < MAX_CHILDREN; i++)
        if (children[i])
            kill(children[i], SIGTERM);
    const struct timespec millisecond = {.tv_nsec = 1000000};
    int patience = PATIENCE_MILLISECONDS;
    for (size_t i = 0; i < MAX_CHILDREN; i++) {
        while (children[i] && waitpid(children[i], NULL, WNOHANG) == 0) {
            if (--patience < 0)
                kill(children[i], SIGKILL);
            nanosleep(&millisecond, NULL);
        }
    }
}

_Noreturn void die_by_signal(int signal_number)
{
    stop_children();
    for (size_t i = 0; i < CLEANUP_PATH_COUNT; i++)
        if (paths[i])
            remove_tree(paths[i]);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal_number);
    signal(signal_number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(signal_number);
    _exit(128 + signal_number);
}

static void fill_with_fatal_signals(sigset_t *set)
{
    sigemptyset(set);
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaddset(set, fatal_signals[i]);
}

static void install_handlers(void)
{
    static atomic_bool installed;
    if (atomic_exchange(&installed, true))
        return;
    struct sigaction action = {.sa_handler = die_by_signal}, inherited;
    fill_with_fatal_signals(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        /* What the caller ignores, as nohup does, stays ignored. */
        if (sigaction(fatal_signals[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            sigaction(fatal_signals[i], &action, NULL);
    }
}

void cleanup_set_path(CleanupPath which, const char *path)
{
    install_handlers();
    paths[which] = path;
}

static void replace_child(pid_t before, pid_t after)
{
    for (size_t i = 0; i < MAX_CHILDREN; i++) {
        pid_t expected = before;
        if (atomic_compare_exchange_strong(&children[i], &expected, after))
            return;
    }
}

void cleanup_add_child(pid_t child)
{
    install_handlers();
    replace_child(0, child);
}

void cleanup_forget_child(pid_t child)
{
    replace_child(child, 0);
}

void cleanup_disown(void)
{
    for (size_t i = 0; i < CLEANUP_PATH_COUNT; i++)
        paths[i] = NULL;
    for (size_t i = 0; i < MAX_CHILDREN; i++)
        children[i] = 0;
}

void signals_hold(sigset_t *previous)
{
    sigset_t fatal;
    fill_with_fatal_signals(&fatal);
    pthread_sigmask(SIG_BLOCK, &fatal, previous);
}

void signals_release(const sigset_t *previous)
{
    pthread_sigmask(SIG_SETMASK, previous, NULL);
}
