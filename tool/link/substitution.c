/* A copy's path ends in the original's, so that patterns such as *libfast.a:irq.o still match.
 *
 * The copy of an archive holds just the members that the linker took, and is linked whole. With an
 * index, the linker would take other ones: tables have lost their symbols, and pools have new ones.
 */
#include "tool/link/substitution.h"

#include "tool/system/files.h"
#include "tool/system/scratch.h"

#include <errno.h>
#include <string.h>

static bool is_changed(const LinkFile *file, const char *const *packed)
{
    EACH(number, file->objects)
        if (packed[*number])
            return true;
    return false;
}

static bool write_copy(const char *path, const LinkFile *file, const LinkInputs *inputs,
                       const char *const *packed)
{
    Arena arena = {0};
    ArchiveMembers members = {0};
    Text text = {0};
    bool is_written = true;
    EACH(number, file->objects) {
        const LinkObject *object = &inputs->objects.items[*number];
        Bytes contents = object->contents;
        if (packed[*number]) {
            is_written &= file_read(packed[*number], &text);
            contents.size = text.count;
            contents.bytes = text_finish(&text, &arena);
        }
        PUSH(members, (ArchiveMember){object->member, contents});
    }
    if (file->is_archive)
        archive_write(&text, &members);
    else
        text_append(&text, members.items[0].contents.bytes, members.items[0].contents.size);
    is_written = is_written && folders_make(path_folder(&arena, path)) &&
                 file_write(path, text.items, text.count);
    RELEASE(text);
    RELEASE(members);
    cp_arena_free(&arena);
    return is_written;
}

static void add_archive(LinkWords *words, const char *path)
{
    const char *parts[] = {"--push-state", "--whole-archive", path, "--pop-state"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        PUSH(*words, (LinkWord){WORD_FOR_LINKER, parts[i], NULL});
}

const char *substitute(Substitution *substitution, const LinkCommand *command,
                       const LinkInputs *inputs, const char *const *packed)
{
    *substitution = (Substitution){0};
    Arena *arena = command->arena;
    const LinkFile **files = ARENA_NEW(arena, const LinkFile *, command->words.count);
    const char **copies = ARENA_NEW(arena, const char *, command->words.count);
    EACH(file, inputs->files) {
        if (!is_changed(file, packed))
            continue;
        assert(!file->is_fixed && file->words.count);
        const char *copy =
            arena_printf(arena, "%s/copy%s", scratch_folder(), path_absolute(arena, file->path));
        const char *source = command->words.items[file->words.items[0]].spelled;
        if (!write_copy(copy, file, inputs, packed))
            return arena_printf(arena, "cannot write %s: %s", copy, strerror(errno));
        PUSH(substitution->renamings, (Renaming){copy, source ? source : file->path});
        EACH(position, file->words) {
            files[*position] = file;
            copies[*position] = copy;
        }
    }
    for (size_t position = 0; position < command->words.count; position++) {
        LinkWord word = command->words.items[position];
        const LinkFile *file = files[position];
        if (word.spelled)
            PUSH(substitution->renamings, (Renaming){word.text, word.spelled});
        word.text = file ? copies[position] : word.text;
        if (!file || !file->is_archive)
            PUSH(substitution->words, word);
        else if (position == file->words.items[0])
            add_archive(&substitution->words, word.text);
    }
    return NULL;
}

void restore_names(const Substitution *substitution, Text *text)
{
    const char *scratch = scratch_folder(), *at = text_string(text), *end = at + text->count;
    Text restored = {0};
    for (const char *found; (found = memmem(at, (size_t)(end - at), scratch, strlen(scratch)));) {
        Renaming best = {scratch, scratch};
        EACH(renaming, substitution->renamings)
            if (starts_with(found, renaming->copy) && strlen(renaming->copy) > strlen(best.copy))
                best = *renaming;
        text_append(&restored, at, (size_t)(found - at));
        text_add(&restored, best.original);
        at = found + strlen(best.copy);
    }
    text_append(&restored, at, (size_t)(end - at));
    RELEASE(*text);
    *text = restored;
}

void substitution_free(Substitution *substitution)
{
    RELEASE(substitution->words);
    RELEASE(substitution->renamings);
}
