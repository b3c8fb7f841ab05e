"""-p DIR, with databases from CMake, from bear and by hand."""
import json

import samples
import support


class Database(support.Case):
    def database(self, *entries):
        self.write("build/compile_commands.json", json.dumps([
            {"directory": str(self.folder / "build"), "file": file, "command": command}
            for file, command in entries]))

    def packed(self, *words):
        done = self.constpack("check", "--format=json", *words)
        return [array["name"] for array in json.loads(done.stdout)["arrays"] if array["methods"]]

    def write_project(self):
        self.write("my include/wanted.h", '#define WANTED (sizeof GREETING == sizeof "a b")\n')
        self.write("src/main.c", '#include "wanted.h"\n_Static_assert(WANTED, "flags");\n'
                   + samples.PROGRAM)
        self.write("src/other.cpp", "int other() { return 1; }\n")
        self.write("src/start.S", "")

    def test_cmake(self):
        self.write_project()
        self.write("CMakeLists.txt", """cmake_minimum_required(VERSION 3.20)
            project(sample C CXX ASM)
            foreach(target one two)
              add_executable(${target} src/main.c src/other.cpp src/start.S)
              target_include_directories(${target} PRIVATE "my include")
              target_compile_definitions(${target} PRIVATE "GREETING=\\"a b\\"" IS_${target})
              target_compile_options(${target} PRIVATE -Os -fno-tree-switch-conversion)
            endforeach()""")
        self.command("cmake", "-B", "build", "-G", "Ninja", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        self.assertEqual(self.packed("-p", "build"), ["table"])
        self.constpack("rewrite", "-p", "build", "-o", "out")
        self.assertEqual(list(support.snapshot(self.folder / "out")), ["src/main.c"])
        patch = self.constpack("diff", "-p", "build").stdout
        self.command("git", "apply", stdin=patch)
        self.command("ninja", "-C", "build", "one")
        self.assertIn("constpack", self.read("src/main.c"))

    def test_bear(self):
        self.write_project()
        self.write("src/Makefile", "all:\n\tgcc -Os -I '../my include' -DGREETING='\"a b\"' -MD "
                   "-fconserve-stack -c main.c\n\tg++ -c other.cpp\n")
        self.command("bear", "--", "make", "-C", "src")
        before = support.snapshot(self.folder)
        self.assertEqual(self.packed("-p", "compile_commands.json"), ["table"])
        self.assertEqual(support.snapshot(self.folder), before)

    def test_launchers_relative_paths_and_selection(self):
        self.write("red.c", samples.lookup("red"))
        self.write("blue.c", samples.lookup("blue"))
        self.write("build/flags", "-Os -c")
        self.database(("../red.c", "constpack launch -j 2 ccache gcc @flags ../red.c -o r/red.o"),
                      ("../blue.c", "ccache arm-none-eabi-gcc -Os -c ../blue.c -o b/blue.o"))
        cache = {"CCACHE_DIR": self.folder / "cache"}
        for words, names in [("", "red blue"), ("blue.c", "blue"), ("--objects=r/*", "red")]:
            done = self.constpack("check", "-pbuild", "--format=json", *words.split(), env=cache)
            self.assertEqual([array["name"] for array in json.loads(done.stdout)["arrays"]],
                             names.split())
        self.write("green.c", samples.NO_TABLES)
        done = self.constpack("check", "-p", "build", "green.c", status=1)
        self.assertIn("green.c: the database in build has no command", done.stderr)

    def test_a_file_compiled_to_two_different_tables_is_not_frozen(self):
        source = samples.lookup().replace("= {", "= {FIRST + ")
        self.write("a.c", source)
        self.database(*[("../a.c", f"gcc -Os -DFIRST={n} -c ../a.c -o {n}.o") for n in (1, 2)])
        self.assertIn("--objects", self.constpack("rewrite", "-p", "build", "-o", "out").stdout)
        self.assertEqual(self.read("out/a.c"), source)
        for words in "diff", "check --whole-program":
            self.assertIn("--objects",
                          self.constpack(*words.split(), "-p", "build", status=1).stderr)
        self.assertEqual(self.packed("-p", "build", "--objects=2.o"), ["table"])

    def test_a_bad_database_says_where(self):
        entry = '[{"directory": ".", "file": "a.c", %s}]'
        for text, cause in [(None, "compile_commands.json: No such file"),
                            ('[\n{"file" 1}]', "compile_commands.json:2:"), ("{}", "no list"),
                            ("[]", "no command for a C file"), ("[1]", "entry 1 lacks"),
                            (entry % '"command": "cc \\"a.c"', "quote open"),
                            (entry % '"arguments": ["cc", 1]', "no string"),
                            (entry % '"command": "cc @absent a.c"', "@absent"),
                            (entry % '"command": "cc -c a.c"', "a.c: No such file")]:
            with self.subTest(text):
                if text:
                    self.write("compile_commands.json", text)
                self.assertIn(cause, self.constpack("check", "-p", ".", status=1).stderr)
