#include "tool/link/parts.h"

#include "tool/compiler/run.h"
#include "tool/object/attachment.h"
#include "tool/object/code_digest.h"
#include "tool/source/edited_code.h"
#include "tool/system/files.h"
#include "tool/system/scratch.h"
#include "tool/system/workers.h"

#include <elf.h>
#include <errno.h>
#include <string.h>

static bool has_code(Bytes contents, Digest wanted)
{
    Object object;
    bool is_same = !object_parse(contents.bytes, contents.size, &object) && !object.holds_lto;
    Digest digest = is_same ? digest_of_code(contents, &object) : wanted;
    object_free(&object);
    return is_same && memcmp(&digest, &wanted, sizeof digest) == 0;
}

/* The compiler of a part knows the machine, and has been vetted. */
static const char *join(const Compilation *compilation, const char *linker_flag, const Bytes *parts,
                        size_t count, Text *joined, Arena *arena)
{
    const char *output = path_join(arena, scratch_folder(), "joined.o"), *cause = NULL;
    Words words = {0};
    if (linker_flag)
        PUSH(words, linker_flag);
    for (size_t i = 0; i < count && !cause; i++) {
        PUSH(words, arena_printf(arena, "%s/part-%zu.o", scratch_folder(), i));
        cause = file_write(LAST(words), parts[i].bytes, parts[i].size) ? NULL : strerror(errno);
    }
    if (!cause)
        cause = link_partially(compilation, &words, output, arena);
    if (!cause && !file_read(output, joined))
        cause = strerror(errno);
    RELEASE(words);
    return cause;
}

const char *join_parts(const Survey *survey, const LinkObject *whole, const Bytes *parts,
                       Text *joined)
{
    assert(whole->part_count);
    return join(&survey->inputs.objects.items[whole->first_part].snapshot.compilation,
                whole->linker_flag, parts, whole->part_count, joined, survey->bench.command->arena);
}

/* Each linker orders sections in its own way. */
static const char *flag_for_own_linker(const LinkCommand *command)
{
    const char *name = path_base_name(LAST(command->given->program)), *flag = NULL;
    const char *kind = strstr(name, "ld.");
    if (command->given->calls_linker && kind)
        return arena_printf(command->arena, "-fuse-ld=%.*s", (int)strcspn(kind + 3, "-"), kind + 3);
    EACH(word, command->words)
        flag = word->kind == WORD_FLAG && starts_with(word->text, "-fuse-ld=") ? word->text : flag;
    return flag;
}

/* The map tells of a part's code and data only under the names that the whole gives to them. A
 * linker for AVR puts .rodata into .data, and .init3 into .text. */
static const char *find_renamed_section(const LinkObject *parts, size_t count, const Object *whole,
                                        Arena *arena)
{
    NameMap names = {0};
    const char *renamed = NULL;
    EACH(section, whole->sections)
        *name_map_at(&names, section->name, strlen(section->name)) = 1;
    for (size_t i = 0; i < count; i++)
        EACH(section, parts[i].object.sections)
            if (section->is_loaded && section->size && section->type != SHT_NOTE &&
                !name_map_get(&names, section->name, strlen(section->name)))
                renamed = section->name;
    name_map_free(&names);
    return renamed ? arena_printf(arena, "their %s has another name there", renamed) : NULL;
}

/* Gives the cause unless the parts, joined by the usual linker or the link's own, give `whole`. */
static const char *find_linker(const Survey *survey, const LinkObject *parts, size_t count,
                               const Object *whole, const char **flag)
{
    assert(count);
    Arena *arena = survey->bench.command->arena;
    Bytes *contents = ARENA_NEW(arena, Bytes, count);
    for (size_t i = 0; i < count; i++)
        contents[i] = parts[i].contents;
    Digest wanted = digest_of_code((Bytes){0}, whole);
    const char *flags[] = {NULL, flag_for_own_linker(survey->bench.command)}, *errors = NULL;
    bool is_found = false;
    for (size_t i = 0; i < 1U + (flags[1] != NULL) && !is_found; i++) {
        Text joined = {0};
        *flag = flags[i];
        errors = join(&parts->snapshot.compilation, *flag, contents, count, &joined, arena);
        is_found = !errors && has_code((Bytes){joined.items, joined.count}, wanted);
        RELEASE(joined);
    }
    if (errors)
        return arena_printf(arena, "they cannot be joined again: %s",
                            first_error_line(errors, arena));
    return is_found ? find_renamed_section(parts, count, whole, arena)
                    : "those with a snapshot do not give it again";
}

static const char *compile_snapshot(const Snapshot *snapshot, const char *object, Arena *arena)
{
    SourceTexts texts = {0};
    Text text = {0};
    CompilerRun run = {&snapshot->compilation, INPUT_PREPROCESSED,
                       arena_printf(arena, "%s.i", object), .is_delivered = true};
    const char *cause = snapshot_unpack(snapshot, &texts);
    if (!cause && !preprocessed_parse(&texts.code))
        cause = "it is not preprocessed C";
    if (!cause) {
        add_edited_code(&text, &texts.code, &(EditList){0}, false);
        cause = file_write(run.path, text.items, text.count) ? compile_object(&run, object, arena)
                                                             : strerror(errno);
    }
    RELEASE(text);
    source_texts_free(&texts);
    return cause;
}

typedef struct {
    VECTOR(LinkObject) parts;
    Cache *cache;
    Arena *arena;
} Splitting;

/* Replies with the part's object, or with nothing if its snapshot does not give that. */
static void make_part(void *context, size_t task, Text *reply)
{
    const Splitting *splitting = context;
    const Snapshot *snapshot = &splitting->parts.items[task].snapshot;
    Cache *cache = splitting->cache;
    Digest key = cache ? cache_key_of_digest(cache, "part", &snapshot->digest) : snapshot->digest;
    if (cache && cache_get(cache, &key, reply))
        return;
    const char *path = arena_printf(splitting->arena, "%s/part-%zu.o", scratch_folder(), task);
    if (compile_snapshot(snapshot, path, splitting->arena) || !file_read(path, reply) ||
        !has_code((Bytes){reply->items, reply->count}, snapshot->code))
        reply->count = 0;
    else if (cache)
        cache_put(cache, &key, reply);
}

static void collect_part(void *context, size_t task, const Text *reply, const char *cause)
{
    (void)cause;
    Splitting *splitting = context;
    LinkObject *part = &splitting->parts.items[task];
    if (!reply || !reply->count)
        return;
    part->contents =
        (Bytes){cp_arena_copy(splitting->arena, reply->items, reply->count), reply->count};
    part->snapshot.object = part->contents;
    part->is_unit = !object_parse(part->contents.bytes, part->contents.size, &part->object);
}

/* Gives the cause if there is a part that cannot be had. */
static const char *make_parts(Splitting *splitting, const Survey *survey, const LinkObject *whole,
                              unsigned jobs)
{
    if (survey->inputs.files.items[whole->file].is_fixed)
        return "the linker could not be given a copy in its place";
    for (Bytes rest = find_attachment(whole->contents, &whole->object); rest.size;) {
        Bytes stored = first_snapshot(rest);
        rest = (Bytes){rest.bytes + stored.size, rest.size - stored.size};
        PUSH(splitting->parts,
             (LinkObject){whole->file, whole->origin, whole->member, .is_part = true});
        Snapshot *snapshot = &LAST(splitting->parts).snapshot;
        const char *cause = snapshot_load(snapshot, stored, splitting->arena);
        if (!cause)
            cause = vet_snapshot(snapshot, &survey->trust);
        if (cause)
            return cause;
    }
    workers_run(&(Workers){.count = splitting->parts.count,
                           .jobs = jobs,
                           .context = splitting,
                           .work = make_part,
                           .collect = collect_part});
    EACH(part, splitting->parts)
        if (!part->is_unit)
            return arena_printf(splitting->arena, "compiled again, %s gives other code or data",
                                part->snapshot.compilation.source);
    return NULL;
}

static void split(Survey *survey, size_t number, const PackOptions *options)
{
    LinkInputs *inputs = &survey->inputs;
    LinkObject *whole = &inputs->objects.items[number];
    Splitting splitting = {.cache = options->cache, &inputs->arena};
    const char *cause = whole->object.holds_lto
                            ? "they are made for LTO"
                            : make_parts(&splitting, survey, whole, options->jobs);
    if (!cause)
        cause = find_linker(survey, splitting.parts.items, splitting.parts.count, &whole->object,
                            &whole->linker_flag);
    /* With only one snapshot, a partial link was a guess. */
    if (!cause)
        whole->why_outside = NULL;
    else if (!whole->snapshot.object.bytes)
        whole->why_outside = arena_printf(&inputs->arena, "%s, and %s", whole->why_outside, cause);
    whole->is_joined = false;
    whole->first_part = (uint32_t)inputs->objects.count;
    whole->part_count = cause ? 0 : (uint32_t)splitting.parts.count;
    EACH(part, splitting.parts) {
        if (cause)
            link_object_free(part);
        else
            PUSH(inputs->objects, *part);
    }
    RELEASE(splitting.parts);
}

void split_joined_objects(Survey *survey, const PackOptions *options)
{
    for (size_t i = 0; i < survey->inputs.objects.count; i++)
        if (survey->inputs.objects.items[i].is_joined)
            split(survey, i, options);
}

bool can_be_split_later(Survey *survey, const PackOptions *options)
{
    const LinkInputs *inputs = &survey->inputs;
    const char *output = survey->bench.command->output;
    /* With another name, such as a module's, it may be linked no further. */
    if (!survey->plain.image.is_relocatable || inputs->uses_lto ||
        !(ends_with(output, ".o") || ends_with(output, ".obj")))
        return false;
    /* The later link will join all parts in one step, however many it took here. */
    split_joined_objects(survey, options);
    VECTOR(LinkObject) parts = {0};
    bool can = true;
    EACH(object, inputs->objects) {
        can &= object->is_unit || object->part_count;
        if (object->is_unit && !object->is_part)
            PUSH(parts, *object);
        for (size_t i = 0; i < object->part_count; i++)
            PUSH(parts, inputs->objects.items[object->first_part + i]);
    }
    if (can && parts.count) {
        Object made;
        const char *flag;
        can = !object_read(survey->plain.path, &made) && find_attachment((Bytes){0}, &made).size &&
              !find_linker(survey, parts.items, parts.count, &made, &flag);
        object_free(&made);
    }
    RELEASE(parts);
    return can;
}
