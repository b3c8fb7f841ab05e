/* The lexer, and macro expansion with origins. */
#include "tool/scan/walk/annotations.h"
#include "tool/source/macros.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static Arena arena;
static MacroTable macros;
static MacroResult result;

static int release(void **state)
{
    (void)state;
    macro_table_free(&macros);
    macros = (MacroTable){0};
    RELEASE(result.tokens);
    RELEASE(result.quoted);
    result = (MacroResult){0};
    cp_arena_free(&arena);
    return 0;
}

static Spelling spelled(const char *text)
{
    return (Spelling){text, strlen(text)};
}

static const char *lexed(const char *text)
{
    Tokens tokens = {0};
    Text out = {0};
    lex_all(text, strlen(text), &tokens);
    EACH(token, tokens) {
        Spelling word = token_spelling(text, token, &arena);
        text_printf(&out, "%s%.*s@%u", out.count ? " " : "", (int)word.size, word.text,
                    token->line);
    }
    RELEASE(tokens);
    return text_finish(&out, &arena);
}

static void lexes_the_longest_token(void **state)
{
    (void)state;
    assert_string_equal(
        lexed("a<<=b->c+++1e+5-.5f...u8\"x\\\"\"L'y'##"),
        "a@1 <<=@1 b@1 ->@1 c@1 ++@1 +@1 1e+5@1 -@1 .5f...u8@1 \"x\\\"\"@1 L'y'@1 ##@1");
}

static void counts_every_kind_of_line_end(void **state)
{
    (void)state;
    assert_string_equal(lexed("\xef\xbb\xbf"
                              "a\r\nb\rc/*\n*/d//\\\ne\nf\\ \r\ng 'open\nh"),
                        "a@1 b@2 c@3 d@4 fg@6 'open@7 h@8");
}

static void define(const char *definition)
{
    macro_define(&macros, (Spelling){definition, strcspn(definition, "( ")},
                 (Macro){.definition = spelled(definition), .name_origin = NO_TOKEN});
}

/* Tokens from the text show their number after a colon. */
static const char *expanded(const char *text)
{
    SourceFile file = {0};
    Text out = {0};
    text_add(&file.text, text);
    source_file_parse(&file);
    result.tokens.count = 0;
    for (MacroInput input = {&file, 0, (uint32_t)file.tokens.count, 0}; input.next < input.end;)
        macro_expand(&macros, &input, &result);
    EACH(token, result.tokens) {
        text_printf(&out, "%s%.*s", out.count ? " " : "", (int)token->spelling.size,
                    token->spelling.text);
        if (token->origin != NO_TOKEN)
            text_printf(&out, ":%u", token->origin);
    }
    source_file_free(&file);
    return text_finish(&out, &arena);
}

static void arguments_keep_their_origins(void **state)
{
    (void)state;
    define("AT(t, i) t[i]");
    define("ALIAS AT");
    assert_string_equal(expanded("ALIAS(a, AT(b, (1, 2)))"),
                        "a:2 [ b:6 [ (:8 1:9 ,:10 2:11 ):12 ] ]");
    assert_string_equal(expanded("AT + 1"), "AT:0 +:1 1:2");
    assert_int_equal(result.quoted.count, 0);
}

static void pasting_and_stringifying_are_noted(void **state)
{
    (void)state;
    define("JOIN(a, b) a ## b #b");
    assert_string_equal(expanded("JOIN(x, y) JOIN(, z)"), "xy \"\" z:9 \"\"");
    const uint32_t quoted[] = {2, 4, 4, 9};
    assert_int_equal(result.quoted.count, COUNT_OF(quoted));
    assert_memory_equal(result.quoted.items, quoted, sizeof quoted);
}

static void variadic_macros_drop_their_comma(void **state)
{
    (void)state;
    define("LOG(f, ...) p(f, ## __VA_ARGS__)");
    define("OPT(rest...) a __VA_OPT__(, rest)");
    assert_string_equal(expanded("LOG(1) LOG(1, 2, 3)"), "p ( 1:2 ) p ( 1:6 , 2:8 ,:9 3:10 )");
    assert_string_equal(expanded("OPT() OPT(b)"), "a a , b:5");
}

static void only_some_expansions_can_be_written_out(void **state)
{
    (void)state;
    define("stdout stdout");
    define("twice twice * 2");
    assert_string_equal(expanded("stdout"), "stdout");
    assert_false(result.is_unrepeatable);
    assert_string_equal(expanded("twice"), "twice * 2");
    assert_true(result.is_unrepeatable);
}

static void an_unclosed_invocation_fails(void **state)
{
    (void)state;
    define("F(x) x");
    expanded("F(1");
    assert_true(result.failed);
}

static void annotations_are_words_before_prose(void **state)
{
    (void)state;
    Annotations found = {0};
    assert_null(
        parse_annotations(spelled("/* constpack: rows, lossy=2.5. We keep it. */"), &found));
    assert_true(found.keeps_rows && !found.is_readonly && found.lossy == 2.5);
    assert_non_null(
        strstr(parse_annotations(spelled("//constpack:readonly keep"), &found), "marked"));
    assert_non_null(strstr(parse_annotations(spelled("// constpack: lossy=x"), &found), "none of"));
    assert_null(parse_annotations(spelled("/* Packed by constpack. */"), &found));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(lexes_the_longest_token, release),
        cmocka_unit_test_teardown(counts_every_kind_of_line_end, release),
        cmocka_unit_test_teardown(arguments_keep_their_origins, release),
        cmocka_unit_test_teardown(pasting_and_stringifying_are_noted, release),
        cmocka_unit_test_teardown(variadic_macros_drop_their_comma, release),
        cmocka_unit_test_teardown(only_some_expansions_can_be_written_out, release),
        cmocka_unit_test_teardown(an_unclosed_invocation_fails, release),
        cmocka_unit_test_teardown(annotations_are_words_before_prose, release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
