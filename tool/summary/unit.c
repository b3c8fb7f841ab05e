#include "tool/summary/unit.h"

#include "tool/system/files.h"

const char *unit_file(const Unit *unit, const char *name, Arena *arena)
{
    assert(unit->folder);
    return path_join(arena, unit->folder, name);
}

const char *unit_baseline(const Unit *unit, Arena *arena)
{
    return unit->baseline ? unit->baseline : unit_file(unit, "original.o", arena);
}

void unit_free(Unit *unit)
{
    summary_free(&unit->summary);
    object_free(&unit->before);
}
