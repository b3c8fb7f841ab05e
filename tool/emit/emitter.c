#include "tool/emit/emitter.h"

#include "tool/system/files.h"

#include <errno.h>
#include <string.h>

const char *rewritten_text(const Unit *unit, OutputForm output, Arena *arena)
{
    return unit_file(unit, output == OUTPUT_OBJECT ? "rewritten.i" : "rewritten.c", arena);
}

const char *rewritten_object(const Unit *unit, Arena *arena)
{
    return unit_file(unit, "rewritten.o", arena);
}

static const char *cannot(Emitter *emitter, const char *action, const char *path)
{
    return arena_printf(&emitter->arena, "constpack: error: %s: cannot %s %s: %s\n",
                        emitter->unit->compilation->source, action, path, strerror(errno));
}

const char *emitter_open(Emitter *emitter, const ChangeSet *set, uint32_t number)
{
    const Unit *unit = &set->selection->units[number];
    *emitter = (Emitter){.set = set, .number = number, .unit = unit};
    const char *path = unit_file(unit, PREPROCESSED_FILE, &emitter->arena);
    bool is_read = unit->snapshot ? !snapshot_unpack(unit->snapshot, &emitter->texts)
                                  : file_read(path, &emitter->texts.code.text);
    if (!is_read || !preprocessed_parse(&emitter->texts.code))
        return cannot(emitter, "read", path);
    assert(emitter->texts.code.tokens.count == unit->summary.token_count);
    if (set->output != OUTPUT_OBJECT &&
        !trace_build(&emitter->trace, &emitter->texts.code, unit->compilation->directory,
                     unit->compilation->source, &emitter->texts.files))
        return cannot(emitter, "read", "it again");
    return NULL;
}

const char *emitter_write(Emitter *emitter, Text *text)
{
    const char *path = rewritten_text(emitter->unit, emitter->set->output, &emitter->arena);
    const char *error =
        file_write(path, text->items, text->count) ? NULL : cannot(emitter, "write", path);
    RELEASE(*text);
    return error;
}

void emitter_close(Emitter *emitter)
{
    trace_free(&emitter->trace);
    source_texts_free(&emitter->texts);
    cp_arena_free(&emitter->arena);
}
