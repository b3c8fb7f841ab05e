#include "tool/source/edited_code.h"

#include <string.h>

typedef struct {
    const TokenEdit *next, *end;
    uint32_t removed_until;
} EditCursor;

void add_separated(Text *out, Spelling words)
{
    if (out->count && words.size && is_identifier_byte((unsigned char)LAST(*out)) &&
        is_identifier_byte((unsigned char)words.text[0]))
        text_add(out, " ");
    text_append(out, words.text, words.size);
}

static void add_on_one_line(Text *out, const char *text)
{
    size_t start = out->count;
    add_separated(out, (Spelling){text, strlen(text)});
    for (size_t i = start; i < out->count; i++)
        if (out->items[i] == '\n')
            out->items[i] = ' ';
}

static void add_edits_up_to(Text *out, EditCursor *cursor, uint32_t token, EditKind kind)
{
    for (; cursor->next < cursor->end && cursor->next->tokens.first == token &&
           cursor->next->kind <= kind;
         cursor->next++) {
        add_on_one_line(out, cursor->next->text);
        if (cursor->next->kind == EDIT_REPLACE)
            cursor->removed_until = cursor->next->tokens.last + 1;
    }
}

static void add_token(Text *out, const Preprocessed *code, EditCursor *cursor, uint32_t token)
{
    add_edits_up_to(out, cursor, token, EDIT_REPLACE);
    if (token >= cursor->removed_until || code->tokens.items[token].kind == TOKEN_PRAGMA)
        add_separated(out, spelling_at(code, token));
    add_edits_up_to(out, cursor, token, EDIT_AFTER);
}

void add_edited_code(Text *out, const Preprocessed *code, const EditList *list, bool keep_macros)
{
    EditCursor cursor = {0};
    if (list->edits.count)
        cursor = (EditCursor){list->edits.items, list->edits.items + list->edits.count, 0};
    size_t copied = 0, event = 0;
    for (uint32_t token = 0; token <= code->tokens.count; token++) {
        for (; event < code->events.count && code->events.items[event].before_token == token;
             event++) {
            const Event *line = &code->events.items[event];
            if (keep_macros || (line->kind != EVENT_DEFINE && line->kind != EVENT_UNDEF))
                continue;
            text_append(out, code->text.items + copied, line->offset - copied);
            copied = line->offset + line->size;
        }
        bool is_end = token == code->tokens.count;
        size_t offset = is_end ? code->text.count : code->tokens.items[token].offset;
        text_append(out, code->text.items + copied, offset - copied);
        if (!is_end) {
            add_token(out, code, &cursor, token);
            copied = offset + code->tokens.items[token].size;
        }
    }
}

void add_edited_tokens(Text *out, const Preprocessed *code, TokenRange range, const TokenEdit *edit,
                       const TokenEdit *end)
{
    EditCursor cursor = {edit, end, 0};
    for (uint32_t token = range.first; token <= range.last; token++) {
        const Token *current = &code->tokens.items[token];
        bool is_apart =
            token > range.first && current[-1].offset + current[-1].size != current->offset;
        if (is_apart && out->count && LAST(*out) != ' ')
            text_add(out, " ");
        add_token(out, code, &cursor, token);
    }
}
