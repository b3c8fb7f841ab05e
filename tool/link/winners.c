#include "tool/link/winners.h"

#include <string.h>

enum { WEAK_IN_UNIT = 1, STRONG_IN_UNIT = 2, OUTSIDE = 4 };

static void note_definitions(NameMap *definitions, const Object *code, bool is_unit)
{
    EACH(symbol, code->symbols)
        if (symbol->is_global && !symbol->is_undefined)
            *name_map_at(definitions, symbol->name, strlen(symbol->name)) |= !is_unit ? OUTSIDE
                                                                             : symbol->is_weak
                                                                                 ? WEAK_IN_UNIT
                                                                                 : STRONG_IN_UNIT;
}

/* Nothing names their new owner. */
static void disown_facts(Summary *summary, const bool *has_lost)
{
    NodeId nobody = (NodeId)summary->nodes.count;
    PUSH(summary->nodes, (Node){0});
#define DISOWN(facts, field)                                                                       \
    EACH(fact, summary->facts)                                                                     \
    fact->field = has_lost[fact->field] ? nobody : fact->field
    DISOWN(constraints, owner);
    DISOWN(uses, owner);
    DISOWN(reads, owner);
    DISOWN(claims, owner);
    DISOWN(references, from);
#undef DISOWN
}

static void settle_in_unit(Unit *unit, const NameMap *definitions)
{
    Summary *summary = &unit->summary;
    NameMap own = {0};
    note_definitions(&own, &unit->before, true);
    bool *has_lost = NEW(bool, summary->nodes.count), has_any_lost = false;
    EACH(node, summary->nodes) {
        if (!(node->flags & NODE_WEAK))
            continue;
        const char *name = summary_string(summary, node->key.name);
        uint32_t kinds = name_map_get(definitions, name, strlen(name));
        /* Among weak definitions in units alone, all count. A strong one outside is outside.c's. */
        if (node->key.role == ROLE_LOCAL_SYMBOL || kinds == WEAK_IN_UNIT ||
            (kinds & STRONG_IN_UNIT))
            node->flags &= ~(uint32_t)NODE_WEAK;
        /* A compiler may have folded a variable's own value, and asm may name a body otherwise.
         * A root may hold a static variable that is found by its section. */
        bool is_only_called =
            (node->flags & (NODE_FUNCTION | NODE_EXPOSED | NODE_REPLACED | NODE_ROOT)) ==
            NODE_FUNCTION;
        if (is_only_called && (kinds & STRONG_IN_UNIT) &&
            name_map_get(&own, name, strlen(name)) == WEAK_IN_UNIT)
            has_any_lost = has_lost[node - summary->nodes.items] = true;
    }
    if (has_any_lost)
        disown_facts(summary, has_lost);
    free(has_lost);
    name_map_free(&own);
}

void settle_weak_symbols(const Survey *survey)
{
    /* A later link, or the loader, may still bring another definition. */
    if (survey->plain.image.is_relocatable || survey->plain.image.is_shared)
        return;
    NameMap definitions = {0};
    EACH(object, survey->inputs.objects)
        if (object->unit || is_outside(object))
            note_definitions(&definitions, code_of(object), object->unit);
    EACH(object, survey->inputs.objects)
        if (object->unit)
            settle_in_unit(object->unit, &definitions);
    name_map_free(&definitions);
}
