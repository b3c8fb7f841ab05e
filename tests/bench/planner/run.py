#!/usr/bin/env python3
"""Measure the planner alone: sizes against packTab's, sizes of typical tables, and speed.

usage: run.py [BUILD-FOLDER]
Exits with 1 if a target is missed.
"""
import json
import math
import random
import re
import resource
import subprocess
import sys
import tempfile
import zlib
from array import array
from pathlib import Path
from typing import Any, NamedTuple, Sequence

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
import corpus  # noqa: E402

# Data plus index bytes from HarfBuzz's packTab, with one and with two extra loads.
PACKTAB = {"category": (14304, 8102), "upper_offset": (8886, 3088), "yy_nxt": (30112, 21296)}
MOST_OF_PACKTAB_SUM = 0.9
MOST_OF_COMPILE_TIME = 1.0
MOST_FOR_TEN_TIMES_THE_TABLES = 15.0


class Table(NamedTuple):
    values: Sequence[int]
    bits: int
    row_length: int = 0


def plan(tables: Sequence[Table], loads: int) -> Any:
    driver = Path(sys.argv[1] if len(sys.argv) > 1 else "build") / "tests/bench/planner/plan_tables"
    with tempfile.NamedTemporaryFile() as file:
        for values, bits, row_length in tables:
            array("Q", [len(values), row_length, bits]).tofile(file)
            array("Q", (value % (1 << bits) for value in values)).tofile(file)
        file.flush()
        return json.loads(subprocess.check_output([str(driver), str(loads), file.name]))


def arrays_in(source: str, name: str) -> list[int]:
    """The numbers in the initializer of an array."""
    match = re.search(name + r"\[[^=;]*=([^;]*);", source)
    assert match
    return [int(number) for number in re.findall(r"-?\d+", match[1])]


def verdict(is_met: bool) -> str:
    return "" if is_met else "  MISSED"


def compare_with_packtab(tables: dict[str, Table]) -> bool:
    print(f"{'Data and index':<16}{'loads':>6}{'packTab':>9}{'constpack':>11}")
    all_met = True
    for loads in 1, 2:
        rows = [(name, sizes[loads - 1], plan([tables[name]], loads)["data"], 1.0)
                for name, sizes in PACKTAB.items()]
        rows.append(("sum", sum(row[1] for row in rows), sum(row[2] for row in rows),
                     MOST_OF_PACKTAB_SUM))
        for name, theirs, ours, share in rows:
            is_met = ours < theirs * share
            all_met &= is_met
            print(f"{name:<16}{loads:>6}{theirs:>9}{ours:>11}{ours / theirs:>6.0%}"
                  + verdict(is_met))
    return all_met


def typical_tables() -> dict[str, list[Table]]:
    pages = [corpus.code_page(name) for name in
             ("cp437", "cp850", "cp852", "cp1250", "cp1252", "iso8859_2", "iso8859_15")]
    scanner = corpus.scanner([])
    return {
        "CRC-32": [Table([zlib.crc32(bytes([i])) ^ zlib.crc32(b"\0") for i in range(256)], 32)],
        "sine": [Table([round(32767 * math.sin(i * math.pi / 512)) for i in range(1024)], 16)],
        "gamma": [Table([round(4095 * (i / 1023) ** 2.2) for i in range(1024)], 16)],
        "16x32 font": [Table([row for glyph in corpus.glyphs("Uni2-Terminus32x16")
                              for row in glyph], 16, 32)],
        "7 code pages": [Table(arrays_in(page, name), bits) for page in pages
                         for name, bits in (("to_unicode", 16), ("to_lower", 8))],
        "compact scanner": [Table(arrays_in(scanner, f"yy_{name}"), 16)
                            for name in ("accept", "base", "def", "nxt", "chk")],
    }


def show_typical_tables() -> None:
    print(f"\n{'Data + code':<16}{'plain':>7}" + "".join(f"{f'{n} loads':>14}" for n in range(3)))
    for name, tables in typical_tables().items():
        plans = [plan(tables, loads) for loads in range(3)]
        print(f"{name:<16}{sum(len(t.values) * t.bits // 8 for t in tables):>7}"
              + "".join(f"{result['data']:>8} +{result['code']:>4}" for result in plans)
              + f"  {plans[1]['methods']}")


def compile_seconds(table: Table) -> float:
    source = (f"#include <stdint.h>\nconst uint{table.bits}_t table[] = "
              f"{corpus.initializer(table.values, 32)};\n")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["gcc", "-Os", "-w", "-c", "-x", "c", "-", "-o", f"{folder}/table.o"],
                       input=source, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def large_tables(known: dict[str, Table]) -> dict[str, Table]:
    chance = random.Random(1)
    glyphs = corpus.glyphs("Uni2-Terminus32x16")
    halves = [glyph[start:start + 16] for glyph in glyphs for start in (0, 16)]
    return {
        "category": known["category"],
        "upper_offset": known["upper_offset"],
        "1 MB of noise": Table(chance.randbytes(1 << 20), 8),
        "1 MB of glyphs": Table([row for _ in range(1 << 15) for row in chance.choice(halves)],
                                16, 32),
        "1 MB, sparse": Table([chance.getrandbits(32) * (chance.random() < 0.05)
                               for _ in range(1 << 18)], 32),
        "1 MB of a curve": Table([round(1e9 * math.atan(i / (1 << 18))) for i in range(1 << 18)],
                                 32),
    }


def compare_with_compiler(tables: dict[str, Table]) -> bool:
    print(f"\n{'CPU seconds':<16}{'gcc':>7}{'planner':>9}")
    all_met = True
    for name, table in tables.items():
        theirs, ours = compile_seconds(table), plan([table], 1)["seconds"]
        is_met = ours <= theirs * MOST_OF_COMPILE_TIME
        all_met &= is_met
        print(f"{name:<16}{theirs:>7.3f}{ours:>9.3f}{ours / theirs:>6.2f}{verdict(is_met)}")
    return all_met


def check_growth() -> bool:
    """Variants of a code page, each with a few entries changed, all in one group."""
    chance = random.Random(1)
    page = arrays_in(corpus.code_page("cp437"), "to_unicode")
    tables = [Table([chance.getrandbits(14) if chance.random() < 0.05 else value
                     for value in page], 16) for _ in range(3000)]
    few, many = plan(tables[:300], 1)["seconds"], plan(tables, 1)["seconds"]
    is_met = bool(many <= few * MOST_FOR_TEN_TIMES_THE_TABLES)
    print(f"\n300 tables {few:.3f} s, 3000 tables {many:.3f} s: {many / few:.1f} times"
          + verdict(is_met))
    return is_met


def main() -> int:
    categories, upper = corpus.unicode_properties()
    known = {"category": Table(categories, 8), "upper_offset": Table(upper, 32),
             "yy_nxt": Table(arrays_in(corpus.scanner(["-Cf", "-8"]), "yy_nxt"), 16, 256)}
    is_small = compare_with_packtab(known)
    show_typical_tables()
    is_quick = compare_with_compiler(large_tables(known))
    return 0 if check_growth() and is_small and is_quick else 1


if __name__ == "__main__":
    sys.exit(main())
