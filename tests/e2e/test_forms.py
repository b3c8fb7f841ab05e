"""Every form of rewritten declaration and read, on each target and in each C standard."""
import shutil

import support

STRICT = ("-Wall", "-Wextra", "-pedantic-errors", "-Wcast-align", "-Wcast-qual", "-Wconversion",
          "-Wshadow", "-Wbad-function-cast", "-Werror", "-ffunction-sections", "-fdata-sections")
ALWAYS = ["--no-size-veto"]


class Forms(support.Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(support.FIXTURES / "forms", self.folder, dirs_exist_ok=True)

    def left_alone(self, *arguments, **how):
        arrays = self.report(*arguments, **how)["arrays"]
        self.assertEqual([array["reason"] for array in arrays if array["rejected"]], [])
        return {array["name"] for array in arrays if not array["methods"]}

    def check_reads(self, target, *flags, mode="rewrite", options=()):
        options = [*ALWAYS, *options]
        flags = [*STRICT, *flags]
        self.compare(["reads.c"], target, flags, mode, options)
        self.assertEqual(self.left_alone(*options, "reads.c", target=target, flags=flags),
                         {"pages"})

    def test_each_standard_with_gcc(self):
        for standard, level in ("c89", "-O0"), ("c99", "-O2"), ("c11", "-Os"), ("c17", "-O3"):
            with self.subTest(standard):
                self.check_reads("gcc", f"-std={standard}", level, "-Wcast-align=strict")

    def test_each_end_of_the_standards_with_clang(self):
        self.check_reads("clang", "-std=c89", "-O0")
        self.check_reads("clang", "-std=c17", "-O2", mode="launch")

    def test_constant_reads_with_clang_whose_warnings_know_their_values(self):
        self.write("main.c", """#include "data.h"
            #include <stdio.h>
            #define LAST(t) t[sizeof t / sizeof *t - 1]
            static const long t[] = {VALUES_128(-1)}, grid[2][32] = {{0}, {VALUES_32(3)}};
            static const long wide[] = {VALUES_128((1L << 62)), -0x7fffffffffffffff - 1};
            int main(int count, char **words)
            {
                unsigned long known = t[3], last = LAST(t), inner = grid[1][3], high = wide[1];
                const long *p = t;
                (void)words;
                printf("%lu %ld %ld ", high, wide[128], wide[count]);
                printf("%lu %lu %lu %ld ", known, last, inner, t[0]);
                printf("%ld %ld ", *(p + grid[1][1]) + p[t[3]], grid[count][t[3]]);
                printf("%ld ", t[count]);
                printf("%ld ", t[count++ & 0]);
                return printf("%d\\n", count) < 0;
            }\n""")
        flags = [*STRICT, "-Os"]
        self.compare(["main.c"], "clang", flags, options=ALWAYS)
        arrays = self.report(*ALWAYS, "main.c", target="clang", flags=flags)["arrays"]
        self.assertEqual([array["reason"] for array in arrays if array["methods"]], [""] * 3)

    def test_cortex_m0_which_faults_on_a_misaligned_read(self):
        self.check_reads("cortex-m0", "-std=c89", "-Os", options=["--max-loads=2"])

    def test_big_endian(self):
        self.check_reads("powerpc", "-std=c99", "-Os")

    def test_sixteen_bit_int(self):
        self.compare(["reads.c"], "avr", options=ALWAYS)
        self.assertEqual(self.left_alone(*ALWAYS, "reads.c", target="avr"), {"pages"})

    def test_diff(self):
        self.compare(["reads.c"], flags=[*STRICT, "-std=c89", "-O1"], mode="diff", options=ALWAYS)

    def test_methods_can_be_restricted(self):
        report = self.report(*ALWAYS, "--methods=subarray,overlap,rows", "reads.c")
        used = {method for array in report["arrays"] for method in array["methods"]}
        self.assertLessEqual({"subarray", "rows"}, used)
        self.assertLessEqual(used, {"subarray", "overlap", "rows"})
        self.compare(["reads.c"], options=[*ALWAYS, "--methods=subarray,overlap,rows"])

    def test_no_extra_load_when_none_is_allowed(self):
        report = self.report(*ALWAYS, "--max-loads=0", "reads.c")
        self.assertEqual({array["extra_loads"] for array in report["arrays"]}, {0})
        self.assertLess(report["bytes_after"], report["bytes_before"])

    def test_avr_flash_gets_smaller(self):
        for mode in "rewrite", "launch", "diff":
            with self.subTest(mode):
                before, after = self.compare(["avr.c"], "avr", mode=mode)
                self.assertLess(after.size, before.size - 1500)
                self.assertLess(after.ram, before.ram - 300)

    def test_avr_flash_and_ram_share_no_pool(self):
        report = self.report("avr.c", target="avr")
        self.assertEqual([array["name"] for array in report["arrays"] if not array["methods"]], [])
        for pool in report["pools"]:
            users = {part["name"] for part in pool["parts"]}
            self.assertTrue("in_ram" not in users or users == {"in_ram"}, users)
