#include "tool/launch/masquerade.h"

#include "tool/system/files.h"
#include "tool/system/process.h"

#include <string.h>

bool is_constpack(const char *path)
{
    Arena arena = {0};
    const char *resolved = path_resolve(&arena, path);
    bool is_ours = resolved && (strcmp(path_base_name(resolved), "constpack") == 0 ||
                                file_identity(resolved) == file_identity("/proc/self/exe"));
    cp_arena_free(&arena);
    return is_ours;
}

bool unmask(const char *name)
{
    Arena arena = {0};
    Words folders = {0};
    Text kept = {0};
    list_search_path(&folders, &arena);
    EACH(folder, folders)
        if (!is_constpack(path_join(&arena, *folder, name)))
            text_printf(&kept, "%s%s", kept.count ? ":" : "", *folder);
    setenv("PATH", text_string(&kept), true);
    bool is_found = find_program(name, NULL, &arena) != NULL;
    RELEASE(kept);
    RELEASE(folders);
    cp_arena_free(&arena);
    return is_found;
}
