#include "tool/pack/attempt.h"

#include "tool/support/message.h"

uint32_t attempt_add_string(Attempt *attempt, const char *string)
{
    uint32_t offset = (uint32_t)attempt->strings.count;
    text_append(&attempt->strings, string, strlen(string) + 1);
    return offset;
}

void attempt_send(const Attempt *attempt, Text *message)
{
    SEND_VECTOR(message, attempt->strings);
    SEND_VECTOR(message, attempt->faults);
    SEND_VECTOR(message, attempt->edits);
    SEND_VALUE(message, attempt->error);
}

void attempt_receive(Attempt *attempt, const Text *message)
{
    const char *cursor = message->items;
    RECEIVE_VECTOR(&cursor, attempt->strings);
    RECEIVE_VECTOR(&cursor, attempt->faults);
    RECEIVE_VECTOR(&cursor, attempt->edits);
    RECEIVE_VALUE(&cursor, attempt->error);
}

void attempt_free(Attempt *attempt)
{
    RELEASE(attempt->strings);
    RELEASE(attempt->faults);
    RELEASE(attempt->edits);
    attempt->error = 0;
}

SourceEdit source_edit_of(const Attempt *attempt, const FileEdit *edit, uint32_t inclusion)
{
    return (SourceEdit){
        inclusion,   edit->begin,    edit->end,         edit->order,
        edit->owner, edit->is_block, edit->is_in_macro, attempt->strings.items + edit->text};
}
