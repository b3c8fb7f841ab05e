#include "tool/link/handover.h"

#include "tool/compiler/linker_flags.h"
#include "tool/link/substitution.h"
#include "tool/system/files.h"
#include "tool/system/output.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* GNU ld takes a folder for the map, or a % for the name of the output. */
static const char *path_of_map(const char *value, const char *output, Arena *arena)
{
    const char *percent = strchr(value, '%');
    if (percent)
        return arena_printf(arena, "%.*s%s%s", (int)(percent - value), value, output,
                            percent[1] ? percent + 1 : ".map");
    return file_identity(value) ? value
                                : arena_printf(arena, "%s/%s.map", value, path_base_name(output));
}

static bool restore_names_in(const Bench *bench, const char *path)
{
    Text text = {0};
    bool is_done = true;
    if (file_identity(path) && file_read(path, &text)) {
        restore_names(bench, &text);
        is_done = file_replace(path, text.items, text.count);
    }
    RELEASE(text);
    return is_done;
}

/* Gives the path that could not be written. */
static const char *hand_over_side_files(Survey *survey, const char *image)
{
    Bench *bench = &survey->bench;
    Words created = {0}, maps = {0}, lists = {0};
    const char *culprit = NULL;
    mirror_list_created(&bench->mirror, &created);
    EACH(path, created) {
        const char *made = mirror_spelling(&bench->mirror, *path);
        if (!culprit && strcmp(made, image) != 0 && !file_install(made, *path))
            culprit = *path;
    }
    find_linker_values(&survey->linker_words, "Ma|p", &maps);
    find_linker_values(&survey->linker_words, "dependency-f|ile why-extract print-archive-stats",
                       &lists);
    EACH(value, maps)
        PUSH(lists, path_of_map(*value, bench->command->output, bench->command->arena));
    EACH(path, lists)
        if (!culprit && !restore_names_in(bench, *path))
            culprit = *path;
    int cause = errno;
    RELEASE(created);
    RELEASE(maps);
    RELEASE(lists);
    errno = cause;
    return culprit;
}

const char *hand_over(Survey *survey, Relink *packed)
{
    assert(packed->outcome != RELINK_NO_GAIN);
    const LinkCommand *command = survey->bench.command;
    const char *culprit = hand_over_side_files(survey, packed->last.path);
    if (!culprit && packed->outcome == RELINK_OVERFLOWS)
        unlink(command->output);
    else if (!culprit && !file_install(packed->last.path, command->output))
        culprit = command->output;
    if (culprit)
        return arena_printf(command->arena, "cannot write %s: %s", culprit, strerror(errno));
    ProcessResult *said = &packed->last.result;
    restore_names(&survey->bench, &said->out);
    restore_names(&survey->bench, &said->err);
    descriptor_write(STDERR_FILENO, command->diagnostics.items, command->diagnostics.count);
    descriptor_write(STDOUT_FILENO, said->out.items, said->out.count);
    descriptor_write(STDERR_FILENO, said->err.items, said->err.count);
    return NULL;
}
