#include "tool/link/overflow.h"

#include "tool/system/files.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

static const char overflowed_by[] = " overflowed by ";

static bool holds_any(const char *text, const char *const *parts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strstr(text, parts[i]))
            return true;
    return false;
}

bool tells_of_overflow(const Text *messages, const Script *script)
{
    static const char *const signs[] = {overflowed_by,
                                        " will not fit in region ",
                                        " is not within region ",
                                        " overflows end of region ",
                                        " overlaps section ",
                                        " range overlaps with ",
                                        " move location counter backward"};
    static const char *const other_faults[] = {"undefined reference to",
                                               "undefined symbol: ", "required symbol",
                                               "multiple definition of", "duplicate symbol: "};
    const char *said = text_string(messages);
    return !holds_any(said, other_faults, COUNT_OF(other_faults)) &&
           (holds_any(said, signs, COUNT_OF(signs)) ||
            holds_any(said, script->assertions.items, script->assertions.count));
}

size_t missing_bytes(const Text *messages)
{
    size_t most = 0;
    for (const char *at = text_string(messages); (at = strstr(at, overflowed_by)); at++)
        most = GREATER(most, strtoull(at + strlen(overflowed_by), NULL, 10));
    return most;
}

void find_full_regions(const Text *messages, Words *regions, Arena *arena)
{
    static const char sign[] = "will not fit in region '";
    for (const char *at = text_string(messages); (at = strstr(at, sign));) {
        at += strlen(sign);
        PUSH(*regions, cp_arena_copy(arena, at, strcspn(at, "'")));
    }
}

static const char *skip_space(const char *at)
{
    return at + strspn(at, " \t\r\n");
}

/* Where the length starts in "FLASH (rx) : ORIGIN = 0, LENGTH = 64K", given what follows the name.
 */
static const char *find_length(const char *at)
{
    at = skip_space(at);
    if (*at == '(')
        at = skip_space(at + strcspn(at, ")") + (strchr(at, ')') != NULL));
    if (*at != ':' || tolower((unsigned char)*skip_space(at + 1)) != 'o')
        return NULL;
    const char *origin = strchr(at, '='), *length = origin ? strchr(origin + 1, '=') : NULL;
    return length ? length + 1 : NULL;
}

static void widen_region(Text *script, const char *region)
{
    const char *start = text_string(script);
    for (const char *at = start; *region && (at = strstr(at, region)); at++) {
        bool is_whole = at == start || !(isalnum((unsigned char)at[-1]) || at[-1] == '_');
        const char *length = is_whole ? find_length(at + strlen(region)) : NULL;
        if (!length)
            continue;
        Text wider = {0};
        text_printf(&wider, "%.*s 16M + %s", (int)(length - start), start, length);
        RELEASE(*script);
        *script = wider;
        return;
    }
}

const char *put_scripts(Mirror *mirror, const Script *script, const Words *regions)
{
    const char *cause = NULL;
    EACH(path, script->files) {
        Text text = {0};
        bool is_read = file_read(*path, &text);
        for (size_t i = 0; i < regions->count; i++)
            widen_region(&text, regions->items[i]);
        if (!is_read || (strstr(text_string(&text), "MEMORY") &&
                         !mirror_put(mirror, *path, (Bytes){text.items, text.count})))
            cause = arena_printf(&mirror->arena, "cannot copy %s: %s", *path, strerror(errno));
        RELEASE(text);
    }
    return cause;
}
