#include "tool/system/guard.h"

#include "tool/system/cleanup.h"
#include "tool/system/process.h"
#include "tool/system/scratch.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    bool has_ended;
    int status;
} Outcome;

static const char *describe_death(int status)
{
    if (!WIFSIGNALED(status))
        return "ran out of memory";
    int signal_number = WTERMSIG(status);
    if (signal_number == SIGINT || signal_number == SIGTERM || signal_number == SIGHUP ||
        signal_number == SIGQUIT || signal_number == SIGPIPE)
        die_by_signal(signal_number);
    return signal_number == SIGKILL ? "was killed, perhaps for lack of memory"
                                    : "crashed, which is a bug";
}

const char *run_guarded(int (*work)(void *context), void *context, int *status)
{
    Outcome *outcome =
        mmap(NULL, sizeof *outcome, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (outcome == MAP_FAILED)
        return "ran out of memory";
    /* Made here, the folder is removed however the child ends. */
    scratch_folder();
    sigset_t signals;
    signals_hold(&signals);
    pid_t child = fork();
    if (child == 0) {
        cleanup_disown();
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        signals_release(&signals);
        outcome->status = work(context);
        outcome->has_ended = true;
        exit(EXIT_SUCCESS);
    }
    if (child > 0)
        cleanup_add_child(child);
    signals_release(&signals);
    int ending = child > 0 ? process_wait(child) : W_EXITCODE(EXIT_FAILURE, 0);
    /* A sanitizer reports by the exit status. */
    *status = ending ? ending : outcome->status;
    bool has_ended = outcome->has_ended;
    munmap(outcome, sizeof *outcome);
    return has_ended ? NULL : describe_death(ending);
}
