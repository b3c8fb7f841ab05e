#include "tool/link/naming.h"

#include "tool/compiler/linker_flags.h"
#include "tool/system/files.h"

#include <string.h>

const char *library_folder(const LinkWords *words, size_t position)
{
    const char *word = words->items[position].text;
    const char *before = position ? words->items[position - 1].text : "";
    if (is_linker_option(before, "L library-p|ath") && !strchr(before, '='))
        return word;
    if (is_linker_option(word, "library-p|ath") && strchr(word, '='))
        return strchr(word, '=') + 1;
    return starts_with(word, "-L") && word[2] ? word + 2 : NULL;
}

static bool is_library(const char *word, const LinkFile *file, Arena *arena)
{
    const char *name = word[2] == ':' ? word + 3 : arena_printf(arena, "lib%s.a", word + 2);
    return file->is_archive && strcmp(path_base_name(file->path), path_base_name(name)) == 0;
}

static void find_words(LinkInputs *inputs, Origins *origins, const LinkWords *words)
{
    for (uint32_t position = 0; position < words->count; position++) {
        const LinkWord *word = &words->items[position];
        LinkFile *named = word->kind == WORD_INPUT || word->kind == WORD_FOR_LINKER
                              ? file_of_origin(inputs, find_origin(origins, word->text, NULL))
                              : NULL;
        if (named)
            PUSH(named->words, position);
        EACH(file, inputs->files)
            if (word->kind == WORD_LIBRARY && is_library(word->text, file, &inputs->arena))
                PUSH(file->words, position);
    }
}

/* Whether the word that gave the linker this absolute path can be made to lead into the mirror. */
static bool has_word_for(const LinkFile *file, Origins *origins, const LinkWords *words)
{
    EACH(position, file->words)
        if (words->items[*position].kind != WORD_LIBRARY)
            return true;
    for (size_t i = 0; file->is_archive && i < words->count; i++) {
        const char *folder = library_folder(words, i);
        if (folder &&
            find_origin(origins, path_join(&origins->arena, folder, path_base_name(file->path)),
                        NULL) == file->origin)
            return true;
    }
    return false;
}

static void find_thin_members(LinkInputs *inputs, Origins *origins, const LinkFile *archive)
{
    EACH(member, archive->archive.members) {
        const char *path = member_path(archive, member, &inputs->arena);
        LinkFile *file = file_of_origin(inputs, find_origin(origins, path, NULL));
        if (!file)
            continue;
        file->is_fixed |= archive->is_fixed;
        file->thin_archive = file->thin_archive ? file->thin_archive : archive->path;
    }
}

void find_names(LinkInputs *inputs, const InputSources *sources)
{
    Origins *origins = &sources->bench->origins;
    const LinkWords *words = &sources->bench->command->words;
    find_words(inputs, origins, words);
    EACH(file, inputs->files) {
        const char *mirrored =
            arena_printf(&inputs->arena, "%s%s", mirror_root(&inputs->arena), file->path);
        if (*file->path == '/')
            file->is_fixed = !script_treats_alike(sources->script, file->path, mirrored) ||
                             (file->is_archive && !has_word_for(file, origins, words));
    }
    EACH(file, inputs->files)
        if (file->archive.is_thin)
            find_thin_members(inputs, origins, file);
    EACH(file, inputs->files)
        if (*file->path == '/' && !file->is_archive && !file->thin_archive)
            file->is_fixed |= !has_word_for(file, origins, words);
}
