"""`launch`: the object gets smaller, and the build cannot otherwise tell."""
import json
import os
import random
import signal
import socket
import subprocess

import samples
import support

LAUNCH = [support.TOOL, "launch"]
COMPILERS = "gcc", "clang-19"


class LaunchCase(support.Case):
    def setUp(self):
        super().setUp()
        self.write("a.c", samples.PROGRAM)
        self.scratch = self.folder / "tmp"
        self.scratch.mkdir()

    def launch(self, *words, env=None, **how):
        done = self.command(*LAUNCH, *words, env={"TMPDIR": self.scratch, **(env or {})}, **how)
        self.assertEqual(os.listdir(self.scratch), [])
        return done

    def is_packed(self, name="a.o"):
        return support.sizes(self.folder / name)[0] < samples.PACKED_BYTES

    def mock(self, script=""):
        return self.write("mock/cc", samples.mock_compiler(script), executable=True)

    def take_calls(self):
        calls = self.read("mock/calls").splitlines()
        (self.folder / "mock/calls").unlink()
        return calls


class Transparency(LaunchCase):
    def test_dependency_files_are_the_compilers_own(self):
        self.write("my table.h", samples.lookup())
        self.write("a.c", '#include "my table.h"\n' + samples.MAIN)
        for flags in "-MD", "-MMD -MP -MF a.d -MT custom", "-Wp,-MD,a.d":
            with self.subTest(flags):
                command = ["gcc", "-Os", *flags.split(), "-c", "a.c"]
                self.command(*command)
                plain = support.snapshot(self.folder)
                self.launch(*command)
                self.assertTrue(self.is_packed())
                self.assertEqual({**support.snapshot(self.folder), "a.o": plain["a.o"]}, plain)

    def test_a_source_saved_during_packing_stays_newer_than_the_object(self):
        self.launch(self.mock("[ $calls != 1 ] || touch a.c"), "-Os", "-c", "a.c")
        self.assertTrue(self.is_packed())
        self.command("make", "--question", "a.o", status=1)

    def test_warnings_and_errors_are_the_compilers_own(self):
        self.write("a.c", samples.PROGRAM + "void f(void) { int unused; }\n")
        for cc in COMPILERS:
            for strictness, status in ("-Werror", 1), ("-Wall", 0):
                command = [cc, "-Os", "-Wall", strictness, "-fdiagnostics-color", "-c", "a.c"]
                plain = self.command(*command, status=status).stderr
                self.assertIn("\033[", plain)
                self.assertEqual(self.launch(*command, status=status).stderr, plain)
            self.assertTrue(self.is_packed())

    def test_objects_are_reproducible_and_name_the_original(self):
        for command in ("gcc -g", "clang-19 -g", "gcc -g3 -gsplit-dwarf", "clang-19 -g -flto=thin",
                        "gcc -g -flto -frandom-seed=1", "arm-none-eabi-gcc -g"):
            with self.subTest(command):
                words = [*command.split(), "-Os", "-c", "a.c"]
                self.command(*words)
                plain = self.read("a.o")
                self.launch(*words)
                first = self.read("a.o")
                self.launch(*words)
                self.assertTrue(first != plain, "it is not packed")
                self.assertTrue(self.read("a.o") == first, "it differs between runs")
                self.assertTrue(str(self.scratch) not in first, "it names a scratch file")

    def test_debug_information_gives_the_original_lines(self):
        line = samples.PROGRAM.splitlines().index("int main(void)") + 2
        for cc in COMPILERS:
            self.launch(cc, "-g", "-gdwarf-4", "-Os", "-ffunction-sections", "-c", "a.c")
            self.assertTrue(self.is_packed())
            self.command(cc, "a.o", "-o", "program")
            place = self.command("addr2line", "-e", "program", "main").stdout.split()[0]
            self.assertEqual(os.path.normpath(place), f"{self.folder}/a.c:{line}")

    def test_side_files_describe_the_packed_object(self):
        command = ["gcc", "-Os", "-g", "-gsplit-dwarf", "-fstack-usage", "-Wa,-a,-ad,-alms=a.lst",
                   "-MD", "-c", "a.c", "-o", "a.o"]
        self.command(*command)
        plain = support.snapshot(self.folder)
        self.assertEqual(self.launch(*command).stderr, "")
        packed = support.snapshot(self.folder)
        self.assertTrue(self.is_packed())
        self.assertEqual(packed.keys(), plain.keys())
        self.assertEqual(packed["a.d"], plain["a.d"])
        self.assertLess(len(packed["a.lst"]), len(plain["a.lst"]))

    def test_link_time_optimization(self):
        for target in "gcc", "cortex-m0":
            before, after = self.compare(["a.c"], target, ["-Os", "-flto"], mode="launch")
            self.assertLess(after.size, before.size - samples.PACKED_BYTES)

    def test_response_files_spaces_and_several_sources(self):
        self.write("my src/b c.c", samples.lookup())
        self.write("arguments", "-Os -c 'my src/b c.c' -o \"my src/out put.o\"")
        self.launch("gcc", "@arguments")
        self.assertTrue(self.is_packed("my src/out put.o"))
        self.launch("gcc", "-Os", "-c", "a.c", "my src/b c.c")
        self.assertTrue(self.is_packed() and self.is_packed("b c.o"))

    def test_closed_streams(self):
        self.command("sh", "-c", '"$@" <&- >&- 2>&-', "sh", *LAUNCH, "gcc", "-Os", "-c", "a.c")
        self.assertTrue(self.is_packed())

    def test_all_else_passes_straight_through(self):
        for name in "a.cpp", "conftest.c", "CMakeFiles/CMakeScratch/Try/src.c":
            self.write(name, samples.PROGRAM)
        self.write("b.S", "")
        mock = self.mock()
        for words in ("a.c -o program", "-E a.c", "-S -c a.c", "-M a.c", "-fsyntax-only -c a.c",
                      "-c b.S", "-c a.cpp", "-x c++ -c a.c", "-x c -c - -o a.o", "--version",
                      "-c conftest.c", "-c CMakeFiles/CMakeScratch/Try/src.c", "--coverage -c a.c",
                      "-c a.c -o /dev/null"):
            with self.subTest(words):
                done = self.launch(mock, *words.split(), stdin=samples.PROGRAM)
                self.assertEqual((self.take_calls(), done.stderr), ([words], ""))

    def test_the_object_alone_rules_out_files_with_nothing_to_pack(self):
        noise = ", ".join(str(byte) for byte in random.Random(1).randbytes(1024))
        mock = self.mock()
        for source in (samples.NO_TABLES, f"static const unsigned char t[] = {{{noise}}};",
                       'static const char *const t[32] = {"a", "b"};', "static int t[1024];",
                       'static const char t[] = "Pack my box with five dozen liquor jugs.";'):
            self.write("a.c", source + "\nconst void *get(void) { return t; }\n" * ("t[" in source))
            self.launch(mock, "-Os", "-c", "a.c")
            self.assertEqual(len(self.take_calls()), 1, source[:40])


class Steering(LaunchCase):
    def test_the_environment(self):
        for env, is_packed in [({"CONSTPACK_DISABLE": "1", "CONSTPACK_OPTIONS": "--bad"}, False),
                               ({"CONSTPACK_DISABLE": "0"}, True),
                               ({"CONSTPACK_OPTIONS": "--exclude 't*' --whole-program"}, False)]:
            self.launch("gcc", "-Os", "-c", "a.c", env=env)
            self.assertEqual(self.is_packed(), is_packed, env)

    def test_a_launcher_behind_a_launcher_packs_once(self):
        self.launch("gcc", "-Os", "-c", "a.c", "-o", "once.o")
        self.assertEqual(self.launch(*LAUNCH, "gcc", "-Os", "-c", "a.c").stderr, "")
        self.assertTrue(self.read("a.o") == self.read("once.o"))

    def test_the_total_of_a_parallel_build_counts_each_object_once(self):
        names = [f"{name}.o" for name in "bcde"]
        for name in names[:-1]:
            self.write(name[0] + ".c", samples.lookup(name[0]))
        self.write("e.c", samples.NO_TABLES)

        def build(cc):
            self.command("make", "-j4", "-B", f"CC={cc}", "CFLAGS=-Os", *names)
            return sum(support.sizes(self.folder / name)[0] for name in names)

        launcher = f"'{support.TOOL}' launch --log=saved.log gcc"
        before, _, after = build("gcc"), build(launcher), build(launcher)
        total = json.loads(self.constpack("total", "--format=json", "saved.log").stdout)
        self.assertEqual((total["bytes_before"], total["bytes_after"]), (before, after))
        self.assertEqual([array["file"] for array in total["arrays"]], ["b.c", "c.c", "d.c"])
        self.assertIn(f"{before - after} saved", self.constpack("total", "saved.log").stdout)
        self.assertIn("a.c:1: not a record", self.constpack("total", "a.c", status=1).stderr)

    def test_ccache(self):
        cache = {"CCACHE_DIR": self.folder / "cache", "CCACHE_HARDLINK": "1"}
        command = ["ccache", "gcc", "-Os", "-c", "a.c"]
        for _ in range(2):
            self.assertEqual(self.launch(*command, env=cache).stderr, "")
            self.assertTrue(self.is_packed())
        self.assertRegex(self.command("ccache", "--print-stats", env=cache).stdout,
                         r"_cache_hit\t[1-9]")
        self.command(*command, env=cache)
        self.assertFalse(self.is_packed(), "the cache must keep the original")

    def test_distcc(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        served = self.folder / "served"
        served.mkdir()
        for folder in self.folder, served:
            folder.chmod(0o777)  # Started by root, the daemon runs as another user.
        log = served / "log"
        daemon = subprocess.Popen(
            ["distccd", "--daemon", "--no-detach", "--listen=127.0.0.1", f"--port={port}",
             "--allow=127.0.0.1", "--jobs=1", "--log-level=info", f"--log-file={log}"],
            env=support.environment({"TMPDIR": served}), start_new_session=True)
        self.addCleanup(daemon.wait)
        self.addCleanup(daemon.terminate)
        samples.wait_until(lambda: log.exists() and "listening on" in log.read_text())
        hosts = {"DISTCC_HOSTS": f"127.0.0.1:{port}", "DISTCC_FALLBACK": "0",
                 "DISTCC_DIR": self.folder}
        self.assertEqual(self.launch("distcc", "gcc", "-Os", "-c", "a.c", env=hosts).stderr, "")
        self.assertTrue(self.is_packed())
        samples.wait_until(lambda: log.read_text().count("COMPILE_OK") >= 2)


class Failures(LaunchCase):
    def assert_original_with_one_note(self, cc, cause, **how):
        self.command("gcc", "-Os", "-c", "a.c", "-o", "plain.o")
        note = self.launch(cc, "-Os", "-c", "a.c", **how).stderr
        self.assertRegex(note, rf"\Aconstpack: note: a\.c is compiled unpacked: .*{cause}.*\n\Z")
        self.assertTrue(self.read("a.o") == self.read("plain.o"))

    def test_a_compiler_that_fails_later(self):
        self.assert_original_with_one_note(self.mock('[ $calls = 0 ] || kill -KILL $$'), "")

    def test_a_crash_in_libclang(self):
        self.write("crash.c", """#include <stdio.h>
            #include <stdlib.h>
            void *dlopen(const char *name, int flags) { fputs("Stack\\n", stderr); abort(); }""")
        self.command("gcc", "-shared", "-fPIC", "crash.c", "-o", "crash.so")
        cc = self.write("cc", '#!/bin/sh\nunset LD_PRELOAD\nexec gcc "$@"\n', executable=True)
        self.assert_original_with_one_note(cc, "crashed", env={
            "LD_PRELOAD": self.folder / "crash.so", "ASAN_OPTIONS": "verify_asan_link_order=0"})

    def test_a_compile_into_place_that_fails_restores_the_original(self):
        cc = self.mock('case "$*" in *-fstack-usage*.i*) echo junk > a.o; exit 1;; esac')
        done = self.launch(cc, "-Os", "-fstack-usage", "-c", "a.c")
        self.assertEqual(done.stderr.count("\n"), 1)
        self.assertFalse(self.is_packed())

    def test_the_compilers_own_end_is_passed_on(self):
        self.launch(self.mock("exit 42"), "-c", "a.c", status=42)
        self.launch(self.mock("kill -USR1 $$"), "-c", "a.c", status=-signal.SIGUSR1)
        self.assertIn("'no-such-cc'", self.launch("no-such-cc", "-c", "a.c", status=1).stderr)

    def test_a_signal_leaves_nothing_behind(self):
        started = self.folder / "mock/id"
        for healthy_calls, sent in (0, signal.SIGHUP), (1, signal.SIGTERM):
            cc = self.mock(f'[ $calls -lt {healthy_calls} ] || '
                           '{ echo $$ > "$here/id"; exec sleep 100; }')
            process = samples.start([*LAUNCH, cc, "-Os", "-c", "a.c"], self.folder,
                                    {"TMPDIR": self.scratch})
            samples.wait_until(lambda: started.exists() and started.read_text())
            process.send_signal(sent)
            process.communicate()
            self.assertEqual(process.returncode, -sent)
            self.assertFalse(os.path.exists(f"/proc/{int(started.read_text())}"))
            self.assertEqual(sorted(os.listdir(self.folder)), ["a.c", "mock", "tmp"])
            self.assertEqual(os.listdir(self.scratch), [])
            started.unlink()
            self.take_calls()


class Lists(support.Case):
    """A mock compiler emits two things in another order once their file has been rewritten."""

    def expect_unpacked(self, pattern, why):
        self.write("main.c", samples.lookup("lookup") + "".join(
            pattern.replace("NAME", name) for name in ("early", "later")))
        self.write("cc", '#!/bin/sh\nfor word; do case $word in *.i) sed -i "$SWAP" $word;; esac; '
                   'done\nexec gcc "$@"\n', executable=True)
        for swap in "", "s/early/\\n/g; s/later/early/g; s/\\n/later/g":
            said = self.constpack("launch", "-v", "./cc", "-Os", "-c", "main.c",
                                  env={"SWAP": swap}).stderr
            self.assertEqual(support.sizes(self.folder / "main.o")[0] > 4096, bool(swap))
        self.assertRegex(said, why)

    def test_constructors_keep_their_order(self):
        self.expect_unpacked("int NAME_runs; __attribute__((constructor)) static void NAME(void) "
                             "{ NAME_runs++; }\n", r"early would change its place in \.init_array")

    def test_the_pieces_of_start_up_code_keep_their_order(self):
        self.expect_unpacked('int NAME_runs; __attribute__((section(".init3"))) void NAME(void) '
                             "{ NAME_runs++; }\n", r"early would change its place in \.init3")

    def test_the_variables_of_a_named_section_keep_their_order(self):
        self.expect_unpacked('__attribute__((section("list"))) const int NAME = __LINE__;\n',
                             "(early|later) would change its place in list")
