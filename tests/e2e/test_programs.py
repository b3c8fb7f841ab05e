"""The programs in fixtures/programs, each built with and without constpack.

The first line of a main.c says what is due: "// keep" only the same output and no growth,
"// shrink N" a saving of N bytes too (64 if not given), and "whole-program" only in that mode.
"""
import re
import shutil

import support

LINK_PADDING = 32
EXPECTATION = re.compile(rb"// (keep|shrink) ?(\d*)( whole-program)?:")
# Each program runs with gcc as a whole program, and in one of these ways.
WAYS = [("cortex-m4", "rewrite", "-Os"), ("clang", "launch", "-Os"), ("gcc", "diff", "-O2"),
        ("clang", "rewrite", "-O2"), ("gcc", "rewrite", "-O0"), ("gcc", "launch", "-Os")]
HOST_ONLY = {"section-walked-by-start-stop", "thread-local-host-table",
             "twin-in-separate-memory-space", "dma-source-must-stay-in-ram"}


class Programs(support.Case):
    def check(self, program, target, mode, optimization):
        kind, amount, needs_whole = EXPECTATION.match((program / "main.c").read_bytes()).groups()
        sources = sorted(path.name for path in program.glob("*.c"))
        before, after = self.compare(sources, target, [*support.FLAGS, optimization], mode)
        is_due = (kind == b"shrink" and optimization == "-Os"
                  and (mode == "whole" or not needs_whole))
        self.assertGreaterEqual(before.size - after.size,
                                int(amount or 64) if is_due else -LINK_PADDING)


def add_test(program, way):
    def test(self):
        shutil.copytree(program, self.folder, dirs_exist_ok=True)
        self.check(program, "gcc", "whole", "-Os")
        self.check(program, "gcc" if program.name in HOST_ONLY else way[0], *way[1:])
    setattr(Programs, "test_" + program.name.replace("-", "_"), test)


for number, folder in enumerate(sorted((support.FIXTURES / "programs").iterdir())):
    add_test(folder, WAYS[number % len(WAYS)])
