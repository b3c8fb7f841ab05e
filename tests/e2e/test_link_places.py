"""What the linker chooses, where it puts things, and who may call into the image."""
import linking
import samples
import support
from linking import FLAGS, OBJECTS, SOURCES

LINKERS = ["-fuse-ld=bfd", "-B/usr/lib/llvm-19/bin -fuse-ld=lld"]
MEMBER = """#include <stdio.h>
__attribute__((weak)) int clock_mhz(void) {{ return {mhz}; }}
__attribute__((constructor)) static void start(void) {{ printf("{mhz} "); }}
"""
OWN_CALL = """unsigned sum(const int *, int); static const int own[2] = {1000, 2000};
unsigned call(void) { return sum(own, 2); }
"""
CALLING_MAIN = linking.FILES["main.c"].replace(
    "int main(void) {", 'unsigned call(void);\nint main(void) { printf("%u ", call());')


class Choices(linking.Case):
    def test_libraries_that_need_each_other(self):
        self.write("main.c", "#include <stdio.h>\nint core(void);\n"
                   'int main(void) { printf("%d\\n", core()); return 0; }')
        self.write("core.c", "int board(void); int core(void) { return board(); }")
        self.write("board.c", MEMBER.format(mhz=48) + "extern const int table[];\n"
                   "static volatile int at = 5;\n"
                   "int board(void) { return table[at] + clock_mhz(); }")
        self.write("table.c", MEMBER.format(mhz=8) + linking.FILES["table.c"])
        for cc, linkers in ("gcc", LINKERS), ("gcc -flto", LINKERS[:1]):
            self.compile("main.c", "core.c", "board.c", "table.c", cc=cc)
            self.command("gcc-ar", "rcs", "libcore.a", "core.o", "table.o")
            self.command("gcc-ar", "rcs", "libboard.a", "board.o")
            for linker in linkers:
                with self.subTest(f"{cc} {linker}"):
                    self.link(*FLAGS, *linker.split(), "main.o", "-Wl,-(", "libcore.a",
                              "libboard.a", "-Wl,-)", cc=cc)

    def test_a_member_that_only_a_table_brings_in(self):
        self.write("table.c", MEMBER.format(mhz=8) + linking.FILES["table.c"])
        self.write("later.c", "const int table[1024] = {7};")
        self.compile(*SOURCES, "later.c")
        self.command("ar", "rcs", "libtable.a", "table.o")
        self.command("ar", "rcs", "liblater.a", "later.o")
        for linker in LINKERS:
            self.link(*linker.split(), "main.o", "libtable.a", "sum.o", "liblater.a")

    def test_a_namesake_that_is_not_taken_hides_nothing(self):
        self.write("main.c", CALLING_MAIN + "int twice = 1;")
        self.write("0/part.c",
                   OWN_CALL.replace("unsigned call", "__attribute__((weak)) unsigned call"))
        self.write("1/part.c", "int twice = 2;")
        self.compile()
        for number in "01":
            self.command("gcc", "-c", "part.c", cwd=number)
        self.command("ar", "qcs", "libparts.a", "0/part.o", "1/part.o")
        self.link(*OBJECTS, "libparts.a", "-Wl,--gc-sections")

    def test_paths_that_are_absolute_or_pass_through_links(self):
        self.compile()
        (self.folder / "deep/lib").mkdir(parents=True)
        (self.folder / "short").symlink_to("deep/lib")
        self.command("ar", "rcs", "short/libtable.a", "table.o")
        self.command("ar", "rcsT", "deep/libsum.a", self.folder / "sum.o")
        for linker in LINKERS:
            self.link(*linker.split(), self.folder / "main.o", "short/../libsum.a",
                      f"-L{self.folder}/short", "-ltable", "-Wl,-Map=map")
            self.assertNotIn("/constpack-", self.read("map"))

    def test_nothing_hides_a_binary_library(self):
        self.write("main.c", CALLING_MAIN)
        self.write("call.c", OWN_CALL)
        self.compile()
        self.command("gcc", "-c", "call.c")
        self.write("lld-19/odd.ld", "/*\nA title\n==========\n*/\nINPUT(libcall.a)")
        self.command("ar", "rcs", "lld-19/libcall.a", "call.o")
        for linker in LINKERS:
            self.link(*linker.split(), *OBJECTS, "lld-19/odd.ld", "-Llld-19", "-Wl,--gc-sections")


class Callers(linking.Case):
    def expect_same(self, *flags, target="gcc"):
        before, after = self.compare(SOURCES, target, [*FLAGS, *flags], "link")
        return before.size - after.size

    def test_asm_that_pastes_a_name(self):
        for asm in '"b " "s" "um"', r'".macro go to\nb s\\to\n.endm\ngo um"':
            self.write("sum.c", linking.FILES["sum.c"] + "__attribute__((naked, noinline))\n"
                       f"unsigned stub(const int *p, int n) {{ __asm__({asm}); }}\n"
                       "static int own[2] = {1000, 2000};\n"
                       "unsigned call(void) { return stub(own, 2); }")
            self.write("main.c", CALLING_MAIN)
            self.expect_same(target="cortex-m4")

    def test_a_helper_that_only_the_compiler_calls(self):
        self.write("sum.c", "extern const int table[]; static volatile unsigned keys = 0x4d03;\n"
                   "int __popcountsi2(unsigned word) { return table[word & 1023] + 40; }\n"
                   "unsigned sum(const int *p, int n)\n"
                   "{ return p[n - 1] + __builtin_popcount(keys); }")
        for mode in "link", "closed":
            self.compare(SOURCES, "cortex-m4", FLAGS, mode)

    def test_a_wrapper_beside_its_caller(self):
        self.write("sum.c", "extern const int table[]; int tick(int);\n"
                   "int __wrap_tick(int n) { return table[n - 5] + 40; }\n"
                   "unsigned sum(const int *p, int n) { return p[n - 1] + tick(n); }")
        self.expect_same("-Wl,--wrap=tick")

    def test_the_whole_program_flag_of_gcc(self):
        self.assertGreater(self.expect_same("-flto", "-fwhole-program"), linking.SAVING)


class SecondImage(linking.Case):
    """A resident image is embedded in a program, which calls it with an array of its own."""

    def setUp(self):
        super().setUp()
        self.write("main.c", "extern const int table[]; unsigned sum(const int *, int);\n"
                   "unsigned start(int n) { return sum(table, n); }")
        self.write("resident.ld", "ENTRY(start) SECTIONS { .text 0x800000 : { *(.text* .rodata*) }"
                   " /DISCARD/ : { *(.eh_frame .note*) } }")
        self.write("embed.s", '.section .resident, "ax"\n.incbin "resident.bin"\n'
                   '.section .note.GNU-stack, ""\n')
        self.write("user.c", "#include <stdio.h>\n" + OWN_CALL
                   + 'int main(void) { printf("%u", call()); return 0; }')

    def call_resident(self, offer):
        """Gives whether the resident's table was packed."""
        self.compile("-fno-pie", *SOURCES)
        self.launch("-nostdlib", "-static", "-Tresident.ld", *OBJECTS, "-o", "resident",
                    f"-Wl,--build-id=none,--gc-sections,{offer}")
        self.command("objcopy", "-Obinary", "resident", "resident.bin")
        self.command("gcc", "-no-pie", "user.c", "embed.s", "-o", "user",
                     "-Wl,--just-symbols=resident,--section-start=.resident=0x800000")
        self.assertEqual(self.command("./user").stdout, "9000", offer)
        return len(self.read("resident.bin")) < 4096

    def test_a_function_stays_callable_and_its_table_is_packed(self):
        self.write("sum", "a file that is named like the function")
        for offer in "--no-gc-sections", "-u,sum":
            self.assertTrue(self.call_resident(offer))

    def test_a_table_that_is_exported_too_stays(self):
        for offer in "--out-implib=api.o", "--gc-keep-exported":
            self.assertFalse(self.call_resident(offer))

    def test_a_table_of_services(self):
        api = "struct { unsigned (*sum)(const int *, int); } api"
        self.write("sum.c", f"static {linking.FILES['sum.c']} {api} = {{sum}};")
        for name in "main.c", "user.c":
            self.write(name, self.read(name).replace("unsigned sum(const int *, int)",
                                                     f"extern {api}").replace(" sum(", " api.sum("))
        self.call_resident("--no-gc-sections")


class Places(linking.Case):
    def test_constants_between_symbols_of_a_script(self):
        self.write("main.c", "#include <stdio.h>\nextern const int table[], first[], end[];\n"
                   "static volatile int at = 5;\n"
                   "int main(void)\n"
                   '{ printf("%d %d %d", table[at], first[at], (int)(end - first)); }')
        self.compile()
        for comment, pattern in [("", "*table.o(.rodata*)"), ("", "*(SORT(.rodata.t*))"),
                                 ('# a 7" panel', "*(.rodata.table)"), ("", "table.o"),
                                 ('size = 7/* a 7" panel */;', "*(.rodata.table)")]:
            self.write("inner.ld", f"first = .; {pattern} end = .;")
            self.write("place.ld", f"{comment}\nSECTIONS {{ .own : {{ INCLUDE inner.ld }} }}"
                       " INSERT AFTER .text;")
            self.link("main.o", "table.o", "-Tplace.ld", "-no-pie", saves=False)

    def test_symbols_of_a_script_that_is_not_found(self):
        """The driver adds it behind constpack's back, so only the image tells of it."""
        self.write("main.c", "#include <stdio.h>\nextern const int table[], first[], end[];\n"
                   "const int more[2] = {1}, most[2] = {2}; static volatile int at = 5;\n"
                   'int main(void) { printf("%d %d", table[at], (int)(end - first)); }')
        self.write("place.ld", "SECTIONS { .own : { first = .; *(.rodata.table) end = .;"
                   " *(.rodata.mo*) } } INSERT AFTER .text;")
        self.write("cc", '#!/bin/sh\ncase "$*" in *-###*) ;; *) set -- "$@" -Tplace.ld; esac\n'
                   'exec gcc "$@"\n', executable=True)
        self.compile(cc="./cc")
        self.link("main.o", "table.o", cc="./cc", saves=False)

    def test_an_entry_that_only_an_unread_field_keeps(self):
        self.write("main.c", "#include <stdio.h>\n"
                   'const int driver __attribute__((section(".drivers"))) = 41;\n'
                   "static const struct { int mode; const int *needs; } pins[256] = {"
                   + ", ".join(f"{{{i % 3}, &driver}}" for i in range(256)) + "};\n"
                   "extern const int first[], end[]; static volatile int at = 5;\n"
                   'int main(void) { printf("%d %d", pins[at].mode, (int)(end - first)); }')
        self.write("place.ld", "SECTIONS { .drivers : { first = .; *(.drivers) end = .; } }"
                   " INSERT AFTER .text;")
        self.compile("-fno-pie", "main.c")
        said = self.link("-no-pie", "main.o", "-Tplace.ld", "-Wl,--gc-sections", saves=False).stderr
        self.assertIn(".drivers of main.o would be dropped", said)

    def test_a_written_field_stays_among_the_data_that_a_program_saves(self):
        self.write("main.c", "#include <stdio.h>\n#include <string.h>\n"
                   "static struct { int id, state; } tasks[256] = {{1, 0}, {2, 0}};\n"
                   "extern char __data_start[], _edata[]; static char saved[4096];\n"
                   "static volatile int at = 1;\n"
                   "int main(void) { memcpy(saved, __data_start, _edata - __data_start);\n"
                   'tasks[at].state = 5; __asm__ volatile("" ::: "memory");\n'
                   'memcpy(__data_start, saved, _edata - __data_start);\n'
                   '__asm__ volatile("" ::: "memory");\n'
                   'printf("%d %d", tasks[at].id, tasks[at].state); }')
        for mode in "launch", "link":
            before, after = self.compare(["main.c"], flags=FLAGS, mode=mode)
            self.assertEqual(after.output, "2 0")
            self.assertLess(after.size, before.size - 500)

    def test_an_image_that_lies_among_the_handles(self):
        self.write("main.c", CALLING_MAIN)
        self.write("sum.c", linking.FILES["sum.c"].replace("unsigned", "__attribute__((noinline)) "
                   "unsigned", 1) + OWN_CALL.replace("const int own", "int own"))
        self.write("table.c", samples.table(size=32768).removeprefix("static "))
        self.write("main.c", self.read("main.c").replace("table[1024]", "table[]"))
        self.compile("-fno-pie", *SOURCES)
        self.link("-no-pie", *OBJECTS)
        self.launch("-no-pie", *OBJECTS, "-Wl,-Ttext-segment=0x10000", "-o", "packed")
        self.assertGreater(support.sizes(self.folder / "packed")[0], 4 * 32768)
