#include "tool/verify/tokens.h"

#include "tool/source/edited_code.h"

enum { MAX_QUOTED_BYTES = 60 };

const char *check_tokens(Emitter *emitter, const EditList *list)
{
    Arena *arena = &emitter->arena;
    CompilerRun run = {emitter->unit->compilation, INPUT_REWRITTEN,
                       .path = rewritten_text(emitter->unit, emitter->set->output, arena)};
    Preprocessed planned = {0}, actual = {0};
    add_edited_code(&planned.text, &emitter->texts.code, list, false);
    uint32_t token = 0;
    const char *cause = preprocess(&run, &actual.text, arena);
    if (cause)
        cause = first_error_line(cause, arena);
    else if (!preprocessed_parse(&planned) || !preprocessed_parse(&actual))
        cause = "its brackets do not match";
    else if (!same_tokens(&planned, &actual, &token))
        cause = arena_printf(arena, "the new source differs from the plan at '%.*s'",
                             (int)LESSER(spelling_at(&planned, token).size, MAX_QUOTED_BYTES),
                             spelling_at(&planned, token).text);
    preprocessed_free(&planned);
    preprocessed_free(&actual);
    return cause;
}
