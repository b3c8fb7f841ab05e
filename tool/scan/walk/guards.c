/* An enumerator, a size or a macro that is a number is compared with its value of today. Any other
 * macro is compared as text with a copy of its definition, each expanded and quoted. */
#include "tool/scan/walk/guards.h"

#include "tool/scan/walk/ranges.h"
#include "tool/source/guards.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    Scanner *scanner;
    NameMap seen;
    Words values, definitions;
} Guards;

/* Brings Scanner.macros up to the present declaration. */
static void follow_definitions(Scanner *scanner)
{
    const Preprocessed *code = scanner->code;
    scanner->next_event = GREATER(scanner->next_event, code->first_main_event);
    for (; scanner->next_event < code->events.count; scanner->next_event++) {
        const Event *event = &code->events.items[scanner->next_event];
        if (event->before_token > scanner->top.first)
            return;
        if (event->kind == EVENT_ENTER && event->is_system)
            scanner->next_event = GREATER(event->leave, scanner->next_event);
        else if (event->kind == EVENT_DEFINE || event->kind == EVENT_UNDEF)
            *name_map_at(&scanner->macros, event->macro.text, event->macro.size) =
                event->kind == EVENT_DEFINE ? scanner->next_event + 1 : 0;
    }
}

static bool is_new(Guards *guards, const char *text, size_t size)
{
    return !(*name_map_at(&guards->seen, text, size))++;
}

static void guard_macro(Guards *guards, Spelling name)
{
    Scanner *scanner = guards->scanner;
    uint32_t number = name_map_get(&scanner->macros, name.text, name.size);
    if (!number || !is_new(guards, name.text, name.size))
        return;
    const Event *event = &scanner->code->events.items[number - 1];
    const char *end = scanner->code->text.items + event->offset + event->size;
    const char *definition =
        cp_arena_copy(&scanner->arena, event->macro.text, (size_t)(end - event->macro.text));
    const char *body = definition + name.size;
    Tokens tokens = {0};
    lex_all(body, strlen(body), &tokens);
    size_t numbers = 0, others = 0;
    EACH(token, tokens) {
        Spelling word = {body + token->offset, token->size};
        bool is_integer =
            *word.text >= '0' && *word.text <= '9' && !memchr(word.text, '.', word.size);
        numbers += is_integer;
        others += !is_integer && !spelling_in(word, "( ) -");
        if (token->kind == TOKEN_IDENTIFIER)
            guard_macro(guards, word);
    }
    RELEASE(tokens);
    if (*body == ' ' && numbers == 1 && !others)
        PUSH(guards->values,
             arena_printf(&scanner->arena, "(%.*s) ==%s", (int)name.size, name.text, body));
    else if (!strstr(body, "_Pragma") && !strstr(body, "__COUNTER__") &&
             !strstr(body, "__attribute"))
        PUSH(guards->definitions, definition);
}

static void guard_invocations(Guards *guards, TokenRange tokens)
{
    const Trace *trace = guards->scanner->trace;
    for (uint32_t token = tokens.first; token <= tokens.last; token++) {
        const Invocation *invocation = invocation_of(trace, token);
        if (!invocation)
            continue;
        follow_definitions(guards->scanner);
        SourcePlace place = place_of_origin(trace, invocation->first_origin);
        for (uint32_t i = 0; i <= invocation->last_origin - invocation->first_origin; i++)
            if (place.file->tokens.items[place.token + i].kind == TOKEN_IDENTIFIER)
                guard_macro(guards, source_spelling(place.file, place.token + i));
        token = GREATER(token, invocation->last_token);
    }
}

/* Whether it means the same just before the present declaration at file scope. */
static bool names_only_earlier_types(const Scanner *scanner, const Syntax *syntax)
{
    bool does = !clang.isDeclaration(syntax->kind);
    if (syntax->kind == CXCursor_DeclRefExpr || syntax->kind == CXCursor_TypeRef) {
        CXCursor named = clang.getCursorReferenced(syntax->cursor);
        does = named.kind != CXCursor_VarDecl && named.kind != CXCursor_FunctionDecl &&
               cursor_token(scanner->code, named) < scanner->top.first;
    }
    EACH_CHILD(child, syntax)
        does &= names_only_earlier_types(scanner, child);
    return does;
}

static void guard_constants(Guards *guards, Syntax *syntax)
{
    Scanner *scanner = guards->scanner;
    int64_t value = 0;
    if (syntax->kind != CXCursor_DeclRefExpr && syntax->kind != CXCursor_UnaryExpr &&
        !is_offsetof(scanner->code, syntax)) {
        EACH_CHILD(child, syntax)
            guard_constants(guards, child);
        return;
    }
    if (!names_only_earlier_types(scanner, syntax))
        return;
    Text text = {0};
    TokenRange tokens = syntax_tokens(scanner->code, syntax);
    for (uint32_t token = tokens.first; token <= tokens.last; token++)
        text_printf(&text, "%.*s ", (int)spelling_at(scanner->code, token).size,
                    spelling_at(scanner->code, token).text);
    if (is_new(guards, text.items, text.count) && constant_value(syntax, &value) &&
        value > INT32_MIN && value <= INT32_MAX)
        PUSH(guards->values, arena_printf(&scanner->arena, "%s== %" PRId64, text.items, value));
    RELEASE(text);
}

static bool has_users_type(const Scanner *scanner, const Syntax *variable)
{
    EACH_CHILD(child, variable)
        if (clang.isDeclaration(child->kind) ||
            (child->kind == CXCursor_TypeRef &&
             !is_in_system_header(scanner, clang.getCursorReferenced(child->cursor))))
            return true;
    return false;
}

static Name write_type_guard(Scanner *scanner, const Array *array)
{
    Text text = {0};
    text_printf(&text, "sizeof(" GUARDED_ELEMENT ") == %" PRIu64, array->element_bytes);
    if (array->is_scalar && array->kind != CP_FLOAT)
        text_printf(&text, " && (long double)(__typeof__(" GUARDED_ELEMENT "))-1 %s 0",
                    array->kind == CP_SIGNED ? "<" : ">");
    for (uint32_t i = 0; i < array->fields.count; i++) {
        const FieldLayout *field = &scanner->summary->fields.items[array->fields.first + i];
        const char *path = summary_string(scanner->summary, field->path);
        if (!field->is_bit_field)
            text_printf(&text,
                        " && __builtin_offsetof(__typeof__(" GUARDED_ELEMENT "), %s) == %" PRIu64
                        " && sizeof(" GUARDED_ELEMENT "%s) == %" PRIu64,
                        path + 1, field->bit_offset / 8, path, field->bits / 8);
    }
    Name name = summary_add_text(scanner->summary, text.items, text.count);
    RELEASE(text);
    return name;
}

void write_guards(Scanner *scanner, Syntax *variable, const DeclarationSite *site, Array *array)
{
    Guards guards = {.scanner = scanner};
    guard_invocations(&guards, (TokenRange){site->start, site->terminator});
    guard_constants(&guards, variable);
    Text text = {0};
    add_guards(&text, summary_string(scanner->summary, array->name), &guards.values,
               &guards.definitions);
    array->guards = text.count ? summary_add_text(scanner->summary, text.items, text.count) : 0;
    if (has_users_type(scanner, variable))
        array->type_guard = write_type_guard(scanner, array);
    RELEASE(text);
    RELEASE(guards.values);
    RELEASE(guards.definitions);
    name_map_free(&guards.seen);
}
