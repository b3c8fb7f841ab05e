#include "rewrite/reads.h"

#include "rewrite/pool.h"

#include <inttypes.h>

static bool is_bare(const ReadCall *call, const Term *term)
{
    bool stands_alone = call->term_count == 1 && term->stride == 1 && !call->first_index;
    return term->is_word || (term->kind == TERM_INT && stands_alone);
}

static bool is_passed_pointer(const ReadCall *call, const Term *term)
{
    return !call->indexer && (term->kind == TERM_POINTER || term->kind == TERM_ELEMENT);
}

static void add_opening(Text *glue, const ReadCall *call, const Term *term)
{
    if (term->kind == TERM_POINTER || term->kind == TERM_ELEMENT)
        text_printf(glue, "%s(%s", call->indexer ? call->indexer : "",
                    term->kind == TERM_ELEMENT ? "&" : "");
    else
        text_printf(glue, "%s%s", term->kind == TERM_INTEGER ? "(int)" : "",
                    is_bare(call, term) ? "" : "(");
}

static void add_closing(Text *glue, const ReadCall *call, const Term *term)
{
    if (!is_bare(call, term))
        text_add(glue, ")");
    if (term->stride != 1 && !is_passed_pointer(call, term))
        text_printf(glue, " * %u", term->stride);
}

static void replace_gap(EditList *list, uint32_t first, uint32_t end, const char *text)
{
    for (uint32_t token = first; token < end; token++)
        edits_add(list, EDIT_REPLACE, one_token(token), token == first ? text : "");
}

/* The name and the parenthesis replace different tokens, since `t` and `[` may stand in different
 * macros. */
static void edit_start(EditList *list, const ReadCall *call)
{
    uint32_t first = call->tokens.first, term = call->terms[0].tokens.first;
    bool has_room = term - first >= 2;
    Text glue = {0};
    text_printf(&glue, "%s(", has_room ? "" : call->function);
    if (call->first_index)
        text_printf(&glue, "%zu + ", call->first_index);
    add_opening(&glue, call, &call->terms[0]);
    if (has_room)
        replace_gap(list, first, term - 1, call->function);
    if (first == term)
        edits_add(list, EDIT_BEFORE, one_token(term), glue.items);
    else
        replace_gap(list, term - 1, term, glue.items);
    RELEASE(glue);
}

void edit_read(EditList *list, uint32_t owner, const ReadCall *call)
{
    edits_begin_group(list, owner, call->tokens.last - call->tokens.first + call->wraps);
    if (call->term_count)
        edit_start(list, call);
    else /* a member of a lone struct */
        replace_gap(list, call->tokens.first, call->tokens.last + 1,
                    arena_printf(&list->arena, "%s(%zu)%s", call->function, call->first_index,
                                 call->suffix));
    for (size_t i = 0; i < call->term_count; i++) {
        const Term *term = &call->terms[i], *next = i + 1 < call->term_count ? term + 1 : NULL;
        Text glue = {0};
        add_closing(&glue, call, term);
        if (is_passed_pointer(call, term))
            text_add(&glue, next ? ", " : ", 0");
        else
            text_add(&glue, next ? " + " : "");
        if (!next)
            text_printf(&glue, ")%s", call->suffix);
        if (next)
            add_opening(&glue, call, next);
        uint32_t gap_end = next ? next->tokens.first : call->tokens.last + 1;
        if (term->tokens.last + 1 == gap_end)
            edits_add(list, EDIT_AFTER, one_token(term->tokens.last), glue.items);
        else
            replace_gap(list, term->tokens.last + 1, gap_end, glue.items);
        RELEASE(glue);
    }
}

void edit_read_as_value(EditList *list, uint32_t owner, TokenRange tokens, const char *type,
                        uint64_t value, bool is_signed)
{
    bool is_negative = is_signed && value >> 63;
    uint64_t digits = is_negative ? -value : value;
    const char *constant =
        arena_printf(&list->arena, "(%s)%s%" PRIu64 "%s", type, is_negative ? "-" : "", digits,
                     digits > INT32_MAX ? "ull" : "");
    edits_begin_group(list, owner, tokens.last - tokens.first);
    edits_add(list, EDIT_REPLACE, tokens,
              arena_printf(&list->arena, "(%s%s)", extension_prefix(constant), constant));
}
