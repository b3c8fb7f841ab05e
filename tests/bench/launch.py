#!/usr/bin/env python3
"""What `constpack launch` adds to compiling each file of the corpus, for a Cortex-M4 at -Os."""
import argparse
import json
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
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
