"""`constpack build`, links named like a compiler, and links that are not a driver's plain call."""
import json
import os

import linking
import support
from linking import FLAGS, OBJECTS, SOURCES

MAKEFILE = f"""COMPILER = gcc
LINKER = gcc
program: {" ".join(OBJECTS)} ; $(LINKER) $^ -o $@
%.o: %.c ; $(COMPILER) {" ".join(FLAGS)} -c $<
"""


class Build(linking.Case):
    def setUp(self):
        super().setUp()
        self.write("Makefile", MAKEFILE)

    def build(self, *words, **how):
        return self.constpack("build", *words, env={"CONSTPACK_CACHE": self.folder / "cache"},
                              **how).stderr

    def test_it_packs_whatever_the_variables_are_called(self):
        self.command("gcc", *FLAGS, *SOURCES, "-o", "plain")
        said = self.build("make", "-j2")
        sizes = [support.sizes(self.folder / name)[0] for name in ("plain", "program")]
        self.assertRegex(said, f"^constpack: program: {sizes[0]} -> {sizes[1]} bytes.*\n"
                               "  1 packed, above all 'table'\n$")
        self.assertEqual(self.command("./program").stdout, self.command("./plain").stdout)

    def test_options_reach_the_link_in_another_folder(self):
        self.write("top/it's/empty", "")
        said = self.build("--exclude=t*", "--format=json", "--report=it's/report", "make", "-C..",
                          cwd="top")
        self.assertIn("above all 'table' (4096 bytes): it is excluded by --exclude", said)
        self.assertEqual(json.loads(self.read("top/it's/report"))["arrays"][0]["name"], "table")

    def test_the_compilers_on_the_path_may_be_mixed(self):
        self.assertIn("1 packed", self.build("make", "COMPILER=clang-19"))

    def test_it_says_what_it_did_not_see(self):
        self.assertIn("compiled no C", self.build("--cc=avr-gcc", "make", "main.o"))
        self.write("Makefile", MAKEFILE.replace("$(LINKER)", "PATH=/usr/bin $(LINKER)"))
        self.assertIn("no link went through", self.build("make", "LINKER=/usr/bin/gcc"))
        self.write("Makefile", MAKEFILE)
        (self.folder / "program").unlink()
        self.assertIn("main.o was not compiled by constpack", self.build("make"))
        self.assertIn("compiled no C", self.build("make"))

    def test_it_exits_as_the_build_does(self):
        self.build("sh", "-c", "exit 7", status=7)
        self.assertIn("cannot run 'no-such-make'", self.build("no-such-make", status=1))
        self.assertIn("needs a command", self.build(status=2))

    def test_cmake_remembers_the_wrappers(self):
        self.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(demo C)\n"
                   f"add_executable(demo {' '.join(SOURCES)})")
        self.build("cmake", "-Bout", "-GNinja", "-DCMAKE_C_FLAGS=-Os")
        self.assertRegex(self.build("ninja", "-Cout"), r"out/demo: .* 3\d\d\d saved")

    def test_a_link_that_is_named_like_the_compiler(self):
        (self.folder / "bin").mkdir()
        for name in "gcc", "absent-gcc":
            (self.folder / "bin" / name).symlink_to(support.TOOL)
        self.command("make", env={"PATH": f"{self.folder}/bin:{os.environ['PATH']}"})
        self.assertLess(support.sizes(self.folder / "program")[0], 4096)
        self.assertIn("no other absent-gcc", self.command("bin/absent-gcc", status=1).stderr)


class Forms(linking.Case):
    def test_inputs_that_only_flags_name(self):
        self.compile()
        self.command("ar", "rcs", "liball.a", *OBJECTS)
        self.write("objects", " ".join(OBJECTS))
        self.write("inputs.ld", f"INPUT({' '.join(OBJECTS)})")
        for words in ["-L.", "-lall"], ["-Wl,@objects"], ["-Wl,liball.a"], ["inputs.ld"]:
            self.link(*words)

    def test_mold(self):
        self.write("peek.c", "extern const int table[]; long peek(void) { return (long)table; }")
        self.compile(*SOURCES, "peek.c")
        self.command("ar", "rcs", "librest.a", "peek.o", "sum.o", "table.o")
        self.link("-fuse-ld=mold", "main.o", "librest.a")

    def test_a_map_that_is_named_by_a_folder(self):
        self.compile()
        (self.folder / "maps").mkdir()
        self.launch(self.folder / "main.o", "sum.o", "table.o", "-Wl,-Map=maps", "-o", "image")
        self.assertEqual(list(support.snapshot(self.folder / "maps")), ["image.map"])
        self.assertIn(f"LOAD {self.folder}/main.o\n", self.read("maps/image.map"))

    def test_objects_do_not_depend_on_their_folder(self):
        for cc in "gcc", "clang-19":
            for folder in "one", "two":
                here = self.folder / folder
                for name in SOURCES:
                    self.write(f"{folder}/{name}", linking.FILES[name])
                    self.compile("-g", f"-ffile-prefix-map={here}=.", f"-I{here}", here / name,
                                 cc=cc, cwd=folder)
            self.assertEqual(self.read("one/sum.o"), self.read("two/sum.o"))
            self.link(*[f"two/{name}" for name in OBJECTS], cc=cc)
            self.assertNotIn(str(self.folder), self.read("packed"))

    def test_a_missing_libclang_is_told(self):
        self.compile()
        said = self.link(*OBJECTS, saves=False, env={"CONSTPACK_LIBCLANG": "missing.so"}).stderr
        self.assertRegex(said, "linked unpacked: .*missing.so")

    def test_the_account_has_the_constants_of_outside_code(self):
        self.write("more.cpp", "extern const char more[5000] = {1};")
        self.command("g++", "-c", "more.cpp")
        self.compile()
        self.assertIn(self.link_report(*OBJECTS, "more.o")["outside_bytes"], range(5000, 5100))


class Board(linking.Case):
    SCRIPT = ("MEMORY {{ FLASH (rx) : ORIGIN = 0x8000000, LENGTH = {room} }} ENTRY(start)\n"
              "SECTIONS {{ {first} .text : {{ *(.text*) *(.rodata*) last = .; }} > FLASH\n"
              "/DISCARD/ : {{ *(.ARM.exidx*) }} }} {more}")
    cc = "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb"

    def build(self, linker, room="64K", first="", more="", attribute="", status=0, cc=None):
        self.write("main.c", "extern const int table[]; unsigned sum(const int *, int);\n"
                   f"{attribute} unsigned start(int n) {{ return sum(table, n) + 1; }}")
        self.write("board.ld", self.SCRIPT.format(room=room, first=first, more=more))
        self.compile(cc=cc)
        said = self.launch(*OBJECTS, "-T", "board.ld", "-o", "image", cc=linker, status=status,
                           options=["--report=report"]).stderr
        if not status:
            self.assertEqual(said, "")
            self.assertLess(support.sizes(self.folder / "image")[0], 1024)
        return said

    def test_the_linker_itself(self):
        self.build("arm-none-eabi-ld --gc-sections")
        self.build("ld.lld-19", cc="clang-19 --target=thumbv7em-none-eabi")

    def test_an_overflow_under_lld_or_by_an_assertion(self):
        self.build("ld.lld-19", room="1K", cc="clang-19 --target=thumbv7em-none-eabi")
        self.build("arm-none-eabi-ld", more='ASSERT(last < 0x8000400, "too fat")')

    def test_an_overflow_that_stays_is_reported_in_full(self):
        self.write("image", "the last image")
        said = self.build("ld.lld-19", room="100", status=1,
                          cc="clang-19 --target=thumbv7em-none-eabi")
        self.assertRegex(said, r"(?s)overflowed by (\d+) bytes.*and lacks \1 more")
        self.assertIn("packed: 'table'", self.read("report"))
        self.assertFalse((self.folder / "image").exists())

    def test_another_failure_leaves_no_old_report(self):
        self.write("report", "the last report")
        said = self.build("arm-none-eabi-ld --require-defined=overflow", room="100", status=1)
        self.assertNotIn("constpack", said)
        self.assertFalse((self.folder / "report").exists())

    def test_code_in_the_same_flash_never_finds_it_busy(self):
        self.build("arm-none-eabi-ld", first=".reset : { *(.text.start) } > FLASH")
        self.build("arm-none-eabi-ld", first=".reset : { *(.boot) } > FLASH",
                   attribute='__attribute__((section(".boot")))')
