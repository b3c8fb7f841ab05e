#!/usr/bin/env python3
"""What `launch --at-link` adds to a build of 100 files, and how that grows up to 1,000."""
import argparse
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from corpus import initializer
from timing import DEFAULT_TOOL, Usage, usage, verdict

FEW, MANY = 100, 1000
CLEAN_TARGET, REBUILD_TARGET = 1.6, 0.05
SCALING_TARGET = 1.2 * MANY / FEW  # in proportion, with a fifth to spare for noise
FILES_PER_TABLE, FUNCTIONS = 5, 12
CC = "arm-none-eabi-gcc"
MAKEFILE = """FLAGS = -mcpu=cortex-m4 -mthumb -Os -g -ffunction-sections -fdata-sections
image: $(patsubst %.c,%.o,$(wildcard *.c))
\t$(CC) $(FLAGS) --specs=nosys.specs -Wl,--gc-sections $^ -o $@
%.o: %.c
\t$(CC) $(FLAGS) -c $< -o $@
"""
HEADER = """#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct curve { unsigned count; const uint16_t *points; };
struct device { struct device *next; const struct curve *curve; uint8_t fifo[32]; unsigned level; };
unsigned sample(const struct curve *curve, unsigned at);
"""
FUNCTION = """unsigned step{file}_{number}(struct device *device, const uint8_t *in, unsigned size)
{{
    unsigned sum = {number};
    for (unsigned i = 0; i < size && device; i++) {{
        switch (in[i] & 3) {{
        case 0: device->fifo[device->level++ % 32] = in[i]; break;
        case 1: sum += device->level * {factor} + (in[i] >> 2); break;
        case 2: device = device->next; break;
        default: memmove(device->fifo, device->fifo + 1, 31); sum ^= sum >> {number};
        }}
    }}
    return {rest};
}}
"""


class Build(NamedTuple):
    clean: Usage
    rebuild_seconds: float
    flash: int


def module(number: int, chance: random.Random) -> str:
    """A dozen functions that call one another. Every fifth file also has a table."""
    text, last = '#include "common.h"\n', "sum"
    if number % FILES_PER_TABLE == 0:
        blocks = [[chance.randrange(0x3000) for _ in range(16)] for _ in range(6)]
        points = [point for block in chance.choices(blocks, k=32) for point in block]
        text += f"static const uint16_t points[512] = {initializer(points)};\n"
        last = "points[sum % 512]"
    for step in range(FUNCTIONS):
        rest = f"sum + step{number}_{step - 1}(device, in, size / 2)" if step else last
        text += FUNCTION.format(file=number, number=step, factor=chance.randrange(99), rest=rest)
    return text


def write_program(folder: Path, files: int) -> None:
    chance = random.Random(1)
    (folder / "Makefile").write_text(MAKEFILE)
    (folder / "common.h").write_text(HEADER)
    for number in range(files):
        (folder / f"module{number}.c").write_text(module(number, chance))
    names = [f"step{number}_{FUNCTIONS - 1}" for number in range(files)]
    (folder / "main.c").write_text(
        '#include "common.h"\nstatic struct device device;\n'
        + "".join(f"unsigned {name}(struct device *, const uint8_t *, unsigned);\n"
                  for name in names)
        + "int main(int count, char **words)\n{\n    unsigned sum = 0;\n"
        + "".join(f"    sum += {name}(&device, (uint8_t *)*words, count);\n" for name in names)
        + "    return (int)sum;\n}\n")


def build(files: int, cc: str) -> Build:
    """With an empty cache; then again after an edit to a file that reads no table."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        os.environ["CONSTPACK_CACHE"] = str(folder / "cache")
        write_program(folder, files)
        make = ["make", f"-j{len(os.sched_getaffinity(0))}", f"CC={cc}"]
        clean = usage(make, folder)
        edited = folder / "module1.c"
        edited.write_text(edited.read_text().replace("sum = 3;", "sum = 33;"))
        rebuild = usage(make, folder)
        sizes = subprocess.run(["size", folder / "image"], check=True, capture_output=True).stdout
        return Build(clean, rebuild.seconds, sum(map(int, sizes.splitlines()[1].split()[:2])))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", type=Path, default=DEFAULT_TOOL)
    parser.add_argument("--few-only", action="store_true", help=f"leave out the {MANY} files")
    arguments = parser.parse_args()
    launcher = f"{arguments.tool.resolve()} launch --at-link {CC}"
    plain, packed = build(FEW, CC), build(FEW, launcher)
    if plain.flash - packed.flash < 500 * FEW // FILES_PER_TABLE:
        raise SystemExit("too little was saved for the figures to mean anything")
    clean = packed.clean.seconds / plain.clean.seconds
    rebuild = (packed.rebuild_seconds - plain.rebuild_seconds) / plain.clean.seconds
    print(f"clean build: {plain.clean.seconds:.1f} s -> {packed.clean.seconds:.1f} s, "
          f"{verdict(clean, CLEAN_TARGET)}")
    print(f"added to a rebuild, over a plain clean build: {verdict(rebuild, REBUILD_TARGET)}")
    growth = [0.0]
    if not arguments.few_only:
        many = build(MANY, launcher)
        growth = [many.clean.seconds / packed.clean.seconds,
                  many.clean.peak_megabytes / packed.clean.peak_megabytes,
                  many.rebuild_seconds / packed.rebuild_seconds]
        for what, ratio in zip(["time", "memory", "rebuild"], growth):
            print(f"{what}, {MANY} files over {FEW}: {verdict(ratio, SCALING_TARGET)}")
    return int(clean > CLEAN_TARGET or rebuild > REBUILD_TARGET or max(growth) > SCALING_TARGET)


if __name__ == "__main__":
    sys.exit(main())
