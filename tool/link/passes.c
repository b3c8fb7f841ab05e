#include "tool/link/passes.h"

#include "core/support/bits.h"
#include "tool/link/journal.h"
#include "tool/system/files.h"

#include <string.h>

enum {
    /* A smaller number may equal an address by chance, so it counts only among enough others. */
    TELLING_ADDRESS = 1 << 16,
    TELLING_COUNT = 3,
    ROUND_BYTES = 256, /* programs name the starts of memories and pages for their own reasons */
    WORD_BYTES = 4
};

typedef struct {
    EarlierPass pass;
    const Object *image; /* the plain one of this link */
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

static bool lies_in(const Object *image, uint64_t number)
{
    EACH(section, image->sections)
        if (section->is_loaded && number - section->address < section->size)
            return true;
    return false;
}

static bool is_telling(const Placing *address)
{
    return address->delivered >= TELLING_ADDRESS && key_of(address->delivered) % ROUND_BYTES;
}

static bool looks_like_list(size_t addresses, size_t numbers)
{
    return addresses >= TELLING_COUNT && 4 * addresses >= numbers;
}

static void carry(Search *search, const Placing *address, bool is_certain)
{
    PUSH(search->pass.carried, *address);
    search->pass.is_in_doubt &= !is_certain;
}

/* Of many numbers that lie in the image, a few will hit a symbol. Two Thumb instructions often read
 * as an address in RAM. */
static void search_section(Search *search, const Section *section)
{
    VECTOR(Placing) found = {0};
    NameMap numbers = {0};
    size_t words = 0, hits = 0, misses = 0;
    for (size_t at = 0; at + WORD_BYTES <= section->size; at += WORD_BYTES) {
        uint64_t number = read_unit(section->bytes + at, WORD_BYTES, search->image->is_big_endian);
        const Placing *address = address_of(search, number);
        words += number != 0;
        hits += address != NULL;
        if (!number || (*name_map_at(&numbers, &number, sizeof number))++)
            continue;
        if (address)
            PUSH(found, *address);
        else
            misses += number >= TELLING_ADDRESS && lies_in(search->image, number);
    }
    bool is_list = looks_like_list(found.count, numbers.count);
    EACH(address, found)
        if (is_list || looks_like_list(hits, words) ||
            (address->delivered >= TELLING_ADDRESS && 3 * found.count >= misses))
            carry(search, address, is_list || (is_telling(address) && !section->is_code));
    name_map_free(&numbers);
    RELEASE(found);
}

static bool is_new(const PastLink *earlier, uint32_t hash)
{
    EACH(known, earlier->inputs)
        if (*known == hash)
            return false;
    return true;
}

/* A number comes in an object, or as a symbol from a script or --defsym. */
static void search_numbers(Search *search, const Survey *survey)
{
    EACH(object, survey->inputs.objects) {
        bool is_searched = !object->is_part && is_new(search->pass.link, hash_of_object(object));
        EACH(section, code_of(object)->sections)
            if (is_searched && section->is_loaded && section->bytes)
                search_section(search, section);
    }
    EACH(symbol, search->image->symbols) {
        const Placing *address = is_number(symbol) ? address_of(search, symbol->offset) : NULL;
        if (address && symbol->offset >= TELLING_ADDRESS &&
            is_new(search->pass.link, hash_of_number(symbol)))
            carry(search, address, is_telling(address));
    }
}

/* A link of the same name is the same link after an edit, unless one build runs both. */
static bool may_follow(const PastLink *earlier, const LinkCommand *command)
{
    return strcmp(path_absolute(command->arena, command->output), earlier->output) != 0 ||
           (earlier->build && current_build() && strcmp(earlier->build, current_build()) == 0);
}

static bool is_likelier(const EarlierPass *pass, const EarlierPass *other)
{
    return pass->is_in_doubt != other->is_in_doubt ? other->is_in_doubt
                                                   : pass->carried.count > other->carried.count;
}

EarlierPass find_earlier_pass(const History *history, const Survey *survey)
{
    EarlierPass best = {.is_in_doubt = true};
    NameMap index = index_addresses(&survey->plain.image);
    EACH(link, history->links) {
        Search search = {{link, .is_in_doubt = true}, .image = &survey->plain.image};
        if (may_follow(link, survey->bench.command) &&
            find_stable(&search, &survey->plain.image, &index))
            search_numbers(&search, survey);
        bool is_better = is_likelier(&search.pass, &best);
        EarlierPass worse = is_better ? best : search.pass;
        best = is_better ? search.pass : best;
        RELEASE(worse.carried);
        name_map_free(&search.stable);
    }
    name_map_free(&index);
    return best;
}

const char *find_broken_address(const EarlierPass *pass, const Object *image, Arena *arena)
{
    NameMap index = index_addresses(image);
    const char *broken = NULL;
    EACH(carried, pass->carried) {
        const Symbol *symbol = find_address(image, &index, carried->name);
        if (!broken && (!symbol || symbol->offset != carried->delivered))
            broken = arena_printf(arena, "the address that %s has in %s", carried->name,
                                  path_for_display(arena, pass->link->output));
    }
    name_map_free(&index);
    return broken;
}

void leave_new_objects_alone(const EarlierPass *pass, Survey *survey)
{
    EACH(object, survey->inputs.objects) {
        if (!is_new(pass->link, hash_of_object(object)))
            continue;
        if (object->is_joined)
            object->why_outside = NULL;
        object->is_unit = object->is_joined = false;
    }
}
