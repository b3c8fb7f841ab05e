"""The small program that the tests of `launch --at-link` build in many ways."""
import json

import samples
import support

FLAGS = ["-Os", "-ffunction-sections", "-fdata-sections"]
# The table, its reader and their caller are in three files, so only the link sees all.
FILES = {
    "table.c": samples.table().removeprefix("static "),
    "sum.c": "unsigned sum(const int *p, int n)\n"
             "{ unsigned s = 0; while (n--) s = s * 7 + (unsigned)*p++; return s; }\n",
    "main.c": "#include <stdio.h>\nextern const int table[1024];\n"
              "unsigned sum(const int *, int);\nstatic volatile int count = 1024;\n"
              'int main(void) { printf("%u\\n", sum(table, count)); return 0; }\n'}
SOURCES = ["main.c", "sum.c", "table.c"]
OBJECTS = ["main.o", "sum.o", "table.o"]
SAVING = 3500


class Case(support.Case):
    cc = "gcc"

    def setUp(self):
        super().setUp()
        for name, text in FILES.items():
            self.write(name, text)

    def launch(self, *words, options=(), cc=None, **how):
        return self.constpack("launch", "--at-link", *options, *(cc or self.cc).split(), *words,
                              **how)

    def compile(self, *words, **how):
        return self.launch(*FLAGS, "-c", *(words or SOURCES), **how)

    def link(self, *words, cc=None, saves=True, **how):
        """Links plainly and packed. Both must print the same, and the inputs must not change."""
        inputs = {name: contents for name, contents in support.snapshot(self.folder).items()
                  if name.endswith((".o", ".a"))}
        self.command(*(cc or self.cc).split(), *words, "-o", "plain")
        done = self.launch(*words, "-o", "packed", cc=cc, **how)
        self.assertEqual(self.command("./packed").stdout, self.command("./plain").stdout)
        self.assertLessEqual(inputs.items(), support.snapshot(self.folder).items())
        saved = support.sizes(self.folder / "plain")[0] - support.sizes(self.folder / "packed")[0]
        if saves:
            self.assertEqual(done.stderr, "")
            self.assertGreater(saved, SAVING)
        else:
            self.assertEqual(self.read("packed"), self.read("plain"))
        return done

    def link_report(self, *words, **how):
        self.link(*words, options=["--format=json", "--report=report.json"], **how)
        return json.loads(self.read("report.json"))
