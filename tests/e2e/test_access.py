"""The escape checks: each array in fixtures/access gets the class that its comment names.

After a colon, the comment may give part of the reason.
"""
import json
import re
import shutil

import support

EXPECTED = re.compile(r"/\* (values|rows|contiguous|identity|pinned)(?:: (.*?))? \*/")
FLAGS = ("-std=gnu11", "-O0", "-w", "-isystem", "system")


class Access(support.Case):
    maxDiff = None

    def setUp(self):
        super().setUp()
        shutil.copytree(support.FIXTURES / "access", self.folder, dirs_exist_ok=True)

    def check(self, *sources, options=(), target="gcc"):
        report = self.report("--methods=subarray", *options, *sources, target=target, flags=FLAGS)
        found = {(array["file"], array["line"]): array for array in report["arrays"]}
        expected = {(source, number): match for source in sources
                    for number, line in enumerate(self.read(source).splitlines(), 1)
                    if (match := EXPECTED.search(line))}
        self.assertTrue(expected)
        self.assertEqual(sorted(found), sorted(expected), report["files"])
        self.assertEqual({found[place]["name"]: found[place]["access"] for place in expected},
                         {found[place]["name"]: expected[place][1] for place in expected})
        for place, match in expected.items():
            self.assertIn(match[2] or "", found[place]["reason"], found[place]["name"])

    def test_values(self):
        self.check("values.c")

    def test_rows_and_contiguous(self):
        self.check("memory.c")

    def test_identity(self):
        self.check("identity.c")

    def test_pointers_in_structs(self):
        self.check("structs.c")

    def test_pinned(self):
        self.check("pinned.c")

    def test_whole_program(self):
        self.check("whole/tables.c", "whole/users.c", "whole/unparsed.c",
                   options=["--whole-program"])

    def test_no_outside_calls(self):
        self.check("closed/tables.c", "closed/functions.c", options=["--no-outside-calls"])

    def test_avr(self):
        self.check("avr/flash.c", target="avr")

    def test_the_blocking_use_is_named(self):
        report = self.report("identity.c", flags=FLAGS)
        array = next(array for array in report["arrays"] if array["name"] == "numbered")
        self.assertEqual(array["reason"], "its address is converted to an integer")
        line = self.read("identity.c").splitlines()[array["blocker"]["line"] - 1]
        self.assertTrue(line[array["blocker"]["column"] - 1:].startswith("(uintptr_t)numbered"))

    def test_share_addresses_lifts_identity_but_not_ram(self):
        report = self.report("--share-addresses", "identity.c", "pinned.c", flags=FLAGS)
        classes = {array["name"]: array["access"] for array in report["arrays"]}
        self.assertEqual((classes["passed"], classes["for_dma"]), ("contiguous", "pinned"))

    def test_a_diff_minds_code_that_the_flags_leave_out(self):
        self.write("main.c", """
            static const int named[] = {1, 2}, behind_pointer[] = {3, 4}, other[] = {5, 6};
            void unknown(const int *);
            int read(int i)
            {
                const int *p = behind_pointer;
            #ifdef DEBUG
                unknown(named);
                unknown(p);
            #endif
                return named[i] + p[i] + other[i];
            }""")
        report = json.loads(self.constpack("diff", "--format=json", "main.c").stderr)
        self.assertEqual([array["access"] for array in report["arrays"]],
                         ["pinned", "identity", "values"])
