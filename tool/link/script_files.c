#include "tool/link/script_files.h"

#include "tool/compiler/linker_flags.h"
#include "tool/object/archive.h"
#include "tool/system/files.h"

#include <errno.h>
#include <string.h>

bool is_text_file(const char *path)
{
    char start[256];
    size_t size = file_read_start(path, start, sizeof start);
    return size && !memchr(start, '\0', size) && !is_archive((Bytes){start, size});
}

/* Linkers differ in where they look first, so each file of that name counts. */
static const char *read_named(Script *script, const char *name, const char *beside, bool is_needed)
{
    Arena *arena = &script->arena;
    if (starts_with(name, "-l") && name[2] != ':') {
        const char *cause = read_named(script, arena_printf(arena, "lib%s.a", name + 2), "", false);
        return cause ? cause
                     : read_named(script, arena_printf(arena, "lib%s.so", name + 2), "", false);
    }
    name += starts_with(name, "-l:") ? strlen("-l:") : 0;
    const char *cause = NULL;
    bool is_found = false;
    for (size_t i = 0; i < script->folders.count + 2 && !cause; i++) {
        const char *path = path_join(arena,
                                     i > 1 ? script->folders.items[i - 2]
                                     : i   ? beside
                                           : "",
                                     name);
        is_found |= file_identity(path) != 0;
        cause = read_script_if_new(script, path);
    }
    if (!cause && is_needed && !is_found)
        return arena_printf(arena, "the linker script %s is not a file that can be found", name);
    return cause;
}

const char *read_script_if_new(Script *script, const char *path)
{
    if (!is_text_file(path))
        return NULL;
    const char *resolved = path_resolve(&script->arena, path);
    EACH(known, script->files)
        if (strcmp(path_resolve(&script->arena, *known), resolved) == 0)
            return NULL;
    PUSH(script->files, arena_string(&script->arena, path));
    Text text = {0};
    const char *cause = file_read(path, &text)
                            ? NULL
                            : arena_printf(&script->arena, "%s: %s", path, strerror(errno));
    size_t included = script->included.count, input = script->inputs.count;
    script_parse(script, text_string(&text));
    RELEASE(text);
    const char *folder = path_folder(&script->arena, path);
    for (size_t end = script->included.count; included < end && !cause; included++)
        cause = read_named(script, script->included.items[included], folder, !script->may_be_data);
    for (size_t end = script->inputs.count; input < end && !cause; input++)
        cause = read_named(script, script->inputs.items[input], folder, false);
    return cause;
}

static bool sets_address(const char *word)
{
    return is_linker_option(word, "Ttext Tdata Tbss Ttext-segment Trodata-segment Tldata-segment");
}

/* Their values may be text files, but are no scripts. */
static bool takes_other_file(const char *word)
{
    return !strchr(word, '=') &&
           is_linker_option(word, "o output Ma|p dependency-f|ile out-i|mplib plugin plugin-opt "
                                  "version-s|cript dynamic-list retain-s|ymbols-file "
                                  "symbol-ordering-file why-extract");
}

const char *read_scripts(Script *script, const Words *words)
{
    if (has_linker_option(words, "c mri|-script"))
        return "an MRI script cannot be read";
    Words names = {0};
    script->may_be_data = has_linker_option(words, "b form|at");
    find_linker_values(words, "L library-p|ath", &script->folders);
    find_linker_values(words, "T sc|ript dT default-sc|ript", &names);
    EACH(word, *words) {
        if (starts_with(*word, "-L") && (*word)[2])
            PUSH(script->folders, *word + 2);
        if (starts_with(*word, "-T") && !is_linker_option(*word, "T") && !sets_address(*word))
            PUSH(names, *word + 2);
    }
    const char *cause = NULL;
    for (size_t i = 0; i < names.count && !cause; i++)
        cause = read_named(script, names.items[i], "", true);
    /* The first word is the linker itself, or a wrapper. */
    for (size_t i = 1; i < words->count && !cause; i++) {
        const char *word = words->items[i];
        if (takes_other_file(word))
            i++;
        else if (starts_with(word, "-l"))
            cause = read_named(script, word, "", false);
        else if (*word != '-')
            cause = read_script_if_new(script, word);
    }
    RELEASE(names);
    return cause;
}
