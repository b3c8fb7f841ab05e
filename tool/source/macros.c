#include "tool/source/macros.h"

#include <string.h>

enum { MAX_NESTING = 200 };

typedef struct {
    MacroTokens tokens;
    size_t next;
    Macro *macro; /* inactive again once these are read; NULL for an argument */
} Context;

typedef struct {
    MacroTable *table;
    MacroInput *input; /* read when the contexts run out; NULL within an argument */
    MacroResult *result;
    VECTOR(Context) contexts;
    unsigned nesting;
} Expander;

typedef VECTOR(MacroTokens) Arguments;

static void expand_next(Expander *expander, MacroTokens *out);

void macro_define(MacroTable *table, Spelling name, Macro macro)
{
    PUSH(table->macros, macro);
    *name_map_at(&table->numbers, name.text, name.size) = (uint32_t)table->macros.count;
}

void macro_undefine(MacroTable *table, Spelling name)
{
    *name_map_at(&table->numbers, name.text, name.size) = 0;
}

static bool is_built_in(Spelling name)
{
    return name.text[0] == '_' &&
           spelling_in(name, "__LINE__ __FILE__ __COUNTER__ __DATE__ __TIME__ __TIMESTAMP__ "
                             "__BASE_FILE__ __FILE_NAME__ __INCLUDE_LEVEL__ _Pragma");
}

bool macro_is_defined(const MacroTable *table, Spelling name)
{
    return name_map_get(&table->numbers, name.text, name.size) || is_built_in(name);
}

void macro_table_free(MacroTable *table)
{
    EACH(macro, table->macros) {
        RELEASE(macro->parameters);
        RELEASE(macro->body);
    }
    RELEASE(table->macros);
    name_map_free(&table->numbers);
    cp_arena_free(&table->arena);
}

/* Gives the index of the token after the closing parenthesis. */
static size_t parse_parameters(Macro *macro, const Tokens *tokens)
{
    for (size_t i = 2; i < tokens->count; i++) {
        Spelling word = token_spelling(macro->definition.text, &tokens->items[i], NULL);
        if (spelling_is(word, ")"))
            return i + 1;
        macro->is_variadic |= spelling_is(word, "...");
        if (tokens->items[i].kind == TOKEN_IDENTIFIER)
            PUSH(macro->parameters, word);
        else if (macro->is_variadic && tokens->items[i - 1].kind != TOKEN_IDENTIFIER)
            PUSH(macro->parameters, (Spelling){"__VA_ARGS__", strlen("__VA_ARGS__")});
    }
    return tokens->count;
}

static void parse_definition(Macro *macro)
{
    const char *text = macro->definition.text;
    Tokens tokens = {0};
    lex_all(text, macro->definition.size, &tokens);
    macro->is_parsed = true;
    macro->is_function = tokens.count > 1 && text[tokens.items[0].size] == '(';
    for (size_t i = macro->is_function ? parse_parameters(macro, &tokens) : 1; i < tokens.count;
         i++)
        PUSH(macro->body,
             (MacroToken){.spelling = {text + tokens.items[i].offset, tokens.items[i].size},
                          .origin = macro->name_origin == NO_TOKEN
                                        ? NO_TOKEN
                                        : macro->name_origin + (uint32_t)i,
                          .is_identifier = tokens.items[i].kind == TOKEN_IDENTIFIER});
    RELEASE(tokens);
}

static Macro *find_macro(MacroTable *table, const MacroToken *token)
{
    if (!token->is_identifier || token->is_painted || token->is_wildcard)
        return NULL;
    uint32_t number = name_map_get(&table->numbers, token->spelling.text, token->spelling.size);
    Macro *macro = number ? &table->macros.items[number - 1] : NULL;
    if (macro && !macro->is_parsed)
        parse_definition(macro);
    return macro;
}

static void drop_finished_contexts(Expander *expander)
{
    while (expander->contexts.count &&
           LAST(expander->contexts).next == LAST(expander->contexts).tokens.count) {
        Context *context = &expander->contexts.items[--expander->contexts.count];
        if (context->macro)
            context->macro->is_active = false;
        RELEASE(context->tokens);
    }
}

static bool peek_token(Expander *expander, MacroToken *token)
{
    drop_finished_contexts(expander);
    MacroInput *input = expander->input;
    if (expander->contexts.count) {
        *token = LAST(expander->contexts).tokens.items[LAST(expander->contexts).next];
        return true;
    }
    if (!input || input->next == input->end)
        return false;
    *token = (MacroToken){.spelling = source_spelling(input->file, input->next),
                          .origin = input->first_origin + input->next,
                          .is_identifier =
                              input->file->tokens.items[input->next].kind == TOKEN_IDENTIFIER};
    return true;
}

static bool take_token(Expander *expander, MacroToken *token)
{
    if (!peek_token(expander, token))
        return false;
    if (expander->contexts.count)
        LAST(expander->contexts).next++;
    else
        expander->input->next++;
    const Macro *macro = find_macro(expander->table, token);
    if (macro && macro->is_active) {
        token->is_painted = true;
        expander->result->is_unrepeatable |=
            macro->is_function || macro->body.count != 1 ||
            !spellings_equal(macro->body.items[0].spelling, token->spelling);
    }
    return true;
}

static bool take_open_parenthesis(Expander *expander)
{
    MacroToken token;
    return peek_token(expander, &token) && spelling_is(token.spelling, "(") &&
           take_token(expander, &token);
}

static void collect_arguments(Expander *expander, const Macro *macro, Arguments *arguments)
{
    PUSH(*arguments, (MacroTokens){0});
    size_t depth = 0;
    for (MacroToken token; take_token(expander, &token);) {
        if (spelling_is(token.spelling, ")") && depth-- == 0) {
            while (arguments->count < macro->parameters.count)
                PUSH(*arguments, (MacroTokens){0});
            return;
        }
        depth += spelling_is(token.spelling, "(");
        bool takes_rest = macro->is_variadic && arguments->count == macro->parameters.count;
        if (!depth && !takes_rest && spelling_is(token.spelling, ","))
            PUSH(*arguments, (MacroTokens){0});
        else
            PUSH(LAST(*arguments), token);
    }
    expander->result->failed = true;
}

static void append_tokens(MacroTokens *out, const MacroToken *tokens, size_t count)
{
    for (size_t i = 0; i < count; i++)
        PUSH(*out, tokens[i]);
}

static void expand_argument(const Expander *outer, const MacroTokens *argument, MacroTokens *out)
{
    Expander inner = {outer->table, NULL, outer->result, {0}, outer->nesting + 1};
    PUSH(inner.contexts, (Context){0});
    append_tokens(&LAST(inner.contexts).tokens, argument->items, argument->count);
    outer->result->failed |= inner.nesting > MAX_NESTING;
    for (MacroToken token; peek_token(&inner, &token);)
        expand_next(&inner, out);
    RELEASE(inner.contexts);
}

static void note_quoted(Expander *expander, const MacroToken *token)
{
    if (token->origin != NO_TOKEN)
        PUSH(expander->result->quoted, token->origin);
}

/* Joins out[at - 1] and out[at]. */
static void paste(Expander *expander, MacroTokens *out, size_t at)
{
    MacroToken *left = &out->items[at - 1], *right = left + 1;
    note_quoted(expander, left);
    note_quoted(expander, right);
    const char *text =
        arena_printf(&expander->table->arena, "%.*s%.*s", (int)left->spelling.size,
                     left->spelling.text, (int)right->spelling.size, right->spelling.text);
    *left = (MacroToken){.spelling = {text, strlen(text)},
                         .origin = NO_TOKEN,
                         .is_identifier = left->is_identifier,
                         .is_wildcard = left->is_wildcard || right->is_wildcard};
    memmove(right, right + 1, (--out->count - at) * sizeof *right);
}

static const MacroTokens *argument_at(const Macro *macro, const Arguments *arguments, size_t at)
{
    for (size_t i = 0; at < macro->body.count && i < macro->parameters.count; i++)
        if (spellings_equal(macro->parameters.items[i], macro->body.items[at].spelling))
            return &arguments->items[i];
    return NULL;
}

static bool body_has(const Macro *macro, size_t at, const char *word)
{
    return at < macro->body.count && spelling_is(macro->body.items[at].spelling, word);
}

static size_t closing_parenthesis(const Macro *macro, size_t at)
{
    for (int depth = 0; at < macro->body.count; at++) {
        depth += body_has(macro, at, "(") - body_has(macro, at, ")");
        if (!depth)
            break;
    }
    return at;
}

static void substitute(Expander *expander, const Macro *macro, const Arguments *arguments,
                       size_t first, size_t end, MacroTokens *out);

/* Adds what the body has at `at`, and gives the last body token that this takes. */
static size_t substitute_operand(Expander *expander, const Macro *macro, const Arguments *arguments,
                                 size_t at, MacroTokens *out)
{
    const MacroTokens *argument = argument_at(macro, arguments, at);
    const MacroTokens *quoted = argument_at(macro, arguments, at + 1);
    if (quoted && body_has(macro, at, "#")) {
        EACH(token, *quoted)
            note_quoted(expander, token);
        PUSH(*out, (MacroToken){.spelling = {"\"\"", 2}, .origin = NO_TOKEN, .is_wildcard = true});
        return at + 1;
    }
    if (macro->is_variadic && body_has(macro, at, "__VA_OPT__")) {
        size_t close = closing_parenthesis(macro, at + 1);
        if (LAST(*arguments).count)
            substitute(expander, macro, arguments, at + 2, close, out);
        return close;
    }
    if (!argument)
        PUSH(*out, macro->body.items[at]);
    else if (body_has(macro, at - 1, "##") || body_has(macro, at + 1, "##"))
        append_tokens(out, argument->items, argument->count);
    else
        expand_argument(expander, argument, out);
    return at;
}

static void substitute(Expander *expander, const Macro *macro, const Arguments *arguments,
                       size_t first, size_t end, MacroTokens *out)
{
    bool has_left = false; /* the operand before a ## was not empty */
    for (size_t at = first; at < end; at++) {
        if (body_has(macro, at, "##"))
            continue;
        bool pastes = has_left && body_has(macro, at - 1, "##");
        bool is_gnu_comma = pastes && macro->is_variadic && body_has(macro, at - 2, ",") &&
                            argument_at(macro, arguments, at) == &LAST(*arguments);
        size_t start = out->count;
        at = substitute_operand(expander, macro, arguments, at, out);
        has_left = pastes || out->count > start;
        if (is_gnu_comma)
            out->count -= out->count == start;
        else if (pastes && out->count > start)
            paste(expander, out, start);
    }
}

static void replace(Expander *expander, Macro *macro)
{
    Arguments arguments = {0};
    Context context = {.macro = macro};
    if (macro->is_function)
        collect_arguments(expander, macro, &arguments);
    if (!expander->result->failed) {
        substitute(expander, macro, &arguments, 0, macro->body.count, &context.tokens);
        expander->result->uses_setting |= macro->is_setting;
        macro->is_active = true;
        PUSH(expander->contexts, context);
    }
    EACH(argument, arguments)
        RELEASE(*argument);
    RELEASE(arguments);
}

static void expand_next(Expander *expander, MacroTokens *out)
{
    MacroToken token;
    if (!take_token(expander, &token) || expander->result->failed)
        return;
    Macro *macro = find_macro(expander->table, &token);
    if (macro && (!macro->is_function || take_open_parenthesis(expander))) {
        replace(expander, macro);
    } else if (spelling_is(token.spelling, "_Pragma") && take_open_parenthesis(expander)) {
        Macro swallowing = {.is_function = true};
        Arguments ignored = {0};
        collect_arguments(expander, &swallowing, &ignored);
        EACH(argument, ignored)
            RELEASE(*argument);
        RELEASE(ignored);
        expander->result->is_unrepeatable = true;
    } else {
        token.is_wildcard |= token.is_identifier && is_built_in(token.spelling);
        expander->result->is_unrepeatable |= spelling_is(token.spelling, "__COUNTER__");
        PUSH(*out, token);
    }
}

void macro_expand(MacroTable *table, MacroInput *input, MacroResult *result)
{
    Expander expander = {table, input, result, {0}, 0};
    do {
        expand_next(&expander, &result->tokens);
        drop_finished_contexts(&expander);
    } while (expander.contexts.count);
    RELEASE(expander.contexts);
}
