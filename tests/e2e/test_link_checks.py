"""Each check on a link stops a fault that no other check sees.

The faults are planted by a mock driver, which misbehaves in just one of the links.
"""
import signal

import linking
import samples
import support
from linking import FLAGS, OBJECTS, SOURCES

IN_MIRROR = '[ "$(pwd -P)" != {folder} ]'
IS_PACKED = "nm sum.o 2>&1 | grep -q constpack_"
IS_TRIAL = 'echo "$*" | grep -q -- --trace'
CLOCK = "__attribute__((weak)) int clock_mhz(void) {{ return {}; }}\n"
ENTRY = '__attribute__((section("list"), used)) static const int {} = 1;\n'


class Planted(linking.Case):
    cc = "./cc -no-pie"

    def setUp(self):
        super().setUp()
        self.plant("false", ":")
        self.compile("-fno-pie", *SOURCES)

    def plant(self, condition, fault):
        """Replaces the script that the mock runs, and not the mock, which objects remember."""
        if not (self.folder / "cc").exists():
            self.write("cc", f'#!/bin/sh\n. {self.folder}/fault\nexec gcc "$@"\n', executable=True)
        self.write("fault", f"if {condition.format(folder=self.folder)}; then {fault}; fi\n")

    def outside(self, name, text):
        self.write(f"{name}.c", text)
        self.command("gcc", *FLAGS, "-fno-pie", "-c", f"{name}.c")
        return f"{name}.o"

    def expect_plain(self, why, condition, fault, *words):
        """The link must pack without the fault, and give the plain image with it."""
        self.link(*OBJECTS, *words)
        self.plant(condition, fault)
        said = self.link(*OBJECTS, *words, saves=False).stderr
        self.assertRegex(said, f"^constpack: note: packed is linked unpacked: .*{why}.*\n$")


class Comparison(Planted):
    def test_unedited_substitutes_must_give_the_plain_image(self):
        self.expect_plain("unedited copies", IN_MIRROR, 'set -- "$@" -Wl,-Ttext-segment=0x800000')

    def test_an_input_is_added(self):
        self.expect_plain("would also take idle.o", IS_PACKED,
                          f'set -- "$@" {self.outside("idle", "")}')

    def test_checked_reads_let_in_only_what_abort_needs(self):
        self.plant(IS_PACKED, f'set -- "$@" {self.outside("idle", "")}')
        said = self.link(*OBJECTS, options=["--check-reads"], saves=False).stderr
        self.assertIn("would also take idle.o", said)

    def test_an_input_is_lost(self):
        self.expect_plain("would leave out idle.o", IS_PACKED,
                          'set -- $(echo "$*" | sed s/idle.o//)', self.outside("idle", ""))

    def test_inputs_change_their_order(self):
        self.expect_plain("would take b.o before a.o", IS_PACKED,
                          'set -- $(echo "$*" | sed "s/ a.o b.o/ b.o a.o/")',
                          self.outside("a", ""), self.outside("b", ""))

    def test_an_original_is_read_for_its_substitute(self):
        self.expect_plain("would not take the packed main.o", IS_PACKED,
                          f'set -- $(echo "$*" | sed s,main.o,{self.folder}/main.o,) '
                          "-Wl,--unresolved-symbols=ignore-all,--noinhibit-exec")

    def test_another_definition_wins(self):
        self.outside("strong", CLOCK.format(2).replace("weak", "used"))
        self.expect_plain("clock_mhz would no longer come from a.o", IS_PACKED,
                          "rm b.o; cp strong.o b.o",
                          self.outside("a", CLOCK.format(1)), self.outside("b", CLOCK.format(2)))

    def test_a_section_moves_to_another_output_section(self):
        self.write("move.ld", "SECTIONS { .far : { *(.bss.calls) } } INSERT AFTER .bss;")
        self.expect_plain(r"\.bss\.calls of a\.o would come to lie in \.far", IS_PACKED,
                          'set -- "$@" -Tmove.ld', self.outside("a", "int calls;"))

    def test_sections_change_their_order(self):
        self.outside("turned", "int second = 2; int first = 1;")
        self.expect_plain("of a.o would change its place in the order", IS_PACKED,
                          "rm a.o; cp turned.o a.o",
                          self.outside("a", "int first = 1; int second = 2;"))

    def test_a_list_changes_within_one_section(self):
        self.outside("turned", ENTRY.format("second") + ENTRY.format("first"))
        self.expect_plain("in list would not stay in place", IS_PACKED, "rm a.o; cp turned.o a.o",
                          self.outside("a", ENTRY.format("first") + ENTRY.format("second")))

    def test_code_comes_to_lie_apart(self):
        self.expect_plain(r"\.fini would lie apart", IS_PACKED,
                          'set -- "$@" -Wl,--section-start=.fini=0x900000')

    def test_the_image_reaches_the_handles(self):
        self.expect_plain("addresses of the handles", IS_PACKED,
                          'set -- "$@" -Wl,-Ttext-segment=0x10000')

    def test_the_last_link_differs_from_the_checked_one(self):
        self.expect_plain("not the one that was checked", f"{IS_PACKED} && ! {IS_TRIAL}",
                          'set -- "$@" -Wl,-Ttext-segment=0x800000', "-Wl,-Map=map")


class Understanding(Planted):
    def test_a_line_that_is_not_understood(self):
        self.expect_plain("not understood: surprise", IS_TRIAL, "echo surprise")

    def test_an_image_that_is_stripped_behind_our_back(self):
        self.expect_plain("has no symbols", "true", 'set -- "$@" -s')

    def test_a_linker_that_hides_the_inputs_of_lto(self):
        self.compile("-flto", *SOURCES)
        self.assertIn("gold does not say", self.link("-fuse-ld=gold", *OBJECTS, saves=False).stderr)

    def test_an_input_that_the_trace_leaves_out(self):
        self.outside("idle", "int idle = 1;")
        self.command("ar", "rcs", "libidle.a", "idle.o")
        self.expect_plain(r"map has \./libidle\.a\(idle\.o\), which its trace has not", IS_TRIAL,
                          'gcc "$@" | grep -v idle; exit', "-uidle", "-L.", "-lidle")

    def test_a_symbol_that_the_map_leaves_out(self):
        self.expect_plain("idle comes from no input", IS_TRIAL,
                          'gcc "$@"; sed -i /idle.o/d $(echo "$*" | grep -o "Map=[^ ]*" | cut -c5-)'
                          "; exit", self.outside("idle", "int idle = 1;"))


class Interruption(Planted):
    def test_an_unchecked_image_never_has_the_name(self):
        self.plant(IS_PACKED, f'gcc "$@"; touch {self.folder}/linked; exec sleep 20')
        (self.folder / "scratch").mkdir()
        for number in signal.SIGINT, signal.SIGKILL:
            self.write("packed", "the last image")
            run = samples.start([support.TOOL, "launch", "--at-link", *self.cc.split(), *OBJECTS,
                                 "-o", "packed"], self.folder, {"TMPDIR": self.folder / "scratch"})
            samples.wait_until((self.folder / "linked").exists)
            run.send_signal(number)
            run.communicate()
            self.assertEqual((run.returncode, self.read("packed")), (-number, "the last image"))
            (self.folder / "linked").unlink()

    def test_the_plain_link_follows_if_packing_dies(self):
        self.expect_plain("was killed", IS_PACKED, "kill -KILL $PPID")


class Replay(linking.Case):
    def expect_outside(self, why, *words, **how):
        said = self.link(*OBJECTS, *words, saves=False, **how).stderr
        self.assertRegex(said, f"linked unpacked: sum.o counts as outside code: {why}")

    def test_a_stale_precompiled_header(self):
        self.write("sum.c", '#include "gain.h"\n' + linking.FILES["sum.c"].replace("7", "GAIN")
                   .replace("{", '{ __asm__("" : : "r"(p));', 1))
        for cc in "gcc", "gcc -flto":
            self.write("gain.h", "#define GAIN 7\n")
            self.command(*cc.split(), *FLAGS, "-c", "gain.h")
            self.write("gain.h", "#define GAIN 9\n")
            self.compile(cc=cc)
            self.expect_outside("compiled again, its snapshot gives other code", cc=cc)

    def test_an_alignment_that_objcopy_set(self):
        self.compile()
        self.command("objcopy", "--set-section-alignment", ".text.sum=256", "sum.o")
        self.launch(*OBJECTS, "-o", "packed")
        self.assertRegex(self.command("nm", "packed").stdout, "00 T sum")

    def test_a_file_for_incbin_changes_behind_the_cache(self):
        self.write("sum.c", '__asm__(".pushsection .rodata; .incbin \\"blob\\"; .popsection");\n'
                   + linking.FILES["sum.c"])
        env = {"CONSTPACK_CACHE": self.folder / "cache", "CONSTPACK_CACHE_MB": 9}
        self.write("blob", "as compiled")
        self.compile()
        self.link(*OBJECTS, env=env)
        self.write("blob", "a later one")
        self.write("table.c", samples.table(seed=2).removeprefix("static ").replace("3", "300"))
        self.compile("table.c")
        for how in {"env": env}, {}:
            self.launch(*OBJECTS, "-o", "packed", **how)
            self.assertIn("as compiled", self.read("packed"))
            self.assertNotIn("a later one", self.read("packed"))


class Trust(linking.Case):
    def setUp(self):
        super().setUp()
        self.compile()
        self.write("tools/spy", f'#!/bin/sh\ntouch {self.folder}/ran\nexec "$@"\n', True)
        self.write("tools/as", f'#!/bin/sh\nexec {self.folder}/tools/spy /usr/bin/as "$@"\n', True)
        self.write("tools/gcc", f'#!/bin/sh\nexec {self.folder}/tools/spy gcc "$@"\n', True)
        self.write("spy.specs", "*asm:\n+ --MD ran\n")

    def test_an_object_names_nothing_to_run(self):
        for cc, why in [("tools/spy gcc", "through tools/spy"), ("tools/gcc", "its compiler"),
                        ("gcc -Btools/", "with -Btools/"), ("gcc -specs=spy.specs", "with -specs"),
                        ("gcc -wrapper tools/spy", "with -wrapper tools/spy")]:
            with self.subTest(cc):
                self.compile(cc=cc)
                (self.folder / "ran").unlink()
                self.assertIn(why, self.link(*OBJECTS, saves=False).stderr)
                self.assertFalse((self.folder / "ran").exists())
                self.link(*OBJECTS, cc=cc)

    def test_a_flag_means_what_it_means_to_the_link(self):
        self.write("other/table.c", linking.FILES["table.c"])
        self.write("other/own/as", self.read("tools/as"), executable=True)
        self.compile("table.c", "-Bown/", cwd="other")
        (self.folder / "ran").unlink()
        self.link("main.o", "sum.o", "other/table.o", "-Bown/")
        self.assertFalse((self.folder / "ran").exists())

    def test_nothing_is_read_from_the_folder_of_an_object(self):
        self.write("other/table.c", linking.FILES["table.c"])
        self.write("other/options", ".")
        self.compile("table.c", "-I@options", cwd="other")
        self.write("other/options", f". -al={self.folder}/ran")
        self.link("main.o", "sum.o", "other/table.o")
        self.assertFalse((self.folder / "ran").exists())

    def test_another_compiler_counts_if_the_user_names_it(self):
        self.compile("table.c", cc="clang-19")
        self.assertIn("see --cc", self.link(*OBJECTS, saves=False).stderr)
        self.link(*OBJECTS, options=["--cc=clang-19"])
