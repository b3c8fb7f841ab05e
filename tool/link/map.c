#include "tool/link/map.h"

#include "tool/compiler/words.h"

#include <ctype.h>
#include <string.h>

static const char *skip_blanks(const char *at)
{
    return at + strspn(at, " ");
}

/* Gives what follows the number, or NULL if there is none. */
static const char *read_number(const char *at, uint64_t *number)
{
    if (!at || !isxdigit((unsigned char)*skip_blanks(at)))
        return NULL;
    char *end;
    *number = strtoull(at, &end, 16);
    return !*end || *end == ' ' ? end : NULL;
}

static const char *trimmed(const char *start, const char *end, Arena *arena)
{
    while (end > start && end[-1] == ' ')
        end--;
    return cp_arena_copy(arena, start, (size_t)(end - start));
}

/* " .text.main  0x1129  0x65 a.o", in which a long name has a line of its own. */
static bool read_gnu_entry(const char *line, const char *next, MapEntry *entry, Arena *arena)
{
    const char *numbers = strstr(line, " 0x");
    entry->name = trimmed(line + 1, numbers ? numbers : line + strlen(line), arena);
    numbers = numbers ? numbers : next;
    if (*numbers != ' ' || !starts_with(skip_blanks(numbers), "0x"))
        return false;
    const char *size = read_number(numbers, &entry->address);
    const char *file =
        size && starts_with(skip_blanks(size), "0x") ? read_number(size, &entry->size) : NULL;
    if (!file || starts_with(entry->name, "*fill*") || starts_with(entry->name, "** fill"))
        return false;
    entry->file = skip_blanks(file);
    if (!*entry->file || strcmp(entry->file, "linker stubs") == 0)
        entry->file = NULL;
    /* After a pattern that took nothing, the script's own data looks alike. */
    static const char *const statements[] = {"BYTE 0x", "SHORT 0x", "LONG 0x", "QUAD 0x",
                                             "SQUAD 0x"};
    return !entry->file || !starts_with_any(entry->file, statements, COUNT_OF(statements));
}

static void read_gnu_lines(const Words *lines, size_t first, MapEntries *entries, Arena *arena)
{
    const char *output = "";
    for (size_t i = first; i < lines->count; i++) {
        const char *line = lines->items[i];
        MapEntry entry = {.output = output};
        if (strcmp(line, "Cross Reference Table") == 0)
            break;
        if (*line && *line != ' ')
            output = cp_arena_copy(arena, line, strcspn(line, " "));
        else if (*line && line[1] != ' ' &&
                 read_gnu_entry(line, i + 1 < lines->count ? lines->items[i + 1] : "", &entry,
                                arena))
            PUSH(*entries, entry);
    }
}

static const char *find_last(const char *text, const char *part)
{
    const char *last = NULL;
    for (const char *at = text; (at = strstr(at, part)); at++)
        last = at;
    return last;
}

/* Numbers, and then a name whose indent says whether it is an output or an input section. */
static void read_table_lines(const Words *lines, bool is_lld, MapEntries *entries, Arena *arena)
{
    enum { INPUT_INDENT = 9 };
    const char *output = "";
    for (size_t i = 1; i < lines->count; i++) {
        MapEntry entry = {.output = output};
        uint64_t unused;
        const char *at = read_number(lines->items[i], &entry.address);
        const char *size = is_lld ? read_number(at, &unused) : at;
        at = read_number(read_number(size, &entry.size), &unused);
        if (!at)
            continue;
        entry.size = is_lld ? entry.size : strtoull(size, NULL, 10);
        const char *name = find_last(at, ":(");
        if (strspn(at, " ") == 1 && !strchr(at + 1, ' '))
            output = at + 1;
        if (strspn(at, " ") != INPUT_INDENT || !name || !ends_with(name, ")"))
            continue;
        entry.name = cp_arena_copy(arena, name + 2, strlen(name + 2) - 1);
        entry.file = cp_arena_copy(arena, at + INPUT_INDENT, (size_t)(name - at) - INPUT_INDENT);
        entry.file = strcmp(entry.file, "<internal>") == 0 ? NULL : entry.file;
        PUSH(*entries, entry);
    }
}

static MapForm form_of_heading(const char *line)
{
    if (strstr(line, "Align Out     In      Symbol"))
        return strstr(line, "LMA") ? MAP_OF_LLD : MAP_OF_MOLD;
    if (strcmp(line, "Memory map") == 0)
        return MAP_OF_GOLD;
    return strcmp(line, "Linker script and memory map") == 0 ? MAP_OF_BFD : MAP_UNKNOWN;
}

MapForm map_parse(const Text *map, MapEntries *entries, Arena *arena)
{
    Words lines = {0};
    split_lines(map, &lines, arena);
    MapForm form = MAP_UNKNOWN;
    size_t start = 0;
    while (!form && start < lines.count)
        form = form_of_heading(lines.items[start++]);
    if (form == MAP_OF_LLD || form == MAP_OF_MOLD)
        read_table_lines(&lines, form == MAP_OF_LLD, entries, arena);
    else
        read_gnu_lines(&lines, start, entries, arena);
    RELEASE(lines);
    return form;
}
