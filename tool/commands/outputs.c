#include "tool/commands/outputs.h"

#include "tool/cli/messages.h"
#include "tool/compiler/words.h"
#include "tool/system/files.h"
#include "tool/system/output.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool outputs_choose(const Inputs *inputs, const char *folder, Arena *arena, Words *outputs)
{
    Words landings = {0};
    for (size_t i = 0; i < inputs->count; i++) {
        PUSH(*outputs, path_join(arena, folder, mirrored_path(inputs->items[i].path, arena)));
        PUSH(landings, path_foresee(arena, LAST(*outputs)));
    }
    words_sort(&landings);
    bool are_distinct = true;
    for (size_t i = 1; i < landings.count && are_distinct; i++)
        if (strcmp(landings.items[i - 1], landings.items[i]) == 0)
            are_distinct = show_error("two inputs would both be written to %s", landings.items[i]);
    RELEASE(landings);
    return are_distinct;
}

bool output_is_possible(const char *path, const char *coming_folder)
{
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return !S_ISDIR(status.st_mode) || show_error("cannot write %s: it is a folder", path);
    Arena arena = {0};
    const char *folder = path_join(&arena, path_folder(&arena, path_foresee(&arena, path)), "");
    bool is_coming =
        coming_folder &&
        starts_with(path_join(&arena, path_foresee(&arena, coming_folder), ""), folder);
    bool is_possible = access(folder, W_OK) == 0 || (errno == ENOENT && is_coming) ||
                       show_error("cannot write %s: %s", path, strerror(errno));
    cp_arena_free(&arena);
    return is_possible;
}

typedef struct {
    dev_t device;
    ino_t inode;
    const char *path;
} FileIdentity;

static int by_identity(const void *left, const void *right)
{
    const FileIdentity *a = left, *b = right;
    return a->device != b->device ? ORDER(a->device, b->device) : ORDER(a->inode, b->inode);
}

static bool identify(const char *path, FileIdentity *identity)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    *identity = (FileIdentity){status.st_dev, status.st_ino, path};
    return true;
}

bool outputs_are_harmless(const Words *outputs, const Words *inputs)
{
    VECTOR(FileIdentity) known = {0};
    FileIdentity identity;
    for (size_t i = 0; i < inputs->count; i++)
        if (identify(inputs->items[i], &identity))
            PUSH(known, identity);
    SORT(known, by_identity);
    Arena arena = {0};
    const FileIdentity *victim = NULL;
    for (size_t i = 0; i < outputs->count && known.count && !victim; i++) {
        if (identify(path_foresee(&arena, outputs->items[i]), &identity))
            victim = bsearch(&identity, known.items, known.count, sizeof identity, by_identity);
        if (victim)
            show_error("writing %s would overwrite the input %s", outputs->items[i], victim->path);
    }
    cp_arena_free(&arena);
    RELEASE(known);
    return !victim;
}

static void add_make_word(Text *rule, const char *path)
{
    for (const char *at = path; *at; at++) {
        if (strchr(" \t#:$", *at))
            text_add(rule, *at == '$' ? "$" : "\\");
        text_append(rule, at, 1);
    }
}

void dependency_rule_render(const char *target, const Words *files_read, Text *rule)
{
    add_make_word(rule, target);
    text_add(rule, ":");
    for (size_t i = 0; i < files_read->count; i++) {
        text_add(rule, " \\\n  ");
        add_make_word(rule, files_read->items[i]);
    }
    text_add(rule, "\n");
    for (size_t i = 0; i < files_read->count; i++) {
        add_make_word(rule, files_read->items[i]);
        text_add(rule, ":\n");
    }
}

static bool shows_colour(int descriptor)
{
    const char *terminal = getenv("TERM"), *refusal = getenv("NO_COLOR");
    return isatty(descriptor) && terminal && strcmp(terminal, "dumb") != 0 &&
           !(refusal && *refusal);
}

bool report_deliver(const Report *report, const Options *options, int descriptor)
{
    const char *file = options->report_file;
    ReportStyle style = options->style;
    style.colour = !file && shows_colour(descriptor);
    Text text = {0};
    report_render(report, &style, &text);
    bool delivered = file ? file_replace(file, text.items, text.count)
                          : descriptor_write(descriptor, text.items, text.count);
    if (!delivered)
        show_error("cannot write %s: %s", file ? file : "the report", strerror(errno));
    RELEASE(text);
    return delivered;
}
