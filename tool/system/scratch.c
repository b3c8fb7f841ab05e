#include "tool/system/scratch.h"

#include "tool/system/cleanup.h"

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char folder[PATH_MAX];
static pid_t owner;

static bool make_folder_in(const char *parent)
{
    char resolved[PATH_MAX];
    if (!parent || !realpath(parent, resolved))
        return false;
    if (snprintf(folder, sizeof folder, "%s/constpack-XXXXXX", resolved) >= (int)sizeof folder) {
        errno = ENAMETOOLONG;
        return false;
    }
    return mkdtemp(folder) != NULL;
}

const char *scratch_folder(void)
{
    if (owner)
        return folder;
    sigset_t signals;
    signals_hold(&signals);
    /* Compilers also fall back on /tmp when TMPDIR is of no use. */
    if (make_folder_in(getenv("TMPDIR")) || make_folder_in("/tmp")) {
        owner = getpid();
        cleanup_set_path(CLEANUP_SCRATCH, folder);
        atexit(scratch_remove);
    }
    signals_release(&signals);
    return owner ? folder : NULL;
}

void scratch_remove(void)
{
    if (owner != getpid())
        return;
    remove_tree(folder);
    cleanup_set_path(CLEANUP_SCRATCH, NULL);
    owner = 0;
}
