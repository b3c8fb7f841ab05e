"""Sources as people save them, and sources at the limits."""
import random

import samples
import support

CLEAN = ("#include <stdio.h>\n/* NOTE */\n#define READ(i) \\\n    table[i]\n"
         + samples.table().replace("0, 0, 0,", "0, 0, 0, // NOTE\n") + """int main(void)
{
    unsigned sum = 0;
    for (volatile unsigned i = 0; i < 1024; i++) /* NOTE */
        sum = sum * 7 + (unsigned)(READ(i) + table[1023 - i]);
    printf("%u %d\\n", sum, __LINE__);
    return 0;
}
""").encode()


def mixed_line_ends(text):
    return b"".join(line + (b"\r\n" if number % 3 else b"\n")
                    for number, line in enumerate(text.splitlines()))


SAVED = {
    "crlf": CLEAN.replace(b"\n", b"\r\n"),
    "mixed line ends": mixed_line_ends(CLEAN),
    "lone carriage returns": CLEAN.replace(b"\n", b"\r"),
    "byte-order mark": b"\xef\xbb\xbf" + CLEAN,
    "latin-1": CLEAN.replace(b"NOTE", "déjà vu à 2 µs".encode("latin-1")),
    "shift-jis with a backslash byte": CLEAN.replace(b"NOTE", "表示 ソフト".encode("shift-jis")),
    "tabs": CLEAN.replace(b"    ", b"\t"),
    "no final newline": CLEAN.rstrip(),
    "splices": CLEAN.replace(b"table[1023", b"ta\\\nble\\\n[1023").replace(b"const", b"co\\\nnst"),
}


class SavedForms(support.Case):
    def test_each_gives_the_result_of_the_clean_file(self):
        self.write("main.c", CLEAN)
        clean = self.compare(["main.c"])
        self.assertLess(clean[1].size, clean[0].size - 3000)
        for name, text in SAVED.items():
            self.write("main.c", text)
            for mode in "rewrite", "diff":
                with self.subTest(f"{name}, {mode}"):
                    self.assertEqual(self.compare(["main.c"], mode=mode)[1].size, clean[1].size)

    def test_untouched_lines_stay_byte_for_byte(self):
        text = SAVED["latin-1"].replace(b"\n", b"\r\n")
        self.write("main.c", text)
        self.constpack("rewrite", "-o", "out", "main.c", "--", *support.FLAGS)
        new = (self.folder / "out/main.c").read_bytes()
        self.assertNotIn(b"\n", new.replace(b"\r\n", b""))
        lost = [line for line in text.splitlines() if line not in new.splitlines()]
        self.assertEqual([line for line in lost if b"table" not in line and b", 0" not in line], [])

    def test_diffs_apply_under_awkward_paths(self):
        for path in "with space/größe.c", 'quo"te.c', "<angle>.c":
            with self.subTest(path):
                self.write(path, SAVED["no final newline"])
                patch = self.constpack("diff", path, "--", "-Os").stdout
                self.command("git", "apply", "--check", stdin=patch)
                self.command("patch", "-p1", stdin=patch)
                self.assertIn("packed_table", self.read(path))

    def test_a_diff_edits_the_target_of_a_link(self):
        self.write("real/main.c", CLEAN)
        (self.folder / "link.c").symlink_to("real/main.c")
        self.assertIn("+++ b/real/main.c", self.constpack("diff", "link.c", "--", "-Os").stdout)

    def test_diagnostics_keep_their_lines(self):
        self.write("main.c", CLEAN + b"static int idle;\n")
        self.constpack("rewrite", "-o", "out", "main.c", "--", "-Os")
        warnings = [self.command("gcc", "-Wall", "-c", path, "-o", "main.o").stderr.splitlines()[0]
                    for path in ("main.c", "out/main.c")]
        self.assertEqual(*warnings)

    def test_utf_16_is_named(self):
        for encoding in "utf-16", "utf-16-le", "utf-16-be":
            self.write("main.c", CLEAN.decode().encode(encoding))
            self.assertIn("main.c: it is saved as UTF-16",
                          self.constpack("check", "main.c", status=1).stderr)

    def test_the_result_depends_on_neither_folder_nor_jobs(self):
        outputs = []
        for folder, jobs in ("one", "1"), ("some/other", "4"):
            self.write(f"{folder}/main.c", CLEAN)
            self.write(f"{folder}/more.c", samples.lookup("more", seed=2))
            self.constpack("rewrite", "-j", jobs, "--whole-program", "-o", "out", "main.c",
                           "more.c", "--", "-Os", cwd=folder)
            outputs.append(support.snapshot(self.folder / folder / "out"))
        self.assertEqual(*outputs)

    def test_a_changed_file_names_its_compiler_and_target(self):
        self.write("main.c", CLEAN)
        self.constpack("rewrite", "--cc=arm-none-eabi-gcc", "-o", "out", "main.c", "--", "-Os",
                       "-mcpu=cortex-m0")
        self.assertRegex(self.read("out/main.c").splitlines()[0],
                         r"arm-none-eabi-gcc -mcpu=cortex-m0: gcc [\d.]+, arm, little-endian")

    def test_names_in_use_are_avoided(self):
        self.write("main.c", CLEAN + b"int packed_table, constpack_table;\n")
        self.constpack("rewrite", "--pool-name=constpack", "-o", "out", "main.c", "--", "-Os")
        self.assertIn("packed_table_2(", self.read("out/main.c"))


class Limits(support.Case):
    def test_a_huge_array_is_passed_over(self):
        self.write("main.c", "static const char t[1 << 27] = {1};\n"
                   "int read(int i) { return t[i]; }\n")
        self.assertIn("limit", self.report("main.c")["arrays"][0]["reason"])

    def test_an_expression_of_ten_thousand_terms(self):
        terms = " + ".join(f"table[i + {number % 8}]" for number in range(10000))
        self.write("main.c", samples.table() + f"int read(int i) {{ return {terms}; }}\n")
        report = self.report("main.c", flags=["-O0"])
        self.assertEqual(report["arrays"][0]["access"], "values")
        self.assertLessEqual(report["bytes_after"], report["bytes_before"])

    def test_deeper_nesting_is_passed_through(self):
        self.write("main.c", samples.lookup() + f"int f(int i) {{ return i{' + 1' * 31000}; }}\n")
        self.assertIn("nests too deeply", self.report("main.c")["files"][0]["note"])

    def test_rank_twelve_is_packed_and_thirteen_is_not_read_apart(self):
        for rank, access in (12, "values"), (13, "contiguous"):
            self.write("main.c", f"static const int t{'[2]' * rank} = {'{' * rank}1{'}' * rank};\n"
                       f"int read(int i) {{ return t{'[i]' * rank}; }}\n")
            self.assertEqual(self.report("main.c")["arrays"][0]["access"], access)

    def test_a_large_asset(self):
        chance = random.Random(1)
        tiles = ["".join(chance.choices("abcdefgh", k=1024)) for _ in range(16)]
        text = "\n".join(f'"{chance.choice(tiles)}"' for _ in range(2048))
        self.write("main.c", f"static const char asset[] =\n{text};\n"
                   "int read(int i) { return asset[i]; }\n")
        self.assertLess(self.report("main.c")["bytes_after"], 20000)


class Verification(support.Case):
    def compiler(self, action):
        """A gcc that does something to every rewritten source which holds packed_bad."""
        return "--cc=" + str(self.write("cc", f"""#!/bin/sh
            for word; do
                case $word in *rewritten.c) grep -q packed_bad "$word" && {action};; esac
            done
            exec gcc "$@"
            """, executable=True))

    def outcome(self, action):
        self.write("main.c", samples.lookup("good") + samples.lookup("bad", seed=2)
                   + samples.lookup("fine", seed=3))
        report = self.report("main.c", self.compiler(action))
        self.assertEqual([bool(array["methods"]) for array in report["arrays"]],
                         [True, False, True])
        return report["arrays"][1]

    def test_only_the_array_at_fault_is_given_up(self):
        faults = {"no such luck": "{ echo 'error: no such luck' >&2; exit 1; }",
                  "adds a compiler warning": "echo 'main.c:1:1: warning: new' >&2",
                  "differs from the plan": "sed -i 's/% 1024/% 1023/' $word",
                  "not as planned": 'case "$*" in *" -c "*) '
                                    "sed -i '/constpack_bad.*= {/{n;s/0x../0xa5/}' $word;; esac",
                  "__helper": 'case "$*" in *" -c "*) '
                              "echo 'extern int __helper; int *use = &__helper;' >>$word;; esac"}
        for reason, action in faults.items():
            with self.subTest(reason):
                array = self.outcome(action)
                self.assertIn(reason, array["reason"])
                self.assertTrue(array["rejected"])

    def test_what_measures_larger_is_given_up(self):
        self.write("main.c", samples.lookup("bad"))
        report = self.report("main.c", self.compiler(
            'case "$*" in *" -c "*) echo "const char ballast[9000] = {1};" >>$word;; esac'))
        self.assertEqual(report["arrays"][0]["reason"], "packed, it measured no smaller")
        self.assertEqual(report["bytes_after"], report["bytes_before"])

    def test_what_libclang_gives_up_on_passes_through(self):
        self.write("main.c",
                   samples.lookup() + f"int f(void) {{ return {'(' * 5000}1{')' * 5000}; }}")
        done = self.constpack("rewrite", "-o", "out", "main.c", "--", "-Os")
        self.assertIn("libclang cannot parse it: main.c:4", done.stdout + done.stderr)
        self.assertEqual(self.read("out/main.c"), self.read("main.c"))

    def test_a_lost_warning_does_not_hide_a_new_one(self):
        self.write("main.c", samples.lookup("bad"))
        self.write("cc", """#!/bin/sh
            case "$*" in *rewritten.c*) kind=new;; *) kind=old;; esac
            echo "main.c:1:1: warning: something [-W$kind]" >&2
            exec gcc "$@"
            """, executable=True)
        self.assertIn("warning", self.report("main.c", "--cc=./cc")["arrays"][0]["reason"])

    def test_a_pragma_that_clang_expands_only_when_compiling(self):
        self.write("main.c", "#define ONE 1\n#pragma pack(ONE)\nstruct s { char a; int b; };\n"
                   + samples.lookup() + "int main(void) { return sizeof(struct s) != 5; }\n")
        self.compare(["main.c"], "clang", ["-Os"], mode="launch")
        self.assertIn("#pragma", self.report("main.c", target="clang")["files"][0]["note"])
