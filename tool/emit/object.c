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

const char *emit_preprocessed(Emitter *emitter, const EditList *list)
{
    EditList all = {0};
    EACH(edit, list->edits)
        PUSH(all.edits, *edit);
    all.group_count = list->group_count;
    edits_begin_group(&all, 0, 0);
    EACH(function, emitter->unit->summary.unused_functions)
        edits_add(&all, EDIT_REPLACE, *function, "");
    edits_finish(&all);
    Text text = {0};
    add_edited_code(&text, &emitter->texts.code, &all, records_macros(emitter->unit));
    edits_free(&all);
    return emitter_write(emitter, &text);
}
