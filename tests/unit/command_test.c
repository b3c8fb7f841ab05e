#include "tool/compiler/command.h"
#include "tool/compiler/words.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

static Arena arena;
static CompilerCommand command;

static int release(void **state)
{
    (void)state;
    compiler_command_free(&command);
    cp_arena_free(&arena);
    return 0;
}

static const char *joined(const Words *words, const char *separator)
{
    Text text = {0};
    for (size_t i = 0; i < words->count; i++)
        text_printf(&text, "%s%s", i ? separator : "", words->items[i]);
    return text_finish(&text, &arena);
}

static const char *split(const char *text, Quoting quoting)
{
    Words words = {0};
    const char *result = words_split(text, quoting, &arena, &words) ? joined(&words, "|") : NULL;
    RELEASE(words);
    return result;
}

/* Parses into `command`, and gives its flags. */
static const char *parse(const char *line)
{
    Words words = {0};
    assert_true(words_split(line, QUOTING_SHELL, &arena, &words));
    compiler_command_free(&command);
    compiler_command_parse(&words, NULL, &arena, &command);
    RELEASE(words);
    return joined(&command.compilation.flags, " ");
}

static void quoting_follows_the_shell_or_gcc(void **state)
{
    (void)state;
    assert_string_equal(split(" a\\ b\t'' \"c 'd\"e\r\n", QUOTING_SHELL), "a b||c 'de");
    assert_string_equal(split("'a\\b' \"\\n\\\"\"", QUOTING_SHELL), "a\\b|\\n\"");
    assert_string_equal(split("'a\\b' \"\\n\\\"\"", QUOTING_RESPONSE_FILE), "ab|n\"");
    assert_null(split("a 'b", QUOTING_SHELL));
}

static void only_flags_that_shape_the_object_are_kept(void **state)
{
    (void)state;
    assert_string_equal(parse("gcc -Os -MD -MF x.c -MTy -include z.c -c a.c -oa.o -v -lm -undef"),
                        "-Os -include z.c -undef");
    assert_string_equal(joined(&command.sources, " "), "a.c");
    assert_string_equal(command.output, "a.o");
    assert_true(command.makes_objects);
    assert_string_equal(parse("gcc -Wp,-MD,a.d -Wp,-DA,-MT,t,-MP,-UB --output=a.o"), "-Wp,-DA,-UB");
    assert_string_equal(command.output, "a.o");
    assert_string_equal(parse("gcc -Xpreprocessor -MD -Xpreprocessor a.d -Xpreprocessor -DA"),
                        "-Xpreprocessor -DA");
}

static void flags_that_write_beside_the_object_are_set_apart(void **state)
{
    (void)state;
    assert_string_equal(parse("gcc -fstack-usage -Wa,-a,-mthumb,-alms=a.lst -Wa,--defsym,a=1"),
                        "-Wa,-mthumb -Wa,--defsym -Wa,a=1");
    assert_string_equal(joined(&command.side_flags, " "), "-fstack-usage -Wa,-a -Wa,-alms=a.lst");
    assert_string_equal(parse("gcc -gsplit-dwarf"), "");
    parse("gcc -flto=auto -fprofile-use=x");
    assert_true(command.uses_lto && command.is_profiled);
    parse("gcc -flto -fno-lto -flto-partition=one");
    assert_false(command.uses_lto);
}

static void launchers_and_wrappers_are_told_from_the_compiler(void **state)
{
    (void)state;
    parse("/bin/constpack launch -j 2 --cc=gcc /bin/ccache distcc avr-gcc-5.4.0 -c a.c");
    assert_string_equal(joined(&command.compilation.launchers, " "), "/bin/ccache distcc");
    assert_string_equal(command.compilation.compiler, "avr-gcc-5.4.0");
    parse("distcc -c a.c");
    assert_string_equal(command.compilation.compiler, "cc");
    assert_string_equal(parse("env CC=gcc clang -Os -c a.c"), "CC=gcc clang -Os");
    assert_string_equal(command.compilation.compiler, "env");
    assert_string_equal(parse("compile gcc.c b.cc -c"), "");
    assert_int_equal(command.sources.count, 1);
}

static void only_c_files_are_sources(void **state)
{
    (void)state;
    parse("gcc a.c b.S - -x c++ c.c -xnone d.c e.o");
    assert_string_equal(joined(&command.sources, " "), "a.c d.c");
    assert_int_equal(command.other_inputs, 4);
    assert_false(command.makes_objects);
    parse("g++-12 -c a.c -x c b.c");
    assert_string_equal(joined(&command.sources, " "), "b.c");
    parse("gcc -c -E a.c");
    assert_false(command.makes_objects);
    parse("gcc -c a.c -o");
    assert_non_null(command.error);
}

static void preprocessor_flags_go_with_their_values(void **state)
{
    (void)state;
    parse("clang -DA -I i -Os -include-pch p -Xclang -include -Xclang h -mllvm -Dx -Wp,-DB -g");
    Words kept = {0};
    flags_after_preprocessing(&command.compilation.flags, &kept);
    assert_string_equal(joined(&kept, " "), "-I i -Os -mllvm -Dx -g");
    RELEASE(kept);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quoting_follows_the_shell_or_gcc),
        cmocka_unit_test(only_flags_that_shape_the_object_are_kept),
        cmocka_unit_test(flags_that_write_beside_the_object_are_set_apart),
        cmocka_unit_test(launchers_and_wrappers_are_told_from_the_compiler),
        cmocka_unit_test(only_c_files_are_sources),
        cmocka_unit_test(preprocessor_flags_go_with_their_values),
    };
    return cmocka_run_group_tests(tests, NULL, release);
}
