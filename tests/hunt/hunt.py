#!/usr/bin/env python3
"""Hunts for miscompiles: random C programs must print the same with and without constpack.

A seed decides the program, the compiler, its flags and constpack's options. The run fails on any
difference, crash, rejected rewrite or invalid program, and if nothing was rewritten.
"""
import argparse
import functools
import os
import resource
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from setups import METHODS
from trials import ROOT, Outcome, try_seed

FINDINGS = {"difference": "differences in behaviour", "crash": "crashes",
            "rejection": "rewrites rejected by verification",
            "invalid": "invalid programs (the generator's fault)",
            "warning": "programs with new warnings", "note": "programs with a file passed through",
            "skip": "Csmith programs skipped, as the original did not finish"}
FAILURES = {"difference", "crash", "rejection", "invalid"}


def try_and_keep(csmith_share: float, keep: Path, seed: int) -> Outcome:
    with tempfile.TemporaryDirectory(prefix="hunt-") as scratch:
        outcome = try_seed(seed, csmith_share, Path(scratch))
        if outcome.findings.keys() - {"skip"}:
            shutil.copytree(scratch, keep / str(seed), dirs_exist_ok=True)
            again = (f"python3 tests/hunt/hunt.py --programs 1 --first-seed {seed} "
                     f"--csmith-share {csmith_share}")
            (keep / str(seed) / "README").write_text("\n".join([*describe(outcome), again, ""]))
    return outcome


def describe(outcome: Outcome) -> list[str]:
    return [f"seed {outcome.seed} ({' '.join(outcome.labels)}): {kind}: {text}"
            for kind, text in outcome.findings.items() if kind != "skip"]


def summarise(outcomes: list[Outcome]) -> None:
    run = Counter(label for outcome in outcomes for label in ["all", *outcome.labels])
    rewritten = Counter(label for outcome in outcomes if outcome.is_rewritten
                        for label in ["all", *outcome.labels])
    print(f"{'':12}{'programs':>9}{'rewritten':>10}")
    for label in sorted(run, key=lambda label: (label != "all", label)):
        print(f"{label:12}{run[label]:9}{rewritten[label] / run[label]:10.1%}")
    print(f"\n{'':12}{'arrays':>9}")
    for method in METHODS:
        print(f"{method:12}{sum(outcome.methods[method] for outcome in outcomes):9}")
    print()
    for kind, meaning in FINDINGS.items():
        print(f"{sum(kind in outcome.findings for outcome in outcomes):6} {meaning}")
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"\n{(usage.ru_utime + usage.ru_stime) / len(outcomes):.2f} processor seconds a program")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=100, metavar="N")
    parser.add_argument("--first-seed", type=int, default=1, metavar="SEED")
    parser.add_argument("--csmith-share", type=float, default=0.05, metavar="SHARE",
                        help="of the programs that come from Csmith (default 0.05)")
    parser.add_argument("--keep", type=Path, default=ROOT / "build" / "hunt", metavar="DIR",
                        help="where programs with findings go (default build/hunt)")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count(), metavar="N")
    arguments = parser.parse_args()
    if arguments.programs < 1 or arguments.jobs < 1:
        parser.error("--programs and --jobs must be at least 1")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.programs)
    outcomes = []
    with ProcessPoolExecutor(arguments.jobs) as pool:
        job = functools.partial(try_and_keep, arguments.csmith_share, arguments.keep)
        for outcome in pool.map(job, seeds):
            outcomes.append(outcome)
            for line in describe(outcome):
                print(line, flush=True)
    summarise(outcomes)
    if any(map(describe, outcomes)):
        print(f"The programs with findings are in {arguments.keep}")
    if not any(outcome.is_rewritten for outcome in outcomes):
        print("Nothing was rewritten, so this run proves nothing.")
        return 1
    return int(any(FAILURES & outcome.findings.keys() for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
