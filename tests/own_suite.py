#!/usr/bin/env python3
"""Runs a project's own tests on a build under `constpack launch --at-link --check-reads`.

The commands run in a copy of the folder, twice: first with plain compilers in $CC and $CXX, and
then with constpack in front of them. Both runs must pass, and the second must pack a table.
"""
import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TOOL = Path(os.environ.get("CONSTPACK", ROOT / "build" / "constpack")).resolve()
LINES_SHOWN = 30


def write_compiler(path: Path, words: list[str]) -> str:
    """Many build systems take only one word for a compiler."""
    path.write_text(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n')
    path.chmod(0o755)
    return str(path)


def run_commands(arguments: argparse.Namespace, work: Path, launcher: list[str]) -> str | None:
    """Gives the command that failed, if one did, and prints the end of its output."""
    shutil.copytree(arguments.folder, work / "project", symlinks=True)
    environment = {name: value for name, value in os.environ.items() if name != "CONSTPACK_DISABLE"}
    for variable, compiler in ("CC", arguments.cc), ("CXX", arguments.cxx):
        environment[variable] = write_compiler(work / variable.lower(),
                                               [*launcher, *shlex.split(compiler)])
    for command in arguments.commands:
        done = subprocess.run(["sh", "-ec", command], cwd=work / "project", env=environment,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, errors="replace")
        with (work / "output").open("a") as output:
            output.write(f"$ {command}\n{done.stdout}")
        if done.returncode:
            print(*done.stdout.splitlines()[-LINES_SHOWN:], sep="\n")
            return f"`{command}` exited {done.returncode}"
    return None


def try_project(arguments: argparse.Namespace, work: Path) -> str | None:
    """Gives the reason why the run fails, if it does."""
    if failure := run_commands(arguments, work / "plain", []):
        return f"{failure} without constpack, so this run proves nothing."
    log = work / "packed" / "log"
    failure = run_commands(arguments, work / "packed", [
        str(TOOL), "launch", "--at-link", "--check-reads", f"--log={log}",
        *shlex.split(arguments.options)])
    images = [json.loads(line) for line in log.read_text().splitlines()] if log.exists() else []
    arrays = [array for image in images for array in image["arrays"]]
    packed = {(array["file"], array["name"]) for array in arrays if array["changed"]}
    changed = sum(any(array["changed"] for array in image["arrays"]) for image in images)
    print(f"Tables packed: {len(packed)}. Images changed: {changed} of {len(images)}.")
    if failure:
        return f"{failure} with constpack, but passes without it."
    for array in arrays:
        if array["rejected"]:
            return f"Verification rejected the rewrite of {array['name']}: {array['reason']}"
    return None if packed else "Nothing was packed, so this run proves nothing. Is $CC used?"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the project's sources, with nothing built yet")
    parser.add_argument("commands", nargs="+", help="shell commands that build it and test it")
    parser.add_argument("--cc", default="gcc", help="default gcc")
    parser.add_argument("--cxx", default="g++", help="default g++")
    parser.add_argument("--options", default="", help="for constpack, as --options=--max-loads=2")
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="a new folder for both builds and their output")
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")
    if arguments.keep and arguments.keep.exists():
        parser.error(f"{arguments.keep} exists already")
    if arguments.keep and arguments.keep.resolve().is_relative_to(arguments.folder.resolve()):
        parser.error(f"{arguments.keep} lies in the project, which is to be copied there")
    if not os.access(TOOL, os.X_OK):
        parser.error(f"{TOOL} cannot be run; build it, or set CONSTPACK")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory(prefix="own-suite-") as scratch:
        failure = try_project(arguments, (arguments.keep or Path(scratch)).resolve())
    print(failure or "The commands pass with and without constpack.")
    return int(bool(failure))


if __name__ == "__main__":
    sys.exit(main())
