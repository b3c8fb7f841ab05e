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
    Text text = {0};
    add_edited_code(&text, &emitter->texts.code, list, records_macros(emitter->unit));
    return emitter_write(emitter, &text);
}
