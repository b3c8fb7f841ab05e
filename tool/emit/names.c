#include "tool/emit/names.h"

#include "tool/emit/routers.h"
#include "tool/flow/special_fields.h"
#include "tool/select/columns.h"

#include <string.h>

enum { LONG_READER_OPERATIONS = 12 };

const char *unique_name(Namer *namer, const Numbers *units, const char *wanted)
{
    const char *name = wanted;
    for (unsigned suffix = 2;; suffix++) {
        bool is_taken = false;
        EACH(unit, *units)
            is_taken |= name_map_get(&namer->taken[*unit], name, strlen(name)) != 0;
        if (!is_taken)
            break;
        name = arena_printf(&namer->set->arena, "%s_%u", wanted, suffix);
    }
    EACH(unit, *units)
        *name_map_at(&namer->taken[*unit], name, strlen(name)) = 1;
    return name;
}

const char *exported_suffix(ChangeSet *set, uint64_t hash, const Table *first)
{
    EACH(symbol, set->selection->units[first->unit].before.symbols)
        if (symbol->is_global && !symbol->is_undefined)
            hash = hash_string(hash, symbol->name);
    return arena_printf(&set->arena, "_%08x", (unsigned)(hash >> 32));
}

/* Only a recipe that holds more loads than a read makes needs to be folded. */
Parity reader_parity(const Change *change, const FoundRead *read)
{
    return change->layout->methods & CP_FIELDS ? parity_in(change->candidate, read)
                                               : PARITY_UNKNOWN;
}

static uint64_t reader_key(const Change *change, const Summary *summary, const FoundRead *found)
{
    const Read *read = found->fact;
    uint64_t key =
        hash_string(hash_number(read->struct_bytes, read->avoids_float_unit + 2U * read->is_write),
                    summary_string(summary, read->type));
    for (uint32_t i = 0; i < read->leaves.count; i++) {
        const Leaf *leaf = &summary->leaves.items[read->leaves.first + i];
        key = hash_number(hash_number(key, leaf->kind), column_of(change->candidate, found, leaf));
    }
    return hash_number(key, reader_parity(change, found));
}

static void name_readers(Namer *namer, Change *change)
{
    static const char *const parities[] = {"_even", "_odd", ""};
    Arena *arena = &namer->set->arena;
    const char *stem =
        arena_printf(arena, READER_PREFIX "%s", change->candidate->tables.items[0]->name);
    if (change->layout->form == CP_PLACED)
        return;
    change->helper = unique_name(
        namer, &change->units,
        arena_printf(arena, "%s_%s", stem, change->layout->form == CP_ENCODED ? "index" : "row"));
    if (change->layout->form != CP_ENCODED)
        return;
    if (keeps_initializer(change->candidate->tables.items[0]))
        change->source = unique_name(namer, &change->units, arena_printf(arena, "%s_source", stem));
    NameMap numbers = {0};
    EACH(read, change->candidate->reads) {
        const Summary *summary = &namer->set->selection->units[read->unit].summary;
        uint64_t key = reader_key(change, summary, read);
        uint32_t *number = name_map_at(&numbers, &key, sizeof key);
        if (!*number) {
            const char *name = arena_printf(
                arena, "%s%s%s", stem, summary_string(summary, read->fact->path),
                read->fact->is_write ? "_place" : parities[reader_parity(change, read)]);
            PUSH(change->readers,
                 (NamedReader){unique_name(namer, &change->units, name), *read, false});
            *number = (uint32_t)change->readers.count;
        }
        PUSH(change->reader_of_read, *number - 1);
    }
    name_map_free(&numbers);
}

static bool is_long(const ChangeSet *set, const Change *change, const FoundRead *found)
{
    const Summary *summary = &set->selection->units[found->unit].summary;
    const Leaf *leaf = &summary->leaves.items[found->fact->leaves.first];
    const CpRecipe *recipe = &change->layout->recipes[column_of(change->candidate, found, leaf)];
    size_t operations = 0;
    for (size_t i = 0; i < recipe->step_count; i++)
        operations += recipe->steps[i].operation > CP_CONSTANT;
    return operations >= LONG_READER_OPERATIONS && leaf->kind != CP_FLOAT &&
           !found->fact->needs_declared_type && reader_parity(change, found) == PARITY_UNKNOWN;
}

/* Each file would have its own copy of a static reader. Unless it is known what the linker keeps,
 * a call to another file might keep more of that. */
static void export_long_readers(Namer *namer, Change *change)
{
    ChangeSet *set = namer->set;
    if (!set->selection->tables.graph.knows_roots || set->output == OUTPUT_DIFF ||
        set->selection->options.checks_reads)
        return;
    for (size_t i = 0; i < change->candidate->reads.count; i++) {
        NamedReader *reader = &change->readers.items[change->reader_of_read.items[i]];
        if (reader->is_exported || reader->first.unit == change->candidate->reads.items[i].unit ||
            !is_long(set, change, &reader->first))
            continue;
        const char *suffix = exported_suffix(set, 0, change->candidate->tables.items[0]);
        reader->is_exported = true;
        reader->name = unique_name(namer, &change->units,
                                   arena_printf(&set->arena, "%s%s", reader->name, suffix));
    }
}

/* All units with such a read are among those of each change that it may reach. */
static void name_routers(Namer *namer, const Change *change)
{
    ChangeSet *set = namer->set;
    for (size_t i = 0; i < change->candidate->reads.count; i++) {
        const FoundRead *read = &change->candidate->reads.items[i];
        uint64_t key = router_key(set, change, read);
        if (!is_routed(change, read) || name_map_get(&set->router_numbers, &key, sizeof key))
            continue;
        const char *reader = change->readers.items[change->reader_of_read.items[i]].name;
        PUSH(set->router_names,
             unique_name(namer, &change->units, arena_printf(&set->arena, "%s_at", reader)));
        *name_map_at(&set->router_numbers, &key, sizeof key) = (uint32_t)set->router_names.count;
    }
}

void name_functions(Namer *namer, Change *change)
{
    name_readers(namer, change);
    if (change->layout->form != CP_ENCODED)
        return;
    export_long_readers(namer, change);
    name_routers(namer, change);
}
