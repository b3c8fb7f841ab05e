#include "tool/verify/verdict.h"

void verdict_add(Verdict *verdict, Objection objection)
{
    objection.why = arena_string(&verdict->arena, objection.why);
    PUSH(verdict->objections, objection);
}

bool verdict_holds(const Verdict *verdict)
{
    return !verdict->objections.count && !verdict->error;
}

static void code_file_edit(Codec *codec, FileEdit *listed, Arena *arena)
{
    SourceEdit *edit = &listed->edit;
    code_string(codec, &listed->path, arena);
    code_string(codec, &edit->text, arena);
    CODE(codec, edit->begin);
    CODE(codec, edit->end);
    CODE(codec, edit->order);
    CODE(codec, edit->owner);
    CODE(codec, edit->is_block);
    CODE(codec, edit->is_in_macro);
    CODE(codec, listed->keeps_lines);
    CODE(codec, listed->shift.from);
    listed->shift.delta = code_signed(codec, listed->shift.delta);
    code_string(codec, &listed->shift.name, arena);
}

void code_verdict(Codec *codec, Verdict *verdict)
{
    code_string(codec, &verdict->error, &verdict->arena);
    CODE_LENGTH(codec, verdict->objections);
    EACH(objection, verdict->objections) {
        code_string(codec, &objection->why, &verdict->arena);
        CODE(codec, objection->is_bug);
        CODE(codec, objection->owner);
        CODE(codec, objection->token);
    }
    CODE_LENGTH(codec, verdict->edits);
    EACH(edit, verdict->edits)
        code_file_edit(codec, edit, &verdict->arena);
}

void verdict_free(Verdict *verdict)
{
    RELEASE(verdict->objections);
    RELEASE(verdict->edits);
    cp_arena_free(&verdict->arena);
    verdict->error = NULL;
}
