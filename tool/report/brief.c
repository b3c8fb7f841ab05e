#include "tool/report/brief.h"

#include "tool/report/account.h"
#include "tool/report/wording.h"

#include <string.h>

static void add_name(Text *out, const ArrayReport *array)
{
    text_add(out, "'");
    add_as_utf8(out, array->name, strlen(array->name), true);
    text_add(out, "'");
}

void render_brief(const Report *report, Text *out)
{
    const ArrayReport *best = NULL, *worst = NULL;
    size_t packed = 0, blocked_bytes = 0;
    EACH(array, report->arrays) {
        packed += array->changed;
        if (array->changed && (!best || array_saving(array) > array_saving(best)))
            best = array;
        if (!is_blocked(array))
            continue;
        blocked_bytes += array->bytes;
        worst = worst && worst->bytes >= array->bytes ? worst : array;
    }
    add_flash_change(out, report->bytes_before, report->bytes_after);
    text_add(out, "\n");
    if (best) {
        text_printf(out, "  %zu packed, above all ", packed);
        add_name(out, best);
        text_add(out, "\n");
    }
    if (worst) {
        text_printf(out, "  %zu bytes of tables are blocked, above all ", blocked_bytes);
        add_name(out, worst);
        text_printf(out, " (%zu bytes): ", worst->bytes);
        add_as_utf8(out, worst->reason, strlen(worst->reason), true);
        text_add(out, "\n");
    }
}
