/* The text of reads, declarations, readers and diffs. */
#include "rewrite/declarations.h"
#include "rewrite/diff.h"
#include "rewrite/reader.h"
#include "rewrite/reads.h"
#include "tool/source/edited_code.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static EditList list;
static Text out;

static int release(void **state)
{
    (void)state;
    edits_free(&list);
    RELEASE(out);
    return 0;
}

static const char *edited(const char *source)
{
    Preprocessed code = {0};
    text_add(&code.text, source);
    lex_all(source, strlen(source), &code.tokens);
    edits_finish(&list);
    add_edited_code(&out, &code, &list, false);
    preprocessed_free(&code);
    return text_string(&out);
}

static void subscripts_become_one_index(void **state)
{
    (void)state;
    const Term terms[] = {{{2, 3}, TERM_INT, 24, false}, {{6, 6}, TERM_INTEGER, 1, true}};
    edit_read(&list, 0, &(ReadCall){{0, 9}, terms, 2, 48, "get", "index", "", false});
    assert_string_equal(edited("t[r++][c].x;"), "get(48 + (r++) * 24 + (int)c);");
}

static void nested_reads_that_start_together_nest(void **state)
{
    (void)state;
    const Term inner = {{1, 1}, TERM_POINTER, 1, false}, outer = {{1, 6}, TERM_ELEMENT, 1, false};
    edit_read(&list, 0, &(ReadCall){{1, 3}, &inner, 1, 0, "x", "at", "", false});
    edit_read(&list, 0, &(ReadCall){{1, 6}, &outer, 1, 0, "get", "index", "", false});
    assert_string_equal(edited("return p->x[t];"), "return get(index(&x(at(p))[t]));");
}

static void a_declarator_changes_beside_its_neighbours(void **state)
{
    (void)state;
    DeclarationSite site = {.name = 2, .bound_end = 4, .equals = 5, .terminator = 9};
    NewDeclaration pointer = {DECLARE_ARRAY_POINTER, "t",  1,    "64", true,
                              "see */ there",        NULL, NULL, NULL, false};
    edit_declaration(&list, 0, &site, &pointer);
    edit_name(&list, 0, 8, &pointer, NAME_AS_VARIABLE);
    edit_name(&list, 0, 13, &pointer, NAME_AS_VARIABLE);
    assert_string_equal(
        edited("static int t[] ={1}, n = sizeof t;"),
        "static int (*const t)[1] = (__typeof__(t))64, /* see _/ there */ n = sizeof (*t);");
}

static void a_step_used_twice_is_computed_once(void **state)
{
    (void)state;
    CpStep steps[] = {{CP_INDEX, 16, 0, 0, 0}, {CP_LOAD, 16, 0, 0, 0}, {CP_MULTIPLY, 32, 1, 1, 0}};
    Pool pool = {.name = "pool", .contents = &(CpPool){.unit_bits = 8}};
    ReaderPart part = {&(CpRecipe){steps, COUNT_OF(steps)}, 32, CP_SIGNED, 0, NULL};
    add_reader(&out, &(DataModel){16, 32, 16, false}, &pool,
               &(Reader){"get", "long", 0, &part, 1, false, 0, NULL, false});
    assert_non_null(strstr(out.items,
                           " long get(int cp_index)\n{\n"
                           "    unsigned cp_1 = (unsigned)pool[(unsigned)cp_index];\n"
                           "    return (long)((unsigned long)cp_1 * (unsigned long)cp_1);\n}\n"));
}

static void a_diff_has_hunks_with_context(void **state)
{
    (void)state;
    Text original = {0};
    text_add(&original, "a\nb\nc\nd\ne\nf\ng\nh\ni\nj");
    TextEdit edits[] = {{0, 0, "new\n"}, {18, 19, "J"}};
    add_unified_diff(&out, "my file.c", &original, &(TextEdits){edits, 2, 2});
    assert_string_equal(out.items, "--- a/my file.c\t\n+++ b/my file.c\t\n"
                                   "@@ -1,3 +1,4 @@\n+new\n a\n b\n c\n"
                                   "@@ -7,4 +8,4 @@\n g\n h\n i\n-j\n\\ No newline at end of file\n"
                                   "+J\n\\ No newline at end of file\n");
    RELEASE(original);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(subscripts_become_one_index, release),
        cmocka_unit_test_teardown(nested_reads_that_start_together_nest, release),
        cmocka_unit_test_teardown(a_declarator_changes_beside_its_neighbours, release),
        cmocka_unit_test_teardown(a_step_used_twice_is_computed_once, release),
        cmocka_unit_test_teardown(a_diff_has_hunks_with_context, release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
