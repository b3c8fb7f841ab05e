#include "tool/emit/source.h"

#include "tool/source/inlining.h"
#include "tool/source/line_keeping.h"
#include "tool/system/files.h"

const char *banner_of(const Unit *unit, Arena *arena)
{
    Text text = {0};
    text_add(&text, "/* Packed by constpack. Valid only for ");
    text_add_in_comment(&text, path_base_name(unit->compilation->compiler));
    EACH(flag, unit->compilation->flags) {
        if (starts_with(*flag, "-m") || starts_with(*flag, "--target=")) {
            text_add(&text, " ");
            text_add_in_comment(&text, *flag);
        }
    }
    text_printf(&text, ": %s. */\n",
                summary_string(&unit->summary, unit->summary.target.description));
    return text_finish(&text, arena);
}

const char *emit_source(Emitter *emitter, const SourceEdits *found)
{
    const Trace *trace = &emitter->trace;
    TextEdits *edits = NEW(TextEdits, trace->inclusions.count);
    for (size_t first = 0, end = 0; first < found->edits.count; first = end) {
        uint32_t inclusion = found->edits.items[first].inclusion;
        while (end < found->edits.count && found->edits.items[end].inclusion == inclusion)
            end++;
        keep_lines(&edits[inclusion], &trace->inclusions.items[inclusion],
                   &found->edits.items[first], end - first, (EditStyle){0}, &emitter->arena);
    }
    Text text = {0};
    add_inlined_source(&text, trace, edits, banner_of(emitter->unit, &emitter->arena));
    for (size_t i = 0; i < trace->inclusions.count; i++)
        RELEASE(edits[i]);
    free(edits);
    return emitter_write(emitter, &text);
}
