#include "tool/scan/attributes.h"

static uint32_t before_attributes(const Preprocessed *code, uint32_t token)
{
    while (token_is(code, token, ")") &&
           token_in(code, code->partners[token] - 1, ATTRIBUTE_KEYWORDS))
        token = code->partners[token] - 2;
    return token;
}

static bool opens_type_body(const Preprocessed *code, uint32_t brace)
{
    uint32_t token = brace - 1;
    if (token_in(code, before_attributes(code, token), "struct union enum"))
        return true;
    return token < code->tokens.count && code->tokens.items[token].kind == TOKEN_IDENTIFIER &&
           token_in(code, before_attributes(code, token - 1), "struct union enum");
}

uint32_t declaration_start(const Preprocessed *code, uint32_t name)
{
    uint32_t start = name;
    while (start && code->tokens.items[start - 1].kind != TOKEN_PRAGMA &&
           !token_in(code, start - 1, "; { :")) {
        if (token_is(code, start - 1, "}") && !token_is(code, start, ",") &&
            !opens_type_body(code, code->partners[start - 1]))
            break;
        start = token_in(code, start - 1, ") ] }") ? code->partners[start - 1] : start - 1;
    }
    return start;
}

uint32_t find_outside_brackets(const Preprocessed *code, uint32_t token, const char *stops)
{
    while (token < code->tokens.count && !token_in(code, token, stops))
        token = (token_in(code, token, "( [ {") ? code->partners[token] : token) + 1;
    return token;
}

DeclarationSite find_site(const Preprocessed *code, uint32_t name)
{
    DeclarationSite site = {.start = declaration_start(code, name),
                            .name = name,
                            .bound_end =
                                token_is(code, name + 1, "[") ? code->partners[name + 1] : NO_TOKEN,
                            .equals = find_outside_brackets(code, name, "= , ;")};
    site.terminator = find_outside_brackets(code, site.equals, ", ;");
    if (!token_is(code, site.equals, "="))
        site.equals = NO_TOKEN;
    site.is_first = find_outside_brackets(code, site.start, ",") > name;
    site.is_last = token_is(code, site.terminator, ";");
    site.has_rows = site.bound_end != NO_TOKEN && token_is(code, site.bound_end + 1, "[");
    site.holds_type = find_outside_brackets(code, site.start, "{ = ;") < name;
    site.says_extern =
        find_outside_brackets(code, site.start, "extern = ;") < name &&
        token_is(code, find_outside_brackets(code, site.start, "extern = ;"), "extern");
    return site;
}

bool opens_function_body(const Preprocessed *code, uint32_t brace)
{
    return token_is(code, brace - 1, ")") && !opens_type_body(code, brace) &&
           find_outside_brackets(code, declaration_start(code, brace), "= {") == brace;
}

static Spelling without_underscores(Spelling word)
{
    while (word.size && word.text[0] == '_')
        word = (Spelling){word.text + 1, word.size - 1};
    while (word.size && word.text[word.size - 1] == '_')
        word.size--;
    return word;
}

/* `list` is the inner bracket of __attribute__((a, b(1))) or [[gnu::a]]. */
static void add_listed(const Preprocessed *code, uint32_t list, Attribute attribute,
                       Attributes *attributes)
{
    for (uint32_t token = list + 1; token < code->partners[list]; token++) {
        attribute.name = without_underscores(spelling_at(code, token));
        attribute.token = token;
        if (token_is(code, token, "("))
            token = code->partners[token];
        else if (code->tokens.items[token].kind == TOKEN_IDENTIFIER &&
                 !token_is(code, token + 1, ":"))
            PUSH(*attributes, attribute);
    }
}

void list_attributes(const Preprocessed *code, uint32_t name, Attributes *attributes)
{
    uint32_t start = declaration_start(code, name);
    uint32_t end = find_outside_brackets(code, name, "= , ; {");
    for (uint32_t token = start; token < end; token++) {
        uint32_t before = before_attributes(code, token - 1);
        bool has_arguments = token_is(code, token + 1, "(");
        Attribute attribute = {.group = {token, has_arguments ? code->partners[token + 1] : token},
                               .is_of_type = before >= start &&
                                             token_in(code, before, "struct union enum }")};
        if (has_arguments && token_in(code, token, ATTRIBUTE_KEYWORDS)) {
            add_listed(code, token + 2, attribute, attributes);
        } else if (has_arguments && token_in(code, token, ASM_KEYWORDS " _Alignas alignas")) {
            bool is_label = token_in(code, token, ASM_KEYWORDS);
            attribute.name = is_label ? (Spelling){"asm", 3} : (Spelling){"aligned", 7};
            attribute.is_of_type = false;
            PUSH(*attributes, attribute);
        } else if (token_is(code, token, "[") && token_is(code, token + 1, "[")) {
            attribute.group.last = code->partners[token];
            add_listed(code, token + 1, attribute, attributes);
        } else if (token_in(code, token, "[ {")) {
            token = code->partners[token];
        }
    }
}

static bool finds_attribute(const Preprocessed *code, CXCursor declaration, const char *names,
                            bool is_named)
{
    Attributes attributes = {0};
    uint32_t own = cursor_token(code, declaration),
             first = cursor_token(code, clang.getCanonicalCursor(declaration));
    list_attributes(code, own, &attributes);
    if (first != own)
        list_attributes(code, first, &attributes);
    bool found = false;
    EACH(attribute, attributes)
        found |= spelling_in(attribute->name, names) == is_named;
    RELEASE(attributes);
    return found;
}

bool has_attribute(const Preprocessed *code, CXCursor declaration, const char *names)
{
    return finds_attribute(code, declaration, names, true);
}

bool has_only_attributes(const Preprocessed *code, CXCursor declaration, const char *names)
{
    return !finds_attribute(code, declaration, names, false);
}

void mark_attribute_words(const Preprocessed *code, uint32_t token, bool *is_marked)
{
    if (!token_in(code, token, ATTRIBUTE_KEYWORDS) || !token_is(code, token + 1, "(") ||
        !token_is(code, token + 2, "("))
        return;
    for (uint32_t name = token + 3; name < code->partners[token + 2];
         name = find_outside_brackets(code, name, ", )") + 1) {
        is_marked[name] = true;
        if (token_in(code, name, "format __format__") && token_is(code, name + 1, "("))
            is_marked[name + 2] = true;
    }
}
