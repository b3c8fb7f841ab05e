#include "tool/emit/object.h"

#include "tool/source/edited_code.h"

#include <string.h>

static bool records_macros(const Unit *unit)
{
    EACH(flag, unit->compilation->flags)
        if (strcmp(*flag, "-g3") == 0 || strcmp(*flag, "-ggdb3") == 0)
            return !unit->summary.target.is_clang; /* which would expand them again */
    return false;
}

void add_code_to_compile(Text *text, const Unit *unit, const Preprocessed *code,
                         const EditList *list)
{
    EditList all = {0};
    EACH(edit, list->edits)
        PUSH(all.edits, *edit);
    all.group_count = list->group_count;
    edits_begin_group(&all, 0, 0);
    EACH(function, unit->summary.unused_functions)
        edits_add(&all, EDIT_REPLACE, *function, "");
    edits_finish(&all);
    add_edited_code(text, code, &all, records_macros(unit));
    edits_free(&all);
}

const char *emit_preprocessed(Emitter *emitter, const EditList *list)
{
    Text text = {0};
    add_code_to_compile(&text, emitter->unit, &emitter->texts.code, list);
    return emitter_write(emitter, &text);
}
