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

    def test_ninja_whole_program(self):
        self.check("Ninja", "whole", WHOLE_SAVING)

    def test_makefiles_file_by_file(self):
        self.check("Unix Makefiles", "files", SAVING)

    def test_makefiles_whole_program(self):
        self.check("Unix Makefiles", "whole", WHOLE_SAVING)
