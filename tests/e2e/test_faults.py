"""What makes a fault loud: unmapped handles, --check-reads, and the checks of the object."""
import signal

import samples
import support

WALKER = """#include <stdio.h>
#include <stdlib.h>
{tables}
static __attribute__((noinline)) int at(const int *p, int i) {{ return p[i]; }}
int main(int count, char **words)
{{
    int i = count > 1 ? atoi(words[1]) : 0;
    printf("%d\\n", {read});
    return 0;
}}
"""


class CheckReads(support.Case):
    def statuses(self, tables, read, indexes):
        self.write("main.c", WALKER.format(tables=tables, read=read))
        self.constpack("launch", "--check-reads", "gcc", "-Os", "-w", "-c", "main.c")
        self.command("gcc", "main.o", "-o", "main")
        return [self.command("./main", index, status=None).returncode for index in indexes]

    def assert_bounds(self, tables, read, first, last):
        self.assertEqual(self.statuses(tables, read, [first - 1, first, last, last + 1]),
                         [-signal.SIGILL, 0, 0, -signal.SIGILL])

    def test_a_subscript(self):
        self.assert_bounds(samples.table(), "table[i]", 0, 1023)

    def test_each_table_of_a_family_has_its_own_bounds(self):
        tables = samples.table() + samples.table("second", 2, 64)
        self.assert_bounds(tables, "at(table, 0) + at(second, i)", 0, 63)
        self.assert_bounds(tables, "at(table, i) + at(second, 0)", 0, 1023)

    def test_a_pointer(self):
        self.assert_bounds(samples.table(), "at(table + 4, i)", -4, 1019)

    def test_a_table_that_would_not_shrink(self):
        self.assert_bounds("static const int table[] = {1 << 30, -77777777, 123456789};",
                           "table[i]", 0, 2)

    def test_a_field(self):
        self.assert_bounds("static const struct { char a; int b; } table[9] = {{1, 2}, {3, 4}};",
                           "table[i].b", 0, 8)


class Handles(support.Case):
    def rewritten(self, target, *options):
        cc, flags, _, _ = support.TARGETS[target]
        self.write("main.c", WALKER.format(tables=samples.table(), read="at(table, i)"))
        self.constpack("rewrite", f"--cc={cc}", *options, "-o", "out", "main.c",
                       "--", *flags, "-Os")
        return self.read("out/main.c")

    def test_a_missed_handle_faults_on_a_cortex_m(self):
        packed = self.rewritten("cortex-m4")
        self.write("missed.c", packed.replace("packed_table(packed_table_index(&p[i]))", "p[i]"))
        with self.assertRaisesRegex(AssertionError, "hard fault"):
            support.build_and_run(["missed.c"], self.folder, "cortex-m4")

    def test_they_can_be_moved(self):
        self.assertIn("(table))0x60000000u",
                      self.rewritten("cortex-m4", "--handle-base=0x60000000"))

    def test_a_base_that_is_no_page_is_wrong_usage(self):
        for base in "0", "0x10001", "0x100000000", "0x", "flash":
            said = self.constpack("check", f"--handle-base={base}", "a.c", status=2).stderr
            self.assertIn("a multiple of 0x1000", said)


class NamedSections(support.Case):
    def test_the_object_is_checked_where_the_source_shows_no_section(self):
        self.write("main.c", samples.lookup())
        self.write("cc", """#!/bin/sh
            gcc "$@" || exit
            for last; do :; done
            case "$last" in *.o) objcopy --rename-section .text.read_table=.ramfunc "$last"; esac
            """, executable=True)
        flags = ["--", "-O0", "-ffunction-sections"]
        self.assertIn("packed:", self.constpack("check", "--cc=gcc", "main.c", *flags).stdout)
        self.assertIn("code in .ramfunc would come to need ordinary code",
                      self.constpack("check", "--cc=./cc", "main.c", *flags).stdout)


class Routers(support.Case):
    def test_a_struct_that_is_also_read_from_ram_adds_no_warning(self):
        self.write("a.c", """typedef struct { int a, b; } Row; static const Row t[256] = {{1, 2}};
            static __attribute__((noinline)) Row get(const Row *p) { return *p; }
            int use(int i) { Row own = {i, i}; return get(t + i).a + get(&own).b; }""")
        [array] = self.report("a.c")["arrays"]
        self.assertEqual((array["changed"], array["tested_reads"]), (True, 1))


class Warnings(support.Case):
    def test_a_local_typedef_stays_in_use(self):
        self.write("a.c", f"""int get(int i)
            {{ typedef int entry; const entry t[] = {{{"1, 2, 3, 7, " * 64}}}; return t[i]; }}""")
        [array] = self.report("a.c")["arrays"]
        self.assertEqual((array["changed"], array["rejected"]), (True, False))

    def test_formats_that_the_compiler_checks_stay_out_of_the_block(self):
        lines = "".join(f'puts("line {number}.."); ' for number in range(10, 40))
        self.write("a.c", f"""#include <stdio.h>
            typedef int Say(const char *, ...) __attribute__((format(__printf__, 1, 2)));
            static int loud(const char *text, ...) {{ return puts(text); }}
            static int count(Say *say, int n) {{ return say("counted %d", n); }}
            int main(int n, char **words)
            {{ const char *const text = "%d words"; {lines}
               return printf(text, n) + count(loud, !words); }}""")
        [array] = self.report("--no-outside-calls", "a.c",
                              flags=["-O2", "-Wformat=2"],
                              target="cortex-m4")["arrays"]
        self.assertEqual((array["changed"], array["rejected"]), (True, False))
