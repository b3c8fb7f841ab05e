#include "tool/report/wording.h"

#include "core/constpack.h"
#include "tool/select/options.h"

#include <string.h>

enum { NOTABLE_SAVING = 16, NOTABLE_SIZE = 64, EXCERPT_REACH = 100 };

size_t array_saving(const ArrayReport *array)
{
    if (!array->changed)
        return array->could_save;
    return array->bytes - LESSER(array->bytes, array->packed_bytes);
}

static bool is_notable(const ArrayReport *array)
{
    if (array->lossy || array->rejected || array->ram_freed)
        return true;
    return array_saving(array) >= NOTABLE_SAVING || array->bytes >= NOTABLE_SIZE;
}

static int by_rank(const void *left, const void *right)
{
    const ArrayReport *a = *(const ArrayReport *const *)left,
                      *b = *(const ArrayReport *const *)right;
    if (a->changed != b->changed)
        return ORDER(b->changed, a->changed);
    if (array_saving(a) != array_saving(b))
        return ORDER(array_saving(b), array_saving(a));
    return a->bytes != b->bytes ? ORDER(b->bytes, a->bytes) : ORDER(a, b);
}

size_t rank_arrays(const Report *report, bool wants_all, Ranking *ranking)
{
    for (size_t i = 0; i < report->arrays.count; i++)
        if (wants_all || (!report->arrays.items[i].dropped && is_notable(&report->arrays.items[i])))
            PUSH(*ranking, &report->arrays.items[i]);
    SORT(*ranking, by_rank);
    return report->arrays.count - ranking->count;
}

const char *access_name(Access access)
{
    static const char *const names[] = {"values", "rows", "contiguous", "identity", "pinned"};
    return names[access];
}

void add_how_packed(Text *text, const ArrayReport *array)
{
    add_method_names(text, array->methods);
    if (!array->methods)
        text_add(text, array->ram_freed ? "moved to flash" : "placed in a pool");
    if (array->extra_loads)
        text_printf(text, "; %u extra load%s", array->extra_loads,
                    array->extra_loads > 1 ? "s" : "");
    else
        text_add(text, "; no extra load");
    if (array->extra_instructions)
        text_printf(text, "; a read costs about %u more instruction%s%s", array->extra_instructions,
                    array->extra_instructions > 1 ? "s" : "",
                    array->is_read_in_loop ? ", in a loop" : "");
    if (array->added_instructions)
        text_printf(text, "; adds about %zu instructions to the profiled run",
                    array->added_instructions);
    if (array->tested_reads)
        text_printf(text,
                    "; at %zu place%s, a read of other memory costs a test of about 3 instructions",
                    array->tested_reads, array->tested_reads > 1 ? "s" : "");
    if (array->ram_freed)
        text_printf(text, "; frees %zu bytes of RAM", array->ram_freed);
    if (array->lossy)
        text_printf(text, "; lossy: mean error %g, largest %g", array->mean_error,
                    array->max_error);
}

void add_outcome(Text *text, const ArrayReport *array)
{
    if (array->changed) {
        text_printf(text, "'%s' saves %zu of %zu bytes (", array->name, array_saving(array),
                    array->bytes);
        add_how_packed(text, array);
        text_add(text, ")");
        return;
    }
    text_printf(text, "'%s' (%zu bytes", array->name, array->bytes);
    if (array->could_save)
        text_printf(text, ", could save about %zu", array->could_save);
    text_add(text, ")");
    if (array->reason && *array->reason)
        text_printf(text, ": %s", array->reason);
}

void add_flash_change(Text *text, size_t before, size_t after)
{
    text_printf(text, "%zu -> %zu bytes, ", before, after);
    if (after < before)
        text_printf(text, "%zu saved (%.1f%%)", before - after,
                    100.0 * (double)(before - after) / (double)before);
    else if (after > before)
        text_printf(text, "%zu more", after - before);
    else
        text_add(text, "nothing saved");
}

/* The length of the well-formed UTF-8 character at `bytes` (Unicode, table 3-7), or 0. */
static size_t character_length(const unsigned char *bytes, size_t size)
{
    unsigned lead = bytes[0];
    if (lead < 0x80)
        return 1;
    size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc2 || lead > 0xf4 || length > size)
        return 0;
    unsigned least = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    unsigned most = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (size_t i = 1; i < length; i++, least = 0x80, most = 0xbf)
        if (bytes[i] < least || bytes[i] > most)
            return 0;
    return length;
}

static bool is_control(const unsigned char *character)
{
    return (character[0] < ' ' && character[0] != '\t') || character[0] == 0x7f ||
           (character[0] == 0xc2 && character[1] < 0xa0);
}

void add_as_utf8(Text *text, const char *string, size_t size, bool is_displayed)
{
    const unsigned char *at = (const unsigned char *)string, *end = at + strnlen(string, size);
    while (at < end) {
        size_t length = character_length(at, (size_t)(end - at));
        if (!length || (is_displayed && is_control(at)))
            text_add(text, "\xef\xbf\xbd");
        else
            text_append(text, at, length);
        at += GREATER(length, 1);
    }
}

size_t count_characters(const char *string, size_t size)
{
    const unsigned char *at = (const unsigned char *)string, *end = at + strnlen(string, size);
    size_t count = 0;
    for (; at < end; count++)
        at += GREATER(character_length(at, (size_t)(end - at)), 1);
    return count;
}

Excerpt excerpt_of(const Location *location)
{
    const char *line = location->source_line;
    size_t size = strlen(line), column = LESSER(GREATER(location->column, 1) - 1, size);
    size_t start = column - LESSER(column, (size_t)EXCERPT_REACH);
    Excerpt excerpt = {0};
    text_add(&excerpt.before, start ? "..." : "");
    add_as_utf8(&excerpt.before, line + start, column - start, true);
    add_as_utf8(&excerpt.after, line + column, EXCERPT_REACH, true);
    text_add(&excerpt.after, size - column > EXCERPT_REACH ? "..." : "");
    return excerpt;
}

void excerpt_free(Excerpt *excerpt)
{
    RELEASE(excerpt->before);
    RELEASE(excerpt->after);
}
