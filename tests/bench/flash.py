#!/usr/bin/env python3
"""Flash, instructions, time and memory for each corpus program on a Cortex-M4, as a whole program.

Exits with 1 if a program misses its saving or prints something else, or if reads are too dear.
"""
import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple, Sequence

from corpus import write_corpus
from timing import DEFAULT_TOOL, Command, Usage, cpu_seconds, usage

BOARDS = Path(__file__).resolve().parents[2] / "fixtures" / "boards"
COMPILER = "arm-none-eabi-gcc"
FLAGS = ["-mcpu=cortex-m4", "-mthumb", "-std=gnu11", "-Os", "-ffunction-sections",
         "-fdata-sections"]
LINK: Command = ["--specs=rdimon.specs", "-nostartfiles", BOARDS / "cortex-m.c",
                 "-T", BOARDS / "cortex-m.ld", "-Wl,--gc-sections",
                 "-Wl,--defsym=flash_size=4M,--defsym=ram_size=4M"]
QEMU = ["qemu-system-arm", "-M", "mps2-an386", "-nic", "none", "-display", "none", "-semihosting",
        "-icount", "shift=0", "-kernel"]
READER_END = re.compile(r"( packed_\w+\(int cp_index\)\n\{.*?)    return ", re.DOTALL)
MOST_INSTRUCTIONS_PER_READ = 10


class Counts(NamedTuple):
    output: list[str]
    instructions: int
    reads: int


def sources(folder: Path) -> list[str]:
    return sorted(path.name for path in folder.glob("*.c"))


def link(folder: Path, original: Path, more: Command = ()) -> Path:
    cpu_seconds([COMPILER, *FLAGS, "-iquote", original, f"-ffile-prefix-map={original}/=", *LINK,
                 *more, *sources(folder), "-lm", "-o", "image.elf"], folder)
    return folder / "image.elf"


def flash(image: Path) -> int:
    text, data = subprocess.check_output(["size", image]).splitlines()[1].split()[:2]
    return int(text) + int(data)


def saved_by_linker(program: Path, linker_folder: Path) -> int:
    merging = ["-fmerge-all-constants", "-Wl,--icf=all,--ignore-data-address-equality"]
    return (flash(link(program, program, ["-B", linker_folder]))
            - flash(link(program, program, ["-B", linker_folder, *merging])))


def count(folder: Path, original: Path) -> Counts:
    image = link(folder, original, [BOARDS / "count.c", "-Wl,--wrap=main"])
    *output, last = subprocess.check_output([*QEMU, image], stderr=subprocess.DEVNULL, text=True,
                                            timeout=600).splitlines()
    return Counts(output, *map(int, last.split()))


def count_reads(folder: Path, original: Path) -> int:
    """Spoils the sources. Reads of tables that merely moved cost nothing, and are not counted."""
    for path in folder.glob("*.c"):
        counting = READER_END.sub(r"\1    counted_reads++;\n    return ", path.read_text())
        path.write_text("extern unsigned long counted_reads;\n" + counting)
    return count(folder, original).reads


def rewrite(tool: Path, program: Path, loads: int) -> tuple[Path, Usage]:
    out = program.with_name(f"{program.name}-{loads}")
    return out, usage([tool, "rewrite", f"--cc={COMPILER}", "--whole-program",
                       f"--max-loads={loads}", "-o", out, *sources(program), "--", *FLAGS], program)


def print_row(cells: Sequence[object]) -> None:
    print(f"{cells[0]:17}" + "".join(f"{cell:>12}" for cell in cells[1:]), flush=True)


def measure(tool: Path, program: Path, linker_folder: Path) -> tuple[bool, float]:
    """Whether the program meets its expectation, and the instructions that a read adds."""
    before = flash(link(program, program))
    runs = [rewrite(tool, program, loads) for loads in range(3)]
    after = [flash(link(out, program)) for out, _ in runs]
    out, used = runs[1]
    plain, packed = count(program, program), count(out, program)
    per_read = (packed.instructions - plain.instructions) / max(count_reads(out, program), 1)
    compiling = cpu_seconds([COMPILER, *FLAGS, "-c", *sources(program)], program)
    print_row([program.name, before, *after, before - saved_by_linker(program, linker_folder),
               plain.instructions, packed.instructions, f"{per_read:.1f}", f"{used.seconds:.2f}",
               f"{used.seconds / compiling:.1f}", f"{used.peak_megabytes:.0f}"])
    due = re.match(r"// shrink (\d+)", (program / "main.c").read_text())
    saves_enough = before - after[1] >= int(due[1] if due else 0)
    return packed.output == plain.output and saves_enough, per_read


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", type=Path, default=DEFAULT_TOOL)
    tool = parser.parse_args().tool.resolve()
    print_row(["", "flash", "0 loads", "1 load", "2 loads", "lld ICF", "executed", "packed",
               "per read", "CPU s", "x compile", "peak MB"])
    with tempfile.TemporaryDirectory() as scratch:
        corpus, linker_folder = Path(scratch, "corpus"), Path(scratch, "linker")
        write_corpus(corpus)
        linker_folder.mkdir()
        (linker_folder / "ld").symlink_to(shutil.which("ld.lld-19") or "ld.lld")
        results = {program.name: measure(tool, program, linker_folder)
                   for program in sorted(corpus.iterdir())}
    average = sum(per_read for _, per_read in results.values()) / len(results)
    missed = [name for name, (is_met, _) in results.items() if not is_met]
    print(f"A read adds {average:.1f} instructions, averaged over the programs "
          f"(target: {MOST_INSTRUCTIONS_PER_READ}). Missed expectations: {missed or 'none'}")
    return int(bool(missed) or average > MOST_INSTRUCTIONS_PER_READ)


if __name__ == "__main__":
    sys.exit(main())
