"""tests/own_suite.py passes a project only if its tests pass on a build that has a packed table."""
import sys

import samples
import support

DRIVER = support.ROOT / "tests" / "own_suite.py"
BUILD = "$CC -Os -c main.c && $CC main.o -o program"
MAIN = ("static volatile int last = LAST, sum;\n"
        "int main(void) { for (int i = 0; i <= last; i++) sum += table[i]; return 0; }\n")


class OwnSuite(support.Case):
    def drive(self, *words, last=1023, status=0):
        self.write("project/main.c", samples.table() + MAIN.replace("LAST", str(last)))
        before = support.snapshot(self.folder / "project")
        done = self.command(sys.executable, DRIVER, *words, status=status,
                            env={"CONSTPACK": support.TOOL})
        self.assertEqual(support.snapshot(self.folder / "project"), before)
        return done.stdout + done.stderr

    def test_a_sound_project_passes(self):
        said = self.drive("--keep=kept", "project", BUILD, "./program")
        self.assertIn("Tables packed: 1. Images changed: 1 of 1.", said)
        self.assertIn("$ ./program", self.read("kept/packed/output"))

    def test_a_read_outside_a_table_fails(self):
        said = self.drive("project", BUILD, "./program", last=1024, status=1)
        self.assertRegex(said, r"`./program` exited \S+ with constpack, but passes without")

    def test_a_suite_that_fails_anyway_proves_nothing(self):
        said = self.drive("project", BUILD, "echo broken; false", status=1)
        self.assertIn("broken\n`echo broken; false` exited 1 without constpack", said)

    def test_a_build_that_ignores_the_compiler_proves_nothing(self):
        said = self.drive("project", BUILD.replace("$CC", "gcc"), "./program", status=1)
        self.assertIn("Nothing was packed", said)

    def test_bad_folders_are_refused(self):
        self.assertIn("missing is not a folder", self.drive("missing", "true", status=2))
        self.assertIn("exists already", self.drive("--keep=.", "project", "true", status=2))
        self.assertIn("lies in the project",
                      self.drive("--keep=project/kept", "project", "true", status=2))
