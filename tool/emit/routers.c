#include "tool/emit/routers.h"

#include "tool/select/columns.h"
#include "tool/select/runs.h"

/* One router of a unit, as the changes are gone through. */
typedef struct {
    const Change *change; /* the first that it serves */
    const FoundRead *read;
    VECTOR(RouterBranch) branches;
    const Change *last;
    uint32_t top_level;
} UnitRouter;

static bool may_reach_other_changes(const Change *change, const FoundRead *read)
{
    return read->source == SEVERAL_ARRAYS &&
           change->candidate->tables.count < change->candidate->family->tables.count;
}

bool is_routed(const Change *change, const FoundRead *read)
{
    return read->fact->run.kind || read->is_mixed || may_reach_other_changes(change, read) ||
           shape_in(change->candidate, read).is_view;
}

bool is_tested(const Candidate *candidate, const FoundRead *read, size_t encoded_tables)
{
    return read->is_mixed ||
           (read->source == SEVERAL_ARRAYS && encoded_tables < candidate->family->tables.count);
}

size_t *count_encoded_tables(const ChangeSet *set, const Numbers *changes)
{
    size_t *counts = NEW(size_t, set->selection->tables.families.count);
    EACH(number, *changes) {
        const Change *change = &set->changes.items[*number];
        if (change->layout->form == CP_ENCODED)
            counts[change_family(change)] += change->candidate->tables.count;
    }
    return counts;
}

/* The compiler has confirmed only the layout of a table's own type. */
static bool needs_claim(const ChangeSet *set, const FoundRead *read)
{
    return read->fact->layout_claim &&
           set->selection->tables.sources[read->node].element != read->fact->element;
}

/* Equal only for reads of one type that have equal shapes in every table. */
static uint64_t shape_key(const ChangeSet *set, const FoundRead *read)
{
    uint32_t size = read->fact->element_bytes;
    bool is_own = set->selection->tables.sources[read->node].element == read->fact->element &&
                  read->shift.stride % size == 0 && (uint32_t)read->shift.start % size == 0;
    return is_own ? 0 : hash_number((uint32_t)read->shift.start, read->shift.stride);
}

uint64_t router_key(const ChangeSet *set, const Change *change, const FoundRead *found)
{
    const Summary *summary = &set->selection->units[found->unit].summary;
    const Read *read = found->fact;
    uint64_t parts[] = {change_family(change),
                        found->source,
                        found->is_mixed,
                        found->parity,
                        read->element,
                        read->struct_bytes,
                        read->bit_offset,
                        summary->leaves.items[read->leaves.first].bits,
                        read->load_align,
                        read->avoids_float_unit,
                        read->is_write,
                        shape_key(set, found),
                        read->run.kind,
                        read->run.may_be_null,
                        read->run.kind == RUN_TEXT ? read->run.most_bytes : 0};
    uint64_t key =
        hash_string(hash_values(0, parts, COUNT_OF(parts)), summary_string(summary, read->type));
    if (needs_claim(set, found))
        key = hash_string(key, summary_string(summary, read->layout_claim));
    return hash_bytes(key, &read->members, sizeof read->members);
}

const char *router_name(const ChangeSet *set, const Change *change, const FoundRead *read)
{
    uint64_t key = router_key(set, change, read);
    uint32_t number = name_map_get(&set->router_numbers, &key, sizeof key);
    assert(number);
    return set->router_names.items[number - 1];
}

RouterBranch branch_for(const Change *change, size_t position)
{
    const FoundRead *read = &change->candidate->reads.items[position];
    ReadShape shape = shape_in(change->candidate, read);
    return (RouterBranch){change->handle_start,
                          change->readers.items[change->reader_of_read.items[position]].name,
                          change->helper,
                          values_per_element(&read->fact->members),
                          shape.is_view ? shape.period : 0,
                          shape.low,
                          NULL};
}

/* A handle just past the end must reach the reader's check, and not pass for an address. */
uint32_t handles_end(const ChangeSet *set, const Change *change)
{
    return change->handle_start + (uint32_t)change->candidate->bytes +
           (set->selection->options.checks_reads ? MAX_HANDLE_GAP / 2 : 0);
}

static void add_branch(UnitRouter *router, const ChangeSet *set, const Change *change,
                       size_t position)
{
    RouterBranch branch = branch_for(change, position);
    if (router->read->fact->run.kind == RUN_TEXT)
        branch.text =
            &set->pools.items[change->first_pool + text_block_of(change->candidate)->number];
    assert(!router->branches.count || LAST(router->branches).start < branch.start);
    PUSH(router->branches, branch);
    router->last = change;
}

static void write_router(EditList *list, const ChangeSet *set, UnitRouter *own,
                         size_t encoded_tables)
{
    const Summary *summary = &set->selection->units[own->read->unit].summary;
    const Read *read = own->read->fact;
    /* A loop tests once, before it starts. */
    bool tests = !is_loop(read) && is_tested(own->change->candidate, own->read, encoded_tables);
    assert(!tests || (read->load_align && own->change->candidate->family->may_be_parted));
    Router router = {router_name(set, own->change, own->read),
                     summary_string(summary, read->type),
                     change_handle(set, own->change) - own->change->handle_start,
                     handles_end(set, own->last),
                     own->branches.items,
                     own->branches.count,
                     read->avoids_float_unit,
                     tests ? read->load_align : 0,
                     read->bit_offset / 8,
                     read->members.rank ? read->members.strides[0] : 0,
                     read->needs_declared_type,
                     read->is_write,
                     needs_claim(set, own->read) ? summary_string(summary, read->layout_claim)
                                                 : NULL,
                     read->run.kind == RUN_TEXT,
                     read->run.may_be_null};
    Text text = {0};
    add_router(&text, &summary->target.model, &router);
    edits_begin_group(list, change_owner(set, own->change), 0);
    edits_add(list, EDIT_BLOCK, one_token(own->top_level), text.items);
    RELEASE(text);
    RELEASE(own->branches);
}

void add_routers(EditList *list, const ChangeSet *set, uint32_t unit, const Numbers *changes)
{
    VECTOR(UnitRouter) routers = {0};
    NameMap numbers = {0};
    EACH(number, *changes) {
        const Change *change = &set->changes.items[*number];
        for (size_t i = 0; change->layout->form == CP_ENCODED && i < change->candidate->reads.count;
             i++) {
            const FoundRead *read = &change->candidate->reads.items[i];
            if (read->unit != unit || !is_routed(change, read))
                continue;
            uint64_t key = router_key(set, change, read);
            uint32_t *known = name_map_at(&numbers, &key, sizeof key);
            if (!*known) {
                PUSH(routers, (UnitRouter){change, read, .top_level = NO_TOKEN});
                *known = (uint32_t)routers.count;
            }
            UnitRouter *router = &routers.items[*known - 1];
            router->top_level = LESSER(router->top_level, read->fact->top_level);
            if (router->last != change)
                add_branch(router, set, change, i);
        }
    }
    size_t *encoded = count_encoded_tables(set, changes);
    EACH(router, routers)
        write_router(list, set, router, encoded[change_family(router->change)]);
    free(encoded);
    name_map_free(&numbers);
    RELEASE(routers);
}
