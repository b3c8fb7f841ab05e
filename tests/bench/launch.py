#!/usr/bin/env python3
"""What `constpack launch` adds to compiling each file of the corpus, for a Cortex-M4 at -Os."""
import argparse
import json
import os
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from corpus import write_corpus
from timing import DEFAULT_TOOL, Command, cpu_seconds, verdict

COMPILE = ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb", "-Os", "-ffunction-sections",
           "-fdata-sections", "-c"]
UNCHANGED_TARGET, REWRITTEN_TARGET = 1.05, 2.5
MIN_PAIRS = 3
INLINE_FUNCTIONS = 3000
HEADER_TARGETS = {"a small struct": 1.1, "one table": 3, "one table, with warm caches": 0.5}


@dataclass
class Measurement:
    name: str
    saved: int
    plain: float
    launched: float


def measure(tool: Path, source: Path, seconds: float) -> Measurement:
    """The two commands take turns, so that both meet the same load."""
    plain = [*COMPILE, source.name]
    log = source.with_suffix(".log")
    cpu_seconds([tool, "launch", f"--log={log}", *plain], source.parent)
    record = json.loads(log.read_text())
    if record["files"][0]["note"]:
        raise SystemExit(f"{source} was not analysed: {record['files'][0]['note']}")
    launched: Command = [tool, "launch", *plain]
    times: list[float] = []
    ratios = []
    while len(times) < MIN_PAIRS or sum(times) < seconds:
        times.append(cpu_seconds(plain, source.parent))
        ratios.append(cpu_seconds(launched, source.parent) / times[-1])
    saved, typical = record["bytes_before"] - record["bytes_after"], statistics.median(times)
    return Measurement(f"{source.parent.name}/{source.name}", saved, typical,
                       typical * statistics.median(ratios))


def write_header_files(folder: Path) -> None:
    (folder / "sdk.h").write_text("#include <stdint.h>\n" + "".join(f"""
        typedef struct {{ volatile uint32_t control, status; }} unit{i}_t;
        #define UNIT{i}_MASK (1u << {i % 31})
        static inline uint32_t unit{i}_update(unit{i}_t *unit, uint32_t value)
        {{
            unit->control = (unit->control & ~UNIT{i}_MASK) | (value << {i % 7});
            return unit->status;
        }}""" for i in range(INLINE_FUNCTIONS)))
    values = ", ".join(str(i * i % 97) for i in range(512))
    for name, data, read in [("struct", "struct { int a[12]; } data = {{1, 2, 3}}", "data.a[i]"),
                             ("table", f"int data[] = {{{values}}}", "data[i]")]:
        (folder / f"{name}.c").write_text(
            f'#include "sdk.h"\nstatic const {data};\n'
            f"uint32_t use(unit7_t *unit, int i) {{ return unit7_update(unit, {read}); }}\n")


def measure_headers(tool: Path, folder: Path) -> list[bool]:
    """Files that are nearly all header, as with a vendor's kit."""
    write_header_files(folder)
    caches = ["env", f"CCACHE_DIR={folder}/ccache", f"CONSTPACK_CACHE={folder}/cache",
              "CONSTPACK_CACHE_MB=64"]
    met = []
    for (label, target), source in zip(HEADER_TARGETS.items(), ["struct.c", "table.c", "table.c"]):
        plain = [*COMPILE, source]
        launched: Command = ([*caches, tool, "launch", "ccache", *plain] if "caches" in label
                             else [tool, "launch", *plain])
        cpu_seconds(launched, folder)
        ratio = statistics.median(cpu_seconds(launched, folder) / cpu_seconds(plain, folder)
                                  for _ in range(5 * MIN_PAIRS))
        print(f"{INLINE_FUNCTIONS} inline functions and {label}: {verdict(ratio, target)}")
        met.append(ratio <= target)
    return met


def summarize(label: str, group: list[Measurement], target: float) -> bool:
    ratio = sum(file.launched for file in group) / sum(file.plain for file in group)
    worst = max(file.launched / file.plain for file in group)
    print(f"{len(group)} {label} files: together {verdict(ratio, target)}, "
          f"worst {verdict(worst, target)}")
    return worst <= target


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", type=Path, default=DEFAULT_TOOL)
    parser.add_argument("--seconds", type=float, default=0.6, help="of plain compiles per file")
    arguments = parser.parse_args()
    os.environ["CONSTPACK_CACHE_MB"] = "0"
    with tempfile.TemporaryDirectory() as folder:
        headers_met = measure_headers(arguments.tool.resolve(), Path(folder))
    files = []
    print(f"{'file':30} {'saved':>8} {'plain ms':>9} {'launch ms':>10} {'ratio':>6}")
    with tempfile.TemporaryDirectory() as folder:
        write_corpus(Path(folder))
        for source in sorted(Path(folder).glob("*/*.c")):
            file = measure(arguments.tool.resolve(), source, arguments.seconds)
            print(f"{file.name:30} {file.saved:8} {file.plain * 1000:9.1f} "
                  f"{file.launched * 1000:10.1f} {file.launched / file.plain:6.2f}", flush=True)
            files.append(file)
    met = [summarize("unchanged", [file for file in files if not file.saved], UNCHANGED_TARGET),
           summarize("rewritten", [file for file in files if file.saved], REWRITTEN_TARGET)]
    return 0 if all(met + headers_met) else 1


if __name__ == "__main__":
    sys.exit(main())
