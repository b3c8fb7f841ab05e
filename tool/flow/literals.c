#include "tool/flow/literals.h"

#include <string.h>

static void count_literals(NameMap *units, const Object *object)
{
    NameMap own = {0};
    EACH(section, object->sections) {
        for (uint64_t at = 0; holds_string_literals(section) && at < section->size;) {
            const char *text = (const char *)section->bytes + at;
            size_t size = strnlen(text, section->size - at);
            *name_map_at(units, text, size) += !(*name_map_at(&own, text, size))++;
            at += size + 1;
        }
    }
    name_map_free(&own);
}

bool is_in_other_files(Literals *literals, const char *text)
{
    const Graph *graph = literals->graph;
    if (!graph->assumed.is_whole_program)
        return false;
    if (!literals->units.count)
        for (size_t unit = 0; unit < graph->unit_count; unit++)
            count_literals(&literals->units, &graph->units[unit].before);
    return name_map_get(&literals->units, text, strlen(text)) > 1;
}

void literals_free(Literals *literals)
{
    name_map_free(&literals->units);
}
