"""Where `rewrite` writes, and that faults harm no input and leave nothing half-written."""
import os
import resource
import signal

import samples
import support

LARGE = samples.NO_TABLES + "/* padding */\n" * 40000


def limit_file_size(limit):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))


class Paths(support.Case):
    def written(self, *arguments, **how):
        self.constpack("rewrite", "-o", self.folder / "out", *arguments, **how)
        return support.snapshot(self.folder / "out")

    def test_an_unchanged_input_is_copied_byte_for_byte(self):
        source = b"\xef\xbb\xbf/* caf\xe9 */\r\nint x;\n\tint y;"
        self.write("a.c", source)
        self.assertEqual(self.written("a.c"), {"a.c": source})

    def test_inputs_from_anywhere_stay_inside_and_apart(self):
        for number, name in enumerate(["app/t.c", "app/sub/t.c", "lib/t.c", "t.c"]):
            self.write(name, f"int x{number};\n")
        self.assertEqual(
            self.written("./t.c", "sub/../t.c", self.folder / "app/sub/t.c", "../lib/t.c",
                         self.folder / "t.c", cwd="app"),
            {"t.c": b"int x0;\n", "sub/t.c": b"int x1;\n", "__/lib/t.c": b"int x2;\n",
             "__/t.c": b"int x3;\n"})

    def test_links_keep_their_names(self):
        self.write("vendor/deep/real.c", samples.PROGRAM)
        self.write("vendor/link.c", "int beside_the_target;\n")
        (self.folder / "link.c").symlink_to("vendor/deep/real.c")
        (self.folder / "lib").symlink_to("vendor/deep")
        written = self.written("link.c", "lib/real.c", "lib/../link.c", "--", "-Os")
        self.assertEqual(sorted(written), ["lib/real.c", "link.c", "vendor/link.c"])
        self.assertIn(b"constpack", written["link.c"])

    def test_odd_characters_in_a_path_change_nothing(self):
        self.write("plain.c", samples.PROGRAM)
        _, plain = self.compare(["plain.c"])
        for name in "my códe/表 $(x) 'a'.c", os.fsdecode(b"caf\xe9*/\"q\".c"):
            self.write(name, samples.PROGRAM)
            for mode in "rewrite", "diff", "launch":
                with self.subTest(name=ascii(name), mode=mode):
                    before, after = self.compare([name], mode=mode)
                    self.assertEqual(after.size, plain.size)
                    self.assertLess(after.size, before.size)

    def test_no_output_may_land_on_an_input(self):
        self.write("src/a.c", '#include "../out/src/b.c"\n')
        self.write("src/b.c", samples.NO_TABLES)
        self.write("out/src/b.c", "int included;\n")
        (self.folder / "alias").symlink_to(".")
        (self.folder / "farm/src").mkdir(parents=True)
        (self.folder / "farm/src/a.c").symlink_to("../../src/a.c")
        before = support.snapshot(self.folder)
        for words in ("-o .", "-o alias", "-o farm", "-o new/..", "-o new/../alias", "-o out",
                      "-o new --report=src/a.c", "-o new --depfile=out/src/b.c"):
            with self.subTest(words):
                done = self.constpack("rewrite", *words.split(), "src/a.c", "src/b.c", status=1)
                self.assertIn("would overwrite the input", done.stderr)
                self.assertEqual(support.snapshot(self.folder), before)
                self.assertFalse((self.folder / "new").exists())

    def test_two_inputs_may_not_share_an_output(self):
        self.write("a.c", "int outer;\n")
        self.write("app/__/a.c", "int inner;\n")
        done = self.constpack("rewrite", "-o", "out", "../a.c", "__/a.c", cwd="app", status=1)
        self.assertIn("two inputs", done.stderr)


class Faults(support.Case):
    def setUp(self):
        super().setUp()
        self.write("a.c", samples.NO_TABLES)
        self.write("deep/b.c", LARGE)
        self.scratch = self.folder / "tmp"
        self.scratch.mkdir()
        self.env = {"TMPDIR": self.scratch}

    def rewrite(self, *more, **how):
        return self.constpack("rewrite", "-o", "out", "a.c", "deep/b.c", *more, env=self.env, **how)

    def test_a_full_disk_leaves_the_old_outputs(self):
        full = limit_file_size(len(LARGE) // 2)
        self.assertIn("File too large", self.rewrite(status=1, preexec_fn=full).stderr)
        self.assertFalse((self.folder / "out").exists())
        self.write("out/a.c", "old")
        self.rewrite(status=1, preexec_fn=full)
        self.assertEqual(support.snapshot(self.folder / "out"), {"a.c": b"old"})
        self.assertEqual(os.listdir(self.scratch), [])

    def test_a_full_standard_output_is_an_error(self):
        done = self.command("sh", "-c", '"$0" check a.c > /dev/full', support.TOOL, status=1)
        self.assertIn("No space left", done.stderr)

    def test_one_unwritable_output_undoes_the_others(self):
        self.write("out/a.c", "old")
        self.write("out/deep/b.c/in-the-way", "")
        before = support.snapshot(self.folder)
        self.assertIn("cannot write out/deep/b.c", self.rewrite(status=1).stderr)
        self.assertEqual(support.snapshot(self.folder), before)
        done = self.constpack("rewrite", "-o", "deep/b.c/out", "a.c", status=1)
        self.assertIn("deep/b.c/out: Not a directory", done.stderr)

    def test_an_unwritable_report_is_found_before_any_source_is_written(self):
        for option in "--report=absent/report", "--report=deep", "--depfile=a.c/rule":
            self.assertIn("cannot write", self.rewrite(option, status=1).stderr)
            self.assertFalse((self.folder / "out").exists())
        self.rewrite("--report=out/report")
        self.assertIn("flash:", self.read("out/report"))

    def test_a_kill_in_mid_write_leaves_no_source_and_the_next_run_tidies_up(self):
        self.write("kill.c", """#include <signal.h>
            #include <string.h>
            #include <sys/syscall.h>
            #include <unistd.h>
            ssize_t write(int file, const void *bytes, size_t size)
            {
                char path[4096] = "", link[32] = "/proc/self/fd/0";
                link[14] += file;
                if (readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/out/") &&
                    size > 4096 && syscall(SYS_write, file, bytes, size / 2))
                    raise(SIGKILL);
                return syscall(SYS_write, file, bytes, size);
            }""")
        self.command("gcc", "-shared", "-fPIC", "kill.c", "-o", "kill.so")
        plain, self.env = self.env, {**self.env, "LD_PRELOAD": self.folder / "kill.so",
                                     "ASAN_OPTIONS": "verify_asan_link_order=0"}
        self.rewrite(status=-signal.SIGKILL)
        self.assertEqual(list((self.folder / "out").rglob("*.c")), [])
        self.env = plain
        self.rewrite()
        self.assertEqual(support.snapshot(self.folder / "out"),
                         {"a.c": samples.NO_TABLES.encode(), "deep/b.c": LARGE.encode()})

    def test_a_compiler_that_dies_is_an_error(self):
        mock = self.write("mock/cc", samples.mock_compiler("kill -KILL $$"), executable=True)
        self.assertIn(str(mock), self.rewrite(f"--cc={mock}", status=1).stderr)
        self.assertFalse((self.folder / "out").exists())
        self.assertEqual(os.listdir(self.scratch), [])

    def test_a_signal_stops_the_compiler_and_leaves_nothing(self):
        script = 'touch "$TMPDIR/litter"; echo $$ > "$here/id"; exec sleep 100'
        mock = self.write("mock/cc", samples.mock_compiler(script), executable=True)
        started = self.folder / "mock/id"
        process = samples.start([support.TOOL, "rewrite", f"--cc={mock}", "-o", "out", "a.c"],
                                self.folder, self.env)
        samples.wait_until(lambda: started.exists() and started.read_text())
        process.terminate()
        process.communicate()
        self.assertEqual(process.returncode, -signal.SIGTERM)
        self.assertFalse(os.path.exists(f"/proc/{int(started.read_text())}"))
        self.assertFalse((self.folder / "out").exists())
        self.assertEqual(os.listdir(self.scratch), [])

    def test_runs_into_one_folder_do_not_mix(self):
        names = [f"{number}.c" for number in range(4)]
        for run in "abc":
            for name in names:
                self.write(f"{run}/{name}", f"int {run};\n" + LARGE)
        command = [support.TOOL, "rewrite", "-o", "../out", *names]
        for process in [samples.start(command, self.folder / run) for run in "abc"]:
            self.assertEqual((process.communicate()[1], process.returncode), (b"", 0))
        self.assertIn(support.snapshot(self.folder / "out"),
                      [support.snapshot(self.folder / run) for run in "abc"])
