/* Objects from real compilers, and what `launch` makes of them. */
#include "tool/launch/screen.h"
#include "tool/system/files.h"
#include "tool/system/process.h"
#include "tool/system/scratch.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static Arena arena;

static int release(void **state)
{
    (void)state;
    cp_arena_free(&arena);
    return 0;
}

static const char *compile(const char *compiler, const char *flag, const char *source)
{
    assert_true(file_write(path_join(&arena, scratch_folder(), "a.c"), source, strlen(source)));
    const char *words[] = {compiler, flag, "-c", "a.c"};
    ProcessResult result;
    assert_true(
        process_capture(&(Words){words, COUNT_OF(words), 0}, scratch_folder(), NULL, &result));
    process_result_free(&result);
    return path_join(&arena, scratch_folder(), "a.o");
}

static const Symbol *find(const Object *object, const char *name)
{
    EACH(symbol, object->symbols)
        if (strcmp(symbol->name, name) == 0 || symbol_is_local_static(symbol, name))
            return symbol;
    abort();
}

static void every_machine_gives_its_bytes_and_relocations(void **state)
{
    (void)state;
    static const char source[] =
        "const short before[2] = {1, 2}; const short *const pointer = before;\n"
        "const short after[2] = {3, 4}; char zeros[100] = {0};\n"
        "const short *get(void) { static const short local[] = {0x1234}; return local; }\n";
    const char *compilers[] = {"gcc", "clang-19", "arm-none-eabi-gcc", "avr-gcc",
                               "powerpc-linux-gnu-gcc"};
    for (size_t i = 0; i < COUNT_OF(compilers); i++) {
        Object object;
        assert_null(object_read(compile(compilers[i], "-fno-pic", source), &object));
        const Symbol *local = find(&object, "local");
        assert_int_equal(object.is_big_endian, starts_with(compilers[i], "powerpc"));
        assert_memory_equal(object.sections.items[local->section].bytes + local->offset,
                            object.is_big_endian ? "\x12\x34" : "\x34\x12", 2);
        assert_true(symbol_holds_addresses(&object, find(&object, "pointer")));
        assert_false(symbol_holds_addresses(&object, find(&object, "before")));
        assert_false(symbol_holds_addresses(&object, find(&object, "after")));
        assert_null(object.sections.items[find(&object, "zeros")->section].bytes);
        assert_in_range(object_ram(&object), 100, 112); /* some place constants in .sdata */
        object_free(&object);
    }
}

static void what_is_no_whole_object_is_refused(void **state)
{
    (void)state;
    Object object;
    Text bytes = {0};
    assert_true(file_read(compile("gcc", "-flto", "int x = 1;"), &bytes));
    assert_null(object_parse(bytes.items, bytes.count, &object));
    assert_true(object.holds_lto);
    object_free(&object);
    for (size_t size = 0; size < bytes.count; size += 61) {
        assert_non_null(object_parse(bytes.items, size, &object));
        object_free(&object);
    }
    RELEASE(bytes);
}

static void local_statics_are_known_by_their_names(void **state)
{
    (void)state;
    const char *fitting[] = {"t.0", "t.1577", "f.t", "f.t.12", "t.t"};
    const char *others[] = {"t", "t.", "tt.1", "f.tt", "t.part.0", "t.u", ".t"};
    for (size_t i = 0; i < COUNT_OF(fitting); i++)
        assert_true(symbol_is_local_static(&(Symbol){.name = fitting[i]}, "t"));
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_false(symbol_is_local_static(&(Symbol){.name = others[i]}, "t"));
}

/* An array of 128 elements, each a formula in its index `I`. */
#define TABLE(declaration, formula)                                                                \
    "#undef F\n#define F(I) (" formula ")\n" declaration "[] = {ALL};\n"

static Prospect prospect_of(const char *tables)
{
    static const char macros[] =
        "#define MIX(x) (((x) ^ (x) >> 15) * 2246822519u)\n"
        "#define NOISE(i) (MIX(MIX(((i) + 1) * 2654435761u)) >> 16)\n"
        "#define F4(i) F(i), F(i + 1), F(i + 2), F(i + 3)\n"
        "#define F16(i) F4(i), F4(i + 4), F4(i + 8), F4(i + 12)\n"
        "#define ALL F16(0), F16(16), F16(32), F16(48), F16(64), F16(80), F16(96), F16(112)\n";
    Object object;
    const char *source = arena_printf(&arena, "%s%s", macros, tables);
    assert_null(object_read(compile("gcc", "-w", source), &object));
    Prospect prospect = screen_object(&object, false);
    object_free(&object);
    return prospect;
}

static void the_screen_sees_what_each_method_needs(void **state)
{
    (void)state;
    assert_int_equal(prospect_of(TABLE("const int t", "0")), PROSPECT_NONE);
    assert_int_equal(prospect_of(TABLE("static const short t", "NOISE(I)")), PROSPECT_NOISE);
    const char *promising[] = {
        TABLE("static short t", "NOISE(I)"),
        TABLE("static const int t", "NOISE(I)"),
        TABLE("static const short t", "NOISE(I) % 256 * 251"),
        TABLE("static const char t", "I"),
        TABLE("static const char t", "NOISE((I) / 2) ^ (I) % 2 * 0x55"),
        TABLE("static const short t", "(I) * 500 + NOISE(I) % 200"),
        TABLE("static const short t", "NOISE(I < 108 ? I : 215 - (I))"),
        TABLE("static const short t", "NOISE(I)") TABLE("static const short u", "NOISE(I) + 999"),
    };
    for (size_t i = 0; i < COUNT_OF(promising); i++)
        assert_int_equal(prospect_of(promising[i]), PROSPECT_GOOD);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_machine_gives_its_bytes_and_relocations),
        cmocka_unit_test(what_is_no_whole_object_is_refused),
        cmocka_unit_test(local_statics_are_known_by_their_names),
        cmocka_unit_test(the_screen_sees_what_each_method_needs),
    };
    return cmocka_run_group_tests(tests, NULL, release);
}
