"""constpack generate: the C that it prints holds the values of its JSON, on every target."""
import json
import math
import random
import re
import struct
import unittest

import support

EXAMPLE = support.FIXTURES / "generate" / "example-a.json"
PAPER_TARGET = "--int-bytes=2", "--endian=little", "--unaligned"
STRICT = ("-std=c99", "-O2", "-Wall", "-Wextra", "-Wpedantic", "-Wcast-qual", "-Wcast-align",
          "-Wconversion", "-Werror")

# Values are printed as 64-bit patterns, since AVR's printf knows neither long long nor floats.
DRIVER = """\
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include "tables.h"

static inline void show(uint64_t bits)
{
    printf("%08lx%08lx\\n", (unsigned long)(bits >> 32), (unsigned long)(bits & 0xffffffffu));
}

static inline void show_real(double value)
{
    union { double value; uint64_t wide; uint32_t narrow; } bits;
    bits.value = value;
    show(sizeof value == 8 ? bits.wide : bits.narrow);
}

int main(void)
{
    volatile int i;
BODY
    return 0;
}
"""


def array(name, element_type, values):
    return {"name": name, "type": element_type, "values": values}


def reads(expression, values, element_type, double_bytes):
    """Yields a statement for each row, with the lines that it must print."""
    if values is None:
        yield f'puts({expression} ? "present" : "absent");', ["absent"]
    elif any(item is None or isinstance(item, list) for item in values):
        for i, item in enumerate(values):
            yield from reads(f"{expression}[{i}]", item, element_type, double_bytes)
    else:
        is_real = element_type in ("float", "double")
        call = "show_real(" if is_real else "show((uint64_t)"
        yield (f"for (i = 0; i < {len(values)}; i++) {call}{expression}[i]);",
               [f"{pattern(value, element_type, double_bytes):016x}" for value in values])


def pattern(value, element_type, double_bytes):
    if element_type not in ("float", "double"):
        return value % 2**64
    number = float(value)
    if element_type == "float":
        number, = struct.unpack("f", struct.pack("f", number))
    return int.from_bytes(struct.pack(">d" if double_bytes == 8 else ">f", number), "big")


def every_type(int_bits):
    """Arrays of each type, with its extremes, and of every rank and raggedness."""
    draw = random.Random(1)
    widths = {"char": 8, "short": 16, "int": int_bits, "long long": 64}
    ranges = {"char": (0, 127)}
    for name, bits in widths.items():
        ranges[f"signed {name}"] = ranges[f"int{bits}_t"] = -2**(bits - 1), 2**(bits - 1) - 1
        ranges[f"unsigned {name}"] = ranges[f"uint{bits}_t"] = 0, 2**bits - 1
    arrays = [array(name.replace(" ", "_") + "_rows", name,
                    [[low, high], [high, 0, draw.randint(low, high)], [1]])
              for name, (low, high) in ranges.items()]
    reals = [0.1, -0.0, 1e-30, 3, 16777217, 10**25, "inf", -math.inf, math.nan]
    cube = [[[[[draw.randrange(3) for _ in range(3)]] * 2] * 2, [[[1, 2, 3]] * 2] * 2]]
    return arrays + [array("floats", "float", reals), array("doubles", "double", [reals, reals]),
                     array("longs", "long int", [-2**31, 7]), array("rank_5", "short", cube),
                     array("holes", "unsigned", [None, [[5], None, []], [[5, 6]]])]


class Generate(support.Case):
    def generate(self, arrays, *options, **how):
        self.write("tables.json", json.dumps({"arrays": arrays}))
        return self.constpack("generate", *options, "tables.json", **how)

    def summary(self, arrays, *options):
        return json.loads(self.generate(arrays, "--format=json", *options).stdout)

    def assert_values(self, arrays, target, options, flags=STRICT):
        steps = [step for entry in arrays
                 for step in reads(entry["name"], entry["values"], entry["type"],
                                   4 if target == "avr" else 8)]
        self.write("main.c", DRIVER.replace("BODY", "\n".join(code for code, _ in steps)))
        for form in [], ["--plain"]:
            with self.subTest(target=target, options=options, form=form):
                self.generate(arrays, "-o", "tables.h", *options, *form)
                printed = support.build_and_run(["main.c"], self.folder, target, flags).output
                self.assertEqual(printed.split(), [line for _, lines in steps for line in lines])


class Values(Generate):
    def setUp(self):
        super().setUp()
        self.example = json.loads(EXAMPLE.read_text())["arrays"]

    def test_host(self):
        flags = (*STRICT, "-fsanitize=address,undefined", "-fno-sanitize-recover=all")
        self.assert_values(self.example + every_type(32), "gcc", ["--long-bytes=8"], flags)

    def test_clang_with_static_and_mutable_arrays(self):
        self.assert_values(every_type(32), "clang", ["--long-bytes=8", "--static", "--no-const"])

    def test_avr(self):
        self.assert_values(self.example + every_type(16), "avr", PAPER_TARGET)

    def test_big_endian(self):
        self.assert_values(self.example + every_type(32), "powerpc", ["--endian=big"])

    def test_processor_that_faults_on_misaligned_reads(self):
        self.assert_values(self.example + every_type(32), "cortex-m0", ["--tie=last"])

    def test_helper_names_avoid_the_users(self):
        arrays = [array("a", "uint8_t", [[[1], [2, 3]], None]), array("a_0", "uint8_t", [4]),
                  array("a_pool", "uint8_t", [5]), array("a_0_1", "uint8_t", [6])]
        self.assert_values(arrays, "gcc", [])

    def test_empty_input_is_valid_c89(self):
        hollow = [array("a", "int", []), array("b", "int", [None]), array("c", "int", None)]
        for arrays in [], hollow:
            for form in [], ["--plain"]:
                self.generate(arrays, "-o", "tables.c", *form)
                self.command("gcc", "-std=c89", "-pedantic-errors", "-fsyntax-only", "tables.c")

    def test_another_target_does_not_compile(self):
        for option, hint in (("--int-bytes=2", "assumes_int_bytes_2"),
                             ("--endian=big", "--endian=little")):
            self.generate([array("a", "int", [1])], option, "-o", "tables.c")
            self.assertIn(hint, self.command("gcc", "-fsyntax-only", "tables.c", status=1).stderr)


class Sizes(Generate):
    def test_example_a_reaches_the_optimum(self):
        arrays = json.loads(EXAMPLE.read_text())["arrays"]
        for tie in "first", "last", "random":
            self.assertEqual(self.summary(arrays, *PAPER_TARGET, f"--tie={tie}"),
                             {"input_bytes": 86, "pool_bytes": 41, "pointers": 40})

    def test_first_example(self):
        arrays = [array("iA", "int", [[-32768, -1], [0, 32767]]),
                  array("ucA", "unsigned char", [0, 255, 127, 16])]
        self.assertEqual(self.summary(arrays, *PAPER_TARGET)["pool_bytes"], 9)
        without_overlap = self.summary(arrays, *PAPER_TARGET, "--methods=subarray")
        self.assertEqual(without_overlap["pool_bytes"], 12)

    def test_null_goes_to_the_highest_dimension(self):
        arrays = [array("a", "uint8_t", [[None, None], [None, [1]]])]
        self.assertEqual(self.summary(arrays)["pointers"], 4)
        self.assertRegex(self.generate(arrays).stdout, r" a\[2\] = \{\s+NULL,\s+a_1,")

    def test_warning_only_when_pointers_cost_more(self):
        self.assertIn("warning: tables.json: the pointers cost 8 bytes",
                      self.generate([array("a", "uint8_t", [[1] * 7] * 2)]).stderr)
        self.assertEqual(self.generate([array("a", "uint8_t", [[1] * 8] * 2)]).stderr, "")

    def test_lossy_changes_only_the_named_arrays(self):
        arrays = [array("wave_a", "int16_t", [0, 16, 32]), array("wave_b", "int16_t", [0, 14]),
                  array("exact", "int16_t", [[100, 101], [100, 102]])]
        source = self.generate(arrays, "--lossy=wave_*:10", "--plain").stdout
        self.assertEqual(re.findall(r"\{([\d, ]+)\}", source),
                         ["0, 15, 32", "0, 15", "100, 101", "100, 102"])
        summary = self.summary(arrays, "--lossy=wave_*:10")
        self.assertEqual(summary["pool_bytes"], 14)
        self.assertEqual(summary["lossy"][1], {"name": "wave_b", "mean_error": 0.5, "max_error": 1})
        self.assertIn("no array is named 'wav'", self.generate(arrays, "--lossy=wav:1").stderr)

    def test_keywords_and_pool_name(self):
        arrays = [array("a", "uint8_t", [1])]
        self.assertIn("\nstatic const unsigned char c[1]",
                      self.generate(arrays, "--static", "--pool-name=c").stdout)
        self.assertNotRegex(self.generate(arrays, "--no-const").stdout, r"\b(const|static)\b")


class Input(Generate):
    def test_encodings_and_line_ends(self):
        expected = self.constpack("generate", EXAMPLE).stdout
        text = EXAMPLE.read_text().replace("{", '{"note": "\u00b5\\"1", ', 1).replace("\n", "\r\n")
        for encoding in "utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be":
            for mark in "", "\ufeff":
                saved = (mark + text).encode(encoding)
                self.assertEqual(self.constpack("generate", "-", stdin=saved).stdout, expected)

    def test_other_spellings_of_numbers(self):
        self.write("t.json", '{"arrays": [{"name": "a", "type": "float", "values": [-0]},'
                   '{"name": "b", "type": "int", "values": [-0, 2.0, 1e2, "0x10", "-3", "010"]}]}')
        source = self.constpack("generate", "--plain", "t.json").stdout
        self.assertEqual(re.findall(r"\{(.*)\}", source), ["-0.0f", "0, 2, 100, 16, -3, 10"])

    def test_bad_arrays_say_where(self):
        good = array("a", "int", [1])
        for bad, message in (
                (array("b", "uint8_t", [[1], [2, 256]]),
                 "arrays[1].values[1][1] (b): 256 is out of range for uint8_t (0 to 255)"),
                (array("b", "uint64_t", [2**64]), "out of range"),
                (array("b", "int64_t", [-2**63 - 1]), "out of range"),
                (array("b", "unsigned", [-1]), "out of range"),
                (array("b", "char", [128]), "(0 to 127)"),
                (array("b", "float", [1e39]), "out of range"),
                (array("b", "double", ["1e999"]), "out of range"),
                (array("b", "double", [True]), "true is not a number"),
                (array("b", "int", [1.5]), "values[0] (b): 1.5 is not an integer"),
                (array("b", "int", [1, None]), "values[1] (b): null is not an integer"),
                (array("b", "int", [[1], 2]), "values[1] (b): 2 should be a list"),
                (array("b", "long short", [1]), 'arrays[1].type (b): "long short" is not one of'),
                (array("a", "int", [1]), 'arrays[1].name: "a" is a duplicate of arrays[0].name'),
                (array("b; int c", "int", [1]), "is not a C identifier"),
                (array("for", "int", [1]), "is not a C identifier"),
                (array("NULL", "int", [1]), "is a name from the C library"),
                (array("pool", "int", [1]), "is also the --pool-name"),
                ({"name": "b", "type": "int"}, "arrays[1].values (b) is missing"),
                (7, "arrays[1].name is missing")):
            with self.subTest(bad=bad):
                done = self.generate([good, bad], "--pool-name=pool", "-o", "out.c", status=1)
                self.assertIn("error: tables.json: ", done.stderr)
                self.assertIn(message, done.stderr)
                self.assertFalse((self.folder / "out.c").exists())

    def test_bad_files_say_where(self):
        for contents, message in ((f'{{"arrays":\n[{2**64 - 1}, }}', "t.json:2:24: "),
                                  ("", "t.json:1:0: "),
                                  ('{"arrays": [], "arrays": []}', "duplicate"),
                                  ('{"arrays": [NaN,\n nan]}', "t.json:2:4: "),
                                  (b'{"\xb5": 1}', "save the file as UTF-8"),
                                  (b"\xff\xfe{\0}", "byte 4 is not valid UTF-16LE"),
                                  ("[]", 'a list "arrays"')):
            self.write("t.json", contents)
            self.assertIn(message, self.constpack("generate", "t.json", status=1).stderr)
        self.assertIn("cannot read none", self.constpack("generate", "none", status=1).stderr)

    def test_bad_outputs(self):
        self.assertIn("would overwrite", self.generate([], "-o", "./tables.json", status=1).stderr)
        self.assertEqual(self.read("tables.json"), '{"arrays": []}')
        self.assertIn("cannot write no/t.c", self.generate([], "-o", "no/t.c", status=1).stderr)

    def test_usage(self):
        for option, message in (("--int-bytes=3", "--int-bytes takes 2 or 4, not '3'"),
                                ("--static=1", "--static takes no value"),
                                ("--sttic", "unknown option '--sttic'"),
                                ("second.json", "takes one JSON file")):
            self.assertIn(message, self.generate([], option, status=2).stderr)
        self.assertIn("--tie takes a value", self.constpack("generate", "--tie", status=2).stderr)
        self.assertIn("Example:", self.constpack("generate", "--help").stdout)


if __name__ == "__main__":
    unittest.main()
