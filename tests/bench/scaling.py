#!/usr/bin/env python3
"""How the time and memory of --whole-program grow from 100 files to 1,000."""
import argparse
import random
import sys
import tempfile
from pathlib import Path

from corpus import initializer
from timing import DEFAULT_TOOL, Usage, usage, verdict

FEW, MANY = 100, 1000
# In proportion, with a fifth to spare for noise.
TARGET = 1.2 * MANY / FEW


def write_program(folder: Path, files: int) -> list[str]:
    """Each file has a code page that shares blocks with the others, and reads the next file's."""
    chance = random.Random(1)
    blocks = [[chance.randrange(0x3000) for _ in range(32)] for _ in range(files)]
    for number in range(files):
        values = [value for block in chance.choices(blocks, k=8) for value in block]
        following = f"page{(number + 1) % files}"
        (folder / f"page{number}.c").write_text(
            f"#include <stdint.h>\n#include <string.h>\nextern const uint16_t {following}[256];\n"
            f"const uint16_t page{number}[256] = {initializer(values)};\n"
            f"unsigned decode{number}(uint8_t c) {{ return {following}[c]; }}\n")
    (folder / "main.c").write_text(
        "".join(f"unsigned decode{number}(unsigned char);\n" for number in range(files))
        + "int main(int count, char **words)\n{\n    unsigned sum = 0;\n"
        + "".join(f"    sum += decode{number}(*words[count - 1]);\n" for number in range(files))
        + "    return (int)sum;\n}\n")
    return sorted(path.name for path in folder.glob("*.c"))


def measure(tool: Path, files: int) -> Usage:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        used = usage([tool, "rewrite", "--cc=gcc", "--whole-program", "-o", "out",
                      *write_program(folder, files), "--", "-Os", "-fdata-sections"], folder)
        changed = sum("constpack" in path.read_text() for path in folder.glob("out/*.c"))
    print(f"{files} files, {changed} changed: {used.seconds:.1f} s of processor time, "
          f"{used.peak_megabytes:.0f} MB in the largest process", flush=True)
    if changed < files:
        raise SystemExit("too few files were changed for the figures to mean anything")
    return used


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", type=Path, default=DEFAULT_TOOL)
    tool = parser.parse_args().tool.resolve()
    few, many = measure(tool, FEW), measure(tool, MANY)
    ratios = many.seconds / few.seconds, many.peak_megabytes / few.peak_megabytes
    print(f"time: {verdict(ratios[0], TARGET)}; memory: {verdict(ratios[1], TARGET)}")
    return int(max(ratios) > TARGET)


if __name__ == "__main__":
    sys.exit(main())
