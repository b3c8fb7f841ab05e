"""What `launch --at-link` keeps once for all files, where each would otherwise have a copy."""
import linking
from linking import OBJECTS

NAMES = [f"setting_{chr(97 + i % 26) * (1 + i // 26)}_of_the_device" for i in range(300)]


class Sharing(linking.Case):
    def symbols(self, prefix):
        names = [line.split()[-1] for line in self.command("nm", "packed").stdout.splitlines()]
        return [name for name in names if name.startswith(prefix)]

    def test_a_long_reader_is_compiled_once(self):
        values = ", ".join(str(i ** 3 // 500) for i in range(2048))
        self.write("table.c", f"const int table[2048] = {{{values}}};\n"
                   "int ends(int n) { return table[n] + table[n / 2] + table[n / 3]; }\n")
        self.write("sum.c", "extern const int table[2048]; int ends(int);\n"
                   "unsigned sum(const int *p, int n)\n"
                   "{ return (unsigned)(p[n] + p[n / 5] + table[n / 7] + ends(n)); }\n")
        self.write("main.c", linking.FILES["main.c"].replace("table[1024]", "table[2048]"))
        self.compile()
        self.link(*OBJECTS)
        self.assertEqual(len(self.symbols("packed_table")), 1)

    def pack_names(self, other_names):
        self.write("table.c", "struct row { const char *name; int kind, flags, spare; };\n"
                   "static const struct row rows[] = {"
                   + ", ".join(f'{{"{name}", 1, 2, 3}}' for name in NAMES) + "};\n"
                   "int find(int i) { return rows[i].name[8] + rows[i].kind; }\n")
        self.write("sum.c", "#include <stdio.h>\nvoid show(void) {"
                   + "".join(f'puts("{name}");' for name in other_names) + "}\n")
        self.write("main.c", "#include <stdio.h>\nint find(int); void show(void);\n"
                   "static volatile int which = 77;\n"
                   'int main(void) { show(); printf("%d\\n", find(which)); return 0; }\n')
        self.compile("-fno-pie", *linking.SOURCES)
        self.link("-no-pie", *OBJECTS)
        return self.read("packed").count(NAMES[77])

    def test_strings_that_other_files_have_too_are_not_copied(self):
        self.assertEqual(self.pack_names(NAMES), 1)
        self.assertEqual(self.symbols("constpack_rows_text"), [])

    def test_strings_that_few_other_files_have_become_one_block(self):
        self.assertEqual(self.pack_names(NAMES[:5]), 1)
        self.assertEqual(self.symbols("constpack_rows_text"), ["constpack_rows_text"])

    def test_written_fields_that_start_as_zeros_take_no_flash(self):
        self.write("table.c", "static struct { char kind; void *owner; long count; } rows[400] = "
                   "{{1, 0, 0}, {2, 0, 0}};\n"
                   "long use(int i) { rows[i].owner = rows[i + 1].owner; "
                   "return rows[i].count += rows[i].kind; }\n")
        self.write("main.c", "#include <stdio.h>\nlong use(int); static volatile int which = 1;\n"
                   'int main(void) { use(which); printf("%ld\\n", use(which)); return 0; }\n')
        self.compile()
        rows, = self.link_report("main.o", "table.o")["arrays"]
        self.assertLess(rows["packed_bytes"], 100)
        self.assertEqual(rows["ram_freed"], 400 * 8)
