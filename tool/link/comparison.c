#include "tool/link/comparison.h"

#include <string.h>

/* A note may hold a digest of the symbols, or a random number. */
static const Section *next_loaded(const Object *image, size_t *at)
{
    for (; *at < image->sections.count; ++*at) {
        const Section *section = &image->sections.items[*at];
        if (section->is_loaded && !starts_with(section->name, ".note"))
            return &image->sections.items[(*at)++];
    }
    return NULL;
}

const char *compare_images(const Object *a, const Object *b, Arena *arena)
{
    for (size_t in_a = 0, in_b = 0;;) {
        const Section *one = next_loaded(a, &in_a), *other = next_loaded(b, &in_b);
        if (!one && !other)
            return a->entry == b->entry ? NULL : "the entry point differs";
        if (!one || !other || strcmp(one->name, other->name) != 0 ||
            one->address != other->address || one->load_address != other->load_address ||
            one->size != other->size || !one->bytes != !other->bytes ||
            (one->bytes && memcmp(one->bytes, other->bytes, one->size) != 0))
            return arena_printf(arena, "%s differs", (one ? one : other)->name);
    }
}

/* Objects, as they were first loaded. */
static Numbers list_objects(const Survey *survey, const Trial *trial, bool *is_loaded)
{
    Numbers origins = {0};
    EACH(load, trial->loads) {
        const LinkFile *file = file_of_origin(&survey->inputs, load->origin);
        if (load->origin >= FIRST_ORIGIN && !is_loaded[load->origin] && !(file && file->is_archive))
            PUSH(origins, load->origin);
        is_loaded[load->origin] = true;
    }
    return origins;
}

static bool is_library_member(const Survey *survey, uint32_t origin)
{
    const LinkObject *object = object_of_origin(&survey->inputs, origin);
    return origin_at(&survey->bench.origins, origin)->member &&
           (!object || (!object->is_opaque && is_outside(object)));
}

static bool has_abort(const Object *image)
{
    EACH(symbol, image->symbols)
        if (symbol->is_global && symbol->section && strcmp(symbol->name, "abort") == 0)
            return true;
    return false;
}

const char *compare_inputs(Survey *survey, const Trial *packed, const LinkPlan *plan, Arena *arena)
{
    Origins *origins = &survey->bench.origins;
    bool *was_loaded = ARENA_NEW(arena, bool, FIRST_ORIGIN + origins->known.count);
    bool *is_loaded = ARENA_NEW(arena, bool, FIRST_ORIGIN + origins->known.count);
    Numbers before = list_objects(survey, &survey->plain, was_loaded);
    Numbers after = list_objects(survey, packed, is_loaded);
    /* That member of the C library needs others, and has some taken earlier. */
    bool adds_abort =
        plan->may_add_traps && !has_abort(&survey->plain.image) && has_abort(&packed->image);
    const char *cause = NULL;
    for (size_t i = 0, k = 0; !cause && (i < before.count || k < after.count);) {
        uint32_t old = i < before.count ? before.items[i] : NO_ORIGIN;
        uint32_t new = k < after.count ? after.items[k] : NO_ORIGIN;
        if (old && !is_loaded[old]) {
            i++;
            /* What LTO leaves unused need not be taken from a library any more. */
            if (!plan->changes_lto || !is_library_member(survey, old))
                cause =
                    arena_printf(arena, "the linker would leave out %s", origin_name(origins, old));
        } else if (new && !was_loaded[new]) {
            k++;
            if (!adds_abort || !is_library_member(survey, new))
                cause =
                    arena_printf(arena, "the linker would also take %s", origin_name(origins, new));
        } else if (before.items[i++] != after.items[k++] &&
                   !(adds_abort && is_library_member(survey, old) &&
                     is_library_member(survey, new))) {
            cause = arena_printf(arena, "the linker would take %s before %s",
                                 origin_name(origins, new), origin_name(origins, old));
        }
    }
    EACH(load, packed->loads)
        if (!cause && was_loaded[load->origin] && plan->is_changed[load->origin] &&
            !load->is_replaced)
            cause = arena_printf(arena, "the linker would not take the packed %s",
                                 origin_name(origins, load->origin));
    RELEASE(before);
    RELEASE(after);
    return cause;
}
