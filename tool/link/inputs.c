#include "tool/link/inputs.h"

#include "core/support/name_map.h"
#include "tool/link/members.h"
#include "tool/system/files.h"

#include <elf.h>
#include <stddef.h>
#include <string.h>

typedef struct {
    LinkInputs *inputs;
    NameMap files;        /* a resolved path -> 1 + its index */
    NameMap thin_members; /* a resolved path -> 1 + the index of a thin archive that lists it */
    VECTOR(Words) taken;  /* by file: the names of members, as the trace gives them */
} InputFinder;

static Bytes contents_of(const LinkFile *file)
{
    return (Bytes){text_string(&file->contents), file->contents.count};
}

static uint32_t known_number(const NameMap *map, const char *path, Arena *arena)
{
    const char *resolved = path_resolve(arena, path);
    return resolved ? name_map_get(map, resolved, strlen(resolved)) : 0;
}

/* Gives 1 + the index of the file, or 0 if it cannot be read. */
static uint32_t open_file(InputFinder *finder, const char *path)
{
    LinkInputs *inputs = finder->inputs;
    const char *resolved = file_identity(path) ? path_resolve(&inputs->arena, path) : NULL;
    uint32_t known = resolved ? name_map_get(&finder->files, resolved, strlen(resolved)) : 0;
    LinkFile file = {.path = path};
    if (known || !resolved)
        return known;
    bool is_read = file_read(path, &file.contents);
    file.is_archive = is_archive(contents_of(&file));
    if (!is_read ||
        (file.is_archive && archive_parse(contents_of(&file), &file.members, &inputs->arena))) {
        RELEASE(file.contents);
        RELEASE(file.members);
        return 0;
    }
    PUSH(inputs->files, file);
    PUSH(finder->taken, (Words){0});
    uint32_t number = *name_map_at(&finder->files, resolved, strlen(resolved)) =
        (uint32_t)inputs->files.count;
    EACH(member, file.members) {
        const char *own =
            member->contents.bytes
                ? NULL
                : path_resolve(&inputs->arena, member_path(&file, member, &inputs->arena));
        if (own)
            *name_map_at(&finder->thin_members, own, strlen(own)) = number;
    }
    return number;
}

/* Parts ARCHIVE(MEMBER) or (ARCHIVE)MEMBER. Gives the member, or NULL for any other line. */
static const char *split_member(const char *line, const char **archive, Arena *arena)
{
    bool leads = *line == '(';
    for (const char *at = line + 1; *line && *at; at++) {
        if (*at != (leads ? ')' : '(') || (!leads && !ends_with(line, ")")))
            continue;
        *archive = cp_arena_copy(arena, line + leads, (size_t)(at - line) - leads);
        if (file_identity(*archive))
            return cp_arena_copy(arena, at + 1, strlen(at + 1) - !leads);
    }
    return NULL;
}

/* The objects that LTO makes are gone by now. They stand for inputs that are known. */
static bool is_lost_object(const char *line)
{
    return !strchr(line, ' ') && ends_with(line, ".o") && !strstr(line, "lto") &&
           !strstr(line, "ltrans") && !strstr(line, ".debug.temp");
}

static const char *read_line(InputFinder *finder, const char *line)
{
    Arena *arena = &finder->inputs->arena;
    const char *path = line,
               *member = file_identity(line) ? NULL : split_member(line, &path, arena);
    if (!member && !file_identity(line))
        return is_lost_object(line) ? arena_printf(arena, "%s is gone", line) : NULL;
    uint32_t number = member ? 0 : known_number(&finder->files, line, arena);
    /* GNU ld names the member of a thin archive by its path alone. */
    if (!member && !number && (number = known_number(&finder->thin_members, line, arena)))
        member = line;
    if (!number && !(number = open_file(finder, member ? path : line)))
        return arena_printf(arena, "%s cannot be read", line);
    if (member)
        PUSH(finder->taken.items[number - 1], member);
    return NULL;
}

static bool is_library(const char *word, const char *path, Arena *arena)
{
    const char *name = word[2] == ':' ? word + 3 : arena_printf(arena, "lib%s.a", word + 2);
    return strcmp(path_base_name(path), path_base_name(name)) == 0;
}

static void find_library(LinkInputs *inputs, const char *word, uint32_t position)
{
    size_t count = 0;
    EACH(file, inputs->files)
        count += file->is_archive && is_library(word, file->path, &inputs->arena);
    EACH(file, inputs->files) {
        if (file->is_archive && is_library(word, file->path, &inputs->arena)) {
            PUSH(file->words, position);
            file->is_fixed |= count > 1;
        }
    }
}

static void find_words(InputFinder *finder, const LinkCommand *command)
{
    LinkInputs *inputs = finder->inputs;
    for (uint32_t position = 0; position < command->words.count; position++) {
        const LinkWord *word = &command->words.items[position];
        uint32_t number = word->kind == WORD_INPUT || word->kind == WORD_FOR_LINKER
                              ? known_number(&finder->files, word->text, &inputs->arena)
                              : 0;
        if (number)
            PUSH(inputs->files.items[number - 1].words, position);
        else if (word->kind == WORD_LIBRARY)
            find_library(inputs, word->text, position);
    }
}

static bool is_object(Bytes contents)
{
    if (is_bitcode(contents.bytes, contents.size))
        return true;
    if (contents.size < sizeof(Elf32_Ehdr) || memcmp(contents.bytes, ELFMAG, SELFMAG) != 0)
        return false;
    return contents
               .bytes[offsetof(Elf32_Ehdr, e_type) + (contents.bytes[EI_DATA] == ELFDATA2MSB)] ==
           ET_REL;
}

static const char *find_distrust(LinkInputs *inputs, LinkObject *object, Bytes attachment)
{
    const char *cause = snapshot_load(&object->snapshot, attachment, &inputs->arena);
    Compilation *compilation = &object->snapshot.compilation;
    if (cause)
        return cause;
    Digest code = digest_of_code(object->contents, &object->object);
    if (memcmp(&code, &object->snapshot.code, sizeof code) != 0)
        return "it was changed after it was compiled";
    if (!path_resolve(&inputs->arena, compilation->directory))
        compilation->directory = NULL;
    if (!object->snapshot.compiler_identity ||
        compiler_identity(compilation) != object->snapshot.compiler_identity)
        return "the compiler that made it has changed, or cannot be found";
    return inputs->files.items[object->file].is_fixed
               ? "the linker could not be given a copy in its place"
               : NULL;
}

static const char *add_object(LinkInputs *inputs, uint32_t number, const char *member,
                              Bytes contents)
{
    LinkFile *file = &inputs->files.items[number];
    PUSH(file->objects, (uint32_t)inputs->objects.count);
    PUSH(inputs->objects, (LinkObject){number, member, .contents = contents});
    LinkObject *object = &LAST(inputs->objects);
    const char *cause = object_parse(contents.bytes, contents.size, &object->object);
    if (cause && !is_bitcode(contents.bytes, contents.size))
        return arena_printf(&inputs->arena, "%s: %s", file->path, cause);
    Bytes attachment = find_attachment(contents, &object->object);
    object->why_outside = attachment.bytes ? find_distrust(inputs, object, attachment) : NULL;
    object->is_unit = attachment.bytes && !object->why_outside;
    return NULL;
}

static const char *add_objects(InputFinder *finder, uint32_t number, const Survey *survey)
{
    LinkInputs *inputs = finder->inputs;
    LinkFile *file = &inputs->files.items[number];
    if (!file->is_archive)
        return is_object(contents_of(file)) ? add_object(inputs, number, NULL, contents_of(file))
                                            : NULL;
    ArchiveMembers taken = {0};
    const char *cause = find_taken_members(file, &finder->taken.items[number], &survey->image,
                                           &taken, &inputs->arena);
    for (size_t i = 0; i < taken.count && !cause; i++)
        cause = add_object(inputs, number, taken.items[i].name, taken.items[i].contents);
    RELEASE(taken);
    return cause;
}

const char *link_inputs_read(LinkInputs *inputs, const LinkCommand *command, const Survey *survey,
                             const Script *script)
{
    *inputs = (LinkInputs){0};
    InputFinder finder = {.inputs = inputs};
    const char *cause = NULL;
    /* Opened first, so that no input is missed and a thin archive comes before its members. */
    EACH(word, command->words)
        if (word->kind == WORD_INPUT)
            open_file(&finder, word->text);
    for (size_t i = 0; i < survey->loaded.count && !cause; i++)
        cause = read_line(&finder, survey->loaded.items[i]);
    find_words(&finder, command);
    for (uint32_t number = 0; number < inputs->files.count && !cause; number++) {
        LinkFile *file = &inputs->files.items[number];
        file->is_fixed |= !file->words.count || script_needs_path(script, file->path);
        cause = add_objects(&finder, number, survey);
    }
    EACH(names, finder.taken)
        RELEASE(*names);
    RELEASE(finder.taken);
    name_map_free(&finder.files);
    name_map_free(&finder.thin_members);
    return cause;
}

void link_inputs_free(LinkInputs *inputs)
{
    EACH(object, inputs->objects) {
        object_free(&object->object);
        compilation_free(&object->snapshot.compilation);
    }
    EACH(file, inputs->files) {
        RELEASE(file->contents);
        RELEASE(file->members);
        RELEASE(file->words);
        RELEASE(file->objects);
    }
    RELEASE(inputs->objects);
    RELEASE(inputs->files);
    cp_arena_free(&inputs->arena);
}
