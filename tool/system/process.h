/* Running other programs, never through a shell. */
#ifndef CONSTPACK_SYSTEM_PROCESS_H
#define CONSTPACK_SYSTEM_PROCESS_H

#include "core/support/text.h"

#include <sys/types.h>

typedef struct {
    int status;      /* the exit status; 128 + the signal if killed; 127 if it could not start */
    int start_error; /* errno if it could not start, else 0 */
    Text out, err;
} ProcessResult;

/* Adds the folders of PATH. */
void list_search_path(Words *folders, Arena *arena);
/* The path of the program that `name` would start from `directory`, or NULL. Links are not
 * resolved, since a program may act by the name that it is called. */
const char *find_program(const char *name, const char *directory, Arena *arena);

/* Runs `words` in `directory` (NULL for the current one) with no input, and captures its output.
 * `environment` is NULL or a NULL-terminated list of NAME=VALUE to set. True on status 0.
 * Its temporary files go to the scratch folder. */
bool process_capture(const Words *words, const char *directory, const char *const *environment,
                     ProcessResult *result);
/* The same here and now, with the file at `input` as its standard input. */
bool process_feed(const Words *words, const char *input, ProcessResult *result);
void process_result_free(ProcessResult *result);

/* Runs `words` with this process's own streams and environment. Gives waitpid's status, or -1 with
 * errno set if it could not start. */
int process_run(const Words *words);
/* Becomes `words`. Returns, with errno set, only if that fails. */
void process_become(const Words *words);
/* Waits for a child that was given to cleanup_add_child, and gives waitpid's status. */
int process_wait(pid_t child);

#endif
