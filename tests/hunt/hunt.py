#!/usr/bin/env python3
"""Hunts for miscompiles: random C programs must print the same with and without constpack.

A seed decides the program, its link, the compiler, its flags and constpack's options. The run fails
on any difference, crash, rejected rewrite or invalid program, and if nothing was packed.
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
from swarm import Swarm
from trials import ROOT, TOOL, Outcome, Recipe, try_recipe, write_program

FINDINGS = {"difference": "differences in behaviour", "crash": "crashes or failed builds",
            "rejection": "rewrites rejected by verification",
            "invalid": "invalid programs (the generator's fault)",
            "warning": "programs with new warnings", "note": "programs with a note from constpack",
            "skip": "Csmith programs skipped, as the original did not finish"}
FAILURES = {"difference", "crash", "rejection", "invalid"}
CSMITH_PERIOD = 25


def recipe_of(seed: int) -> Recipe:
    return Recipe(seed, is_csmith=seed % CSMITH_PERIOD == 0)


def describe(outcome: Outcome) -> list[str]:
    return [f"seed {outcome.recipe.seed} ({' '.join(outcome.labels)}): {kind}: {text}"
            for kind, text in outcome.findings.items() if kind != "skip"]


def keep_program(outcome: Outcome, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    recipe = outcome.recipe
    write_program(recipe, Swarm(recipe.seed, recipe.omitted), folder)
    (folder / "README").write_text("\n".join([*describe(outcome), "Try it: ./run CONSTPACK", ""]))


def try_seed(arguments: argparse.Namespace, shelf: Path, seed: int) -> Outcome:
    validates = "always" if seed % arguments.validate_every == 0 else "on-failure"
    with tempfile.TemporaryDirectory(prefix="hunt-") as scratch:
        outcome = try_recipe(recipe_of(seed), Path(scratch), shelf, validates)
    if FAILURES & outcome.findings.keys():
        keep_program(outcome, arguments.keep / str(seed))
    return outcome


def summarise(outcomes: list[Outcome]) -> None:
    run = Counter(label for outcome in outcomes for label in ["all", *outcome.labels])
    packed = Counter(label for outcome in outcomes if outcome.packed
                     for label in ["all", *outcome.labels])
    print(f"{'':14}{'programs':>9}{'packed':>10}")
    for label in sorted(run, key=lambda label: (label != "all", label)):
        print(f"{label:14}{run[label]:9}{packed[label] / run[label]:10.1%}")
    print(f"\n{'':14}{'arrays':>9}")
    print(f"{'seen':14}{sum(outcome.tables for outcome in outcomes):9}")
    print(f"{'packed':14}{sum(outcome.packed for outcome in outcomes):9}")
    for method in METHODS:
        print(f"{method:14}{sum(outcome.methods[method] for outcome in outcomes):9}")
    print(f"\n{sum(outcome.is_validated for outcome in outcomes):6} programs ran under sanitizers")
    for kind, meaning in FINDINGS.items():
        print(f"{sum(kind in outcome.findings for outcome in outcomes):6} {meaning}")
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"\n{(usage.ru_utime + usage.ru_stime) / len(outcomes):.2f} processor seconds a program")


def require_tool(parser: argparse.ArgumentParser) -> None:
    if not os.access(TOOL, os.X_OK):
        parser.error(f"{TOOL} cannot be run; build it, or set CONSTPACK")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=100, metavar="N")
    parser.add_argument("--first-seed", type=int, default=1, metavar="SEED")
    parser.add_argument("--validate-every", type=int, default=20, metavar="N",
                        help="also run every Nth program under sanitizers (default 20)")
    parser.add_argument("--keep", type=Path, default=ROOT / "build" / "hunt", metavar="DIR",
                        help="where programs that fail go (default build/hunt)")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count(), metavar="N")
    arguments = parser.parse_args()
    if min(arguments.programs, arguments.jobs, arguments.validate_every) < 1:
        parser.error("--programs, --validate-every and --jobs must be at least 1")
    require_tool(parser)
    return arguments


def main() -> int:
    arguments = parse_arguments()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.programs)
    outcomes = []
    with tempfile.TemporaryDirectory() as shelf, ProcessPoolExecutor(arguments.jobs) as pool:
        for outcome in pool.map(functools.partial(try_seed, arguments, Path(shelf)), seeds):
            outcomes.append(outcome)
            for line in describe(outcome):
                print(line, flush=True)
    summarise(outcomes)
    if any(FAILURES & outcome.findings.keys() for outcome in outcomes):
        print(f"The programs that failed are in {arguments.keep}. To make one small, run "
              "tests/hunt/reduce.py SEED.")
        return 1
    if not any(outcome.packed for outcome in outcomes):
        print("Nothing was packed, so this run proves nothing.")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
