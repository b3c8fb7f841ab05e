#ifndef CONSTPACK_SYSTEM_GUARD_H
#define CONSTPACK_SYSTEM_GUARD_H

/* Runs `work` in a forked process, so that the caller outlives a crash or a lack of memory. If it
 * comes to its end, gives NULL and sets `*status` to what it gave. Otherwise says how it died. */
const char *run_guarded(int (*work)(void *context), void *context, int *status);

#endif
