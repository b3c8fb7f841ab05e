"""What `launch --at-link` delivers: the image, side files, reports, notes and the cache."""
import json
import shutil

import linking
import samples
import support
from linking import FLAGS, OBJECTS, SOURCES


class Outputs(linking.Case):
    def test_the_files_beside_the_image_describe_it(self):
        self.compile(*SOURCES, "-g")
        self.command("ar", "rcs", "libtable.a", "table.o")
        self.link("main.o", "sum.o", "libtable.a", "-Wl,-Map,map,--dependency-file=deps")
        self.assertRegex(self.read("map"), r"\.rodata\.constpack_table\w*\s+\S+\s+\S+ libtable.a\(")
        self.assertIn("sum.o", self.read("deps").split())
        for name in "map", "deps", "packed":
            self.assertNotIn("/constpack-", self.read(name))
        self.assertNotIn(".constpack", self.command("readelf", "-S", "packed", "plain").stdout)
        self.assertIn(f"{self.folder}/sum.c:1", self.command("nm", "-l", "packed").stdout)

    def test_images_are_reproducible(self):
        for cc in "gcc -g", "gcc -g -flto", "clang-19 -g -fuse-ld=lld -w":
            images = set()
            for jobs in "-j1", "-j2":
                self.compile(cc=cc)
                self.launch(*FLAGS, *OBJECTS, "-o", "packed", options=[jobs], cc=cc)
                images.add(self.read("packed"))
            self.assertEqual(len(images), 1, cc)

    def test_stack_usage_describes_the_delivered_code(self):
        self.compile(*SOURCES, "-fstack-usage", "-O0")
        plain = self.read("sum.su")
        self.command("ar", "rcs", "libsum.a", "sum.o")
        self.link("main.o", "table.o", "libsum.a")
        self.assertRegex(self.read("sum.su"), r"(?m)^sum\.c:1:\d+:sum\t")
        self.assertNotEqual(self.read("sum.su"), plain)
        self.assertNotIn("/constpack-", self.read("sum.su"))
        self.link(*OBJECTS, options=["--exclude=table"], saves=False)
        self.assertEqual(self.read("sum.su"), plain)
        self.assertFalse((self.folder / "sum.su.plain").exists())
        self.link(*OBJECTS)
        self.write("sum.su", "as ccache restores it\n")
        self.link(*OBJECTS, options=["--exclude=table"], saves=False)
        self.assertEqual(self.read("sum.su"), "as ccache restores it\n")

    def test_recorded_switches_are_the_users(self):
        cc = "clang-19 -g -frecord-gcc-switches -grecord-gcc-switches"
        self.compile(cc=cc)
        self.link(*OBJECTS, cc="clang-19")
        self.assertEqual(*(self.command("readelf", "-p", ".GCC.command.line", name).stdout
                           for name in ("plain", "packed")))
        self.assertNotIn("/constpack-", self.read("packed"))

    def test_a_stripped_image(self):
        self.compile()
        self.link(*OBJECTS, "-s")

    def test_reports_give_the_linked_sizes(self):
        self.compile()
        report = self.link_report(*OBJECTS)
        sizes = [support.sizes(self.folder / name)[0] for name in ("plain", "packed")]
        self.assertEqual([report["bytes_before"], report["bytes_after"], report["linked"]],
                         [*sizes, True])
        for form in "text", "sarif", "html":
            self.link(*OBJECTS, options=[f"--format={form}", "--report=report", "--log=log"])
            self.assertRegex(self.read("report"), f"(?s){sizes[0]}.*{sizes[1]}")
        self.assertIn(f"{sizes[0]} -> {sizes[1]} bytes", self.constpack("total", "log").stdout)

    def test_kept_sources_build_the_same_program(self):
        self.compile()
        self.link(*OBJECTS, options=["--keep-sources=review"])
        kept = sorted(support.snapshot(self.folder / "review"))
        self.assertEqual(kept, ["main.packed.c", "sum.packed.c", "table.packed.c"])
        self.command("gcc", *kept, "-o", "../again", cwd="review")
        self.assertEqual(self.command("./again").stdout, self.command("./plain").stdout)

    def test_a_failure_leaves_the_plain_image_and_one_note(self):
        self.write("cc", samples.mock_compiler(
            'nm sum.o 2>&1 | grep -q constpack_ && echo no >&2 && exit 1'),
                   executable=True)
        self.compile(cc="./cc")
        done = self.link(*OBJECTS, cc="./cc", saves=False)
        self.assertEqual(done.stderr, "constpack: note: packed is linked unpacked: "
                                      "the packed objects did not link: no\n")

    def test_an_undelivered_packing_is_not_reported_as_a_saving(self):
        self.write("cc", samples.mock_compiler("nm *.o 2>&1 | grep -q constpack_ && exit 1"), True)
        self.compile(cc="./cc")
        report = self.link_report(*OBJECTS, cc="./cc", saves=False)
        self.assertEqual(report["bytes_after"], report["bytes_before"])
        self.assertFalse(any(array["changed"] for array in report["arrays"]))

    def test_a_broken_link_fails_as_it_would_have(self):
        self.compile()
        plain = self.command("gcc", "main.o", "table.o", status=1)
        self.assertEqual(self.launch("main.o", "table.o", status=1).stderr, plain.stderr)
        self.assertFalse((self.folder / "a.out").exists())

    def test_options_for_a_link_need_at_link(self):
        said = self.constpack("launch", "--report=r", "gcc", "-c", "sum.c", status=2).stderr
        self.assertIn("--report does not apply to launch without --at-link", said)


class Cache(linking.Case):
    def setUp(self):
        super().setUp()
        self.cc = str(self.write("cc", samples.mock_compiler(""), executable=True))
        self.env = {"CONSTPACK_CACHE": self.folder / "cache", "CONSTPACK_CACHE_MB": 1}
        self.compile()

    def compiles_at_link(self):
        """A file is compiled once unedited, and once packed."""
        self.write("calls", "")
        self.link(*OBJECTS, env=self.env)
        return self.read("calls").count(" -c ")

    def test_only_what_changed_is_compiled_again(self):
        self.assertEqual([self.compiles_at_link(), self.compiles_at_link()], [6, 0])
        self.write("main.c", linking.FILES["main.c"].replace("1024;", "1000;"))
        self.compile()
        self.assertEqual(self.compiles_at_link(), 2)

    def test_damaged_entries_are_misses(self):
        self.compiles_at_link()
        for entry in (self.folder / "cache").iterdir():
            entry.write_bytes(entry.read_bytes()[:-1] + b"?")
        self.assertEqual([self.compiles_at_link(), self.compiles_at_link()], [6, 0])

    def test_it_stays_within_its_limit_and_spares_other_files(self):
        self.write("cache/old.constpack", "x" * (1 << 20))
        self.write("cache/notes", "x" * (2 << 20))
        self.compiles_at_link()
        self.assertFalse((self.folder / "cache/old.constpack").exists())
        self.assertTrue((self.folder / "cache/notes").exists())

    def test_parallel_links_share_it(self):
        runs = [samples.start([support.TOOL, "launch", "--at-link", self.cc, *OBJECTS, "-o", name],
                              self.folder, self.env) for name in "abcd"]
        self.assertEqual([(run.communicate(), run.returncode) for run in runs],
                         [((b"", b""), 0)] * 4)
        self.assertEqual(len({self.read(name) for name in "abcd"}), 1)


class Boards(linking.Case):
    cc = "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -nostdlib"
    MEMORY = ("MEMORY {{ FLASH : ORIGIN = 0x8000000, LENGTH = {room}\n"
              "QSPI : ORIGIN = 0x90000000, LENGTH = 1M RAM : ORIGIN = 0x20000000, LENGTH = 32K }}\n"
              "ENTRY(start) SECTIONS {{ {first} .text : {{ *(.text* .rodata*) }} > FLASH }}")

    def build(self, room="64K", first="", status=0):
        self.write("main.c", "extern const int table[]; unsigned sum(const int *, int);\n"
                   "unsigned start(int n) { return sum(table, n); }")
        self.write("board.ld", self.MEMORY.format(room=room, first=first))
        self.compile()
        done = self.launch(*OBJECTS, "-Tboard.ld", "-Wl,--gc-sections", "-o", "image",
                           options=["--format=json", "--report=report"], status=status)
        arrays = [] if status else json.loads(self.read("report"))["arrays"]
        return done.stderr, [array["name"] for array in arrays if array["changed"]]

    def test_an_image_that_overflows_is_packed(self):
        self.assertEqual(self.build("1K"), ("", ["table"]))
        self.assertIn("will not fit", self.build("16", status=1)[0])
        self.assertFalse((self.folder / "image").exists())

    def test_a_reader_in_ram_gains_nothing_in_flash(self):
        self.assertEqual(self.build(first=".fast : { *sum.o(.text*) } > RAM AT > FLASH"), ("", []))

    def test_a_table_that_a_script_singles_out_stays(self):
        for pattern in "*(.rodata.table)", "table.o(.rodata*)", "*table.o(.rodata*)", "t?ble*(*)":
            self.assertEqual(self.build(first=f".far : {{ {pattern} }} > QSPI"), ("", []))
            self.assertRegex(self.command("nm", "image").stdout, "90000000 . table")


class CMake(linking.Case):
    def test_libraries_are_packed_with_their_program(self):
        self.write("lib/CMakeLists.txt", "add_library(sum STATIC ../sum.c)\n"
                   "add_library(table STATIC ../table.c)\nadd_library(my::table ALIAS table)\n"
                   "target_link_libraries(sum PRIVATE $<$<BOOL:1>:my::table>)")
        self.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.21)\nproject(demo C)\n"
                   "find_package(constpack REQUIRED)\nadd_executable(demo main.c)\n"
                   "constpack_target(demo AT_LINK)\nadd_subdirectory(lib)\n"
                   "target_link_libraries(demo sum)")
        for generator in "Ninja", "Unix Makefiles":
            shutil.rmtree(self.folder / "build", ignore_errors=True)
            self.command("cmake", "-B", "build", "-G", generator, "-DCMAKE_C_FLAGS=-Os",
                         f"-Dconstpack_DIR={support.TOOL.parent}")
            said = self.command("cmake", "--build", "build", "-j2", "-t", "demo_savings").stdout
            self.assertRegex(said, r"3\d\d\d saved .*as linked")
            self.assertNotIn("Linking", self.command("cmake", "--build", "build").stdout)
