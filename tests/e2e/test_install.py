"""The .deb, unpacked and used away from the checkout."""
import samples
import support

USER_OF_THE_CORE = """#include <constpack.h>
#include <stdio.h>
#include <stdlib.h>
int main(void)
{
    CpPiece pieces[] = {{(const uint8_t *)"abcd", 4, 1, 0}, {(const uint8_t *)"cdef", 4, 1, 0}};
    CpSearch search = {.methods = CP_ALL_METHODS};
    CpPlace places[2];
    uint8_t *bytes;
    size_t size;
    if (cp_superstring(pieces, 2, &search, places, &bytes, &size) != CP_OK)
        return 1;
    printf("%.*s", (int)size, (const char *)bytes);
    free(bytes);
}
"""


class Package(support.Case):
    def test_the_deb_serves_the_program_the_cmake_package_and_the_library(self):
        build = support.TOOL.parent
        self.command("cpack", "--config", build / "CPackConfig.cmake", "-B", "package")
        [deb] = self.folder.glob("package/constpack_*.deb")
        self.assertRegex(self.command("dpkg-deb", "--field", deb, "Depends").stdout,
                         r"libclang1-\d+.*libc6")
        self.command("dpkg-deb", "--extract", deb, "root")
        page = self.command("groff", "-man", "-ww", "-Tascii", "-P-cbou",
                            "root/usr/share/man/man1/constpack.1")
        self.assertEqual((page.stderr, "constpack launch" in page.stdout), ("", True))

        is_sanitized = "CONSTPACK_SANITIZE:BOOL=ON" in (build / "CMakeCache.txt").read_text()
        self.write("tables.c", samples.PROGRAM)
        self.write("user.c", USER_OF_THE_CORE)
        self.write("CMakeLists.txt", f"""cmake_minimum_required(VERSION 3.20)
            project(sample C)
            find_package(constpack 0.1 REQUIRED)
            add_library(tables tables.c)
            constpack_target(tables)
            add_executable(user user.c)
            target_link_libraries(user constpack::core
                                  {"-fsanitize=address,undefined" * is_sanitized})""")
        self.command("cmake", "-B", "build", "-G", "Ninja", "-DCMAKE_BUILD_TYPE=MinSizeRel",
                     f"-DCMAKE_PREFIX_PATH={self.folder}/root/usr")
        self.assertIn("root/usr/bin/constpack", self.command("ninja", "-C", "build", "-v").stdout)
        self.assertEqual(self.command("build/user").stdout, "abcdef")
        self.assertLess(support.sizes(self.folder / "build/libtables.a")[0], samples.PACKED_BYTES)
