#include "tool/link/passes.h"

#include "core/support/bits.h"
#include "tool/link/journal.h"
#include "tool/system/files.h"

#include <string.h>

/* A smaller number may equal an address by chance, so it counts only among enough others. */
enum { TELLING_ADDRESS = 1 << 16, TELLING_COUNT = 3, WORD_BYTES = 4 };

typedef struct {
    EarlierPass pass;
    NameMap stable; /* a delivered address -> 1 + its index, if both plain images agree on it */
} Search;

/* Thumb code has the lowest bit set in some places, and clear in others. */
static uint32_t key_of(uint64_t address)
{
    return (uint32_t)address & ~1U;
}

static const Placing *address_of(const Search *search, uint64_t number)
{
    uint32_t key = key_of(number), found = name_map_get(&search->stable, &key, sizeof key);
    return key && found ? &search->pass.link->addresses.items[found - 1] : NULL;
}

/* False if most functions lie elsewhere now, as in another program. */
static bool find_stable(Search *search, const Object *image, const NameMap *index)
{
    size_t functions = 0, kept = 0;
    for (uint32_t i = 0; i < search->pass.link->addresses.count; i++) {
        const Placing *old = &search->pass.link->addresses.items[i];
        const Symbol *symbol = find_address(image, index, old->name);
        uint32_t key = key_of(old->delivered);
        functions += symbol && symbol->is_function;
        if (symbol && symbol->offset == old->plain) {
            kept += symbol->is_function;
            *name_map_at(&search->stable, &key, sizeof key) = i + 1;
        }
    }
    return 2 * kept > functions;
}

static void search_section(Search *search, const Section *section, bool is_big_endian)
{
    VECTOR(Placing) found = {0};
    size_t numbers = 0;
    for (size_t at = 0; at + WORD_BYTES <= section->size; at += WORD_BYTES) {
        uint64_t number = read_unit(section->bytes + at, WORD_BYTES, is_big_endian);
        const Placing *address = address_of(search, number);
        numbers += number != 0;
        if (address)
            PUSH(found, *address);
    }
    bool is_list = found.count >= TELLING_COUNT && 4 * found.count >= numbers;
    EACH(address, found)
        if (is_list || address->delivered >= TELLING_ADDRESS)
            PUSH(search->pass.carried, *address);
    RELEASE(found);
}

static bool is_new(const PastLink *earlier, const LinkObject *object)
{
    uint32_t hash = hash_of_object(object);
    EACH(known, earlier->objects)
        if (*known == hash)
            return false;
    return true;
}

/* A number comes in an object, or as a symbol from a script or --defsym. */
static void search_numbers(Search *search, const Survey *survey)
{
    const Object *image = &survey->plain.image;
    EACH(object, survey->inputs.objects) {
        bool is_searched = is_new(search->pass.link, object);
        EACH(section, code_of(object)->sections)
            if (is_searched && section->is_loaded && section->bytes)
                search_section(search, section, image->is_big_endian);
    }
    EACH(symbol, image->symbols) {
        const Placing *address = address_of(search, symbol->offset);
        if (address && !symbol->section && !symbol->is_undefined &&
            symbol->offset >= TELLING_ADDRESS && address->plain != address->delivered)
            PUSH(search->pass.carried, *address);
    }
}

/* A link of the same name is the same link after an edit, unless one build runs both. */
static bool may_follow(const PastLink *earlier, const LinkCommand *command)
{
    return strcmp(path_absolute(command->arena, command->output), earlier->output) != 0 ||
           (earlier->build && current_build() && strcmp(earlier->build, current_build()) == 0);
}

EarlierPass find_earlier_pass(const History *history, const Survey *survey)
{
    EarlierPass best = {0};
    NameMap index = index_addresses(&survey->plain.image);
    EACH(link, history->links) {
        Search search = {.pass.link = link};
        if (may_follow(link, survey->bench.command) &&
            find_stable(&search, &survey->plain.image, &index))
            search_numbers(&search, survey);
        bool is_better = search.pass.carried.count > best.carried.count;
        EarlierPass worse = is_better ? best : search.pass;
        best = is_better ? search.pass : best;
        RELEASE(worse.carried);
        name_map_free(&search.stable);
    }
    name_map_free(&index);
    return best;
}

const char *check_carried(const EarlierPass *pass, const Object *image, Arena *arena)
{
    NameMap index = index_addresses(image);
    const char *cause = NULL;
    EACH(carried, pass->carried) {
        const Symbol *symbol = find_address(image, &index, carried->name);
        if (!cause && (!symbol || symbol->offset != carried->delivered))
            cause =
                arena_printf(arena, "it holds the address that %s has in %s, which would change",
                             carried->name, path_for_display(arena, pass->link->output));
    }
    name_map_free(&index);
    return cause;
}

void leave_new_objects_alone(const EarlierPass *pass, Survey *survey)
{
    EACH(object, survey->inputs.objects)
        if (is_new(pass->link, object))
            object->is_unit = object->is_joined = false;
}
