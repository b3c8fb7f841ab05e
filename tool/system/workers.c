#include "tool/system/workers.h"

#include "tool/system/cleanup.h"
#include "tool/system/files.h"
#include "tool/system/heap.h"
#include "tool/system/process.h"
#include "tool/system/scratch.h"

#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* The cap is on processor time, so that a busy machine gives the same result. The clock only
 * ends a worker that waits for ever. */
enum { CLOCK_SECONDS_PER_CPU_SECOND = 10 };

typedef struct {
    pid_t child;
    size_t task;
    Text reply;
} Running;

typedef struct {
    const Workers *workers;
    Running running[MAX_JOBS];
    struct pollfd replies[MAX_JOBS];
    size_t running_count, finished;
} Crew;

static void lower_limit(int resource, rlim_t cap)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && cap < limit.rlim_cur) {
        limit.rlim_cur = cap;
        setrlimit(resource, &limit);
    }
}

static void apply_caps(const Workers *workers)
{
    unsigned seconds = workers->cpu_seconds ? workers->cpu_seconds : WORKER_CPU_SECONDS;
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_CPU, seconds);
    alarm(seconds * CLOCK_SECONDS_PER_CPU_SECOND);
#ifndef CONSTPACK_SANITIZE /* ASan's shadow memory is beyond any cap. */
    rlim_t megabytes =
        workers->memory_megabytes ? workers->memory_megabytes : WORKER_MEMORY_MEGABYTES;
    lower_limit(RLIMIT_DATA, megabytes << 20);
#endif
}

static _Noreturn void work_and_exit(const Workers *workers, size_t task, int descriptor)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    apply_caps(workers);
    Text reply = {0};
    workers->work(workers->context, task, &reply);
    _exit(descriptor_write(descriptor, reply.items, reply.count) ? 0 : 1);
}

static void show_progress(const Crew *crew)
{
    const Workers *workers = crew->workers;
    if (!workers->progress || !isatty(STDERR_FILENO))
        return;
    fputs("\r\033[K", stderr);
    if (crew->finished < workers->count)
        fprintf(stderr, "%s %zu/%zu", workers->progress, crew->finished, workers->count);
}

static void collect(Crew *crew, size_t task, const Text *reply, const char *cause)
{
    crew->workers->collect(crew->workers->context, task, reply, cause);
    crew->finished++;
    show_progress(crew);
}

static bool start(Crew *crew, size_t task)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    fflush(NULL);
    sigset_t signals;
    signals_hold(&signals);
    pid_t child = fork();
    if (child == 0)
        cleanup_disown();
    else if (child > 0)
        cleanup_add_child(child);
    signals_release(&signals);
    if (child == 0) {
        close(ends[0]);
        start_heap_in_huge_pages();
        work_and_exit(crew->workers, task, ends[1]);
    }
    close(ends[1]);
    if (child < 0) {
        close(ends[0]);
        return false;
    }
    crew->running[crew->running_count] = (Running){.child = child, .task = task};
    crew->replies[crew->running_count++] = (struct pollfd){.fd = ends[0], .events = POLLIN};
    return true;
}

static void describe_death(int status, Text *cause)
{
    if (!WIFSIGNALED(status))
        text_printf(cause, "ended with status %d", WEXITSTATUS(status));
    else if (WTERMSIG(status) == SIGXCPU || WTERMSIG(status) == SIGALRM)
        text_add(cause, "ran out of time");
    else
        text_printf(cause, "crashed (%s)", strsignal(WTERMSIG(status)));
}

static void finish(Crew *crew, size_t slot)
{
    Running done = crew->running[slot];
    close(crew->replies[slot].fd);
    crew->running_count--;
    crew->running[slot] = crew->running[crew->running_count];
    crew->replies[slot] = crew->replies[crew->running_count];

    int status = process_wait(done.child);
    Text cause = {0};
    if (status)
        describe_death(status, &cause);
    collect(crew, done.task, status ? NULL : &done.reply, cause.items);
    RELEASE(cause);
    RELEASE(done.reply);
}

static void read_replies(Crew *crew)
{
    if (poll(crew->replies, crew->running_count, -1) <= 0)
        return;
    for (size_t slot = crew->running_count; slot-- > 0;) {
        if (crew->replies[slot].revents &&
            descriptor_read(crew->replies[slot].fd, &crew->running[slot].reply) <= 0)
            finish(crew, slot);
    }
}

void workers_run(const Workers *workers)
{
    scratch_folder(); /* Made here, it is shared and outlives the children. */
    Crew crew = {.workers = workers};
    size_t jobs = LESSER(GREATER(workers->jobs, 1), (unsigned)MAX_JOBS);
    show_progress(&crew);
    for (size_t next = 0; crew.finished < workers->count;) {
        if (next < workers->count && crew.running_count < jobs && start(&crew, next))
            next++;
        else if (crew.running_count)
            read_replies(&crew);
        else
            collect(&crew, next++, NULL, "could not be started");
    }
}

unsigned processor_count(void)
{
    cpu_set_t usable;
    return sched_getaffinity(0, sizeof usable, &usable) == 0 ? (unsigned)CPU_COUNT(&usable) : 1;
}
