"""The example firmware, built in each way and run on an emulated Cortex-M0."""
import os
import shutil

import support

SAVING = 1300  # file by file
WHOLE_SAVING = 2400


class ExampleCase(support.Case):
    def setUp(self):
        super().setUp()
        for name in "boards", "firmware":
            shutil.copytree(support.FIXTURES / name, self.folder / "my work" / name,
                            ignore=shutil.ignore_patterns("build"))
        self.folder /= "my work/firmware"
        self.image = self.folder / "build/firmware.elf"

    def result(self):
        return support.execute(self.image, "cortex-m0"), support.sizes(self.image)[0]

    def assert_saves(self, plain, saving):
        output, size = self.result()
        self.assertIn("setting 215\nchecksum 29b1\n", output)
        self.assertEqual(output, plain[0])
        self.assertLessEqual(size, plain[1] - saving)

    def assert_incremental(self, build):
        """A second build does nothing, and a change to a table in a header reaches the image."""
        built = self.image.stat().st_mtime_ns
        build()
        self.assertEqual(self.image.stat().st_mtime_ns, built)
        self.write("src/classes.h", self.read("src/classes.h").replace(" P, X,", " X, X,"))
        build()
        self.assertIn("setting -1\n", self.result()[0])


class Make(ExampleCase):
    def check(self, setting, saving):
        path = {"PATH": f"{support.TOOL.parent}:{os.environ['PATH']}"}
        self.command("make", "-j2")
        plain = self.result()
        self.command("make", "clean")
        self.command("make", "-j2", setting, env=path)
        self.assert_saves(plain, saving)
        self.assert_incremental(lambda: self.command("make", "-j2", setting, env=path))

    def test_launcher(self):
        self.check("CC=constpack launch arm-none-eabi-gcc", SAVING)

    def test_at_link(self):
        self.check("CC=constpack launch --at-link arm-none-eabi-gcc", WHOLE_SAVING)

    def test_pass_before_compiling(self):
        self.check("PACK=1", WHOLE_SAVING)


class CMake(ExampleCase):
    def build(self, *settings):
        if settings:
            self.command("cmake", "-B", "build", *settings)
        self.command("cmake", "--build", "build", "-j2")

    def check(self, generator, mode, saving):
        self.build("-G", generator, "--toolchain", "cortex-m0.cmake", "-DPACK=off",
                   f"-Dconstpack_DIR={support.TOOL.parent}")
        plain = self.result()
        self.build(f"-DPACK={mode}", "-DPACK_OPTIONS=--only=no*")
        self.assertEqual(self.result(), plain)
        self.build("-DPACK_OPTIONS=")
        self.assert_saves(plain, saving)
        self.assert_incremental(self.build)

    def test_ninja_file_by_file(self):
        self.check("Ninja", "files", SAVING)
        done = self.command("cmake", "--build", "build", "--target", "firmware_savings")
        self.assertRegex(done.stdout, r"'sine' saves(.|\n)*flash: .* saved")

    def test_ninja_at_link(self):
        self.check("Ninja", "link", WHOLE_SAVING)

    def test_makefiles_at_link(self):
        self.check("Unix Makefiles", "link", WHOLE_SAVING)

    def test_ninja_whole_program(self):
        self.check("Ninja", "whole", WHOLE_SAVING)

    def test_makefiles_file_by_file(self):
        self.check("Unix Makefiles", "files", SAVING)

    def test_makefiles_whole_program(self):
        self.check("Unix Makefiles", "whole", WHOLE_SAVING)


class WholeProgramTarget(support.Case):
    def test_every_kind_of_setting_reaches_the_rewrite_and_the_copies(self):
        self.write("CMakeLists.txt", """cmake_minimum_required(VERSION 3.20)
            project(sample C)
            find_package(constpack REQUIRED)
            add_library(settings INTERFACE)
            target_compile_definitions(settings INTERFACE FROM_LIBRARY=1)
            add_subdirectory(app)""")
        self.write("app/CMakeLists.txt", """
            add_custom_command(OUTPUT made.c COMMAND cp ${CMAKE_SOURCE_DIR}/tables.in made.c)
            add_executable(app main.c ../where.c ${CMAKE_CURRENT_BINARY_DIR}/made.c)
            constpack_target(app WHOLE_PROGRAM)
            target_link_libraries(app settings)
            target_precompile_headers(app PRIVATE <stdio.h>)
            target_compile_options(app PRIVATE $<$<COMPILE_LANGUAGE:C>:-DFROM_OPTION=20> -Os)
            set_source_files_properties(main.c PROPERTIES COMPILE_DEFINITIONS FROM_SOURCE=300)""")
        self.write("tables.in", "const int table[2048] = {[7] = FROM_LIBRARY + FROM_OPTION};\n")
        self.write("where.c", "const char *where(void) { return __FILE__; }\n")
        self.write("app/main.c", """extern const int table[2048];
            const char *where(void);
            int main(int count, char **words)
            {
                printf("%d %s", table[count + 6] + FROM_SOURCE, where());
            }""")
        self.command("cmake", "-B", "build", "-G", "Ninja",
                     f"-Dconstpack_DIR={support.TOOL.parent}")
        self.command("ninja", "-C", "build")
        self.assertEqual(self.command("build/app/app").stdout, f"321 {self.folder}/where.c")
        self.assertLess(support.sizes(self.folder / "build/app/app")[0], 4096)
