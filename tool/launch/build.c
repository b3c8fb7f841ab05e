#include "tool/launch/build.h"

#include "tool/cli/messages.h"
#include "tool/compiler/names.h"
#include "tool/launch/masquerade.h"
#include "tool/link/journal.h"
#include "tool/system/cache.h"
#include "tool/system/cleanup.h"
#include "tool/system/files.h"
#include "tool/system/process.h"
#include "tool/system/scratch.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* As "arm-none-eabi-" for arm-none-eabi-gcc-12, and "" for gcc. */
static const char *target_prefix(const char *name, Arena *arena)
{
    name = path_base_name(name);
    const char *last = name;
    for (const char *at = name; (at = strchr(at, '-')); at++)
        last = at[1] >= '0' && at[1] <= '9' ? last : at + 1;
    return cp_arena_copy(arena, name, (size_t)(last - name));
}

/* `only` is a compiler whose toolchain alone is wanted, or NULL. */
static void list_tools(Words *names, const char *only, Arena *arena)
{
    Words folders = {0};
    list_search_path(&folders, arena);
    EACH(folder, folders) {
        DIR *listing = opendir(*folder);
        for (struct dirent *entry; listing && (entry = readdir(listing));) {
            const char *name = entry->d_name;
            if (is_toolchain_name(name) && !is_constpack(path_join(arena, *folder, name)) &&
                file_identity(path_join(arena, *folder, name)) &&
                (!only || strcmp(target_prefix(name, arena), target_prefix(only, arena)) == 0))
                PUSH(*names, arena_string(arena, name));
        }
        if (listing)
            closedir(listing);
    }
    RELEASE(folders);
}

static bool make_links(const char *folder, const Words *names, const char *self, Arena *arena)
{
    bool is_made = folders_make(folder);
    EACH(name, *names)
        is_made =
            is_made && (symlink(self, path_join(arena, folder, *name)) == 0 || errno == EEXIST);
    return is_made;
}

/* CMake and Meson remember where they found the compiler, so the folder lasts if it can. */
static const char *wrap_tools(const char *only, Arena *arena)
{
    const char *self = path_resolve(arena, "/proc/self/exe"), *cache = cache_folder(arena);
    if (!self)
        return NULL;
    Words names = {0};
    list_tools(&names, only, arena);
    const char *purpose =
        arena_printf(arena, "%s %s", self, only ? target_prefix(only, arena) : "*");
    const char *name =
        arena_printf(arena, "wrappers-%08x", (unsigned)hash_bytes(0, purpose, strlen(purpose)));
    const char *folder = cache ? path_absolute(arena, path_join(arena, cache, name)) : NULL;
    if (!folder || strchr(folder, ':') || !make_links(folder, &names, self, arena)) {
        folder = path_join(arena, scratch_folder(), name);
        folder = make_links(folder, &names, self, arena) ? folder : NULL;
    }
    RELEASE(names);
    return folder;
}

static void add_quoted(Text *text, const char *word)
{
    text_add(text, " '");
    for (const char *at = word; *at; at++)
        text_printf(text, *at == '\'' ? "%c\\''" : "%c", *at);
    text_add(text, "'");
}

/* The steps of a build run in many folders, so files are named from the root. */
static void pass_options(Options *options)
{
    Text passed = {0};
    text_add(&passed, getenv(OPTIONS_VARIABLE) ? getenv(OPTIONS_VARIABLE) : "");
    EACH(word, options->option_words)
        add_quoted(&passed, *word);
    const char *const files[][2] = {{"--report", options->report_file},
                                    {"--log", options->log_file},
                                    {"--profile", options->pack.profile_path},
                                    {"--keep-sources", options->pack.review_folder}};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (files[i][1])
            add_quoted(&passed,
                       arena_printf(&options->arena, "%s=%s", files[i][0],
                                    path_join(&options->arena, current_folder(&options->arena),
                                              files[i][1])));
    setenv(OPTIONS_VARIABLE, text_string(&passed), true);
    RELEASE(passed);
}

static void show_journal(const char *path, bool has_failed, Arena *arena)
{
    Journal journal;
    Text text = {0};
    journal_read(&journal, path, arena);
    EACH(image, journal.images)
        text_printf(&text, "constpack: %s", *image);
    descriptor_write(STDERR_FILENO, text.items, text.count);
    if (!journal.compiles && !journal.images.count)
        show_note("the build compiled no C through constpack. If it had nothing to do, clean it "
                  "first. If it names "
                  "its compiler by a full path, configure it under `constpack build` too");
    else if (!journal.images.count && !has_failed)
        show_note(
            "the build compiled C, but no link went through constpack. If it names its linker by a "
            "full path, put `constpack launch --at-link` before that");
    RELEASE(text);
    RELEASE(journal.images);
}

int build_command(Options *options)
{
    Arena *arena = &options->arena;
    const char *journal = scratch_folder() ? path_join(arena, scratch_folder(), "journal") : NULL;
    const char *wrappers =
        journal && file_write(journal, "", 0) ? wrap_tools(options->compiler, arena) : NULL;
    if (!wrappers) {
        show_error("cannot make a folder of wrappers: %s", strerror(errno));
        return STATUS_FAILED;
    }
    setenv(
        "PATH",
        arena_printf(arena, "%s:%s", wrappers, getenv("PATH") ? getenv("PATH") : "/usr/bin:/bin"),
        true);
    setenv(JOURNAL_VARIABLE, journal, true);
    pass_options(options);
    int status = process_run(&options->compiler_words);
    if (status < 0) {
        show_error("cannot run '%s': %s", options->compiler_words.items[0], strerror(errno));
        return STATUS_FAILED;
    }
    if (WIFSIGNALED(status))
        die_by_signal(WTERMSIG(status));
    if (options->style.verbosity >= 0)
        show_journal(journal, status != 0, arena);
    return WEXITSTATUS(status);
}
