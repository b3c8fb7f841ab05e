#include "tool/system/files.h"
#include "tool/system/output.h"
#include "tool/system/process.h"
#include "tool/system/scratch.h"
#include "tool/system/workers.h"

#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <unistd.h>

#include <cmocka.h>

static Arena arena;

static int release(void **state)
{
    (void)state;
    cp_arena_free(&arena);
    return 0;
}

static void paths_are_taken_apart_and_joined(void **state)
{
    (void)state;
    assert_string_equal(path_folder(&arena, "a.c"), "");
    assert_string_equal(path_folder(&arena, "/a.c"), "/");
    assert_string_equal(path_join(&arena, "/", "a.c"), "/a.c");
    assert_string_equal(path_join(&arena, "src", "/a.c"), "/a.c");
    assert_string_equal(path_absolute(&arena, "/a//./b/../../../c/..d"), "/c/..d");
    assert_string_equal(path_relative(&arena, "/a/lib", "/a/library/x.c"), "../library/x.c");
    assert_string_equal(path_relative(&arena, "/", "/x.c"), "x.c");
    assert_string_equal(path_relative(&arena, "/a", "/a"), ".");
}

static void a_process_may_fill_both_streams(void **state)
{
    (void)state;
    const char *words[] = {"sh", "-c",
                           "head -c 200000 /dev/zero >&2; cat; echo $WORD $PWD; exit 3"};
    ProcessResult result;
    assert_false(process_capture(&(Words){words, COUNT_OF(words), 0}, "/",
                                 (const char *[]){"WORD=set", NULL}, &result));
    assert_int_equal(result.status, 3);
    assert_int_equal(result.err.count, 200000);
    assert_string_equal(text_string(&result.out), "set /\n");
    process_result_free(&result);

    words[0] = "/no/such/program";
    assert_false(process_capture(&(Words){words, 1, 0}, NULL, NULL, &result));
    assert_int_equal(result.start_error, ENOENT);
}

enum { TASK_LONG_REPLY, TASK_CRASH, TASK_ENDLESS, TASK_EXIT, TASK_SILENT, TASK_COUNT };

static void work(void *context, size_t task, Text *reply)
{
    (void)context;
    if (task == TASK_LONG_REPLY)
        text_printf(reply, "%300000d", 1);
    if (task == TASK_CRASH)
        raise(SIGKILL);
    if (task == TASK_EXIT)
        _exit(7);
    for (volatile bool is_endless = task == TASK_ENDLESS; is_endless;)
        continue;
}

static void collect(void *context, size_t task, const Text *reply, const char *cause)
{
    const char **outcomes = context;
    outcomes[task] =
        reply ? arena_printf(&arena, "%zu", reply->count) : arena_string(&arena, cause);
}

static void a_failing_worker_costs_only_its_task(void **state)
{
    (void)state;
    const char *outcomes[TASK_COUNT] = {0};
    workers_run(&(Workers){.count = TASK_COUNT,
                           .jobs = 2,
                           .context = (void *)outcomes,
                           .work = work,
                           .collect = collect,
                           .cpu_seconds = 1});
    assert_string_equal(outcomes[TASK_LONG_REPLY], "300000");
    assert_string_equal(outcomes[TASK_CRASH], "crashed (Killed)");
    assert_string_equal(outcomes[TASK_ENDLESS], "ran out of time");
    assert_string_equal(outcomes[TASK_EXIT], "ended with status 7");
    assert_string_equal(outcomes[TASK_SILENT], "0");
    assert_int_equal(access(scratch_folder(), F_OK), 0);
}

static void replacing_follows_a_link_and_scratch_removal_does_not(void **state)
{
    (void)state;
    const char *folder = arena_string(&arena, scratch_folder());
    const char *outside = arena_printf(&arena, "%s.outside", folder);
    const char *link = path_join(&arena, folder, "link");
    assert_true(file_write(outside, "old", 3));
    assert_int_equal(symlink(outside, link), 0);
    assert_true(file_replace(link, "new", 3));
    scratch_remove();
    assert_int_not_equal(access(folder, F_OK), 0);
    Text contents = {0};
    assert_true(file_read(outside, &contents));
    unlink(outside);
    assert_string_equal(text_finish(&contents, &arena), "new");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_are_taken_apart_and_joined),
        cmocka_unit_test(a_process_may_fill_both_streams),
        cmocka_unit_test(a_failing_worker_costs_only_its_task),
        cmocka_unit_test(replacing_follows_a_link_and_scratch_removal_does_not),
    };
    return cmocka_run_group_tests(tests, NULL, release);
}
