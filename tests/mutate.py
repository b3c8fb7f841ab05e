#!/usr/bin/env python3
"""Shows that the tests can fail: disables each escape check in turn, and expects a red test.

A check is a call that records a hazard, pins an array, or adds a constraint, cell or flow. A first
run notes which tests reach each check, and only those are then tried. Works on a copy of the tree.
Arguments name the files to change, or single checks as FILE:LINE.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from suite import END_TO_END, flatten

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ["tool/scan/*.c", "tool/scan/walk/*.c", "tool/flow/*.c"]
CHECK = re.compile(r"^ +(add_escape|add_use|add_\w*pin|add_flags|add_constraint|add_move|pin"
                   r"|lose\w*|mark(?:_\w+)?|expose(?:_\w+)?|note_write|note_held_fields"
                   r"|walk_unknown\w*|pass_to_own_version|use_as_number|copy_memory|store"
                   r"|add_reach|add_leak"
                   r"|add_graph_flow|add_number_cell|add_mirror|apply_effects|overlay)\(",
                   re.MULTILINE)
MODULES = ["test_access", "test_faults", "test_probes", "test_diffs", "test_link_inputs"]
PROCESSORS = len(os.sched_getaffinity(0))
# The arguments are still evaluated, since they may walk the tree.
NOTHING = "static inline void disabled(const void *first, ...) { (void)first; }\n"
NOTE_REACHED = """#include <stdio.h>
#include <stdlib.h>
#define REACHED(name) ({ static int is_noted; FILE *notes; \\
    if (!is_noted++ && (notes = fopen(getenv("REACHED"), "a"))) { \\
        fputs(name "\\n", notes); fclose(notes); } })
"""


@dataclass(frozen=True)
class Check:
    path: str
    line: int
    start: int
    call: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}"


def find_checks(arguments: list[str]) -> list[Check]:
    checks = []
    for pattern, _, only_line in (argument.partition(":") for argument in arguments):
        for path in sorted(ROOT.glob(pattern)):
            text = path.read_text()
            found = [Check(str(path.relative_to(ROOT)), text.count("\n", 0, call.start(1)) + 1,
                           call.start(1), call[1]) for call in CHECK.finditer(text)]
            checks += [check for check in found if only_line in ("", str(check.line))]
    return checks


def list_tests() -> list[str]:
    tests = flatten(unittest.TestLoader().discover(str(END_TO_END)))
    return [test.id() for test in tests if test.id().partition(".")[0] in MODULES]


class Tree:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns("build", "build-*", ".git"))
        self.sources = {str(path.relative_to(folder)): path.read_text()
                        for path in folder.glob("tool/**/*.c")}
        self.changed: list[str] = []
        self.run("cmake", "-B", "build", "-G", "Ninja", "-DCONSTPACK_TESTS=OFF",
                 "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_C_FLAGS=-w")

    def run(self, *command: str) -> None:
        subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def build(self, changes: dict[str, str]) -> None:
        """Builds the original with only these files changed."""
        for path, text in ({path: self.sources[path] for path in self.changed} | changes).items():
            (self.folder / path).write_text(text)
        self.changed = list(changes)
        self.run("cmake", "--build", "build", "--target", "constpack")

    def passes(self, test: str) -> bool:
        environment = {**os.environ, "CONSTPACK": str(self.folder / "build" / "constpack"),
                       "REACHED": str(self.folder / "build" / test)}
        return not subprocess.run([sys.executable, "-m", "unittest", test], env=environment,
                                  cwd=self.folder / "tests" / "e2e", capture_output=True).returncode

    def first_failure(self, tests: list[str]) -> str | None:
        pool = ThreadPoolExecutor(PROCESSORS)
        outcomes = zip(tests, pool.map(self.passes, tests))
        failure = next((test for test, has_passed in outcomes if not has_passed), None)
        pool.shutdown(cancel_futures=True)
        return failure


def find_reaching_tests(tree: Tree, checks: list[Check]) -> dict[str, list[str]]:
    changes = {check.path: tree.sources[check.path] for check in checks}
    for check in sorted(checks, key=lambda check: -check.start):
        text = changes[check.path]
        changes[check.path] = f'{text[:check.start]}REACHED("{check}"), {text[check.start:]}'
    tree.build({path: NOTE_REACHED + text for path, text in changes.items()})
    tests = list_tests()
    if failure := tree.first_failure(tests):
        sys.exit(f"{failure} fails even with every check in place")
    reaching = defaultdict(list)
    for test in tests:
        notes = tree.folder / "build" / test
        for name in set(notes.read_text().split() if notes.exists() else []):
            reaching[name].append(test)
    return reaching


def main() -> int:
    checks = find_checks(sys.argv[1:] or SOURCES)
    kills: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        tree = Tree(Path(scratch, "tree"))
        reaching = find_reaching_tests(tree, checks)
        for check in checks:
            text = tree.sources[check.path]
            tree.build({check.path: NOTHING + text[:check.start] + "disabled"
                        + text[check.start + len(check.call):]})
            # Neighbouring checks serve the same tests.
            tests = sorted(reaching[str(check)], key=lambda test: -kills[test])
            if failure := tree.first_failure(tests):
                kills[failure] += 1
            else:
                print(f"{check}: none of {len(tests)} tests needs this {check.call}", flush=True)
    print(f"{kills.total()} of {len(checks)} disabled checks turned a test red")
    return 0 if kills.total() == len(checks) else 1


if __name__ == "__main__":
    sys.exit(main())
