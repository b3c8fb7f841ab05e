/* Each pointer gets a type by the rules of assignment: it may hold the handles of one family, or
 * real addresses, or both. A handle may then be copied, moved and compared, and be read through
 * where that read is rewritten for its family. A rewritten read must test for a real address if it
 * may get one. All else is an error. */
#include "tool/verify/handles.h"

#include "tool/emit/routers.h"
#include "tool/verify/typing.h"

typedef struct {
    uint32_t change; /* 1 + the first of the family whose handles it may hold, or 0 */
    bool may_be_real;
} PointerType;

typedef struct {
    const ChangeSet *set;
    Typing typing;
    PointerType *types;
    NameMap rewritten;   /* a unit and the tokens of a read -> 1 + the first change of its family */
    NameMap tested;      /* the same -> whether it tests for a real address */
    const char **errors; /* by change */
} HandleCheck;

static void note_error(HandleCheck *check, uint32_t change, const char *error)
{
    if (!check->errors[change - 1])
        check->errors[change - 1] = error;
}

/* Gives 1 + the change of each array's node in the graph, or 0. */
static uint32_t *list_encoded(HandleCheck *check)
{
    const ChangeSet *set = check->set;
    uint32_t *changes = NEW(uint32_t, set->selection->tables.graph.nodes.count);
    uint32_t *firsts = NEW(uint32_t, set->selection->tables.families.count);
    Numbers all = {0};
    for (uint32_t number = 0; number < set->changes.count; number++)
        PUSH(all, number);
    size_t *encoded = count_encoded_tables(set, &all);
    EACH(number, all) {
        const Change *change = &set->changes.items[*number];
        if (change->layout->form != CP_ENCODED)
            continue;
        uint32_t family = change_family(change);
        firsts[family] = firsts[family] ? firsts[family] : *number + 1;
        EACH(table, change->candidate->tables)
            changes[(*table)->node] = firsts[family];
        EACH(read, change->candidate->reads) {
            uint32_t key[] = {read->unit, read->fact->tokens.first, read->fact->tokens.last};
            *name_map_at(&check->rewritten, key, sizeof key) = firsts[family];
            *name_map_at(&check->tested, key, sizeof key) =
                is_tested(change->candidate, read, encoded[family]);
        }
    }
    free(encoded);
    free(firsts);
    RELEASE(all);
    return changes;
}

static void infer_types(HandleCheck *check, const uint32_t *changes)
{
    Numbers changed = {0};
    check->types[OUTSIDE].may_be_real = true;
    for (uint32_t pointer = 0; pointer < check->typing.count; pointer++) {
        uint32_t array = check->typing.arrays.items[pointer];
        if (array)
            check->types[pointer] = (PointerType){changes[array - 1], !changes[array - 1]};
        if (array || pointer == OUTSIDE)
            PUSH(changed, pointer);
    }
    while (changed.count) {
        uint32_t from = changed.items[--changed.count];
        PointerType given = check->types[from];
        EACH_LINK(link, check->typing.assignments, from) {
            PointerType *known = &check->types[link->item];
            if (given.change && link->item == OUTSIDE) {
                note_error(check, given.change, "a handle would go where a real pointer is needed");
                continue;
            }
            if (given.change && known->change && given.change != known->change)
                note_error(check, given.change, "its handles would meet those of another table");
            if ((given.change && !known->change) || (given.may_be_real && !known->may_be_real))
                PUSH(changed, link->item);
            known->change = known->change ? known->change : given.change;
            known->may_be_real |= given.may_be_real;
        }
    }
    RELEASE(changed);
}

static void check_access(HandleCheck *check, const TypedAccess *access)
{
    uint32_t key[] = {access->unit, access->tokens.first, access->tokens.last};
    uint32_t reader = name_map_get(&check->rewritten, key, sizeof key);
    PointerType type = check->types[access->pointer];
    if (type.change && type.change != reader)
        note_error(check, type.change, "a handle would be followed");
    if (reader && type.may_be_real && !name_map_get(&check->tested, key, sizeof key))
        note_error(check, reader, "its reader would be given a real pointer");
}

void check_handles(Objections *objections, const ChangeSet *set, Arena *arena)
{
    HandleCheck check = {.set = set, .errors = NEW(const char *, set->changes.count)};
    uint32_t *changes = list_encoded(&check);
    if (check.rewritten.count) {
        typing_link(&check.typing, &set->selection->tables.graph);
        check.types = NEW(PointerType, check.typing.count);
        infer_types(&check, changes);
        EACH(access, check.typing.accesses)
            check_access(&check, access);
    }
    for (size_t i = 0; i < set->changes.count; i++)
        if (check.errors[i])
            PUSH(*objections,
                 (Objection){arena_printf(arena, "the check by types rejected its rewrite: %s",
                                          check.errors[i]),
                             true, change_owner(set, &set->changes.items[i]), NO_TOKEN});
    typing_free(&check.typing);
    name_map_free(&check.rewritten);
    name_map_free(&check.tested);
    free(check.types);
    free((void *)check.errors);
    free(changes);
}
