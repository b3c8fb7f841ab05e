/* The texts that a link is understood from: flags, scripts and maps. */
#include "tool/compiler/harmless.h"
#include "tool/compiler/linker_flags.h"
#include "tool/compiler/names.h"
#include "tool/link/map.h"
#include "tool/link/script.h"
#include "tool/link/section_kinds.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static void only_flags_that_name_nothing_are_harmless(void **state)
{
    (void)state;
    static const char *const harmless[] = {"-Os",
                                           "-g3",
                                           "-Wall",
                                           "-Werror=shadow",
                                           "-std=gnu11",
                                           "-mcpu=cortex-m4",
                                           "-flto=auto",
                                           "-fno-builtin-memcpy",
                                           "-fmessage-length=0",
                                           "-ffile-prefix-map=/a=.",
                                           "-Wa,-mimplicit-it=thumb",
                                           "--target=thumbv7em-none-eabi"};
    static const char *const others[] = {"-B.",
                                         "-specs=a",
                                         "--specs=nano.specs",
                                         "-fplugin=a",
                                         "-fpass-plugin=a",
                                         "-fplugin-arg-a-b",
                                         "-fdump-tree-all",
                                         "-fthin-link-bitcode=7",
                                         "-fno-integrated-as",
                                         "-Wa,-al=a",
                                         "-Wa,@a",
                                         "-Wa,-g,-al=a",
                                         "-mmcu=../a",
                                         "-fcompare-debug=-B",
                                         "--config=a",
                                         "--gcc-toolchain=a",
                                         "-gcc-toolchain",
                                         "-fmodules",
                                         "-Wl,-plugin",
                                         "-",
                                         "--unheard-of"};
    for (size_t i = 0; i < COUNT_OF(harmless); i++)
        assert_string_equal(flag_is_harmless(harmless[i], NULL) ? "" : harmless[i], "");
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_string_equal(
            flag_is_harmless(others[i], "a") || flag_is_harmless(others[i], NULL) ? others[i] : "",
            "");
    assert_true(flag_is_harmless("--param", "max-inline-insns-single=500"));
    assert_false(flag_is_harmless("--param", "@a"));
    assert_false(flag_is_harmless("-Xclang", "-load"));
    assert_false(flag_is_harmless("-mllvm", "-stats"));
    assert_false(flag_is_harmless("-wrapper", "a"));
}

static void options_may_be_cut_short_as_the_linker_allows(void **state)
{
    (void)state;
    assert_true(is_linker_option("-gc-sections", "Ma|p gc-s|ections"));
    assert_true(is_linker_option("--gc-section", "gc-s|ections"));
    assert_true(is_linker_option("--Map=a", "Ma|p"));
    assert_false(is_linker_option("--gc-", "gc-s|ections"));
    assert_false(is_linker_option("--gc-sections2", "gc-s|ections"));
    assert_false(is_linker_option("gc-sections", "gc-s|ections"));
    assert_false(is_linker_option("-Ttext", "T"));
}

static void tools_are_known_by_their_names(void **state)
{
    (void)state;
    static const char *const tools[] = {"cc",       "g++",       "arm-none-eabi-gcc-12.2.1",
                                        "clang-19", "ld.lld-19", "avr-ld"};
    static const char *const others[] = {"gcc-ar", "ldd",       "distcc", "clang-format-19",
                                         "build",  "constpack", "ld.so"};
    for (size_t i = 0; i < COUNT_OF(tools); i++)
        assert_true(is_toolchain_name(tools[i]));
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_false(is_toolchain_name(others[i]));
}

static bool has_word(const Words *words, const char *word)
{
    EACH(known, *words)
        if (strcmp(*known, word) == 0)
            return true;
    return false;
}

static bool singles_out(const Script *script, const char *file)
{
    EACH(pattern, script->patterns)
        if (!pattern_takes_any_file(pattern) && pattern_matches_file(pattern, file, NULL) &&
            pattern_matches_section(pattern, ".rodata.a"))
            return true;
    return false;
}

static void no_comment_hides_what_a_script_says(void **state)
{
    (void)state;
    static const char *const openings[] = {"",
                                           "# a 7\" panel\n",
                                           "# all of src/*.c\r\n",
                                           "a = 7/* \" */;\n",
                                           "\xef\xbb\xbf/* ====\n==== */",
                                           "b = 1/* OUTPUT( */;"};
    for (size_t i = 0; i < COUNT_OF(openings); i++) {
        Script script = {0};
        script_parse(&script,
                     arena_printf(&script.arena,
                                  "%sINPUT(in.o) SECTIONS { .a : { t.lo SORT(s*)(.rodata*) "
                                  "*(EXCLUDE_FILE(x.o) .rodata*)"
                                  " *y.o(.text) } row = table+4*16; size = 2 * (end - start); }",
                                  openings[i]));
        assert_true(singles_out(&script, "t.lo") && singles_out(&script, "s.o") &&
                    singles_out(&script, "x.o"));
        assert_false(singles_out(&script, "y.o") || singles_out(&script, "in.o"));
        assert_true(has_word(&script.symbols, "table") && has_word(&script.symbols, "start"));
        script_free(&script);
    }
}

static void a_name_that_only_starts_alike_is_of_another_kind(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        SectionKind kind;
    } sections[] = {
        {".rodata.cst16", SECTION_BOOKKEEPING},  {".rodata.f.str1.4", SECTION_BOOKKEEPING},
        {".eh_frame+0x18", SECTION_BOOKKEEPING}, {".rodata.cst816_regs", SECTION_CONSTANTS},
        {".toc_entries", SECTION_NAMED},         {".notes", SECTION_NAMED},
        {".text_rest", SECTION_NAMED},           {".data.rel.ro.a", SECTION_CONSTANTS},
        {".data.relays", SECTION_VARIABLES}};
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        assert_int_equal(section_families[section_family(sections[i].name)].kind, sections[i].kind);
}

static void each_form_of_map_gives_the_same_entry(void **state)
{
    (void)state;
    static const char *const maps[] = {
        [MAP_OF_BFD] =
            " .text.gone 0x0 0x4 a.o\nLinker script and memory map\n\n.text 0x100 0x24\n *(.none)\n"
            "                0x100 0x4 LONG 0x1\n *fill*  0x104 0x2 \n .text.a_long_name\n"
            "                0x110       0x10 my lib.a(b c.o)\n                0x110   "
            "a_long_name\n",
        [MAP_OF_GOLD] = "Memory map\n\n.text 0x100 0x24\n .text.a_long_name\n      0x110  0x10 my "
                        "lib.a(b c.o)\n",
        [MAP_OF_LLD] = "  VMA  LMA Size Align Out     In      Symbol\n  100  100   24     4 .text\n"
                       "  110  110   10     4         my lib.a(b c.o):(.text.a_long_name)\n",
        [MAP_OF_MOLD] = "  VMA Size Align Out     In      Symbol\n0x100   36     4 .text\n"
                        "0x110   16     4         my lib.a(b c.o):(.text.a_long_name)\n"};
    for (MapForm form = MAP_OF_BFD; form <= MAP_OF_MOLD; form++) {
        Arena arena = {0};
        MapEntries entries = {0};
        assert_int_equal(
            map_parse(&(Text){(char *)maps[form], strlen(maps[form]), 0}, &entries, &arena), form);
        assert_int_equal(entries.count, 1);
        const MapEntry *entry = entries.items;
        assert_string_equal(arena_printf(&arena, "%s %s %s %x %x", entry->output, entry->name,
                                         entry->file, (unsigned)entry->address,
                                         (unsigned)entry->size),
                            ".text .text.a_long_name my lib.a(b c.o) 110 10");
        RELEASE(entries);
        cp_arena_free(&arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_flags_that_name_nothing_are_harmless),
        cmocka_unit_test(options_may_be_cut_short_as_the_linker_allows),
        cmocka_unit_test(tools_are_known_by_their_names),
        cmocka_unit_test(no_comment_hides_what_a_script_says),
        cmocka_unit_test(a_name_that_only_starts_alike_is_of_another_kind),
        cmocka_unit_test(each_form_of_map_gives_the_same_entry),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
