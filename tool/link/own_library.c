#include "tool/link/own_library.h"

#include "tool/summary/runs.h"
#include "tool/system/files.h"

#include <string.h>

/* A vendor's archive may lie outside the project too, so only the name tells them apart. */
static bool is_c_library(const LinkFile *file, const char *project)
{
    const char *name = path_base_name(file->path);
    return file->is_archive && *file->path == '/' && !starts_with(file->path, project) &&
           is_listed("libc.a libg.a libc_nano.a libg_nano.a libc_s.a libg_s.a", name, strlen(name));
}

void keep_calls_of_own_library(Unit *units, size_t count, const Survey *survey)
{
    Arena arena = {0};
    NameMap own = {0};
    const char *project = path_join(&arena, current_folder(&arena), "");
    EACH(object, survey->inputs.objects) {
        if (!is_outside(object) || object->object.is_shared ||
            is_c_library(&survey->inputs.files.items[object->file], project))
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
