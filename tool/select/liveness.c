#include "tool/select/liveness.h"

#include <string.h>

/* A linker script may keep a section for its name, as it does vector tables and constructors. */
static bool has_own_name(const Section *section)
{
    static const char *const usual[] = {".text",    ".rodata",  ".data",     ".bss",
                                        ".srodata", ".sdata",   ".eh_frame", ".ARM.ex",
                                        ".progmem", ".literal", ".note"};
    return section->is_loaded && !starts_with_any(section->name, usual, COUNT_OF(usual));
}

static void add_object(Liveness *liveness, const Object *object)
{
    uint32_t first = (uint32_t)liveness->sections.count;
    PUSH(liveness->first_sections, first);
    EACH(section, object->sections)
        PUSH(liveness->sections,
             (LinkedSection){.flash = section_flash(section), .is_root = has_own_name(section)});
    EACH(symbol, object->symbols) {
        if (!symbol->section || !(symbol->is_global || symbol->is_weak))
            continue;
        liveness->sections.items[first + symbol->section].is_root = true;
        uint32_t *number = name_map_at(&liveness->exported, symbol->name, strlen(symbol->name));
        if (!*number || !symbol->is_weak)
            *number = first + symbol->section + 1;
    }
}

static uint32_t exported_section(const Liveness *liveness, const char *symbol)
{
    return name_map_get(&liveness->exported, symbol, strlen(symbol));
}

static void add_references(Liveness *liveness, const Object *object, uint32_t first)
{
    for (uint32_t i = 0; i < object->sections.count; i++) {
        EACH(relocation, object->sections.items[i].relocations) {
            const Symbol *symbol = &object->symbols.items[relocation->symbol];
            uint32_t target = symbol->section && !symbol->is_weak
                                  ? first + symbol->section + 1
                                  : exported_section(liveness, symbol->name);
            if (!target)
                continue;
            adjacency_add(&liveness->needs, first + i, target - 1);
            adjacency_add(&liveness->needed_by, target - 1, first + i);
        }
    }
}

/* Fills `reached`, without the sections that `main` keeps anyway. */
static void search(Liveness *liveness, const Adjacency *edges, uint32_t start)
{
    liveness->visit++;
    liveness->reached.count = 0;
    if (!liveness->sections.items[start].is_kept)
        PUSH(liveness->reached, start);
    liveness->sections.items[start].visit = liveness->visit;
    for (size_t i = 0; i < liveness->reached.count; i++) {
        uint32_t from = liveness->reached.items[i];
        EACH_LINK(link, *edges, from) {
            LinkedSection *section = &liveness->sections.items[link->item];
            if (section->visit != liveness->visit && !section->is_kept)
                PUSH(liveness->reached, link->item);
            section->visit = liveness->visit;
        }
    }
}

static void keep(Liveness *liveness, uint32_t section)
{
    search(liveness, &liveness->needs, section);
    EACH(reached, liveness->reached)
        liveness->sections.items[*reached].is_kept = true;
}

static void keep_symbol(Liveness *liveness, const char *symbol)
{
    if (exported_section(liveness, symbol))
        keep(liveness, exported_section(liveness, symbol) - 1);
}

static void keep_known_roots(Liveness *liveness, const Graph *graph, size_t unit,
                             const Object *object)
{
    const Summary *summary = &graph->units[unit].summary;
    uint32_t first = liveness->first_sections.items[unit];
    NameMap local_roots = {0};
    for (NodeId node = 0; node < summary->nodes.count; node++) {
        const Key *key = &summary->nodes.items[node].key;
        const char *name = summary_string(summary, key->name);
        if (key->role == ROLE_SYMBOL && graph_node(graph, unit, node)->is_root)
            keep_symbol(liveness, name);
        else if (key->role == ROLE_LOCAL_SYMBOL && graph_node(graph, unit, node)->is_root)
            *name_map_at(&local_roots, name, strlen(name)) = 1;
    }
    EACH(symbol, object->symbols)
        if (symbol->section && name_map_get(&local_roots, symbol->name, strcspn(symbol->name, ".")))
            keep(liveness, first + symbol->section);
    for (uint32_t i = 0; i < object->sections.count; i++)
        if (has_own_name(&object->sections.items[i]))
            keep(liveness, first + i);
    name_map_free(&local_roots);
}

void liveness_build(Liveness *liveness, const Graph *graph, const Object *const *objects,
                    size_t count)
{
    *liveness = (Liveness){0};
    for (size_t i = 0; i < count; i++)
        add_object(liveness, objects[i]);
    for (size_t i = 0; i < count; i++)
        add_references(liveness, objects[i], liveness->first_sections.items[i]);
    keep_symbol(liveness, "main");
    assert(!graph->knows_roots || count == graph->unit_count);
    for (size_t i = 0; graph->knows_roots && i < count; i++)
        keep_known_roots(liveness, graph, i, objects[i]);
}

void liveness_free(Liveness *liveness)
{
    RELEASE(liveness->sections);
    RELEASE(liveness->first_sections);
    RELEASE(liveness->reached);
    adjacency_free(&liveness->needs);
    adjacency_free(&liveness->needed_by);
    name_map_free(&liveness->exported);
}

uint64_t liveness_signature(Liveness *liveness, size_t object, uint32_t section)
{
    uint32_t number = liveness->first_sections.items[object] + section;
    uint64_t *signature = &liveness->sections.items[number].signature;
    if (*signature)
        return *signature;
    search(liveness, &liveness->needed_by, number);
    *signature = liveness->sections.items[number].is_kept ? 1 : 2;
    EACH(reached, liveness->reached)
        if (liveness->sections.items[*reached].is_root)
            *signature += hash_number(0, *reached) << 2;
    return *signature;
}

bool section_is_kept(const Liveness *liveness, size_t object, uint32_t section)
{
    return liveness->sections.items[liveness->first_sections.items[object] + section].is_kept;
}

uint64_t kept_flash_of(const Liveness *liveness, size_t object)
{
    const Numbers *firsts = &liveness->first_sections;
    size_t end = object + 1 < firsts->count ? firsts->items[object + 1] : liveness->sections.count;
    uint64_t flash = 0;
    for (size_t i = firsts->items[object]; i < end; i++)
        flash += liveness->sections.items[i].is_kept ? liveness->sections.items[i].flash : 0;
    return flash;
}

uint64_t kept_flash(const Liveness *liveness)
{
    uint64_t flash = 0;
    for (size_t object = 0; object < liveness->first_sections.count; object++)
        flash += kept_flash_of(liveness, object);
    return flash;
}

uint64_t flash_added_by(Liveness *liveness, const char *symbol)
{
    uint64_t flash = 0;
    liveness->reached.count = 0;
    if (exported_section(liveness, symbol))
        search(liveness, &liveness->needs, exported_section(liveness, symbol) - 1);
    EACH(section, liveness->reached)
        flash += liveness->sections.items[*section].flash;
    return flash;
}
