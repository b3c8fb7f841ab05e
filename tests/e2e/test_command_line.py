"""Options, usage errors, and inputs that cannot be used."""
import json
import re

import samples
import support


class Usage(support.Case):
    def test_help_and_version(self):
        self.assertIn("Examples:", self.constpack("--help").stdout)
        self.assertIn("--depfile", self.constpack("rewrite", "--help").stdout)
        self.assertNotIn("--depfile", self.constpack("launch", "-h").stdout)
        self.assertRegex(self.constpack("--version").stdout, r"^constpack \d+\.\d+\.\d+\n$")

    def test_every_option_is_documented(self):
        options = re.findall(r"^  (--?[a-z-]+)", self.constpack("--help").stdout, re.MULTILINE)
        self.assertGreater(len(options), 20)
        for page in "constpack.1", "commands.md":
            text = (support.ROOT / "docs" / page).read_text().replace("\\-", "-")
            self.assertEqual([option for option in options if option not in text], [], page)

    def test_wrong_usage_names_its_cause_and_writes_nothing(self):
        self.write("a.c", samples.NO_TABLES)
        self.write("loop", "@loop")
        before = support.snapshot(self.folder)
        for words, cause in [
                ("", "no command"), ("pack a.c", "'pack'"), ("check", "no input files"),
                ("rewrite a.c", "-o DIR"), ("rewrite a.c -o", "-o takes a folder"),
                ("rewrite -o out --fast a.c", "'--fast'"), ("check -Os a.c", "go after --"),
                ("check -o out a.c", "-o does not apply"), ("check --max-loads=3 a.c", "0, 1 or 2"),
                ("check --methods=rows,zip a.c", "'rows,zip'"), ("check --tie=best a.c", "'best'"),
                ("check --seed=-1 a.c", "'-1'"), ("check --lossy=table a.c", "GLOB:THRESHOLD"),
                ("check --pool-name=int a.c", "C identifier"), ("check -j0 a.c", "'0'"),
                ("check --format=xml a.c", "'xml'"), ("check --whole-program=no a.c", "no value"),
                ("check @absent", "@absent: No such file"), ("check @loop", "includes itself"),
                ("check a.c -- -I", "'-I' lacks its value"), ("check --objects=x a.c", "-p DIR"),
                ("launch -q", "needs a compiler"), ("launch --whole-program gcc", "not apply"),
                ("total", "launch --log")]:
            with self.subTest(words):
                done = self.constpack(*words.split(), status=2)
                self.assertIn(cause, done.stderr)
                self.assertEqual((done.stdout, done.stderr.count("\n")), ("", 1))
        self.assertEqual(support.snapshot(self.folder), before)

    def test_unusable_input_is_an_error_and_writes_nothing(self):
        self.write("good.c", samples.PROGRAM)
        self.write("broken.c", "int main(void) { return }\n")
        self.write("table.h", samples.table())
        (self.folder / "folder.c").mkdir()
        for words, cause in [("absent.c", "absent.c: No such file"), ("broken.c", "broken.c:1"),
                             ("table.h", "not a C source"), ("folder.c", "a folder"),
                             ("--cc=no-such-cc", "no-such-cc"), ("-- -fno-such", "-fno-such")]:
            with self.subTest(words):
                done = self.constpack("rewrite", "-o", "out", "good.c", *words.split(), status=1)
                self.assertIn(cause, done.stderr)
                self.assertFalse((self.folder / "out").exists())


class Options(support.Case):
    def packed(self, *words, **how):
        report = json.loads(self.constpack("check", "--format", "json", *words, **how).stdout)
        return [array["name"] for array in report["arrays"] if array["methods"]]

    def test_options_come_from_files_and_the_environment(self):
        self.write("my tables.c", samples.lookup("red") + samples.lookup("blue", 2))
        self.write("arguments", "\ufeff--exclude 'r*'\r\n\"my tables.c\"\r\n-- @flags\r\n")
        self.write("flags", "-Os")
        self.assertEqual(self.packed("@arguments"), ["blue"])
        steering = {"CONSTPACK_OPTIONS": "--only 'r*' --log=for-launch-only --format=html"}
        self.assertEqual(self.packed("my tables.c", "--", "-Os", env=steering), ["red"])
        done = self.constpack("check", "a.c", env={"CONSTPACK_OPTIONS": "--fast"}, status=2)
        self.assertIn("'--fast' in CONSTPACK_OPTIONS", done.stderr)

    def test_the_compiler_may_be_several_words_or_a_path_with_spaces(self):
        self.write("a.c", f"#ifdef WANTED\n{samples.lookup()}#endif\nint x;\n")
        spaced = self.write("my tools/cc", '#!/bin/sh\nexec gcc -DWANTED "$@"\n', executable=True)
        self.assertEqual(self.packed("a.c"), [])
        self.assertEqual(self.packed("a.c", env={"CC": "gcc -DWANTED"}), ["table"])
        self.assertEqual(self.packed("a.c", "--cc=env A=1 gcc -DWANTED"), ["table"])
        self.assertEqual(self.packed("a.c", f"--cc={spaced}", env={"CC": "false"}), ["table"])

    def test_a_pasted_compile_command_writes_no_file(self):
        self.write("a.c", samples.PROGRAM)
        flags = ("-Os -c a.c -o a.o -MD -MF a.d -Wp,-MD,b.d -save-temps -fstack-usage --coverage "
                 "-Wa,-alms=a.lst -v -lm")
        self.assertEqual(self.packed("a.c", "--", *flags.split(),
                                     env={"DEPENDENCIES_OUTPUT": "c.d"}), ["table"])
        self.assertEqual(list(support.snapshot(self.folder)), ["a.c"])

    def test_diff_keeps_standard_output_for_the_patch(self):
        self.write("a.c", samples.PROGRAM)
        done = self.constpack("diff", "a.c", "--", "-Os")
        self.assertRegex(done.stdout, r"^(diff |--- )")
        self.assertNotIn("flash:", done.stdout)
        self.assertIn("flash:", done.stderr)
        self.assertEqual(self.constpack("diff", "-q", "a.c", "--", "-Os").stderr, "")
