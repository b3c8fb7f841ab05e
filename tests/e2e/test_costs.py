"""What packing costs: measured code, the price of time, profiles and --fit."""
import json
import random

import support


def table(name, count=256, kind="unsigned char", most=16):
    """Random values that pack to half, at a few instructions for each read."""
    dice = random.Random(name)
    values = ", ".join(str(dice.randrange(most)) for _ in range(count))
    return f"static const {kind} {name}[{count}] = {{{values}}};\n"


def packed(report):
    return {array["name"] for array in report["arrays"] if array["changed"]}


HEAT = "".join(map(table, ["swept", "nested", "called", "jumped", "interrupted"])) + table(
    "large", 8192) + table("wide", kind="int", most=200) + """
volatile unsigned in, out;
static void step(void) { out = called[in & 255]; }
static void steps(void) { while (in) step(); }
void SysTick_Handler(void) { out = interrupted[in & 255]; }
int main(void)
{
    for (int i = 0; i < 256; i++)
        out = swept[i];
    while (in) {
        for (int i = 0; i < 500; i++) {
            out = nested[in & 255] + large[in & 8191] + wide[in & 255];
        }
        for (int i = 0; i < 50; i++)
            steps();
        for (int i = 0; i < 50; i++) {
again:
            out = jumped[in & 255];
            if (in) goto again;
        }
    }
}
"""


class Prices(support.Case):
    def packed(self, *options):
        self.write("a.c", HEAT)
        return packed(self.report("a.c", "--methods=narrow", *options, target="cortex-m4"))

    def test_hot_reads_must_save_much_or_cost_nothing(self):
        self.assertEqual(self.packed(), {"swept", "large", "wide"})

    def test_both_ends_of_the_price(self):
        self.assertEqual(self.packed("--time-price=no-slower"), {"wide"})
        self.assertEqual(len(self.packed("--time-price=smallest")), 7)
        self.assertIn("takes no-slower", self.constpack("check", "--time-price=-1", "a.c",
                                                        status=2).stderr)


class Inlining(support.Case):
    def test_a_hot_reader_is_inlined_unless_a_caller_has_its_own_target(self):
        for attribute in "", '__attribute__((target("general-regs-only")))':
            self.write("a.c", table("t", 8192) + f"volatile unsigned in, out; {attribute}\n"
                       "void timer_isr(void) { out = t[in] + t[in] * t[in]; }")
            self.constpack("rewrite", "-o", "out", "a.c", "--", *support.FLAGS)
            self.assertIn("packed_t(", self.read("out/a.c"))
            self.assertEqual("always_inline" in self.read("out/a.c"), not attribute)


class Measuring(support.Case):
    def test_a_loss_does_not_hide_behind_a_gain(self):
        reads = "".join(f"out = unrolled[in & 255] * {i};" for i in range(3, 33))
        self.write("a.c", table("gain", 4096) + table("unrolled", kind="short") +
                   f"volatile unsigned in, out; void f(void) {{ {reads} }}\n"
                   "int main(void) { f(); return gain[in]; }")
        # The model expects nothing of these flags, which pad every function.
        flags = [*support.FLAGS, "-fno-inline", "-fpatchable-function-entry=500"]
        report = self.report("a.c", "--time-price=smallest", flags=flags)
        self.assertEqual(packed(report), {"gain"})
        self.assertEqual(sum(a["bytes"] - a["packed_bytes"] for a in report["arrays"]),
                         report["bytes_before"] - report["bytes_after"])


class Profiles(support.Case):
    SOURCE = table("often") + table("seldom") + """volatile unsigned in, out;
int main(void)
{
    out = often[in];
    while (in) while (in) while (in) out = seldom[in];
}
"""
    PROFILE = ("TN:\nSF:/elsewhere/src/a.c\nFN:4,main\nDA:4,1\nDA:6,50000,ab\nDA:7,10\n"
               "end_of_record\n")

    def setUp(self):
        super().setUp()
        self.write("src/a.c", self.SOURCE)

    def test_counts_overrule_the_loops(self):
        self.write("run.info", self.PROFILE + "SF:a.c\nDA:6,0\nend_of_record\n")
        report = self.report("src/a.c", "--profile=run.info")
        self.assertEqual(packed(report), {"seldom"})
        seldom = report["arrays"][1]
        self.assertEqual(seldom["added_instructions"], 10 * seldom["extra_instructions"])

    def test_a_wrong_one_is_refused(self):
        for old, new, cause in [("end_of_record\n", "", "cut short"), ("6,50", "6,-", "line 5"),
                                ("TN:", "\0", "line 1"), (self.PROFILE, "", "counts no line"),
                                ("FN:4", "FN:9", "main at line 9, not 4"),
                                ("FN:4,", "FNL:0,2,8\nFNA:0,1,", "main at line 2, not 4"),
                                ("a.c", "b.c", "other sources"), ("main", "f", "other sources")]:
            self.write("run.info", self.PROFILE.replace(old, new))
            done = self.constpack("check", "--profile=run.info", "src/a.c", status=1)
            self.assertRegex(done.stderr, f"cannot use the profile run.info: .*{cause}")

    def test_launch_sees_that_it_changed(self):
        objects = []
        for profile in self.PROFILE, self.PROFILE.replace("7,10", "7,90000"):
            self.write("run.info", profile)
            self.constpack("launch", "--profile=run.info", "gcc", *support.FLAGS, "-c", "src/a.c",
                           env={"CONSTPACK_CACHE": str(self.folder / "cache")})
            objects.append(self.read("a.o"))
        self.assertNotEqual(*objects)


class Fitting(support.Case):
    CC = ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb", "-nostdlib", *support.FLAGS]

    def setUp(self):
        super().setUp()
        self.write("a.c", table("cold", 1024) + table("warm", 2048) + table("hot") + """
            volatile unsigned in, out;
            void start(void) {
                out = cold[in];
                while (in) { out = warm[in]; while (in) out = hot[in]; }
            }""")
        self.constpack("launch", "--at-link", *self.CC, "-c", "a.c")
        self.script(1 << 16)
        self.command(*self.CC, "a.o", "-Tboard.ld", "-o", "plain")
        self.size = support.sizes(self.folder / "plain")[0]

    def script(self, room, more=""):
        self.write("board.ld", f"MEMORY {{ FLASH : ORIGIN = 0, LENGTH = {room} "
                   "RAM : ORIGIN = 0x20000000, LENGTH = 1K } ENTRY(start) SECTIONS { .text : "
                   f"{{ *(.text* .rodata*) }} > FLASH .bss : {{ *(.bss*) }} > RAM {more} }}")

    def link(self, *options, status=0):
        done = self.constpack("launch", "--at-link", "--methods=narrow", "--format=json",
                              "--report=report", *options, *self.CC, "a.o", "-Tboard.ld", "-o",
                              "image", status=status)
        return packed(json.loads(self.read("report"))), done.stderr

    def test_only_what_is_missing_is_packed(self):
        self.assertEqual(self.link("--fit")[0], set())
        self.assertEqual(self.read("image"), self.read("plain"))
        self.script(self.size - 300)
        names, note = self.link("--fit")
        self.assertEqual(names, {"cold"})
        self.assertRegex(note, r"lacked 300 bytes.* packing 'cold'; about 10\d\d bytes more")
        self.script(1 << 16, f'ASSERT(SIZEOF(.text) < {self.size - 1200}, "too large")')
        self.assertLessEqual({"cold", "warm"}, self.link("--fit")[0])

    def test_an_overflow_lowers_only_the_default_price(self):
        self.script(self.size - 1580)
        self.assertEqual(self.link(), ({"cold", "warm", "hot"}, ""))
        self.assertIn("lacks", self.link("--time-price=10", status=1)[1])
