"""Headers, flags and build layouts of real embedded projects."""
import json
import os

import samples
import support

ARM = ("arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mfloat-abi=hard")
CLANG = ("clang-19", "--target=thumbv7em-none-eabi")


class ToolchainCase(support.Case):
    def launch(self, *command, before="", **how):
        """Compiles a table after the text `before`, which must not keep it from being packed."""
        self.write("a.c", before + "\n" + samples.lookup())
        done = self.constpack("launch", *command, "-Os", "-c", "a.c", "-o", "a.o", **how)
        self.assertLess(support.sizes(self.folder / "a.o")[0], 1000, (command, done.stderr))
        return done


class Sources(ToolchainCase):
    def test_what_libclang_rejects_stops_at_its_declaration(self):
        for before in [
                'float root(float x) { __asm__("vsqrt.f32 %0, %0" : "+t"(x)); return x; }',
                "#include <stdatomic.h>\natomic_int n; int f(void) { return atomic_load(&n); }",
                '__attribute__((naked)) void stop(void) { __asm__("bkpt 0"); for (;;); }',
                "_Accum half(_Accum x) { return x; }"]:
            self.launch(*ARM, before=before)
        self.launch("avr-gcc", "-mmcu=atmega328p", before="extern __uint24 uptime;")

    def test_a_function_that_reads_may_name_the_registers_of_its_target(self):
        self.launch(*ARM, before="""static const int table[1024];
            int f(int i, float x)
            { __asm__("vsqrt.f32 %0, %0" : "+t"(x) :: "s1"); return table[i] + (x > 1); }""")

    def test_an_asm_operand_with_the_name_of_a_table(self):
        self.launch("gcc", before='int f(int v) { __asm__("/* %[table] %k[table] */" '
                                  ': [table] "+r"(v)); return v; }')

    def test_an_unnamed_struct_in_a_range_check(self):
        for body, access in [("{ char c; }", "values"), ("tag { char c; }", "pinned"),
                             ("{ enum { LATER } e; }", "pinned")]:
            self.write("a.c", samples.lookup().replace("{", f"{{0 * sizeof(struct {body}) + ", 1))
            self.assertEqual(self.report("a.c")["arrays"][0]["access"], access)

    def test_no_space_before_the_initializer(self):
        self.write("a.c", samples.table().replace(" = ", "=") +
                   "static const int *const start = table;\nint get(int i) { return start[i]; }")
        self.assertTrue(self.report("a.c")["arrays"][0]["changed"])

    def test_inline_functions_count_only_if_something_keeps_them(self):
        head = "void send(const int *); static const int *slot = table;\n"
        for text, is_changed in [
                ("static inline void f(const int *p) { send(p); }", True),
                ("static inline void f(void) { send(slot); } void g(void) { f(); }", False),
                ("static inline void f(void) { send(slot); } static inline void g(void) { f(); }"
                 "void (*hook)(void) = g;", False),
                ("__attribute__((used)) static inline void f(void) { send(slot); }", False),
                ("static void e(void) { send(slot); } static inline void f(void) { e(); }"
                 'void g(void) __attribute__((alias("f")));', False)]:
            self.write("a.c", samples.lookup() + head + text)
            self.assertEqual(self.report("a.c")["arrays"][0]["changed"], is_changed, text)


class CommandLines(ToolchainCase):
    def test_flags_whose_value_is_the_next_word(self):
        for flags in "-meabi gnu", "-mthread-model single", "-fdebug-compilation-dir .":
            self.launch(*CLANG, *flags.split())
        self.launch("powerpc-linux-gnu-gcc", "-meabi", "-MD")
        for flags in "-e start", "-Ttext 0x8000", "--std c11", "--entry start":
            self.launch(*ARM, *flags.split())

    def test_the_assembler_finds_files_through_the_include_path(self):
        self.write("assets/logo.bin", "picture")
        self.launch(*ARM, "-Iassets", before=r'__asm__(".incbin \"logo.bin\"\n.byte 0");')

    def test_the_whole_command_in_a_file(self):
        self.write("a.c", samples.lookup())
        self.write("words", "launch gcc -Os -c a.c")
        self.constpack("@words")
        self.assertLess(support.sizes(self.folder / "a.o")[0], 1000)
        self.assertIn("missing", self.constpack("@missing", status=2).stderr)

    def test_a_recorded_command_names_no_scratch_file(self):
        for compiler in CLANG, ("avr-gcc", "-mmcu=atmega328p"):
            self.launch(*compiler, "-frecord-gcc-switches")
            first = self.read("a.o")
            self.launch(*compiler, "-frecord-gcc-switches")
            self.assertTrue(self.read("a.o") == first, compiler)

    def test_side_files_describe_the_delivered_object(self):
        self.launch("clang-19", "-save-temps")
        self.assertIn("constpack_table", self.read("a.s"))
        self.assertEqual({name.split(".")[0] for name in os.listdir(self.folder)}, {"a"})
        listing = self.launch(*ARM, "-Wa,-adhln").stdout
        self.assertEqual((listing.count("read_table:"), "constpack_table" in listing), (1, True))
        self.launch(*ARM, "-Wa,--MD,a.dep")
        self.assertTrue(self.read("a.dep").startswith("a.o:"))
        self.constpack("check", "a.c", "--", "-Xassembler", "-alms=check.lst")
        self.assertFalse((self.folder / "check.lst").exists())

    def test_compact_relocations_are_named_as_the_cause(self):
        self.write("a.c", samples.lookup())
        said = self.constpack("launch", "clang-19", "-Wa,--crel,--allow-experimental-crel", "-c",
                              "a.c").stderr
        self.assertIn("compact relocations", said)

    def test_a_database_by_its_specification(self):
        self.write("a.c", samples.lookup())
        self.write("compile_commands.json", json.dumps([
            {"directory": ".", "file": "a.c", "output": "app/a.o", "command": "gcc -Iit's -c a.c"},
            {"directory": ".", "file": "b.cpp", "command": "g++ @not-made-yet -c b.cpp"}]))
        for options in [], ["--objects=app/*"]:
            self.assertIn("packed: 'table'", self.constpack("check", "-p", ".", *options).stdout)


class Recall(ToolchainCase):
    def test_an_outcome_is_reused_until_anything_changes(self):
        env = {"CONSTPACK_CACHE": self.folder / "cache", "CONSTPACK_CACHE_MB": 8}
        mock = self.write("mock", '#!/bin/sh\necho >>calls\nexec gcc "$@"\n', executable=True)

        def compile_and_count(*options):
            self.write("calls", "")
            self.constpack("launch", *options, mock, "-Os", "-c", "a.c", env=env)
            return len(self.read("calls")), support.sizes(self.folder / "a.o")[0] < 1000
        self.write("a.c", "/* no note */\n" + samples.lookup())
        self.assertEqual([compile_and_count(), compile_and_count()], [(3, True), (1, True)])
        self.assertFalse(compile_and_count("--exclude", "table")[1])
        self.write("a.c", "/* constpack: keep */\n" + samples.lookup())
        self.assertFalse(compile_and_count()[1])


class CMakeLayouts(support.Case):
    def build(self, rules, *settings, env=None):
        self.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.21)\nproject(app C CXX)\n"
                   "find_package(constpack REQUIRED)\n" + rules)
        self.write("main.c", "int read_table(unsigned);\n" + samples.MAIN)
        self.write("table.c", samples.lookup().replace("static", ""))
        self.command("cmake", "-B", "build", "-G", "Ninja", "-DCMAKE_BUILD_TYPE=MinSizeRel",
                     f"-Dconstpack_DIR={support.TOOL.parent}", *settings, env=env)
        self.command("ninja", "-C", "build", env=env)
        self.assertLess(support.sizes(self.folder / "build/app")[0], 4096)
        self.assertEqual(self.command("build/app").stdout,
                         support.build_and_run(["main.c", "table.c"], self.folder).output)

    def test_interface_sources_generated_headers_and_other_languages(self):
        self.write("board.c", '#include "made.def"\nextern const int table[];\n'
                   "int first(int i) { return table[i + MADE]; }\n")
        self.write("driver.c", "namespace driver { int ready() { return 1; } }\n")
        self.write("made.in", "#define MADE 1\n")
        self.build("""add_library(board INTERFACE)
            target_sources(board INTERFACE ${CMAKE_SOURCE_DIR}/board.c)
            add_custom_command(OUTPUT made.def COMMAND cp ${CMAKE_SOURCE_DIR}/made.in made.def)
            add_executable(app main.c table.c driver.c ${CMAKE_BINARY_DIR}/made.def)
            set_source_files_properties(driver.c PROPERTIES LANGUAGE CXX)
            target_include_directories(app PRIVATE ${CMAKE_BINARY_DIR})
            target_precompile_headers(app PRIVATE <stdint.h>)
            target_link_libraries(app board)
            constpack_target(app WHOLE_PROGRAM)""", "-DCMAKE_C_COMPILER=clang-19")

    def test_ccache_as_a_rule_keeps_its_hits(self):
        env = {"CCACHE_DIR": self.folder / "ccache"}
        self.build("""set_property(GLOBAL PROPERTY RULE_LAUNCH_COMPILE ccache)
            add_executable(app main.c table.c)
            constpack_target(app AT_LINK)""", env=env)
        self.command("ninja", "-C", "build", "clean")
        self.command("ninja", "-C", "build", env=env)
        self.assertRegex(self.command("ccache", "--print-stats", env=env).stdout,
                         r"direct_cache_hit\t[1-9]")
