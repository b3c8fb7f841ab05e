/* What a process leaves in order when a signal ends it: its children are stopped, and its
 * unfinished files are removed. */
#ifndef CONSTPACK_SYSTEM_CLEANUP_H
#define CONSTPACK_SYSTEM_CLEANUP_H

#include <signal.h>
#include <sys/types.h>

typedef enum { CLEANUP_SCRATCH, CLEANUP_OUTPUT, CLEANUP_PATH_COUNT } CleanupPath;

/* The file or tree to remove, or NULL for none. The string must last until it is replaced. */
void cleanup_set_path(CleanupPath which, const char *path);
void cleanup_add_child(pid_t child);
void cleanup_forget_child(pid_t child);
/* For a forked process: the paths and children so far are its parent's. */
void cleanup_disown(void);

/* Defers the signals that end a run, around steps that must not be cut short. */
void signals_hold(sigset_t *previous);
void signals_release(const sigset_t *previous);
/* Cleans up, and ends this process as the signal would have. */
_Noreturn void die_by_signal(int signal_number);

/* Removes a file or a tree, following no link. Safe in a signal handler. */
void remove_tree(const char *path);

#endif
