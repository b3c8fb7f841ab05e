"""`constpack estimate`: a bound on the saving, from a linked image alone."""
import json
import random

import linking
import support
from linking import FLAGS, SOURCES

NOISE = ", ".join(str(random.Random(i).getrandbits(8)) for i in range(1000))
# Only its type tells that each word holds two smooth series.
PACKED_FIELDS = ("const struct { unsigned low : 13, high : 19; } fields[2048] = {"
                 + ", ".join(f"{{{i * 3}, {400000 - i * 171}}}" for i in range(2048)) + "};\n")


class Estimate(linking.Case):
    def estimate(self, image):
        return json.loads(self.constpack("estimate", "--format=json", image).stdout)

    def tables(self, *words):
        self.command("gcc", *FLAGS, *SOURCES, *words, "-o", "plain")
        return {table["name"]: table for table in self.estimate("plain")["tables"]}

    def test_it_divides_the_flash_and_is_not_below_the_real_saving(self):
        self.write("noise.c", f"const unsigned char noise[] = {{{NOISE}}};\n"
                   f'const char *text(void) {{ return "{"word " * 100}"; }}\n')
        self.compile(*SOURCES, "noise.c")
        self.link(*linking.OBJECTS, "noise.o")
        plain, packed = (support.sizes(self.folder / name)[0] for name in ("plain", "packed"))
        found = self.estimate("plain")
        shares = [found[f"{share}_bytes"] for share in ("code", "string", "array", "other")]
        self.assertEqual([found["bytes"], sum(shares)], [plain, plain])
        self.assertIn(found["string_bytes"], range(501, 600))
        self.assertIn(found["array_bytes"], range(5096, 5200))
        self.assertIn(found["at_most"], range(plain - packed, 4096 + 500))
        tables = {table["name"]: table["at_most"] for table in found["tables"]}
        self.assertLess(tables["noise"], 50)
        said = self.constpack("estimate", "plain").stdout
        self.assertRegex(said, rf"at most {found['at_most']} bytes.*\n +\d+ of +4096  table\n")
        self.assertIn("This is a bound", said)
        self.assertIn("Compile with -g", said)

    def test_types_come_from_the_debugging_information(self):
        self.write("fields.c", PACKED_FIELDS)
        for flags in ["-gdwarf-4"], ["-gdwarf-5"]:
            self.assertGreater(self.tables("fields.c", *flags)["fields"]["at_most"], 8100)
        self.assertTrue(self.estimate("plain")["has_types"])

    def test_tables_in_cxx_are_named_apart(self):
        self.write("other.cpp", "extern const int zeros[500]; const int zeros[500] = {1};\n")
        self.assertTrue(self.tables("other.cpp", "-g")["zeros"]["cxx"])
        found = self.estimate("plain")
        self.assertEqual(found["cxx_bytes"], 2000)
        self.assertLess(found["at_most"], 4096 + 500)
        self.assertIn("2000 bytes of the constants lie in C++",
                      self.constpack("estimate", "plain").stdout)

    def test_a_file_that_tells_nothing_gets_a_clear_error(self):
        self.command("gcc", "-s", *SOURCES, "-o", "stripped")
        self.command("gcc", "-c", "sum.c")
        for name, cause in [("stripped", "it is stripped"), ("sum.o", "not a linked image"),
                            ("sum.c", "it is no ELF image"), ("missing", "No such file")]:
            self.assertRegex(self.constpack("estimate", name, status=1).stderr,
                             f"^constpack: error: {name}: .*{cause}.*\n$")
        self.constpack("estimate", status=2)

    def test_a_damaged_image_does_no_harm(self):
        self.command("gcc", "-g", *FLAGS, *SOURCES, "-o", "plain")
        image, dice = (self.folder / "plain").read_bytes(), random.Random(1)
        for _ in range(25):
            damaged = bytearray(image)
            for _ in range(40):
                damaged[dice.randrange(len(image) - 8000, len(image))] = dice.getrandbits(8)
            self.write("damaged", bytes(damaged))
            self.assertIn(self.constpack("estimate", "damaged", status=None).returncode, (0, 1))
