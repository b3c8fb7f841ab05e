#include "tool/verify/size.h"

#include "tool/select/liveness.h"

#include <string.h>

typedef struct {
    const ChangeSet *set;
    const Object *const *after; /* from the first unit on */
    uint32_t first, count;
    Liveness old_link, new_link;
    Adjacency pools; /* by section of the new link */
} Scope;

static void add_all(Numbers *suspects, const Numbers *changes)
{
    EACH(number, *changes)
        PUSH(*suspects, *number);
}

static void find_pool_sections(Scope *scope)
{
    const ChangeSet *set = scope->set;
    for (uint32_t i = 0; i < scope->count; i++) {
        NameMap numbers = {0};
        EACH(change, set->unit_changes[scope->first + i])
            EACH(pool, set->changes.items[*change].pools)
                *name_map_at(&numbers, set->pools.items[*pool].name,
                             strlen(set->pools.items[*pool].name)) = *pool + 1;
        EACH(symbol, scope->after[i]->symbols) {
            uint32_t pool = name_map_get(&numbers, symbol->name, strlen(symbol->name));
            if (pool && symbol->section)
                adjacency_add(&scope->pools,
                              scope->new_link.first_sections.items[i] + symbol->section, pool - 1);
        }
        name_map_free(&numbers);
    }
}

/* The users of the pools that the last search reached; else all in the root's own unit. */
static void suspect_reached(const Scope *scope, uint32_t unit, Numbers *suspects)
{
    size_t known = suspects->count;
    EACH(section, scope->new_link.reached)
        EACH_LINK(pool, scope->pools, *section)
            add_all(suspects, &scope->set->pool_users.items[pool->item].changes);
    if (suspects->count == known)
        add_all(suspects, &scope->set->unit_changes[unit]);
}

static void suspect_all(const Scope *scope, Numbers *suspects)
{
    for (uint32_t i = 0; i < scope->count; i++)
        add_all(suspects, &scope->set->unit_changes[scope->first + i]);
}

/* Any set of roots may be kept, so those that grew must together cost no more than `main` saves. */
static bool roots_grow(Scope *scope, Numbers *suspects)
{
    int64_t worst = (int64_t)kept_flash(&scope->new_link) - (int64_t)kept_flash(&scope->old_link);
    if (worst > 0)
        return true;
    Numbers grown = {0};
    for (uint32_t i = 0; i < scope->count; i++) {
        EACH(symbol, scope->set->selection->units[scope->first + i].before.symbols) {
            if (!symbol->section || !(symbol->is_global || symbol->is_weak))
                continue;
            int64_t growth = -(int64_t)flash_added_by(&scope->old_link, symbol->name);
            growth += (int64_t)flash_added_by(&scope->new_link, symbol->name);
            if (growth > 0)
                suspect_reached(scope, scope->first + i, &grown);
            worst += GREATER(growth, 0);
        }
    }
    if (worst > 0)
        add_all(suspects, &grown);
    RELEASE(grown);
    return worst > 0;
}

void find_growth(Numbers *suspects, const ChangeSet *set, const Object *const *after,
                 uint32_t first, uint32_t count)
{
    Scope scope = {set, after + first, first, count, .pools = {{0}, {0}}};
    const Object **before = NEW(const Object *, count);
    int64_t flash_saved = 0, ram_saved = 0;
    for (uint32_t i = 0; i < count; i++) {
        before[i] = &set->selection->units[first + i].before;
        flash_saved += (int64_t)object_flash(before[i]) - (int64_t)object_flash(scope.after[i]);
        ram_saved += (int64_t)object_ram(before[i]) - (int64_t)object_ram(scope.after[i]);
    }
    /* A diff's header may cost one file nothing and save it nothing. */
    bool may_stay_equal = ram_saved > 0 || set->output == OUTPUT_DIFF;
    bool grows = flash_saved < 0 || (flash_saved == 0 && !may_stay_equal);
    size_t known = suspects->count;
    const Graph *graph = &set->selection->tables.graph;
    if (!set->selection->options.assume_all_used) {
        liveness_build(&scope.old_link, graph, before, count);
        liveness_build(&scope.new_link, graph, scope.after, count);
        find_pool_sections(&scope);
        /* A link is measured afterwards, so there code that the linker drops may grow. */
        grows &= !graph->assumed.knows_link;
        grows |= graph->knows_roots
                     ? kept_flash(&scope.new_link) >= kept_flash(&scope.old_link) + may_stay_equal
                     : roots_grow(&scope, suspects);
    }
    if (grows && suspects->count == known)
        suspect_all(&scope, suspects);
    liveness_free(&scope.old_link);
    liveness_free(&scope.new_link);
    adjacency_free(&scope.pools);
    free((void *)before);
}
