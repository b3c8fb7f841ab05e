"""--private-struct: how a report leads to it, and where it does not count."""
import json

import linking
import samples

# The font's address becomes a number, and its callback gives out pointers into the table.
FONT = """
struct font { const int *(*find)(const struct font *, int); const void *detail; };
typedef struct { const int *values; } detail_t;
"""
FILES = {
    "table.c": FONT + samples.table() + """
        static const int *find(const struct font *font, int i)
        { return &((const detail_t *)font->detail)->values[i]; }
        static const detail_t detail = {table};
        const struct font font = {find, &detail};""",
    "sum.c": FONT + """unsigned sum(unsigned long number, int n)
        { const struct font *font = (const struct font *)number; unsigned s = 0;
          while (n--) s = s * 7 + (unsigned)*font->find(font, n);
          return s; }""",
    "main.c": "#include <stdio.h>\n" + FONT + """extern const struct font font;
        unsigned sum(unsigned long, int); static volatile int count = 1024;
        int main(void) { printf("%u\\n", sum((unsigned long)&font, count)); return 0; }"""}
WORDS = [*linking.OBJECTS, "-Wl,--gc-sections"]
BOTH = ["--private-struct=font", "--private-struct=detail_t"]


class PrivateStructs(linking.Case):
    def setUp(self):
        super().setUp()
        for name, text in FILES.items():
            self.write(name, text)
        self.compile()

    def test_the_report_names_the_structs_that_would_free_the_table(self):
        self.link(*WORDS, options=["--log=log", "--report=report"], saves=False)
        self.assertIn("'table' is reached through the exposed structs 'detail_t', 'font'",
                      (self.folder / "report").read_text())
        total = json.loads(self.constpack("total", "--format=json", "log").stdout)
        self.assertEqual(total["arrays"][0]["exposed_structs"], ["detail_t", "font"])

    def test_it_frees_what_hangs_off_the_struct_that_is_named(self):
        self.link(*WORDS, options=["--private-struct=detail_t"], saves=False)
        self.link(*WORDS, options=["--private-struct=font"])
        self.link(*WORDS, options=BOTH)

    def test_it_does_not_count_beside_an_object_that_could_not_be_analysed(self):
        self.command("objcopy", "--rename-section", ".text.sum=.text.changed", "sum.o")
        self.link(*WORDS, options=BOTH, saves=False)

    def test_it_does_not_count_beside_a_file_that_could_not_be_analysed(self):
        self.write("sum.c", FILES["sum.c"] + "\nint unused<:1:>;\n")
        self.compile()
        self.link(*WORDS, options=BOTH, saves=False)

    def test_it_needs_the_whole_program(self):
        for command in ["check", "--whole-program", "table.c"], ["launch", "gcc", "-c", "table.c"]:
            said = self.constpack(command[0], *BOTH, *command[1:], status=2).stderr
            self.assertIn("--private-struct needs --at-link or --no-outside-calls", said)

    def test_it_takes_a_bare_name(self):
        said = self.launch("-c", "table.c", options=["--private-struct=struct font"], status=2)
        self.assertIn("not 'struct font'", said.stderr)
