"""Builds one program with and without constpack, and compares what the two print."""
import json
import os
import re
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from links import Link
from programs import FIXTURES, SCENARIOS, random_program
from setups import Setup, random_setup
from source import Program, Unit
from steps import steps, support_commands
from swarm import Dice, Swarm

ROOT = Path(__file__).resolve().parents[2]
TOOL = Path(os.environ.get("CONSTPACK", ROOT / "build" / "constpack")).resolve()
CSMITH = ["csmith", "--concise", "--no-argc", "--no-volatiles", "--no-packed-struct",
          "--max-funcs", "2", "--max-block-depth", "2", "--max-expr-complexity", "5",
          "--max-array-dim", "2", "--max-array-len-per-dim", "40",
          "--probability-configuration", str(FIXTURES / "csmith.txt")]
COPIED = {"runtime.c": FIXTURES / "runtime.c", "second.ld": FIXTURES / "second.ld",
          "startup.c": ROOT / "fixtures/boards/cortex-m.c",
          "startup.ld": ROOT / "fixtures/boards/cortex-m.ld"}
# Processor seconds. Some Csmith programs never end, and a few keep Csmith or the compiler busy.
RUN_SECONDS, CSMITH_SECONDS, BUILD_SECONDS = 2, 3, 120
STOPPED = "stopped"


@dataclass(frozen=True)
class Recipe:
    """All that decides a program."""
    seed: int
    is_csmith: bool = False
    omitted: frozenset[str] = frozenset()


@dataclass
class Outcome:
    recipe: Recipe
    swarm: Swarm
    labels: list[str] = field(default_factory=list)
    tables: int = 0
    packed: int = 0
    methods: Counter[str] = field(default_factory=Counter)
    findings: dict[str, str] = field(default_factory=dict)  # what happened, by its kind
    differing: list[str] = field(default_factory=list)  # labels of lines
    is_validated: bool = False


class Finding(Exception):
    """Ends a trial early. Its arguments are a kind of finding and what happened."""


def limited(command: list[str], folder: Path, seconds: int) -> subprocess.CompletedProcess[str]:
    environment = {"PATH": os.environ["PATH"], "ASAN_OPTIONS": "detect_leaks=0",
                   "CONSTPACK_CACHE_MB": "0", "tool": str(TOOL)}
    return subprocess.run(["prlimit", f"--cpu={seconds}", "--core=0", *command], cwd=folder,
                          env=environment, capture_output=True, stdin=subprocess.DEVNULL,
                          encoding="latin-1")


def complaint(done: subprocess.CompletedProcess[str]) -> str:
    errors = re.findall(r"^.*(?:error|ERROR|undefined|multiple).*", done.stderr, re.MULTILINE)
    return f"status {done.returncode}: {errors[0] if errors else done.stderr[-300:].strip()}"


def warnings(diagnostics: str) -> Counter[str]:
    return Counter(re.findall(r"warning: .*\[(-W[^\]]*)\]$", diagnostics, re.MULTILINE))


def csmith_program(seed: int, setup: Setup, folder: Path) -> tuple[Program, Link]:
    done = limited([*CSMITH, "--seed", str(seed)], folder, CSMITH_SECONDS)
    if done.returncode:
        raise Finding("skip", "Csmith did not finish")
    setup = replace(setup, flags=[*setup.flags, "-isystem /usr/include/csmith", "-w"],
                    has_script=False, second_image="")
    main = Unit("main")
    files = {"main.c": done.stdout, "include/runtime.h": (FIXTURES / "runtime.h").read_text()}
    return Program(setup, [main]), Link("csmith", {main: "main"}, files, inputs=["main.o", "-lm"])


def write_program(recipe: Recipe, swarm: Swarm, folder: Path) -> tuple[Setup, Path]:
    """Writes a script `run`, and the project that it tries. Gives the project's folder."""
    dice = Dice(swarm)
    setup = random_setup(dice.part("setup"))
    program, link = (csmith_program(recipe.seed, setup, folder) if recipe.is_csmith
                     else random_program(dice, setup))
    project = folder / link.folder
    files = {**link.files, "steps": steps(program, link)}
    needed = ["runtime.c", *["startup.c", "startup.ld"] * setup.is_bare,
              *["second.ld"] * bool(program.second_image)]
    for name, text in {**files, **{name: COPIED[name].read_text() for name in needed}}.items():
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text(text)
    shutil.copy(FIXTURES / "run", folder)
    return program.setup, project


class Trial:
    def __init__(self, project: Path, setup: Setup, outcome: Outcome) -> None:
        self.project, self.setup, self.outcome = project, setup, outcome

    def step(self, words: str, seconds: int) -> subprocess.CompletedProcess[str]:
        return limited(["sh", "-ec", f". ./steps; {words}"], self.project, seconds)

    def build(self, what: str, failure: str) -> str:
        """Gives the diagnostics."""
        done = self.step(f"build_{what}", BUILD_SECONDS)
        if done.returncode:
            raise Finding(failure, f"the {what} build failed with {complaint(done)}")
        return done.stderr

    def fetch_support(self, shelf: Path) -> None:
        """Compiles what all programs share only once."""
        kept = shelf / re.sub(r"\W", "", support_commands(self.setup)[0]) / str(os.getpid())
        if not kept.exists():
            self.build("support", "invalid")
            kept.mkdir(parents=True)
            for name in {"runtime.o", "startup.o"} & set(os.listdir(self.project)):
                shutil.copy(self.project / name, kept)
        shutil.copytree(kept, self.project, dirs_exist_ok=True)

    def lines(self, image: str) -> list[str]:
        """What an image prints. If it stops in a labelled block, it is run again from the next."""
        lines: list[str] = []
        while len(lines) < 3 * SCENARIOS:
            done = self.step(f"execute {image} {len(lines)}", RUN_SECONDS)
            *whole, last = done.stdout.split("\n")
            lines += whole
            if not done.returncode:
                break
            lines.append(f"{last or 'end: '}{STOPPED} with {complaint(done)}")
            if not last:
                break
        return lines

    def plain_lines(self, image: str) -> list[str]:
        unusable = "skip" if self.outcome.recipe.is_csmith else "invalid"
        lines = self.lines(image)
        for line in [line for line in lines if STOPPED in line] or ["nothing"] * (not lines):
            raise Finding(unusable, f"the {image} image printed {line}")
        return lines

    def validate(self, expected: list[str] | None) -> None:
        """Another build, under sanitizers, must print the same but for what the layout decides."""
        self.build("sanitized", "invalid")
        lines = self.plain_lines("sanitized")
        self.outcome.is_validated = True
        for line in sorted(set(expected or lines) - set(lines)):
            if not line.startswith("link"):
                raise Finding("invalid", f"the sanitized image did not print {line}")

    def read_report(self, report: Any) -> None:
        for array in report["arrays"]:
            self.outcome.tables += 1
            self.outcome.packed += array["changed"]
            self.outcome.methods.update(array["methods"])
            if array["rejected"]:
                self.outcome.findings["rejection"] = f"{array['name']}: {array['reason']}"
        for file in report["files"]:
            if file["note"]:
                self.note(f"{file['file']}: {file['note']}")

    def note(self, text: str) -> None:
        self.outcome.findings["crash" if re.search("crash|signal", text) else "note"] = text

    def compare(self) -> list[str]:
        """Gives the lines of the plain image."""
        said_before = self.build("plain", "crash")
        before = self.plain_lines("plain")
        said = self.build("packed", "crash")
        report = self.project / "report.json"
        text = report.read_text() if report.exists() else ""
        for record in text.splitlines() if self.setup.mode in ("launch", "link") else [text]:
            self.read_report(json.loads(record))
        for note in re.findall(r"^constpack: .*", said_before + said, re.MULTILINE):
            self.note(note)
        if new := warnings(said) - warnings(said_before):
            self.outcome.findings["warning"] = " ".join(new)
        after = self.lines("packed")
        if after != before:
            wrong = [line for line in after if line not in before] or ["order: of lines"]
            self.outcome.differing = [line.partition(":")[0] for line in wrong]
            self.outcome.findings["difference"] = ", ".join(
                line.partition(":")[0] + f" ({STOPPED})" * (STOPPED in line) for line in wrong)
        return before


def try_recipe(recipe: Recipe, folder: Path, shelf: Path, validates: str) -> Outcome:
    """Works in an empty folder. `validates` is always, never, or on-failure."""
    outcome = Outcome(recipe, Swarm(recipe.seed, recipe.omitted))
    try:
        setup, project = write_program(recipe, outcome.swarm, folder)
        outcome.labels = ["csmith" if recipe.is_csmith else "generated", *setup.labels()]
        trial, expected = Trial(project, setup, outcome), None
        trial.fetch_support(shelf)
        try:
            expected = trial.compare()
        except Finding as finding:
            outcome.findings[finding.args[0]] = finding.args[1]
        has_failed = bool({"difference", "crash"} & outcome.findings.keys())
        if validates == "always" and expected or validates != "never" and has_failed:
            trial.validate(expected)
    except Finding as finding:
        outcome.findings = {finding.args[0]: finding.args[1]}
    return outcome
