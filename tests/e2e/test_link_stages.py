"""Links in several stages: partial links, and passes that build in earlier addresses."""
import random

import linking
import support
from linking import FLAGS, OBJECTS

NOISE = ", ".join(str(random.Random(i).getrandbits(32)) for i in range(64))
PASS_MAIN = """#include <stdio.h>
extern const int table[1024];
extern const unsigned places[64];
unsigned sum(const int *, int);
static volatile int count = 1024;
int last(void);
int main(void)
{
    printf("%u %d\\n", sum(table, count), places[count % 7 + 40] == (unsigned long)last);
}
"""


class PartialLinks(linking.Case):
    def test_the_last_link_packs_what_a_partial_link_joined(self):
        self.compile()
        self.launch("-r", "sum.o", "table.o", "-o", "joined.o")
        self.command("ld", "-r", "sum.o", "table.o", "-o", "by-ld.o")
        self.link("main.o", "joined.o", "-Wl,--gc-sections")
        self.command("ar", "rc", "joined.a", "by-ld.o")
        self.link("main.o", "joined.a")
        self.command("ld", "-r", "main.o", "by-ld.o", "-o", "all.o")
        self.link("all.o")

    def test_a_partial_link_may_have_one_input_or_joined_ones(self):
        self.compile()
        self.launch("-r", "table.o", "-o", "alone.o")
        self.launch("-r", "sum.o", "alone.o", "-o", "joined.o")
        self.link("main.o", "sum.o", "alone.o")
        self.link("main.o", "joined.o")

    def test_parts_for_avr_count_unless_their_sections_get_other_names(self):
        self.cc = "avr-gcc -mmcu=atmega328p"
        self.write("get.c", "static inline int idle(void) { static int n; return n++; }\n"
                   "int get(int i) { static const long t[256] = {1, 2, 3}; return t[i]; }\n")
        self.write("main.c", "int get(int);\nvolatile int v;\nint main(void) { v = get(v); }\n")
        for flag, why in ("-fdata-sections", "^$"), ("-fno-data-sections", r"\.rodata has another"):
            self.compile("main.c", "get.c", flag)
            self.command(*self.cc.split(), "-nostdlib", "-r", "main.o", "get.o", "-o", "joined.o")
            self.assertRegex(self.launch("joined.o", "-o", "image").stderr, why)
            self.assertEqual(sum(support.sizes(self.folder / "image")[:2]) < 1024, why == "^$")

    def test_the_links_own_linker_may_have_joined_them(self):
        self.compile()
        self.command("ld.gold", "-r", "sum.o", "table.o", "-o", "joined.o")
        self.link("main.o", "joined.o", "-fuse-ld=gold")

    def test_parts_that_do_not_give_the_object_are_outside_code(self):
        self.compile()
        self.write("peek.c", "extern const int table[];\nint peek(void) { return table[5]; }\n")
        self.command("gcc", *FLAGS, "-c", "peek.c")
        for words in ["peek.o"], ["--defsym=alias=table"]:
            self.command("ld", "-r", "sum.o", "table.o", *words, "-o", "joined.o")
            self.assertIn("those with a snapshot do not give it again",
                          self.link("main.o", "joined.o", saves=False).stderr)

    def test_a_partial_link_that_cannot_be_split_is_packed_on_its_own(self):
        self.write("own.c", linking.samples.lookup("own"))
        self.compile("own.c")
        self.command("gcc", *FLAGS, "-c", "sum.c")
        self.launch("-r", "own.o", "sum.o", "-o", "joined.o")
        self.assertLess(support.sizes(self.folder / "joined.o")[0], 2048)

    def test_so_is_one_that_takes_a_joined_object_that_cannot_be_split(self):
        self.write("own.c", linking.samples.lookup("own"))
        self.compile("own.c", "main.c", "sum.c")
        self.command("ld", "-r", "main.o", "sum.o", "--defsym=alias=sum", "-o", "inner.o")
        self.launch("-r", "own.o", "inner.o", "-o", "joined.o")
        self.assertLess(support.sizes(self.folder / "joined.o")[0], 2048)


class Passes(linking.Case):
    """The second pass has a table with the address that `last` had in the first."""
    cc = "gcc -no-pie -fno-pie"

    def setUp(self):
        super().setUp()
        self.cache = {"CONSTPACK_CACHE": self.folder / "cache", "CONSTPACK_CACHE_MB": 8}
        self.write("main.c", PASS_MAIN)
        self.write("last.c", "int last(void) { return 1; }\n")
        self.compile(*linking.SOURCES, "last.c")

    def link_pass(self, name, places, **how):
        self.write(f"{name}.c", f"const unsigned places[64] = {{{places}}};\n")
        self.compile(f"{name}.c")
        return self.launch(*OBJECTS, "last.o", f"{name}.o", "-o", name, env=self.cache, **how)

    def address_of_last(self):
        symbols = self.command("nm", "first").stdout.splitlines()
        return next(int(line.split()[0], 16) for line in symbols if line.endswith(" last"))

    def link_second_pass(self, filler, **how):
        return self.link_pass("second", f"{filler}[42] = {self.address_of_last()}", **how)

    def test_numbers_that_equal_an_address_by_chance_fail_no_link(self):
        self.link_pass("first", "[3] = 1, [50] = 7")
        last = self.address_of_last()
        scale = ", ".join(str(last - 2 * i) for i in range(32))
        self.assertEqual(self.link_pass("variant", f"{NOISE}, [0] = {scale}").stderr, "")
        self.write("code.s", f'.text\n.long {last}\n.section .note.GNU-stack, ""\n')
        self.write("noise.c", f"const unsigned places[64] = {{{NOISE}}};\n")
        said = self.launch(*OBJECTS, "last.o", "noise.c", "code.s", "-o", "variant", env=self.cache)
        self.assertIn("a number that equals the address that last has in first", said.stderr)
        self.assertNotIn(" table\n", self.command("nm", "variant").stdout)

    def test_a_symbol_is_held_to_an_address_that_the_first_pass_left_alone(self):
        self.link_pass("first", NOISE, options=["--exclude=table"])
        last = self.address_of_last()
        self.launch(*OBJECTS, "last.o", "first.o", f"-Wl,--defsym=place={last}", "-o", "second",
                    env=self.cache)
        self.assertIn(f"{last:x} T last", self.command("nm", "second").stdout)

    def test_a_pass_is_checked_even_if_packing_it_dies(self):
        self.link_pass("first", NOISE)
        self.write("second.c", f"const unsigned places[64] = {{[42] = {self.address_of_last()}}};")
        self.compile("second.c")
        self.write("cc", '#!/bin/sh\ncase $PWD in */root/*) kill -9 $PPID; exit 1;; esac\n'
                   'exec gcc "$@"\n', executable=True)
        done = self.launch(*OBJECTS, "last.o", "second.o", "-o", "second", cc="./cc -no-pie",
                           options=["--cc=gcc"], env=self.cache, status=1)
        self.assertIn("it holds the address that last has in first", done.stderr)

    def test_other_links_may_come_between_the_passes(self):
        self.link_pass("first", "[3] = 1, [50] = 7")
        self.write("other.s", ".globl _start\n_start: .long 0\n")
        self.command("as", "other.s", "-o", "other.o")
        for i in range(9):
            self.launch("other.o", "-o", f"other{i}", cc="ld", env=self.cache)
        self.link_second_pass(NOISE + ", ", status=1)

    def test_a_table_of_addresses_is_left_alone_if_packing_would_move_them(self):
        self.link_pass("first", NOISE)
        self.link_second_pass("")
        self.assertRegex(self.command("./second").stdout, " 1\n")
        self.assertNotIn(" table\n", self.command("nm", "second").stdout)

    def test_a_pass_whose_addresses_cannot_be_kept_fails(self):
        self.link_pass("first", "[3] = 1, [50] = 7")
        said = self.link_second_pass(NOISE + ", ", status=1).stderr
        self.assertIn("it holds the address that last has in first, which would change", said)
        self.assertFalse((self.folder / "second").exists())
        self.link_pass("first", "[3] = 1, [50] = 7", options=["--exclude=places"])
        self.link_second_pass(NOISE + ", ", options=["--exclude=places"])
        self.assertRegex(self.command("./second").stdout, " 1\n")
