#include "tool/scan/relocations.h"

#include "core/support/adjacency.h"

#include <string.h>

typedef struct {
    const Object *object;
    NameMap numbers;     /* a symbol's name in C -> its number, from 1 */
    Adjacency named;     /* by number: those that its definition names */
    bool *is_named;      /* by number: another definition names it */
    uint32_t *seen_by;   /* by number: the last one that was found to lead to it */
    uint32_t start;      /* of the last search */
    Adjacency functions; /* by section: the object's symbols */
    UnexplainedTargets *unexplained;
} Explainer;

static uint32_t number_of_node(Explainer *explainer, const Summary *summary, NodeId node)
{
    const char *name = summary_string(summary, summary->nodes.items[node].key.name);
    uint32_t *number = name_map_at(&explainer->numbers, name, strlen(name));
    return *number = *number ? *number : (uint32_t)explainer->numbers.count;
}

static void read_references(Explainer *explainer, const Summary *summary)
{
    explainer->is_named = NEW(bool, summary->nodes.count + 1);
    explainer->seen_by = NEW(uint32_t, summary->nodes.count + 1);
    EACH(reference, summary->references) {
        uint32_t from = number_of_node(explainer, summary, reference->from),
                 to = number_of_node(explainer, summary, reference->to);
        adjacency_add(&explainer->named, from, to);
        explainer->is_named[to] |= from != to;
    }
}

/* A clone, as `f.part.0`, counts as its function. 0 if the syntax has no such symbol. */
static uint32_t number_of(const Explainer *explainer, const Symbol *symbol)
{
    size_t size = symbol->is_function ? strcspn(symbol->name, ".") : strlen(symbol->name);
    return size ? name_map_get(&explainer->numbers, symbol->name, size) : 0;
}

/* Inlining and folding bring into a function all that the definitions which it names refer to. */
static bool leads_to(Explainer *explainer, uint32_t from, uint32_t to)
{
    Numbers reached = {0};
    if (explainer->start != from) {
        memset(explainer->seen_by, 0, (explainer->numbers.count + 1) * sizeof(uint32_t));
        explainer->start = explainer->seen_by[from] = from;
        PUSH(reached, from);
    }
    for (size_t i = 0; i < reached.count; i++) {
        uint32_t next = reached.items[i];
        EACH_LINK(link, explainer->named, next) {
            if (explainer->seen_by[link->item] != from)
                PUSH(reached, link->item);
            explainer->seen_by[link->item] = from;
        }
    }
    RELEASE(reached);
    return explainer->seen_by[to] == from;
}

/* `user` is NULL for data, which may be a compiler's copy of any initializer. */
static bool explains(Explainer *explainer, const Symbol *user, const Symbol *target)
{
    uint32_t to = number_of(explainer, target), from = user ? number_of(explainer, user) : 0;
    if (!user)
        return explainer->is_named[to] || !*target->name;
    /* A compiler may build the arguments of a function's callers into it, or into a clone. */
    bool takes_constants = strchr(user->name, '.') || (!user->is_global && !target->is_function);
    return from && (takes_constants ? explainer->is_named[to] || from == to
                                    : leads_to(explainer, from, to));
}

/* The compiler calls functions with such names of its own accord, also where the code does. */
static bool is_reserved(const Symbol *symbol)
{
    return symbol->is_global && symbol->is_function && starts_with(symbol->name, "__");
}

/* gcc makes one of two equal functions jump to the other. That matters only if the first can run,
 * which is plain to see if it has a section to itself. */
static void add_unexplained(Explainer *explainer, const Symbol *user, const Symbol *target)
{
    const AdjacencyLink *first =
        user ? adjacency_first(&explainer->functions, user->section) : NULL;
    bool is_call = target->is_function && first && !first->next && number_of(explainer, user) &&
                   user->is_global && !strchr(user->name, '.');
    PUSH(*explainer->unexplained, (UnexplainedTarget){target->name, is_call ? user->name : NULL});
}

static void check_target(Explainer *explainer, const Symbol *user, const Symbol *target)
{
    if (number_of(explainer, target)) {
        if (is_reserved(target) || !explains(explainer, user, target))
            add_unexplained(explainer, user, target);
        return;
    }
    /* A relocation may name a static function by its section. Data does so for labels too. */
    if (*target->name || !user)
        return;
    const Symbol *symbols = explainer->object->symbols.items;
    EACH_LINK(link, explainer->functions, target->section)
        if (explains(explainer, user, &symbols[link->item]))
            return;
    EACH_LINK(link, explainer->functions, target->section)
        add_unexplained(explainer, user, &symbols[link->item]);
}

static bool covers(const Symbol *function, uint64_t offset)
{
    return offset - function->offset < function->size;
}

static void check_section(Explainer *explainer, uint32_t number)
{
    static const Symbol no_function = {.name = "", .is_global = true};
    const Object *object = explainer->object;
    const Section *section = &object->sections.items[number];
    bool is_code = section->is_code && !strstr(section->name, ".literal");
    const Symbol *user = is_code ? &no_function : NULL;
    if (starts_with(section->name, ".eh_frame") || starts_with(section->name, ".ARM.ex"))
        return;
    EACH(relocation, section->relocations) {
        if (is_code && !covers(user, relocation->offset)) {
            user = &no_function;
            EACH_LINK(link, explainer->functions, number)
                if (covers(&object->symbols.items[link->item], relocation->offset))
                    user = &object->symbols.items[link->item];
        }
        check_target(explainer, user, &object->symbols.items[relocation->symbol]);
    }
}

void find_unexplained_targets(const Unit *unit, UnexplainedTargets *targets)
{
    const Object *object = &unit->before;
    Explainer explainer = {object, .unexplained = targets};
    read_references(&explainer, &unit->summary);
    for (uint32_t i = 0; i < object->symbols.count; i++)
        if (object->symbols.items[i].is_function && object->symbols.items[i].section)
            adjacency_add(&explainer.functions, object->symbols.items[i].section, i);
    for (uint32_t i = 0; i < object->sections.count; i++)
        check_section(&explainer, i);
    name_map_free(&explainer.numbers);
    adjacency_free(&explainer.named);
    adjacency_free(&explainer.functions);
    free(explainer.is_named);
    free(explainer.seen_by);
}
