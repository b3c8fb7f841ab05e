#!/usr/bin/env python3
"""Shows that the tests can fail: disables each escape check in turn, and expects a red test.

A check is a call that records a hazard, pins an array, exposes a node or links two layouts. Works
on a copy of the tree, and takes an hour or more. Arguments name the files to change, or single
checks as FILE:LINE.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ["tool/scan/*.c", "tool/scan/walk/*.c", "tool/flow/*.c"]
CHECK = re.compile(r"^ +(add_escape|add_access|add_use|add_exposure|add_flags|add_mark|pin|lose\w*"
                   r"|mark(?:_if_\w+)?|expose(?:_\w+)?|distrust_function|note_write"
                   r"|walk_unknown\w*|pass_to_own_version|add_dereference|note_dereference"
                   r"|overlay(?:_with_bytes)?|use_as_bytes|derive_flow|leak(?:_node)?|give_up"
                   r"|copy_between|add_reach|pool_cells|add_holder|note_struct_copy"
                   r"|add_writer|add_reader|add_content|store_referent|apply_holder)\(",
                   re.MULTILINE)
# The group that failed last is tried first, since neighbouring checks serve the same tests.
GROUPS = ["test_access", "test_faults",
          *(f"Probes.test_{path.stem.replace('-', '_')}_"
            for path in sorted((ROOT / "fixtures" / "probes").glob("*.txt"))),
          "test_diffs", "test_link_inputs", "test_forms"]
MODULES = ["test_access", "test_faults", "test_probes", "test_diffs", "test_link_inputs",
           "test_forms"]
# The arguments are still evaluated, since they may walk the tree.
NOTHING = "static inline void disabled(const void *first, ...) { (void)first; }\n"


def passes(tree: Path) -> bool:
    subprocess.run(["cmake", "--build", "build", "--target", "constpack"], cwd=tree, check=True,
                   stdout=subprocess.DEVNULL)
    environment = {**os.environ, "CONSTPACK": str(tree / "build" / "constpack")}
    for group in GROUPS:
        tests = [sys.executable, "-m", "unittest", "-f", "-k", group, *MODULES]
        if subprocess.run(tests, cwd=tree / "tests" / "e2e", env=environment,
                          capture_output=True).returncode:
            GROUPS.sort(key=lambda other: other != group)
            return False
    return True


def line_of(check: re.Match[str]) -> int:
    return check.string.count("\n", 0, check.start(1)) + 1


def count_survivors(tree: Path, path: Path, only_line: str) -> tuple[int, int]:
    original = path.read_text()
    checks = [check for check in CHECK.finditer(original) if only_line in ("", str(line_of(check)))]
    survivors = 0
    for check in checks:
        path.write_text(f"{NOTHING}{original[:check.start(1)]}disabled{original[check.end(1):]}")
        if passes(tree):
            print(f"{path.relative_to(tree)}:{line_of(check)}: no test needs this {check[1]}",
                  flush=True)
            survivors += 1
    path.write_text(original)
    return len(checks), survivors


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(scratch, "tree")
        shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns("build", "build-*", ".git"))
        subprocess.run(["cmake", "-B", "build", "-G", "Ninja", "-DCONSTPACK_TESTS=OFF",
                        "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_C_FLAGS=-w"], cwd=tree, check=True,
                       stdout=subprocess.DEVNULL)
        if not passes(tree):
            sys.exit("the tests fail even with every check in place")
        wanted = [argument.partition(":") for argument in sys.argv[1:] or SOURCES]
        counts = [count_survivors(tree, path, line) for pattern, _, line in wanted
                  for path in sorted(tree.glob(pattern))]
    checks, survivors = (sum(column) for column in zip(*counts))
    print(f"{checks - survivors} of {checks} disabled checks turned a test red")
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main())
