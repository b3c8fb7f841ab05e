#include "tool/link/own_library.h"

#include "tool/summary/runs.h"
#include "tool/system/files.h"

#include <string.h>

/* The C library is an archive that lies elsewhere. */
static bool is_of_project(const LinkFile *file, const char *project)
{
    return !file->is_archive || *file->path != '/' || starts_with(file->path, project);
}

void keep_calls_of_own_library(Unit *units, size_t count, const Survey *survey)
{
    Arena arena = {0};
    NameMap own = {0};
    const char *project = path_join(&arena, current_folder(&arena), "");
    EACH(object, survey->inputs.objects) {
        if (!is_outside(object) || object->object.is_shared ||
            !is_of_project(&survey->inputs.files.items[object->file], project))
            continue;
        EACH(symbol, object->object.symbols)
            if (symbol->is_global && !symbol->is_undefined)
                *name_map_at(&own, symbol->name, strlen(symbol->name)) = 1;
    }
    for (Unit *unit = units; unit < units + count; unit++) {
        Summary *summary = &unit->summary;
        EACH(use, summary->uses) {
            const char *name = function_of_runs(summary, use);
            if (name && name_map_get(&own, name, strlen(name)))
                use->runs = (Slice){0};
        }
    }
    name_map_free(&own);
    cp_arena_free(&arena);
}
