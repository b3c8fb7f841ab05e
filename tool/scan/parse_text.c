#include "tool/scan/parse_text.h"

#include "tool/scan/attributes.h"

#include <stdio.h>
#include <string.h>

enum { LONG_LIST_TOKENS = 512 };

typedef struct {
    bool is_plain; /* only numbers, signs, commas and braces */
    size_t items, braced_items;
} ListShape;

static void blank_between(Text *out, const Preprocessed *code, uint32_t open)
{
    uint32_t begin = code->tokens.items[open].offset + 1;
    memset(out->items + begin, ' ', code->tokens.items[code->partners[open]].offset - begin);
}

static ListShape shape_of_list(const Preprocessed *code, uint32_t open)
{
    ListShape shape = {.is_plain = true};
    bool starts_item = true;
    unsigned depth = 0;
    for (uint32_t i = open + 1; i < code->partners[open] && shape.is_plain; i++) {
        const Token *token = &code->tokens.items[i];
        char byte = code->text.items[token->offset];
        shape.is_plain = token->kind == TOKEN_NUMBER || token->kind == TOKEN_CHARACTER ||
                         (token->size == 1 && strchr(",{}+-()", byte));
        shape.items += starts_item;
        shape.braced_items += starts_item && byte == '{';
        depth += (byte == '{' || byte == '(') - (byte == '}' || byte == ')');
        starts_item = !depth && byte == ',';
    }
    return shape;
}

/* `] = {`, perhaps with attributes before the `=`. Gives the `[` of the first dimension. */
static uint32_t first_bound(const Preprocessed *code, uint32_t equals)
{
    uint32_t token = equals - 1, bound = NO_TOKEN;
    while (token_is(code, token, ")") && token_is(code, code->partners[token] - 1, "__attribute__"))
        token = code->partners[token] - 2;
    for (; token_is(code, token, "]"); token = bound - 1)
        bound = code->partners[token];
    bool is_declarator = token < code->tokens.count &&
                         code->tokens.items[token].kind == TOKEN_IDENTIFIER &&
                         !token_is(code, token - 1, ".");
    return is_declarator ? bound : NO_TOKEN;
}

bool may_be_cut_short(const Preprocessed *code, uint32_t open)
{
    return token_is(code, open, "{") && code->partners[open] - open > LONG_LIST_TOKENS &&
           shape_of_list(code, open).is_plain;
}

static void shorten_list(Text *out, const Preprocessed *code, uint32_t open, FlatLists *flat)
{
    uint32_t bound = first_bound(code, open - 1);
    if (bound == NO_TOKEN)
        return;
    ListShape shape = shape_of_list(code, open);
    bool gives_length = token_is(code, bound + 1, "]");
    bool is_flat = gives_length && shape.braced_items < shape.items;
    if (!shape.is_plain || (is_flat && (!flat || shape.braced_items)))
        return;
    if (is_flat)
        PUSH(*flat, open - 1);
    char stand_in[sizeof "[]={0}" + 20] = "0";
    if (gives_length)
        snprintf(stand_in, sizeof stand_in, "[%zu]={0}", shape.items - 1);
    blank_between(out, code, open);
    memcpy(out->items + code->tokens.items[open].offset + 1, stand_in, strlen(stand_in));
}

void make_parse_text(Text *out, const Preprocessed *code, FlatLists *flat)
{
    text_append(out, code->text.items, code->text.count);
    EACH(event, code->events)
        memset(out->items + event->offset, ' ', event->size);
    for (uint32_t token = 1; token < code->tokens.count; token++) {
        if (code->text.items[code->tokens.items[token].offset] != '{')
            continue;
        /* Such bodies hold the compiler's private built-ins, and are not analysed anyway. */
        if (code->tokens.items[token].in_system_header && opens_function_body(code, token)) {
            blank_between(out, code, token);
            token = code->partners[token];
        } else if (token_is(code, token - 1, "=")) {
            if (code->partners[token] - token > LONG_LIST_TOKENS)
                shorten_list(out, code, token, flat);
            token = code->partners[token];
        }
    }
}
