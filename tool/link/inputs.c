#include "tool/link/inputs.h"

#include "tool/compiler/linker_flags.h"
#include "tool/link/members.h"
#include "tool/link/naming.h"
#include "tool/link/script_files.h"
#include "tool/object/attachment.h"
#include "tool/object/code_digest.h"
#include "tool/system/files.h"

#include <elf.h>
#include <errno.h>
#include <stddef.h>
#include <string.h>

static void set_number(Numbers *numbers, uint32_t origin, size_t number)
{
    while (numbers->count <= origin)
        PUSH(*numbers, 0);
    if (!numbers->items[origin])
        numbers->items[origin] = (uint32_t)number;
}

static uint32_t number_at(const Numbers *numbers, uint32_t origin)
{
    return origin < numbers->count ? numbers->items[origin] : 0;
}

LinkFile *file_of_origin(const LinkInputs *inputs, uint32_t origin)
{
    uint32_t number = number_at(&inputs->file_numbers, origin);
    return number ? &inputs->files.items[number - 1] : NULL;
}

LinkObject *object_of_origin(const LinkInputs *inputs, uint32_t origin)
{
    uint32_t number = number_at(&inputs->object_numbers, origin);
    return number ? &inputs->objects.items[number - 1] : NULL;
}

bool is_outside(const LinkObject *object)
{
    return !object->unit && !object->part_count;
}

const Object *code_of(const LinkObject *object)
{
    return object->unit ? &object->unit->before : &object->object;
}

const char *member_path(const LinkFile *archive, const ArchiveMember *member, Arena *arena)
{
    return path_join(arena, path_folder(arena, archive->path), member->name);
}

/* The ELF type of the file, or ET_NONE. */
static unsigned elf_type_of(const char *path)
{
    char start[sizeof(Elf32_Ehdr)];
    if (file_read_start(path, start, sizeof start) < sizeof start ||
        memcmp(start, ELFMAG, SELFMAG) != 0)
        return ET_NONE;
    return (uint8_t)start[offsetof(Elf32_Ehdr, e_type) + (start[EI_DATA] == ELFDATA2MSB)];
}

/* Of a shared library or another image, the link takes only symbols. */
static const char *open_file(LinkInputs *inputs, uint32_t origin, const InputSources *sources)
{
    const char *path = origin_at(&sources->bench->origins, origin)->path;
    PUSH(inputs->files, (LinkFile){path, origin, .is_fixed = false});
    set_number(&inputs->file_numbers, origin, inputs->files.count);
    LinkFile *file = &LAST(inputs->files);
    const char *cause = read_script_if_new(sources->script, path);
    if (cause || is_text_file(path) || elf_type_of(path) > ET_REL)
        return cause;
    cause = file_read(path, &file->contents) ? NULL : strerror(errno);
    Bytes contents = {text_string(&file->contents), file->contents.count};
    file->is_archive = is_archive(contents);
    if (file->is_archive)
        cause = archive_parse(contents, &file->archive, &inputs->arena);
    return cause ? arena_printf(&inputs->arena, "%s: %s", path, cause) : NULL;
}

static size_t count_sources(const Object *object)
{
    size_t sources = 0;
    EACH(symbol, object->symbols)
        sources += symbol->is_file && *symbol->name;
    return sources;
}

static const char *find_distrust(LinkInputs *inputs, LinkObject *object, Bytes attachment,
                                 const Trust *trust)
{
    object->is_joined = first_snapshot(attachment).size < attachment.size;
    if (object->is_joined)
        return "a partial link has joined several objects into it";
    const char *cause = snapshot_load(&object->snapshot, attachment, &inputs->arena);
    if (cause)
        return cause;
    object->snapshot.object = object->contents;
    Digest code = digest_of_code(object->contents, &object->object);
    if (memcmp(&code, &object->snapshot.code, sizeof code) != 0) {
        /* A partial link may have had it as its only input. */
        object->is_joined = count_sources(&object->object) <= 1;
        return object->is_joined
                   ? "it was changed after it was compiled"
                   : "a partial link has joined it with objects that have no snapshot";
    }
    cause = vet_snapshot(&object->snapshot, trust);
    if (!cause && inputs->files.items[object->file].is_fixed)
        return "the linker could not be given a copy in its place";
    return cause;
}

static const char *add_object(LinkInputs *inputs, LinkObject added, const InputSources *sources)
{
    LinkFile *file = &inputs->files.items[added.file];
    PUSH(file->objects, (uint32_t)inputs->objects.count);
    PUSH(inputs->objects, added);
    set_number(&inputs->object_numbers, added.origin, inputs->objects.count);
    LinkObject *object = &LAST(inputs->objects);
    const char *cause = object_parse(added.contents.bytes, added.contents.size, &object->object);
    if (cause && added.contents.size >= SELFMAG &&
        memcmp(added.contents.bytes, ELFMAG, SELFMAG) == 0)
        return arena_printf(&inputs->arena, "%s: %s",
                            origin_name(&sources->bench->origins, added.origin), cause);
    object->is_opaque = cause || object->object.holds_lto;
    inputs->uses_lto |= object->object.holds_lto;
    Bytes attachment = find_attachment(added.contents, &object->object);
    object->why_outside =
        attachment.bytes ? find_distrust(inputs, object, attachment, sources->trust) : NULL;
    object->is_unit = attachment.bytes && !object->why_outside;
    return NULL;
}

static const char *add_objects(LinkInputs *inputs, uint32_t number, const TakenMembers *taken,
                               const InputSources *sources)
{
    LinkFile *file = &inputs->files.items[number];
    Bytes contents = {file->contents.items, file->contents.count};
    if (!file->is_archive) {
        bool is_taken = contents.size && is_file_taken(taken, file);
        return is_taken
                   ? add_object(inputs, (LinkObject){number, file->origin, .contents = contents},
                                sources)
                   : NULL;
    }
    Numbers members = {0};
    const char *cause = find_taken_members(taken, file, &members, &inputs->arena);
    for (size_t i = 0; i < members.count && !cause; i++) {
        const ArchiveMember *member = &file->archive.members.items[members.items[i]];
        uint32_t origin = find_origin(&sources->bench->origins, file->path, member->name);
        cause = add_object(
            inputs, (LinkObject){number, origin, members.items[i], .contents = member->contents},
            sources);
    }
    RELEASE(members);
    return cause;
}

const char *link_inputs_read(LinkInputs *inputs, const InputSources *sources)
{
    *inputs = (LinkInputs){0};
    Origins *origins = &sources->bench->origins;
    /* Not every linker lists an archive from which it takes nothing, or a thin one. */
    EACH(word, sources->bench->command->words)
        if (word->kind == WORD_INPUT ||
            (word->kind == WORD_FOR_LINKER && is_thin_archive_file(word->text)))
            origin_number(origins, word->text);
    const char *cause = NULL;
    for (uint32_t i = 0; i < origins->known.count && !cause; i++)
        if (!origins->known.items[i].member)
            cause = open_file(inputs, FIRST_ORIGIN + i, sources);
    if (cause)
        return cause;
    find_names(inputs, sources);
    TakenMembers taken;
    taken_members_start(&taken, sources->plain, origins,
                        has_linker_option(sources->linker_words, "icf"));
    for (uint32_t number = 0; number < inputs->files.count && !cause; number++)
        cause = add_objects(inputs, number, &taken, sources);
    taken_members_free(&taken);
    return cause;
}

void link_object_free(LinkObject *object)
{
    object_free(&object->object);
    compilation_free(&object->snapshot.compilation);
}

void link_inputs_free(LinkInputs *inputs)
{
    EACH(object, inputs->objects)
        link_object_free(object);
    EACH(file, inputs->files) {
        RELEASE(file->contents);
        archive_free(&file->archive);
        RELEASE(file->words);
        RELEASE(file->objects);
    }
    RELEASE(inputs->objects);
    RELEASE(inputs->files);
    RELEASE(inputs->file_numbers);
    RELEASE(inputs->object_numbers);
    cp_arena_free(&inputs->arena);
}
