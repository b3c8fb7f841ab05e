#include "tool/scan/unseen.h"

#include "tool/scan/relocations.h"

#include <string.h>

static void add_exposed_node(Summary *summary, const char *name, uint32_t flags)
{
    Key key = {ROLE_SYMBOL, .name = summary_add_string(summary, name)};
    PUSH(summary->nodes, (Node){.key = key, .flags = NODE_EXPOSED | flags});
}

void expose_symbol(Summary *summary, const char *name)
{
    add_exposed_node(summary, name, 0);
}

void replace_symbol(Summary *summary, const char *name)
{
    add_exposed_node(summary, name, NODE_REPLACED);
}

void mark_own_symbols(Summary *summary, const NameMap *marks)
{
    EACH(node, summary->nodes) {
        if (node->key.role != ROLE_SYMBOL && node->key.role != ROLE_LOCAL_SYMBOL)
            continue;
        const char *name = summary_string(summary, node->key.name);
        uint32_t mark = name_map_get(marks, name, strlen(name));
        if (mark & MARK_NOT_PLACED)
            node->flags &= ~(uint32_t)NODE_PLACED;
        node->flags |= (mark & MARK_EXPOSED ? NODE_EXPOSED : 0) |
                       (mark & MARK_LIVE ? NODE_ROOT : 0) | (mark & MARK_PLACED ? NODE_PLACED : 0);
    }
}

void restrict_array(Summary *summary, const Array *array, UseKind kind, const char *why)
{
    PUSH(summary->uses, (Use){array->node, kind, UNBOUNDED, summary_add_string(summary, why),
                              array->site, .owner = NO_POINTER});
}

static NameMap index_functions(const Summary *summary)
{
    NameMap functions = {0};
    EACH(node, summary->nodes) {
        const char *name = summary_string(summary, node->key.name);
        if ((node->flags & NODE_FUNCTION) && *name)
            *name_map_at(&functions, name, strlen(name)) = (NodeId)(node - summary->nodes.items);
    }
    return functions;
}

/* Exposes the target only if its caller is live. False if they are not both known. */
static bool expose_callee(Summary *summary, const NameMap *functions, UnexplainedTarget target)
{
    NodeId caller =
               target.caller ? name_map_get(functions, target.caller, strlen(target.caller)) : 0,
           callee = name_map_get(functions, target.name, strcspn(target.name, "."));
    if (!caller || !callee)
        return false;
    PUSH(summary->references, (Reference){caller, callee});
    PUSH(summary->constraints, (Constraint){CONSTRAINT_MOVE, callee, ANYWHERE, .owner = caller});
    return true;
}

static void expose_unexplained_targets(Unit *unit)
{
    UnexplainedTargets targets = {0};
    NameMap marks = {0}, functions = index_functions(&unit->summary);
    find_unexplained_targets(unit, &targets);
    EACH(target, targets)
        if (!expose_callee(&unit->summary, &functions, *target))
            *name_map_at(&marks, target->name, strcspn(target->name, ".")) = MARK_EXPOSED;
    name_map_free(&functions);
    mark_own_symbols(&unit->summary, &marks);
    name_map_free(&marks);
    RELEASE(targets);
}

/* With --wrap=f, calls of f go to __wrap_f, and those of __real_f to f. */
static void expose_wrapped(Summary *summary, const char *name)
{
    if (!starts_with(name, "__wrap_") && !starts_with(name, "__real_"))
        return;
    expose_symbol(summary, name);
    replace_symbol(summary, name + strlen("__wrap_"));
}

/* The compiler has removed a use of another file's symbol, as it does under `if (0)`. */
static void drop_folded_references(Unit *unit)
{
    Summary *summary = &unit->summary;
    NameMap needed = {0};
    bool *is_defined = NEW(bool, summary->nodes.count);
    EACH(symbol, unit->before.symbols)
        *name_map_at(&needed, symbol->name, strlen(symbol->name)) = 1;
    EACH(reference, summary->references)
        is_defined[reference->from] = true;
    size_t kept = 0;
    EACH(reference, summary->references) {
        const Node *target = &summary->nodes.items[reference->to];
        const char *name = summary_string(summary, target->key.name);
        bool is_renamed = target->flags & NODE_EXPOSED;
        if (target->key.role != ROLE_SYMBOL || is_defined[reference->to] || is_renamed ||
            name_map_get(&needed, name, strlen(name)))
            summary->references.items[kept++] = *reference;
    }
    summary->references.count = kept;
    name_map_free(&needed);
    free(is_defined);
}

void expose_unseen_symbols(Unit *unit)
{
    Summary *summary = &unit->summary;
    NameMap seen = {0};
    EACH(node, summary->nodes) {
        const char *name = summary_string(summary, node->key.name);
        if (node->key.role == ROLE_SYMBOL && (node->flags & NODE_MENTIONED))
            *name_map_at(&seen, name, strlen(name)) |= node->flags;
    }
    EACH(symbol, unit->before.symbols) {
        if (!symbol->is_undefined && !symbol->is_global)
            continue;
        expose_wrapped(summary, symbol->name);
        /* The walk may have met only the calls of a body, as of one in a system header. */
        if (name_map_get(&seen, symbol->name, strlen(symbol->name)) &
            (symbol->is_undefined ? NODE_MENTIONED : NODE_DEFINED))
            continue;
        if (symbol->is_undefined)
            expose_symbol(summary, symbol->name);
        else
            replace_symbol(summary, symbol->name);
    }
    EACH(name, unit->compilation->redirected)
        replace_symbol(summary, *name);
    name_map_free(&seen);
    expose_unexplained_targets(unit);
    if (has_object(unit))
        drop_folded_references(unit);
}
