#include "tool/compiler/prefix_map.h"

#include "tool/compiler/flags.h"

#include <string.h>

static bool is_map_flag(const char *flag)
{
    return is_listed("-ffile-prefix-map -fdebug-prefix-map -fmacro-prefix-map", flag,
                     strcspn(flag, "="));
}

PrefixMap find_prefix_map(const Compilation *compilation, Arena *arena)
{
    assert(*compilation->directory == '/');
    const char *folder = arena_printf(arena, "%s/", compilation->directory);
    PrefixMap map = {0};
    EACH(flag, compilation->flags) {
        const char *old = strchr(*flag, '='), *new = old ? strchr(++old, '=') : NULL;
        /* Line markers would spell such characters otherwise. */
        if (new && *old == '/' && is_map_flag(*flag) && !starts_with(*flag, "-fmacro") &&
            !strpbrk(old, "\"\\") && strncmp(folder, old, (size_t)(new - old)) == 0)
            map = (PrefixMap){cp_arena_copy(arena, old, (size_t)(new - old)), new + 1};
    }
    return map;
}

const char *map_path(PrefixMap map, const char *path, Arena *arena)
{
    return map.old && starts_with(path, map.old)
               ? arena_printf(arena, "%s%s", map.new, path + strlen(map.old))
               : path;
}

void map_line_markers(PrefixMap map, Text *code, Arena *arena)
{
    if (!map.old)
        return;
    Text mapped = {0};
    for (const char *at = text_string(code), *end = at + code->count; at < end;) {
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        size_t size = line_end ? (size_t)(line_end - at) + 1 : (size_t)(end - at);
        const char *quote = starts_with(at, "# ") ? memchr(at, '"', size) : NULL;
        size_t kept = quote ? (size_t)(quote - at) + 1 : size;
        text_append(&mapped, at, kept);
        if (quote)
            text_add(&mapped, map_path(map, cp_arena_copy(arena, at + kept, size - kept), arena));
        at += size;
    }
    RELEASE(*code);
    *code = mapped;
}

Compilation map_compilation(PrefixMap map, const Compilation *compilation, Arena *arena)
{
    Compilation mapped = *compilation;
    mapped.flags = (Words){0};
    mapped.source = map_path(map, compilation->source, arena);
    mapped.directory = map_path(map,
                                arena_printf(arena, "%s%s", compilation->directory,
                                             map.old && ends_with(map.old, "/") ? "/" : ""),
                                arena);
    bool names_headers = false;
    EACH(flag, compilation->flags) {
        const char *path = strchr(*flag, '/');
        bool is_value = **flag != '-';
        if (!is_value)
            names_headers =
                flag_describe(*flag).role == FLAG_PREPROCESSES || starts_with(*flag, "-I");
        if (map.old && path && is_map_flag(*flag) &&
            starts_with(path, arena_printf(arena, "%s=", map.old)))
            continue;
        PUSH(mapped.flags, path && names_headers
                               ? arena_printf(arena, "%.*s%s", (int)(path - *flag), *flag,
                                              map_path(map, path, arena))
                               : *flag);
    }
    return mapped;
}
