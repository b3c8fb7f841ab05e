"""Tables in headers, in RAM, and in other files."""
import random

import samples
import support

PROGRAM = """#include <stdio.h>
{before}
int main(void)
{{
    unsigned sum = 0;
    for (volatile unsigned i = 0; i < 1024; i++)
        sum = sum * 7 + (unsigned)({read});
    printf("%u %d\\n", sum, __LINE__);
    return 0;
}}
"""


def program(before, read):
    return PROGRAM.format(before=before, read=read)


def noise(count, seed=1):
    chance = random.Random(seed)
    return [chance.randrange(65536) for _ in range(count)]


def listed(values):
    return "{" + ", ".join(map(str, values)) + "}"


class Case(support.Case):
    def assert_saves(self, amount, sources, **how):
        before, after = self.compare(sources, **how)
        self.assertGreaterEqual(before.size - after.size, amount)

    def array(self, name, *arguments):
        return next(array for array in self.report(*arguments)["arrays"] if array["name"] == name)

    def diff(self, *sources, flags=support.FLAGS):
        return self.constpack("diff", *sources, "--", *flags).stdout


class Headers(Case):
    INLINE = "static inline int get(unsigned i) { return table[i]; }\n"

    def test_nested_headers_with_guards_and_pragma_once(self):
        self.write("src/main.c", program('#include "lib/all.h"\n#include "lib/deep/table.h"\n'
                                         '#include "other.h"', "get(i) + NEAR + where()"))
        self.write("src/other.h", '#include "lib/deep/table.h"\n')
        self.write("src/lib/all.h", '#ifndef ALL\n#define ALL\n#include "deep/table.h"\n#endif')
        self.write("src/lib/deep/table.h", '#pragma once\n#include "../near.h"\n' + samples.table()
                   + self.INLINE + "static inline int where(void) { return __LINE__; }\n"
                   "static inline void unused(void) {}\n")
        self.write("src/lib/near.h", "#define NEAR near()\n"
                   "static inline unsigned near(void) { return sizeof __FILE__; }\n")
        self.write("src/near.h", "#error the wrong neighbour\n")
        for target in "gcc", "clang":
            self.assert_saves(3000, ["src/main.c"], target=target)

    def test_included_data(self):
        self.write("plain.inc", listed([value % 4 for value in noise(1024)])[1:-1])
        self.write("defines.inc", "#define LAST 1023\n" + self.read("plain.inc") + "\n")
        self.write("main.c", program('static const int a[] = {\n#include "plain.inc"\n};\n'
                                     'static const int b[] = {\n#include "defines.inc"\n};',
                                     "a[i] + b[LAST - i]"))
        self.assert_saves(7000, ["main.c"], flags=[*support.FLAGS, "-fno-ipa-icf"])
        self.assert_saves(3000, ["main.c"], flags=[*support.FLAGS, "-fno-ipa-icf"], mode="diff")

    def test_system_headers_are_left_alone(self):
        self.write("vendor/table.h", samples.table() + self.INLINE)
        self.write("main.c", program("#include <table.h>", "get(i) + table[i]"))
        self.constpack("rewrite", "-o", "out", "main.c", "--", "-isystem", "vendor")
        self.assertEqual(self.read("out/main.c"), self.read("main.c"))

    def test_a_local_table_named_like_one_in_a_system_header(self):
        self.write("vendor/theirs.h", "static inline int theirs(unsigned i)\n"
                   f"{{ {samples.table(seed=2)} return table[i]; }}\n")
        self.write("main.c", program("#include <theirs.h>\nstatic int mine(unsigned i)\n"
                                     f"{{ {samples.table()} return table[i]; }}",
                                     "theirs(i) * 4 + mine(i)"))
        for level in "-O0", "-Os":
            self.assert_saves(3000, ["main.c"], flags=[level, "-isystem", "vendor"])

    def test_a_shared_header_is_edited_once(self):
        self.write("table.h", samples.table() + self.INLINE)
        self.write("main.c", program('#include "table.h"\nint other(unsigned);',
                                     "get(i) + other(i)"))
        self.write("other.c", '#include "table.h"\n'
                   "int other(unsigned i) { return table[i ^ 1] + (int)sizeof table; }\n")
        self.write("idle.c", '#include "table.h"\nint idle;\n')
        sources = ["main.c", "other.c", "idle.c"]
        self.assertEqual(self.diff("--whole-program", *sources).count("+++ b/table.h"), 1)
        self.assert_saves(7000, sources, mode="diff", options=["--whole-program"])

    def test_a_header_that_one_file_cannot_take_is_not_edited(self):
        self.write("table.h", samples.table())
        self.write("main.c", program('#include "table.h"', "table[i]"))
        self.write("leak.c", '#include "table.h"\nconst int *leak(void) { return table; }\n')
        self.assertIn("table.h", self.diff("--whole-program", "main.c"))
        self.assertEqual(self.diff("main.c"), "")
        self.assertEqual(self.diff("--whole-program", "main.c", "leak.c"), "")

    def test_a_header_that_an_unparsed_file_includes_is_not_edited(self):
        self.write("table.h", samples.table())
        self.write("main.c", program('#include "table.h"', "table[i]"))
        self.write("nested.c", '#include "table.h"\n'
                   "int f(int i) { int g(void) { return table[i]; } return g(); }\n")
        self.assertEqual(self.diff("--whole-program", "main.c", "nested.c"), "")

    def test_a_diff_freezes_no_setting(self):
        rest = listed([value % 4 for value in noise(1023)])[1:]
        settings = {"an #if inside": ("", "\n#ifdef A\n1\n#else\n2\n#endif\n"),
                    "a default": ("#ifndef A\n#define A 2\n#endif\n", "A"),
                    "a -D": ("", "GIVEN"),
                    "an enum": ("enum {\n#ifdef A\nEXTRA,\n#endif\nLATER };\n", "LATER")}
        for name, (before, first) in settings.items():
            with self.subTest(name):
                self.write("main.c", program(f"{before}static const int t[] = {{{first}, {rest};",
                                             "t[i]"))
                flags = [*support.FLAGS, "-DGIVEN=1"]
                self.assertEqual(self.diff("main.c", flags=flags), "")
                self.assert_saves(3000, ["main.c"], flags=flags)

    def test_a_file_with_its_own_line_directives(self):
        table = samples.table().replace(",", ",\n")
        self.write("main.c", program('#line 500 "grammar.y"\n#if 0\n#line 7\n#endif\n' + table,
                                     "table[i] + __FILE__[0]"))
        for mode in "rewrite", "diff":
            self.assert_saves(3000, ["main.c"], mode=mode)


class Linkage(Case):
    def test_an_unwritten_table_leaves_ram(self):
        self.write("main.c", program(f"static unsigned short t[] = {listed(noise(1024))};\n"
                                     "static unsigned short *volatile p = t;", "p[i]"))
        before, after = self.compare(["main.c"])
        self.assertGreaterEqual(before.ram - after.ram, 2048 - 32)
        self.assertEqual(self.array("t", "main.c")["ram_freed"], 2048)

    def write_exported_slice(self):
        values = noise(1024)
        self.write("tables.c", f"const unsigned short all[] = {listed(values)};\n"
                   f"const unsigned short half[] = {listed(values[256:768])};\n")
        self.write("main.c", program("extern const unsigned short all[1024], half[512];",
                                     "all[i] + half[i / 2] + sizeof half"))

    def test_exported_arrays_overlap_under_their_own_symbols(self):
        self.write_exported_slice()
        options = ["--share-addresses", "--assume-all-used"]
        for target in "gcc", "clang", "cortex-m4":
            self.assert_saves(1000, ["main.c", "tables.c"], target=target, options=options)
        self.assertEqual(self.array("half", "--assume-all-used", "tables.c")["methods"], [])
        report = self.report(*options, "tables.c", flags=[*support.FLAGS, "-flto"])
        self.assertEqual(report["bytes_after"], report["bytes_before"])

    def test_check_says_what_a_flag_would_add(self):
        self.write_exported_slice()
        report = self.report("--assume-all-used", "main.c", "tables.c")
        self.assertAlmostEqual(report["more_with_whole_program"], 1024, delta=64)
        self.assertAlmostEqual(report["more_with_share_addresses"], 1024, delta=64)

    def test_files_share_a_pool_in_a_whole_program(self):
        for name in "abc":
            self.write(f"{name}.c", f"static const unsigned short t[] = {listed(noise(1024))};\n"
                       f"int {name}(unsigned i) {{ return t[i]; }}\n")
        self.write("main.c", program("int a(unsigned), b(unsigned), c(unsigned);",
                                     "a(i) + b(i ^ 1) + c(i ^ 2)"))
        self.assert_saves(4000, ["main.c", "a.c", "b.c", "c.c"], mode="whole")

    def test_a_diff_of_a_whole_program(self):
        self.write_exported_slice()
        self.write("more.c", "extern const unsigned short half[];\n"
                   "int more(int i) { return half[i]; }\n")
        self.assert_saves(1000, ["main.c", "tables.c", "more.c"], mode="diff",
                          options=["--whole-program"])

    def test_tables_behind_a_table_of_pointers_with_nulls(self):
        pages = "".join(samples.table(f"page{n}", n, 256) for n in range(3))
        self.write("main.c", program(
            pages + "static const int *const pages[] = {page0, NULL, page1, page2};",
            "pages[i >> 8] ? pages[i >> 8][i & 255] : 9"))
        self.assert_saves(2500, ["main.c"])

    def test_an_exported_function_still_serves_callers_that_were_not_given(self):
        self.write("main.c", program(samples.table() + "int outside(void);\n"
                                     "int first(const int *p) { return *p; }",
                                     "first(&table[i]) + outside()"))
        self.write("outside.c", "int first(const int *);\n"
                   "int outside(void) { int own = 5; return first(&own); }\n")
        self.constpack("rewrite", "--whole-program", "-o", "out", "main.c", "--", *support.FLAGS)
        self.assertEqual(support.build_and_run(["out/main.c", "outside.c"], self.folder).output,
                         support.build_and_run(["main.c", "outside.c"], self.folder).output)

    def test_pointers_between_files_are_rewritten_if_all_callers_are_given(self):
        self.write("font.h", "struct font { const int *rows; };\n"
                   "int draw(const struct font *, unsigned), first(const int *);\n")
        self.write("main.c", program(
            '#include "font.h"\n' + samples.table() + samples.table("other", seed=2)
            + "static const struct font font = {table};", "draw(&font, i) + first(other + i)"))
        self.write("draw.c", '#include "font.h"\nint first(const int *p) { return *p; }\n'
                   "int draw(const struct font *font, unsigned i) { return font->rows[i]; }\n")
        self.assert_saves(7000, ["main.c", "draw.c"], options=["--no-outside-calls"])

    def test_a_table_keeps_the_alignment_that_the_abi_promises(self):
        values = noise(1024)
        self.write("main.c", program(
            f"static const int all[] = {listed([7, *values])}, aligned[] = {listed(values)};\n"
            "static const int *volatile address = aligned;",
            "all[i] + aligned[i] + (unsigned long)address % 16"))
        self.compare(["main.c"], options=["--no-size-veto", "--methods=subarray"])

    def test_a_folded_table_is_not_taken_for_a_promoted_automatic_one(self):
        automatic = samples.table(seed=2).removeprefix("static")
        self.write("main.c", program(
            f"__attribute__((noinline)) int a(unsigned i) {{ {automatic} return table[i]; }}\n"
            f"int b(void) {{ {samples.table()} return table[0] + 4 * table[2]; }}", "a(i) + b()"))
        self.compare(["main.c"], "clang", ["-O2", "-fmerge-all-constants"],
                     options=["--no-size-veto"])


class Lossy(Case):
    def setUp(self):
        super().setUp()
        self.exact = [value // 2 for value in noise(512)]
        self.near = [value + 2 * (number % 3) for number, value in enumerate(self.exact)]

    def write_tables(self, comment=""):
        self.write("main.c", f"""#include <stdio.h>
            static const short exact[] = {listed(self.exact)};
            {comment}
            static const short near[] = {listed(self.near)};
            int main(void)
            {{
                for (volatile int i = 0; i < 512; i++)
                    printf("%d %d\\n", exact[i], near[i]);
            }}""")

    def test_only_the_named_array_changes_and_by_the_reported_error(self):
        for comment, options in ("", ["--lossy=ne*:5"]), ("/* constpack: lossy=5 */", []):
            self.write_tables(comment)
            packed = support.build_packed(["main.c"], self.folder, options=options)
            exact, near = zip(*(map(int, line.split()) for line in packed.output.splitlines()))
            errors = [abs(new - old) for new, old in zip(near, self.near)]
            array = self.array("near", *options, "main.c")
            self.assertEqual(list(exact), self.exact)
            self.assertEqual((array["max_error"], max(errors)), (4, 4))
            self.assertAlmostEqual(array["mean_error"], sum(errors) / 512, places=3)

    def test_a_threshold_below_the_distance_keeps_the_values(self):
        self.write_tables()
        self.compare(["main.c"], options=["--lossy=near:1"])
