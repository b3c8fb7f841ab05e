/* Running other programs, never through a shell. */
#ifndef CONSTPACK_PROCESS_H
#define CONSTPACK_PROCESS_H

#include "rewrite/text.h"

typedef struct {
    int status;      /* the exit status; 128 + the signal if killed; 127 if it could not start */
    int start_error; /* errno if it could not start, else 0 */
    Text out, err;
} ProcessResult;

/* Runs `words` in `directory` (NULL for the current one) with no input, and captures its output.
 * `environment` is NULL or a NULL-terminated list of NAME=VALUE to set. True on status 0. */
bool process_capture(const Words *words, const char *directory, const char *const *environment,
                     ProcessResult *result);
void process_result_free(ProcessResult *result);

#endif
