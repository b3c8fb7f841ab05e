#include "tool/source/edits.h"

#include "tool/source/lexer.h"

#include <string.h>

void edits_begin_group(EditList *list, uint32_t owner, uint32_t span)
{
    list->group_count++;
    list->owner = owner;
    list->span = span;
}

void edits_add(EditList *list, EditKind kind, TokenRange tokens, const char *text)
{
    PUSH(list->edits, (TokenEdit){kind, tokens, arena_string(&list->arena, text),
                                  list->group_count - 1, list->span, list->owner});
}

static int compare_edits(const void *left, const void *right)
{
    const TokenEdit *a = left, *b = right;
    if (a->tokens.first != b->tokens.first)
        return ORDER(a->tokens.first, b->tokens.first);
    if (a->kind != b->kind)
        return ORDER(a->kind, b->kind);
    if (a->span != b->span)
        return a->kind == EDIT_AFTER ? ORDER(a->span, b->span) : ORDER(b->span, a->span);
    return ORDER(a->group, b->group);
}

void edits_finish(EditList *list)
{
    SORT(list->edits, compare_edits);
    size_t kept = 0;
    uint32_t removed_until = 0, removed_span = 0;
    EACH(edit, list->edits) {
        bool follows_removal = edit->kind == EDIT_AFTER &&
                               edit->tokens.first + 1 == removed_until && edit->span > removed_span;
        if (edit->tokens.first < removed_until && !follows_removal)
            continue;
        if (edit->tokens.last > edit->tokens.first) {
            removed_until = edit->tokens.last + 1;
            removed_span = edit->span;
        }
        list->edits.items[kept++] = *edit;
    }
    list->edits.count = kept;
}

void edits_free(EditList *list)
{
    RELEASE(list->edits);
    cp_arena_free(&list->arena);
    list->group_count = 0;
}

/* Two words that only an edit has brought together must stay two. */
static void add_apart(Text *out, const char *text, size_t size)
{
    if (size && out->count && is_identifier_byte((unsigned char)LAST(*out)) &&
        is_identifier_byte((unsigned char)*text))
        text_add(out, " ");
    text_append(out, text, size);
}

void add_edited(Text *out, const char *original, size_t begin, size_t end, const TextEdit *edits,
                size_t count)
{
    for (size_t i = 0; i < count; i++) {
        add_apart(out, original + begin, edits[i].begin - begin);
        add_apart(out, edits[i].text, strlen(edits[i].text));
        begin = edits[i].end;
    }
    add_apart(out, original + begin, end - begin);
}
