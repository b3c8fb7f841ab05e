"""Builds one program with and without constpack, and compares what the two print."""
import json
import os
import re
import shlex
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any

from programs import random_program
from setups import Setup, random_setup
from uses import PATTERNS

ROOT = Path(__file__).resolve().parents[2]
TOOL = str(Path(os.environ.get("CONSTPACK", ROOT / "build" / "constpack")).resolve())
CSMITH = ["csmith", "--concise", "--no-argc", "--no-volatiles", "--no-packed-struct",
          "--max-funcs", "2", "--max-block-depth", "2", "--max-expr-complexity", "5",
          "--max-array-dim", "2", "--max-array-len-per-dim", "40",
          "--probability-configuration", str(PATTERNS / "csmith.txt")]
CSMITH_FLAGS = ["-isystem", "/usr/include/csmith", "-w"]
HOST_LINK = ["-fuse-ld=gold"]  # quicker than the default linker
BOARDS = ROOT / "fixtures" / "boards"
BOARD_LINK = ["--specs=rdimon.specs", "-nostartfiles",
              "-Wl,--defsym=flash_size=4M,--defsym=ram_size=4M",
              "-T", str(BOARDS / "cortex-m.ld"), "../board.o"]
EMULATOR = ["qemu-system-arm", "-M", "mps2-an386", "-nic", "none", "-display", "none",
            "-semihosting", "-kernel"]
# Processor seconds. Some Csmith programs never end, and a few keep Csmith or the compiler busy.
ORIGINAL_SECONDS, PACKED_SECONDS, CSMITH_SECONDS, COMMAND_SECONDS = 1, 10, 3, 120


@dataclass
class Outcome:
    seed: int
    labels: list[str]
    is_rewritten: bool = False
    methods: Counter[str] = field(default_factory=Counter)
    findings: dict[str, str] = field(default_factory=dict)  # what happened, by its kind


class Finding(Exception):
    """Ends a trial early. Its arguments are a kind of finding and what happened."""


class Trial:
    """The sources are in `folder`/original, and their packed form in `folder`/packed."""

    def __init__(self, folder: Path, setup: Setup, outcome: Outcome) -> None:
        self.folder, self.setup, self.outcome = folder, setup, outcome
        self.flags = [setup.level, *setup.flags]
        self.script = ["#!/bin/sh"]
        self.link = [*(BOARD_LINK if setup.is_bare else HOST_LINK), "-o", "program"]
        self.program = [*EMULATOR * setup.is_bare, "./program"]
        (folder / "original").mkdir()

    @property
    def sources(self) -> list[str]:
        return sorted(path.name for path in (self.folder / "original").glob("*.c"))

    def run(self, place: str, command: list[str], failure: str,
            seconds: int = COMMAND_SECONDS) -> subprocess.CompletedProcess[str]:
        self.script.append(f"(cd {place} && {shlex.join(command)})")
        environment = {"PATH": os.environ["PATH"], "ASAN_OPTIONS": "detect_leaks=0",
                       "GIT_CEILING_DIRECTORIES": str(self.folder)}
        done = subprocess.run(["prlimit", f"--cpu={seconds}", "--core=0", *command],
                              cwd=self.folder / place, env=environment, capture_output=True,
                              stdin=subprocess.DEVNULL, encoding="latin-1")
        if done.returncode:
            errors = [line for line in done.stderr.splitlines() if "error" in line.lower()]
            raise Finding(failure, f"{command[0]} exited {done.returncode} in {place}: "
                          + (errors[0] if errors else done.stderr[-300:]))
        return done

    def write_generated(self, rng: Random) -> None:
        for name, text in random_program(rng, self.setup.is_bare).items():
            path = self.folder / "original" / name
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)

    def write_csmith(self) -> None:
        self.flags += CSMITH_FLAGS
        self.run("original", [*CSMITH, "--seed", str(self.outcome.seed), "-o", "main.c"], "skip",
                 CSMITH_SECONDS)

    def compile(self, place: str, words: list[str], failure: str,
                launcher: tuple[str, ...] = ()) -> str:
        """Gives the diagnostics."""
        return self.run(place, [*launcher, self.setup.compiler, *self.flags,
                                *self.setup.sanitizers, *words], failure).stderr

    def pack_by_launch(self) -> tuple[list[Any], str]:
        shutil.copytree(self.folder / "original", self.folder / "packed")
        log = self.folder / "log.json"
        log.touch()
        at_link = self.setup.mode == "link"
        launcher = (TOOL, "launch", f"--log={log}", *["--at-link", "-j1"] * at_link,
                    *self.setup.options)
        said = self.compile("packed", ["-c", *self.sources], "crash", launcher)
        objects = [source[:-1] + "o" for source in self.sources]
        said += self.compile("packed", [*objects, *self.link], "difference", launcher * at_link)
        for note in re.findall(r"^constpack: .*", said, re.MULTILINE):
            self.outcome.findings["crash"] = note
        return [json.loads(line) for line in log.read_text().splitlines()], said

    def pack_sources(self) -> tuple[list[Any], str]:
        command = {"rewrite": ["rewrite", "-o", "../packed"], "diff": ["diff"],
                   "whole": ["rewrite", "-o", "../packed", "--whole-program"]}[self.setup.mode]
        patch = self.run("original", [
            TOOL, *command, f"--cc={self.setup.compiler}", "-j1", "--format=json",
            "--report=../report.json", *self.setup.options, *self.sources, "--", *self.flags],
            "crash").stdout
        beside = ["-iquote", "../original"]
        if self.setup.mode == "diff":
            beside = []
            shutil.copytree(self.folder / "original", self.folder / "packed")
            (self.folder / "patch").write_text(patch, encoding="latin-1")
            self.run("packed", ["git", "apply", "--allow-empty", "../patch"], "difference")
        said = self.compile("packed", [*beside, *self.sources, *self.link], "difference")
        return [json.loads((self.folder / "report.json").read_text())], said

    def read_report(self, report: Any) -> None:
        for array in report["arrays"]:
            self.outcome.is_rewritten |= array["changed"]
            self.outcome.methods.update(array["methods"])
            if array["rejected"]:
                self.outcome.findings["rejection"] = f"{array['name']}: {array['reason']}"
        for file in report["files"]:
            if file["note"]:
                kind = "crash" if "crashed" in file["note"] else "note"
                self.outcome.findings[kind] = f"{file['file']}: {file['note']}"

    def compare(self, may_not_end: bool) -> None:
        unusable = "skip" if may_not_end else "invalid"
        if self.setup.is_bare:
            self.compile(".", ["-std=gnu11", "-c", str(BOARDS / "cortex-m.c"), "-o", "board.o"],
                         "invalid")
        said_before = self.compile("original", [*self.sources, *self.link], unusable)
        before = self.run("original", self.program, unusable, ORIGINAL_SECONDS).stdout
        pack = self.pack_by_launch if self.setup.mode in ("launch", "link") else self.pack_sources
        reports, said = pack()
        for report in reports:
            self.read_report(report)
        if new := warnings(said) - warnings(said_before):
            self.outcome.findings["warning"] = " ".join(new)
        if self.run("packed", self.program, "difference", PACKED_SECONDS).stdout != before:
            raise Finding("difference", "the two programs print different values")


def warnings(diagnostics: str) -> Counter[str]:
    return Counter(re.findall(r"warning: .*\[(-W[^\]]*)\]$", diagnostics, re.MULTILINE))


def try_seed(seed: int, csmith_share: float, folder: Path) -> Outcome:
    """Works in an empty folder, and leaves the commands that it ran there as commands.sh."""
    rng = Random(seed)
    is_csmith, setup = rng.random() < csmith_share, random_setup(rng)
    outcome = Outcome(seed, ["csmith" if is_csmith else "generated", *setup.labels()])
    trial = Trial(folder, setup, outcome)
    try:
        if is_csmith:
            trial.write_csmith()
        else:
            trial.write_generated(rng)
        trial.compare(may_not_end=is_csmith)
    except Finding as finding:
        outcome.findings[finding.args[0]] = finding.args[1]
    (folder / "commands.sh").write_text("\n".join(trial.script) + "\n")
    return outcome
