#!/usr/bin/env python3
"""Makes the program of a seed that fails small, and keeps it failing in the same way.

First it omits scenarios, carriers and features, which leaves the program valid by construction.
Then C-Vise may work on the text, while the sanitizers guard it.
"""
import argparse
import shlex
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from hunt import FAILURES, describe, keep_program, recipe_of, require_tool
from programs import FIXTURES
from trials import ROOT, TOOL, Outcome, Recipe, try_recipe

TIMED_OUT = 124


class Reduction:
    def __init__(self, shelf: Path, recipe: Recipe, label: str | None) -> None:
        self.shelf, self.trials = shelf, 0
        self.best = self.attempt(recipe, "on-failure")
        kinds = sorted(FAILURES & self.best.findings.keys())
        if not kinds or kinds == ["invalid"]:
            sys.exit("\n".join([*describe(self.best), f"Seed {recipe.seed} shows no fault."]))
        if label and label not in self.best.differing:
            sys.exit(f"The line {label} of seed {recipe.seed} does not differ.")
        self.label = label or next(iter(self.best.differing), None)
        self.kind = "difference" if self.label else kinds[0]

    def attempt(self, recipe: Recipe, validates: str) -> Outcome:
        self.trials += 1
        with tempfile.TemporaryDirectory(prefix="reduce-") as scratch:
            return try_recipe(recipe, Path(scratch), self.shelf, validates)

    def omit(self, names: list[str]) -> bool:
        recipe = self.best.recipe
        outcome = self.attempt(replace(recipe, omitted=recipe.omitted | set(names)), "never")
        still_fails = self.kind in outcome.findings and self.label in [None, *outcome.differing]
        if still_fails:
            self.best = outcome
        return still_fails

    def omit_most(self, names: list[str]) -> None:
        """Tries all at once, and then halves."""
        used = {*self.best.swarm.parts, *features(self.best)}
        names = [name for name in names if name in used]
        if names and not self.omit(names) and len(names) > 1:
            self.omit_most(names[:len(names) // 2])
            self.omit_most(names[len(names) // 2:])

    def shrink(self) -> None:
        scenarios = [key for key in self.best.swarm.parts if key.count("/") == 1]
        self.omit_most([key for key in scenarios if key != f"/{self.label}"])
        self.omit_most(sorted(self.best.swarm.features.get("", ())))
        self.omit_most(sorted(key for key in self.best.swarm.parts if key.count("/") > 1))
        self.omit_most(features(self.best))
        self.best = self.attempt(self.best.recipe, "always")


def features(outcome: Outcome) -> list[str]:
    """Those that choose data are left out: omitting one gives another table, not a simpler one."""
    return sorted(name for name in set().union(*outcome.swarm.features.values())
                  if not name.startswith(("series:", "scalar:")))


def run_cvise(folder: Path, seconds: int, jobs: int) -> None:
    """C-Vise gives its test the files without their folders, so the test puts them back."""
    project, = (path for path in folder.resolve().iterdir() if path.is_dir())
    fixed = {"runtime.c", "startup.c", "runtime.h", "second.h"}
    files = [path for path in project.rglob("*")
             if path.suffix in (".c", ".h", ".inc") and path.name not in fixed]
    with tempfile.TemporaryDirectory(prefix="cvise-") as scratch:
        work = Path(scratch, "files")
        work.mkdir()
        copies = [f"cp {path.name} {shlex.quote(str(path.relative_to(project.parent)))}"
                  for path in files]
        (work / "test").write_text("\n".join([
            "#!/bin/sh -e", f"cp -R {shlex.quote(str(project))} .", *copies, f"cd {project.name}",
            f"tool={shlex.quote(str(TOOL))}", (FIXTURES / "still-differs").read_text()]))
        (work / "test").chmod(0o755)
        for path in files:
            shutil.copy(path, work)
        if subprocess.run(["./test"], cwd=shutil.copytree(work, work.parent / "first"),
                          capture_output=True).returncode:
            sys.exit(f"C-Vise's test does not accept the program in {folder}.")
        done = subprocess.run(["timeout", "--signal=INT", str(seconds), "cvise", "--tidy",
                               f"--n={jobs}", "./test", *(path.name for path in files)], cwd=work,
                              stdin=subprocess.DEVNULL)
        if done.returncode not in (0, TIMED_OUT):
            sys.exit(f"C-Vise exited {done.returncode}. The program in {folder} is as before.")
        for path in files:
            shutil.copy(work / path.name, path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("label", nargs="?", help="the line that is to differ (default: the first)")
    parser.add_argument("--cvise", type=int, default=0, metavar="SECONDS",
                        help="then run C-Vise on a difference for that long")
    parser.add_argument("-j", "--jobs", type=int, default=1, metavar="N", help="for C-Vise")
    parser.add_argument("-o", type=Path, metavar="DIR", help="default build/hunt/SEED-reduced")
    arguments = parser.parse_args()
    require_tool(parser)
    folder = arguments.o or ROOT / "build" / "hunt" / f"{arguments.seed}-reduced"
    if arguments.o and folder.exists():
        parser.error(f"{folder} exists already")
    if arguments.cvise < 0 or arguments.jobs < 1:
        parser.error("--cvise must be at least 0, and --jobs at least 1")
    if arguments.cvise and not shutil.which("cvise"):
        parser.error("cvise is not installed")
    with tempfile.TemporaryDirectory() as shelf:
        reduction = Reduction(Path(shelf), recipe_of(arguments.seed), arguments.label)
        reduction.shrink()
    print(*describe(reduction.best), sep="\n")
    keep_program(reduction.best, folder)
    if arguments.cvise and reduction.kind == "difference":
        run_cvise(folder, arguments.cvise, arguments.jobs)
    print(f"It needs: {' '.join(features(reduction.best)) or 'no special feature'}")
    print(f"After {reduction.trials} trials, the program is in {folder}")
    return int(reduction.kind not in reduction.best.findings)


if __name__ == "__main__":
    sys.exit(main())
