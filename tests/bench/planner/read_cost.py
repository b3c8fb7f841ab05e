#!/usr/bin/env python3
"""Count the instructions that each method adds to a read on a Cortex-M4.

usage: read_cost.py [BUILD-FOLDER]
Exits with 1 if a table is left alone, or if the average is above the target.
"""
import json
import math
import random
import re
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path
from typing import Sequence

COMPILER = "arm-none-eabi-gcc"
FLAGS = ["-Os", "-mcpu=cortex-m4", "-mthumb"]
MOST_ON_AVERAGE = 10


def examples() -> dict[str, tuple[int, Sequence[int]]]:
    """For each form, the bits and values of a table that is made for it."""
    chance = random.Random(1)

    def noise(count: int, bits: int) -> list[int]:
        return [chance.getrandbits(bits) for _ in range(count)]

    def blocks(size: int, kinds: int, count: int, bits: int = 8) -> list[int]:
        choices = [noise(size, bits) for _ in range(kinds)]
        return [value for _ in range(count) for value in chance.choice(choices)]

    return {
        "8 bits": (32, noise(500, 8)),
        "bias and factor": (32, [0x4002000 + 12 * value for value in noise(500, 8)]),
        "1 bit": (8, noise(900, 1)),
        "4 bits": (8, noise(900, 4)),
        "3 bits": (8, noise(9000, 3)),
        "two planes": (16, noise(2000, 12)),
        "blocks of 32": (8, blocks(32, 40, 300)),
        "blocks of 24": (8, blocks(24, 5, 60)),
        "palette of 16": (32, blocks(1, 16, 500, 32)),
        "wide end": (32, noise(800, 4) + noise(100, 32)),
        "anchors": (16, [i * i // 256 + value for i, value in enumerate(noise(1024, 6))]),
        "curve": (16, [round(4095 * (i / 1023) ** 2.2) for i in range(1024)]),
        "two small tables": (32, [zlib.crc32(bytes([i])) ^ zlib.crc32(b"\0") for i in range(256)]),
        "interleaved pairs": (32, [chance.getrandbits(8 if i % 2 else 16) for i in range(600)]),
        "quarter sine": (16, [round(32767 * math.sin(i * math.pi / 512)) for i in range(1024)]),
        "line": (16, [i * 255 // 63 for i in range(64)]),
        "shift": (32, [(1 << i) - 1 for i in range(32)]),
        "trimmed end": (16, noise(100, 16) + [0] * 300),
    }


def count_instructions(source: Path) -> int:
    assembly = subprocess.check_output([COMPILER, *FLAGS, "-S", "-o", "-", str(source)], text=True)
    return len(re.findall(r"^\t[a-z]", assembly, re.MULTILINE))


def measure(tool: Path, name: str, bits: int, values: Sequence[int]) -> tuple[int, bool]:
    """Prints and returns the instructions added, and whether the table was packed."""
    numbers = ", ".join(f"{value % (1 << bits)}u" for value in values)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "table.c").write_text(
            f"#include <stdint.h>\nstatic const uint{bits}_t table[] = {{{numbers}}};\n"
            f"uint{bits}_t element(unsigned i) {{ return table[i]; }}\n")
        report = json.loads(subprocess.check_output(
            [str(tool), "rewrite", f"--cc={COMPILER}", "--format=json", "-o", "out", "table.c",
             "--", *FLAGS], cwd=folder))
        added = count_instructions(folder / "out/table.c") - count_instructions(folder / "table.c")
    array = report["arrays"][0]
    print(f"{name:<20}{array['extra_loads']:>6}{added:>14}{report['bytes_before']:>8}"
          f"{report['bytes_after']:>7}  {' '.join(array['methods']) or 'LEFT ALONE'}")
    return added, bool(array["methods"])


def main() -> int:
    tool = Path(sys.argv[1] if len(sys.argv) > 1 else "build").resolve() / "constpack"
    print(f"{'Form':<20}{'loads':>6}{'instructions':>14}{'before':>8}{'after':>7}")
    results = [measure(tool, name, *table) for name, table in examples().items()]
    average = sum(added for added, _ in results) / len(results)
    print(f"average {average:.1f}, target at most {MOST_ON_AVERAGE}")
    return 0 if average <= MOST_ON_AVERAGE and all(packed for _, packed in results) else 1


if __name__ == "__main__":
    sys.exit(main())
