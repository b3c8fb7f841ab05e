"""`launch --at-link` with every kind of input, linker and driver."""
import os
import tempfile

import linking
import support
from linking import FLAGS, OBJECTS, SOURCES

LINKERS = ["-fuse-ld=bfd", "-fuse-ld=gold", "-B/usr/lib/llvm-19/bin -fuse-ld=lld"]
READS_TABLE = "extern const int table[]; int peek(int i) { return table[i]; }\n"


class Inputs(linking.Case):
    def with_each_linker(self, *words):
        for linker in LINKERS:
            with self.subTest(linker):
                self.link(*linker.split(), *words)

    def test_objects(self):
        self.compile()
        self.with_each_linker(*OBJECTS)

    def test_an_archive_by_path_and_by_name(self):
        self.compile()
        self.command("ar", "rcs", "libboth.a", "table.o", "sum.o")
        self.with_each_linker("main.o", "libboth.a")
        for words in ["-lboth"], ["-l", ":libboth.a"], ["-Wl,-lboth", "-lboth"]:
            self.link("main.o", "-L.", *words)
        self.link("main.o", "-Wl,--whole-archive,libboth.a,--no-whole-archive")

    def test_a_vendors_memcpy_outside_the_project_is_still_called(self):
        self.write("sum.c", "#include <string.h>\nunsigned sum(const int *p, int n)\n"
                            "{ static int s[1024]; memcpy(s, p, (size_t)n); return s[0]; }\n")
        self.write("own.c", "void *memcpy(void *to, const void *from, __SIZE_TYPE__ n)\n"
                            "{ *(int *)to = *(const int *)from + (int)n; return to; }\n")
        self.compile("-fno-builtin", *SOURCES)
        self.command("gcc", "-c", "own.c")
        with tempfile.TemporaryDirectory() as vendor:
            self.command("ar", "rcs", f"{vendor}/libcore.a", "own.o")
            self.link(*OBJECTS, f"{vendor}/libcore.a", saves=False)

    def test_a_thin_archive_in_another_folder(self):
        self.compile()
        (self.folder / "lib").mkdir()
        self.command("ar", "rcsT", "lib/libthin.a", "table.o", "sum.o")
        self.with_each_linker("main.o", "lib/libthin.a")
        self.with_each_linker("main.o", "-Llib", "-lthin")

    def test_a_group(self):
        self.write("main.c", "int run(void); int main(void) { return run(); }")
        self.write("run.c", linking.FILES["main.c"].replace("main", "run"))
        self.compile(*SOURCES, "run.c")
        self.command("ar", "rcs", "liba.a", "table.o", "sum.o")
        self.command("ar", "rcs", "libb.a", "run.o")
        self.with_each_linker("main.o", "-Wl,-(", "liba.a", "libb.a", "-Wl,-)")

    def test_members_that_share_a_name(self):
        self.write("unused.c", "int nowhere(void); int unused(void) { return nowhere(); }")
        for number, source in enumerate(["unused.c", "table.c", "sum.c"]):
            (self.folder / str(number)).mkdir()
            self.compile(source, "-o", f"{number}/part.o")
        self.compile("main.c")
        self.command("ar", "qcs", "libparts.a", "0/part.o", "1/part.o", "2/part.o")
        self.with_each_linker("main.o", "libparts.a")

    def test_static_symbols_that_share_a_name(self):
        self.write("table.c", linking.FILES["table.c"].replace("const ", ""))
        self.write("main.c", linking.FILES["main.c"].replace("const int table", "int table"))
        self.write("other.c", "static volatile int sum, table[3];\n"
                   "__attribute__((constructor)) static void start(void) { table[sum]++; }\n")
        self.compile(*SOURCES, "other.c")
        self.link(*OBJECTS, "other.o")

    def test_a_member_that_is_not_taken_does_not_count(self):
        self.write("peek.c", READS_TABLE)
        self.command("gcc", "-c", "peek.c")
        self.compile()
        self.command("ar", "rcs", "liball.a", "peek.o", "table.o", "sum.o")
        self.link("main.o", "liball.a")
        self.link("main.o", "-u", "peek", "liball.a", saves=False)

    def test_response_files_and_odd_names(self):
        self.compile()
        os.rename(self.folder / "table.o", self.folder / "my (table), 1.o")
        self.write("inner", "sum.o")
        self.write("outer", "main.o 'my (table), 1.o' -Wl,@inner " + "-Wl,-O1 " * 9000)
        self.link("@outer")

    def test_sources_in_the_link_command(self):
        self.write("warns.c", "static int idle;\n")
        self.write("start.s", '.section .note.GNU-stack,"",@progbits\n')
        self.link(*FLAGS, *SOURCES, "start.s")
        done = self.launch(*FLAGS, "-Wall", "-MD", *SOURCES, "warns.c", "-o", "packed")
        self.assertEqual(done.stderr.count("warning:"), 1)
        self.assertTrue(self.read("packed.d").startswith("packed:"))

    def test_cplusplus_is_outside_code(self):
        self.compile()
        self.write("idle.cpp", "int idle() { return 1; }")
        self.write("peek.cpp", 'extern "C" {' + READS_TABLE + "}")
        self.launch("-c", "idle.cpp", "peek.cpp", cc="g++")
        self.link(*OBJECTS, "idle.o", cc="g++")
        self.link(*OBJECTS, "peek.o", cc="g++", saves=False)

    def test_lto(self):
        for cc, ar in [("gcc -flto", "gcc-ar"), ("clang-19 -flto -fuse-ld=lld", "ar"),
                       ("clang-19 -flto=thin -fuse-ld=lld", "ar")]:
            with self.subTest(cc):
                self.compile(*SOURCES, "-w", cc=cc)
                self.link(*FLAGS, *OBJECTS, cc=cc)
                self.command(ar, "rcs", "libsum.a", "sum.o", "table.o")
                self.link(*FLAGS, "main.o", "libsum.a", cc=cc)

    def test_outside_code_that_is_made_for_lto(self):
        self.write("peek.c", "unsigned sum(const int *, int); static int ram[1];\n"
                   "__attribute__((constructor)) static void early(void)\n"
                   "{ volatile int n = 1; ram[0] = n; n = (int)sum(ram, n); }")
        for cc in "gcc -flto", "clang-19 -flto -fuse-ld=lld":
            self.compile(*SOURCES, "-w", cc=cc)
            self.command(*cc.split(), "-w", "-c", "peek.c")
            self.launch(*OBJECTS, "peek.o", "-o", "packed", cc=cc)
            self.command("./packed")

    def test_ccache_on_either_side(self):
        env = {"CCACHE_DIR": self.folder / "ccache"}
        for _ in range(2):
            self.compile(cc="ccache gcc", env=env)
            self.link(*OBJECTS)
        self.write("prefix", f'#!/bin/sh\nexec {support.TOOL} launch --at-link "$@"\n', True)
        env = {"CCACHE_DIR": self.folder / "other", "CCACHE_PREFIX": self.folder / "prefix"}
        for _ in range(2):
            for source in SOURCES:
                self.command("ccache", "gcc", *FLAGS, "-c", source, env=env)
            self.link(*OBJECTS)

    def test_the_sources_are_not_needed(self):
        self.compile()
        self.command("strip", "-g", "sum.o")
        for source in SOURCES:
            (self.folder / source).unlink()
        self.link(*OBJECTS)

    def test_a_keep_comment_travels_with_the_object(self):
        self.write("table.c", "/* constpack: keep */\n" + linking.FILES["table.c"])
        self.compile()
        self.write("table.c", "")
        self.link(*OBJECTS, saves=False)

    def test_an_object_that_was_changed_is_outside_code(self):
        self.compile()
        self.command("objcopy", "--rename-section", ".text.sum=.fast", "sum.o")
        notes = [file["note"] for file in self.link_report(*OBJECTS, saves=False)["files"]]
        self.assertIn("it was changed after it was compiled", notes)

    def test_a_snapshot_of_another_version_is_ignored(self):
        self.compile()
        self.write("sum.o", self.read("sum.o").replace("snapshot 3\n", "snapshot 9\n"))
        notes = [file["note"] for file in self.link_report(*OBJECTS, saves=False)["files"]]
        self.assertIn("its snapshot is damaged, or from another version of constpack", notes)


class Roots(linking.Case):
    def setUp(self):
        super().setUp()
        self.write("peek.c", "extern const int table[];\n"
                   "unsigned long peek(void) { return (unsigned long)table; }\n")
        self.compile(*SOURCES, "peek.c", "-fPIC")

    def test_dead_code_does_not_block(self):
        self.link(*OBJECTS, "peek.o", "-Wl,--gc-sections")

    def test_code_that_the_link_keeps_is_not_dead(self):
        self.link(*OBJECTS, "peek.o", saves=False)
        self.link(*OBJECTS, "peek.o", "-Wl,--gc-sections,--no-gc-sections", saves=False)

    def test_flags_and_scripts_name_roots(self):
        self.write("names.ld", "other = peek;")
        self.write("keep.ld", "SECTIONS { .kept : { KEEP(*peek.o(.text*)) } } INSERT AFTER .text;")
        for flag in ["-upeek", "-Wl,--undefined,peek", "-Wl,--require-defined=peek", "-rdynamic",
                     "-Wl,--defsym,other=peek", "-Wl,--export-dynamic-symbol=pe*", "names.ld",
                     "-Tkeep.ld", "-Wl,--gc-keep-exported"]:
            with self.subTest(flag):
                self.link(*OBJECTS, "peek.o", "-Wl,--gc-sections", flag, saves=False)

    def test_a_shared_library_that_calls_back(self):
        self.write("user.c", "unsigned long peek(void); int use(void) { return peek() != 0; }")
        self.command("gcc", "-shared", "-fPIC", "user.c", "-o", "user.so")
        self.link(*OBJECTS, "peek.o", "-Wl,--gc-sections,--no-as-needed", "./user.so", saves=False)

    def test_shared_and_partial_links_keep_what_they_export(self):
        self.write("own.c", linking.samples.lookup("own"))
        self.compile("own.c", "-fPIC")
        expected = self.command("sh", "-c", "gcc main.o sum.o table.o -o plain && ./plain").stdout
        for flag in "-shared", "-r":
            self.launch(flag, "sum.o", "table.o", "own.o", "-o", "library")
            self.assertLess(support.sizes(self.folder / "library")[0], 2 * 4096)
            self.command("gcc", "main.o", "./library", "-o", "user")
            self.assertEqual(self.command("./user").stdout, expected)
