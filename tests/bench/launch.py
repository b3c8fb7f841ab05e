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


@dataclass
class Measurement:
    name: str
    saved: int
    plain: float
    launched: float


def measure(tool: Path, source: Path, repeats: int) -> Measurement:
    """The two commands take turns, so that both meet the same load."""
    plain = [*COMPILE, source.name]
    log = source.with_suffix(".log")
    cpu_seconds([tool, "launch", f"--log={log}", *plain], source.parent)
    record = json.loads(log.read_text())
    if record["files"][0]["note"]:
        raise SystemExit(f"{source} was not analysed: {record['files'][0]['note']}")
    launched: Command = [tool, "launch", *plain]
    times = [(cpu_seconds(plain, source.parent), cpu_seconds(launched, source.parent))
             for _ in range(repeats)]
    return Measurement(f"{source.parent.name}/{source.name}",
                       record["bytes_before"] - record["bytes_after"],
                       statistics.median(pair[0] for pair in times),
                       statistics.median(pair[1] for pair in times))


def summarize(label: str, group: list[Measurement], target: float) -> bool:
    ratio = sum(file.launched for file in group) / sum(file.plain for file in group)
    worst = max(file.launched / file.plain for file in group)
    print(f"{len(group)} {label} files: together {verdict(ratio, target)}, "
          f"worst {verdict(worst, target)}")
    return worst <= target


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", type=Path, default=DEFAULT_TOOL)
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    files = []
    print(f"{'file':30} {'saved':>8} {'plain ms':>9} {'launch ms':>10} {'ratio':>6}")
    with tempfile.TemporaryDirectory() as folder:
        write_corpus(Path(folder))
        for source in sorted(Path(folder).glob("*/*.c")):
            file = measure(arguments.tool.resolve(), source, arguments.repeats)
            print(f"{file.name:30} {file.saved:8} {file.plain * 1000:9.1f} "
                  f"{file.launched * 1000:10.1f} {file.launched / file.plain:6.2f}", flush=True)
            files.append(file)
    met = [summarize("unchanged", [file for file in files if not file.saved], UNCHANGED_TARGET),
           summarize("rewritten", [file for file in files if file.saved], REWRITTEN_TARGET)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
