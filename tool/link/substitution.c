#include "tool/link/substitution.h"

#include "tool/link/naming.h"
#include "tool/system/files.h"

#include <errno.h>
#include <string.h>

typedef struct {
    Bench *bench;
    const LinkInputs *inputs;
    const Substitute *substitutes;
    ArchiveForm form;
    Arena *arena;
} Substitution;

/* By member: the number of the object that the linker took for it, plus 1. */
static uint32_t *find_member_objects(const Substitution *substitution, const LinkFile *file)
{
    const LinkInputs *inputs = substitution->inputs;
    uint32_t *numbers = ARENA_NEW(substitution->arena, uint32_t, file->archive.members.count);
    EACH(number, file->objects)
        numbers[inputs->objects.items[*number].member] = *number + 1;
    for (size_t i = 0; file->archive.is_thin && i < file->archive.members.count; i++) {
        const char *path = member_path(file, &file->archive.members.items[i], substitution->arena);
        const LinkObject *object =
            object_of_origin(inputs, find_origin(&substitution->bench->origins, path, NULL));
        numbers[i] = object ? (uint32_t)(object - inputs->objects.items) + 1 : 0;
    }
    return numbers;
}

static const Substitute *substitute_for(const Substitution *substitution, uint32_t number)
{
    const Substitute *found = number ? &substitution->substitutes[number - 1] : NULL;
    return found && found->contents.bytes ? found : NULL;
}

static void add_member(const Substitution *substitution, const LinkFile *file, size_t position,
                       uint32_t object, Archive *copy)
{
    ArchiveMember member = file->archive.members.items[position];
    const Substitute *found = substitute_for(substitution, object);
    Mirror *mirror = &substitution->bench->mirror;
    member.contents = found ? found->contents : member.contents;
    if (found && copy->is_thin &&
        mirror_route(mirror, member_path(file, &member, substitution->arena)))
        member.name = mirror_spelling(mirror, member.name);
    PUSH(copy->members, member);
}

static void copy_in_place(const Substitution *substitution, const LinkFile *file,
                          const uint32_t *objects, Archive *copy)
{
    bool *is_indexed = ARENA_NEW(substitution->arena, bool, file->archive.members.count);
    for (size_t i = 0; i < file->archive.members.count; i++)
        add_member(substitution, file, i, objects[i], copy);
    EACH(symbol, file->archive.symbols) {
        const Substitute *found = substitute_for(substitution, objects[symbol->member]);
        PUSH(copy->symbols, *symbol);
        for (size_t i = 0; found && !is_indexed[symbol->member] && i < found->new_symbols.count;
             i++)
            PUSH(copy->symbols, (ArchiveSymbol){found->new_symbols.items[i], symbol->member});
        is_indexed[symbol->member] = true;
    }
}

/* Objects are numbered in the order in which the linker took them. */
static void copy_taken(const Substitution *substitution, const LinkFile *file,
                       const uint32_t *objects, Archive *copy)
{
    Numbers taken = {0};
    for (size_t i = 0; i < file->archive.members.count; i++)
        if (objects[i])
            PUSH(taken, objects[i]);
    sort_distinct(&taken);
    EACH(object, taken) {
        size_t position = 0;
        while (objects[position] != *object)
            position++;
        add_member(substitution, file, position, *object, copy);
    }
    RELEASE(taken);
}

/* False with errno set on failure. */
static bool put_archive(const Substitution *substitution, const LinkFile *file, bool *is_whole)
{
    const uint32_t *objects = find_member_objects(substitution, file);
    bool is_changed = false;
    for (size_t i = 0; i < file->archive.members.count; i++) {
        if (!substitute_for(substitution, objects[i]))
            continue;
        is_changed = true;
        *is_whole |= substitution->form == ARCHIVES_WHOLE && file->words.count &&
                     substitution->inputs->objects.items[objects[i] - 1].object.holds_lto;
    }
    if (!is_changed)
        return true;
    Archive copy = {.is_thin = file->archive.is_thin};
    Text text = {0};
    (*is_whole ? copy_taken : copy_in_place)(substitution, file, objects, &copy);
    archive_write(&text, &copy);
    bool is_put =
        mirror_put(&substitution->bench->mirror, file->path, (Bytes){text.items, text.count});
    archive_free(&copy);
    RELEASE(text);
    return is_put;
}

/* The path in the word if it leads to a replaced file, or to a folder of libraries with one. */
static const char *route_word(Mirror *mirror, const LinkWords *words, size_t position)
{
    static const char *const flags[] = {"-T", "--script=", "-script="};
    const char *word = words->items[position].text, *folder = library_folder(words, position);
    bool is_routed = false;
    for (size_t i = 0; folder && i < mirror->names.count; i++)
        is_routed |=
            mirror_route(mirror, path_join(&mirror->arena, folder, mirror->names.items[i]));
    if (folder)
        return is_routed ? folder : NULL;
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        word += starts_with(word, flags[i]) ? strlen(flags[i]) : 0;
    return *word && mirror_route(mirror, word) ? word : NULL;
}

void spell_for_mirror(Bench *bench, const LinkWords *given, LinkWords *words)
{
    Mirror *mirror = &bench->mirror;
    EACH(spelling, bench->origins.spellings)
        mirror_route(mirror, *spelling);
    for (size_t i = 0; i < given->count; i++) {
        LinkWord word = given->items[i];
        const char *path = route_word(mirror, given, i);
        if (path && *path == '/')
            word.text = arena_printf(&mirror->arena, "%.*s%s", (int)(path - word.text), word.text,
                                     mirror_spelling(mirror, path));
        PUSH(*words, word);
    }
}

/* LTO records the folder in which it runs. */
static void hide_mirror_from_lto(Bench *bench, LinkWords *words)
{
    Mirror *mirror = &bench->mirror;
    const LinkWords *given = &bench->command->words;
    if (bench->command->given->calls_linker)
        return;
    PUSH(*words,
         (LinkWord){WORD_FLAG, arena_printf(&mirror->arena, "-fdebug-prefix-map=%s=", mirror->root),
                    NULL});
    EACH(word, *given)
        if (starts_with(word->text, "-fdebug-prefix-map=/") ||
            starts_with(word->text, "-ffile-prefix-map=/"))
            PUSH(*words, (LinkWord){WORD_FLAG,
                                    arena_printf(&mirror->arena, "-fdebug-prefix-map=%s%s",
                                                 mirror->root, strchr(word->text, '/')),
                                    NULL});
}

const char *substitute(Bench *bench, const LinkInputs *inputs, const Substitute *substitutes,
                       ArchiveForm form, LinkWords *words)
{
    Arena *arena = bench->command->arena;
    Substitution substitution = {bench, inputs, substitutes, form, arena};
    const LinkWords *given = &bench->command->words;
    bool *is_whole = ARENA_NEW(arena, bool, given->count),
         *is_repeated = ARENA_NEW(arena, bool, given->count);
    /* Objects go first, so that thin archives find them. */
    EACH(file, inputs->files) {
        const Substitute *found = file->is_archive || !file->objects.count
                                      ? NULL
                                      : substitute_for(&substitution, file->objects.items[0] + 1);
        assert(!found || !file->is_fixed);
        if (found && !mirror_put(&bench->mirror, file->path, found->contents))
            return arena_printf(arena, "cannot copy %s: %s", file->path, strerror(errno));
    }
    EACH(file, inputs->files) {
        bool is_cut = false;
        if (file->is_archive && !put_archive(&substitution, file, &is_cut))
            return arena_printf(arena, "cannot copy %s: %s", file->path, strerror(errno));
        for (size_t i = 0; is_cut && i < file->words.count; i++)
            (i ? is_repeated : is_whole)[file->words.items[i]] = true;
    }
    LinkWords spelled = {0};
    spell_for_mirror(bench, given, &spelled);
    for (size_t i = 0; i < spelled.count; i++) {
        const char *whole[] = {"--push-state", "--whole-archive", spelled.items[i].text,
                               "--pop-state"};
        for (size_t k = 0; is_whole[i] && k < COUNT_OF(whole); k++)
            add_linker_word(words, whole[k]);
        if (!is_whole[i] && !is_repeated[i])
            PUSH(*words, spelled.items[i]);
    }
    if (inputs->uses_lto)
        hide_mirror_from_lto(bench, words);
    RELEASE(spelled);
    return NULL;
}

void restore_names(const Bench *bench, Text *text)
{
    mirror_hide(&bench->mirror, text);
    EACH(word, bench->command->words)
        if (word->spelled)
            text_replace(text, word->text, word->spelled);
}
