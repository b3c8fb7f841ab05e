#include "tool/scan/aliases.h"

#include "tool/scan/attributes.h"
#include "tool/scan/known_functions.h"
#include "tool/scan/walk/functions.h"

#include <string.h>

bool note_alias(Scanner *scanner, CXCursor function, NodeId symbol)
{
    const Preprocessed *code = scanner->code;
    uint32_t name = cursor_token(code, function), count = 0, string = 0;
    Attributes attributes = {0};
    list_attributes(code, name, &attributes);
    EACH(attribute, attributes) {
        if (!spelling_is(attribute->name, "alias"))
            continue;
        string = attribute->token + 2;
        count++;
    }
    RELEASE(attributes);
    if (count != 1 || code->tokens.items[string].kind != TOKEN_STRING ||
        !token_is(code, string + 1, ")") ||
        !token_is(code, find_outside_brackets(code, declaration_start(code, name), ", ;"), ";"))
        return false;
    Spelling quoted = spelling_at(code, string);
    PUSH(scanner->aliases, (Alias){symbol, {quoted.text + 1, quoted.size - 2}, string});
    return true;
}

static NodeId function_named(const Scanner *scanner, Spelling name)
{
    EACH(named, scanner->named)
        if ((scanner->summary->nodes.items[named->node].flags & NODE_FUNCTION) &&
            spelling_is(name, summary_string(scanner->summary, named->name)))
            return named->node;
    return NO_POINTER;
}

/* #pragma weak name, or #pragma weak name = target */
static void note_pragma(Scanner *scanner, uint32_t token)
{
    static const char start[] = "#pragma weak ";
    Spelling pragma = spelling_at(scanner->code, token), words[4];
    if (!starts_with(pragma.text, start))
        return;
    const char *text = pragma.text + strlen(start);
    Lexer lexer = lexer_start(text, pragma.size - strlen(start));
    size_t count = 0;
    for (Token word; count < COUNT_OF(words) && lexer_next(&lexer, &word);)
        words[count++] = (Spelling){text + word.offset, word.size};
    NodeId function = count ? function_named(scanner, words[0]) : NO_POINTER;
    add_flags(scanner, function, NODE_WEAK);
    if (function && count == 3 && spelling_is(words[1], "="))
        PUSH(scanner->aliases, (Alias){function, words[2], token});
    else
        scanner->is_explained[token] = function && count == 1;
}

static bool has_pointers_in_frame(const Summary *summary, NodeId function)
{
    EACH(fact, summary->constraints)
        if (fact->owner == function && fact->kind != CONSTRAINT_CALL && fact->from && fact->to &&
            (fact->from == function || fact->to == function))
            return true;
    return false;
}

/* Callers in all files must agree with the target on what is a pointer, unless it is a mere stub.
 * False if those in this file do not. */
static bool take_type(Summary *summary, NodeId alias, NodeId target)
{
    Node *nodes = summary->nodes.items;
    if (!has_pointers_in_frame(summary, target))
        return true;
    nodes[alias].type = nodes[alias].type ? nodes[alias].type : nodes[target].type;
    return nodes[alias].type == nodes[target].type;
}

static void forward(Scanner *scanner, NodeId alias, NodeId target)
{
    scanner->owner = alias;
    NodeId frame = add_temporary(scanner);
    add_constraint(scanner, (Constraint){CONSTRAINT_CALL, target, .to = frame}, NULL);
    copy_memory(scanner, first_argument(frame), first_argument(alias), ANY_BYTES, NULL);
    copy_memory(scanner, result_in(alias), result_in(frame), -RESULT_OFFSET, NULL);
    PUSH(scanner->summary->references, (Reference){alias, target});
    add_flags(scanner, alias, NODE_DEFINED | NODE_MENTIONED | NODE_HELPER);
    /* Most aliases are there for a vector table or a library, which only the link shows. */
    const Summary *summary = scanner->summary;
    bool is_called_unseen =
        is_called_by_compiler(summary_string(summary, summary->nodes.items[alias].key.name));
    add_flags(scanner, alias, is_called_unseen ? NODE_EXPOSED : NODE_HANDLER);
    scanner->owner = NO_POINTER;
}

/* With these, clang inlines what is called, even a weak body that then loses the link. */
static bool inlines_calls(const Preprocessed *code, uint32_t token)
{
    return token_in(code, token, "flatten __flatten__") ||
           (token_is(code, token, "always_inline") && token_in(code, token - 1, ": ::"));
}

static void expose_weak_bodies(Summary *summary)
{
    const uint32_t weak_body = NODE_FUNCTION | NODE_DEFINED | NODE_WEAK;
    EACH(node, summary->nodes)
        node->flags |= (node->flags & weak_body) == weak_body ? NODE_EXPOSED : 0;
}

void define_aliases(Scanner *scanner)
{
    bool may_inline_weak = false;
    for (uint32_t token = 0; token < scanner->code->tokens.count; token++) {
        TokenKind kind = scanner->code->tokens.items[token].kind;
        if (kind == TOKEN_PRAGMA)
            note_pragma(scanner, token);
        may_inline_weak |= kind == TOKEN_IDENTIFIER && inlines_calls(scanner->code, token);
    }
    if (may_inline_weak)
        expose_weak_bodies(scanner->summary);
    EACH(alias, scanner->aliases)
        add_flags(scanner, alias->node, NODE_WEAK);
    /* An alias keeps this file's body of a weak target, whichever body the target's name gets. */
    EACH(alias, scanner->aliases) {
        NodeId target = function_named(scanner, alias->target);
        uint32_t flags = scanner->summary->nodes.items[target].flags;
        scanner->is_explained[alias->token] =
            (flags & (NODE_DEFINED | NODE_WEAK)) == NODE_DEFINED &&
            take_type(scanner->summary, alias->node, target);
        if (scanner->is_explained[alias->token])
            forward(scanner, alias->node, target);
        else
            add_flags(scanner, alias->node, NODE_EXPOSED | NODE_REPLACED);
    }
}
