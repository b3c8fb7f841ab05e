"""What the end-to-end tests share: running constpack, and building and running C programs.

    class Example(support.Case):
        def test_lookup(self):
            self.write("main.c", SOURCE)
            before, after = self.compare(["main.c"], target="cortex-m0", mode="launch")
            self.assertLess(after.size, before.size)
"""
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from collections import namedtuple
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "fixtures"
BOARDS = FIXTURES / "boards"
TOOL = Path(os.environ.get("CONSTPACK", ROOT / "build" / "constpack")).resolve()
FLAGS = ("-std=gnu11", "-Os", "-Wall", "-Wextra", "-ffunction-sections", "-fdata-sections")

MODES = {"rewrite": [], "whole": ["--whole-program"], "closed": ["--no-outside-calls"], "diff": [],
         "launch": [], "link": ["--at-link"]}

# `flags` serve for compiling and linking, `link` for linking alone.
Target = namedtuple("Target", "cc flags link emulator")
# What a program printed, its linked flash and RAM, and how many warnings compiling it gave.
Program = namedtuple("Program", "output size warnings ram")


def qemu_board(machine):
    return ["qemu-system-arm", "-M", machine, "-nic", "none", "-display", "none", "-semihosting",
            "-kernel"]


CORTEX_M_LINK = ["--specs=rdimon.specs", "-nostartfiles", "-Os", BOARDS / "cortex-m.c",
                 "-T", BOARDS / "cortex-m.ld"]
TARGETS = {
    "gcc": Target("gcc", ["-fno-pie"], ["-no-pie"], []),
    "clang": Target("clang-19", ["-fno-pie"], ["-no-pie"], []),
    "cortex-m4": Target("arm-none-eabi-gcc", ["-mcpu=cortex-m4", "-mthumb"],
                        ["-Wl,--defsym=flash_size=4M,--defsym=ram_size=4M", *CORTEX_M_LINK],
                        qemu_board("mps2-an386")),
    "cortex-m4f": Target("arm-none-eabi-gcc", ["-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard"],
                         ["-Wl,--defsym=flash_size=4M,--defsym=ram_size=4M", *CORTEX_M_LINK],
                         qemu_board("mps2-an386")),
    "cortex-m0": Target("arm-none-eabi-gcc", ["-mcpu=cortex-m0", "-mthumb"], CORTEX_M_LINK,
                        qemu_board("microbit")),
    "avr": Target("avr-gcc", ["-mmcu=atmega1284p"], ["-Os", BOARDS / "avr.c", "-Wl,--wrap=main"],
                  ["simavr", "-m", "atmega1284p", "-f", "16000000"]),
    "powerpc": Target("powerpc-linux-gnu-gcc", ["-fno-pie"], ["-static"], ["qemu-ppc"]),
}


def environment(changes=None):
    """The caller's environment, less what would steer constpack or make."""
    steering = {"CC", "CFLAGS", "CONSTPACK_OPTIONS", "CONSTPACK_DISABLE", "MAKEFLAGS"}
    kept = {name: value for name, value in os.environ.items() if name not in steering}
    kept["CONSTPACK_CACHE_MB"] = "0"
    return {**kept, **{name: str(value) for name, value in (changes or {}).items()}}


def run(command, cwd=None, status=0, env=None, stdin="", **more):
    """Runs a command, which must exit with `status` unless that is None.

    Its output is text that keeps every byte and line end: `encode` gives the bytes back.
    """
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, env=environment(env), input=encode(stdin),
                          capture_output=True, timeout=300, **more)
    done.stdout, done.stderr = os.fsdecode(done.stdout), os.fsdecode(done.stderr)
    if status is not None and done.returncode != status:
        raise AssertionError(f"{' '.join(words)} exited {done.returncode}, not {status}:\n"
                             f"{done.stdout[-2000:]}{done.stderr[-4000:]}")
    return done


def encode(text):
    return text if isinstance(text, bytes) else os.fsencode(text)


def constpack(*arguments, **how):
    return run([TOOL, *arguments], **how)


def execute(image, target="gcc"):
    """Runs a linked program, which must succeed, and returns what it printed."""
    done = run([*TARGETS[target].emulator, image], cwd=Path(image).parent)
    if target != "avr":
        return done.stdout
    echoed = done.stdout + done.stderr
    if "=00" not in echoed:
        raise AssertionError(f"{image} did not return 0:\n{echoed[-2000:]}")
    return os.fsdecode(bytes.fromhex("".join(re.findall(r"#([0-9a-f]{2})", echoed))))


def sizes(image):
    """The flash and the RAM that an object or a program takes."""
    text, data, bss = map(int, run(["size", image]).stdout.splitlines()[1].split()[:3])
    return text + data, data + bss


def is_given(source):
    """Files named out_* are built without constpack's knowledge."""
    return not Path(source).name.startswith("out_")


def build_and_run(sources, cwd, target="gcc", flags=FLAGS, launcher=()):
    """Compiles `sources` from the folder `cwd`, links them and runs the result."""
    cc, target_flags, link, _ = TARGETS[target]
    command = [cc, *target_flags, *flags]
    with tempfile.TemporaryDirectory() as out:
        objects = [Path(out, f"{number}.o") for number in range(len(sources))]
        warnings = sum(run([*launcher * is_given(source), *command, "-c", source, "-o", made],
                           cwd).stderr.count("warning:") for source, made in zip(sources, objects))
        image = Path(out, "program.elf")
        shaping = [flag for flag in flags if str(flag).startswith(("-f", "-m", "-Wl,"))]
        run([*launcher * ("--at-link" in launcher), cc, *target_flags, *shaping, *link,
             "-Wl,--gc-sections", *objects, "-lm", "-o", image], cwd)
        flash, ram = sizes(image)
        return Program(execute(image, target), flash, warnings, ram)


def build_packed(sources, cwd, target="gcc", flags=FLAGS, mode="rewrite", options=()):
    """As build_and_run, through constpack. `mode` is a key of MODES."""
    options = [*MODES[mode], *options]
    if mode in ("launch", "link"):
        return build_and_run(sources, cwd, target, flags, [TOOL, "launch", *options])
    cc, target_flags, _, _ = TARGETS[target]
    arguments = [f"--cc={cc}", *options, *filter(is_given, sources), "--", *target_flags, *flags]
    with tempfile.TemporaryDirectory() as out:
        if mode == "diff":
            shutil.copytree(cwd, out, dirs_exist_ok=True, symlinks=True)
            patch = constpack("diff", *arguments, cwd=cwd).stdout
            run(["git", "apply", "--allow-empty"], out, stdin=patch)
            return build_and_run(sources, out, target, flags)
        constpack("rewrite", "-o", out, *arguments, cwd=cwd)
        folders = sorted({Path(cwd, source).parent for source in sources})
        beside = [word for folder in folders for word in ("-iquote", folder)]
        # avr-gcc 5 has no such flag.
        same_names = [] if target == "avr" else [f"-ffile-prefix-map={out}/="]
        copies = [Path(out if is_given(source) else cwd, source) for source in sources]
        return build_and_run(copies, cwd, target, [*flags, *beside, *same_names])


def snapshot(folder):
    """Every file under a folder, hidden ones included, by relative path."""
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in Path(folder).rglob("*") if path.is_file()}


class Case(unittest.TestCase):
    """A test with an empty folder of its own, `self.folder`, in which its commands run."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        self.plain_builds = {}

    def write(self, name, contents, executable=False):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(encode(contents))
        if executable:
            path.chmod(0o755)
        return path

    def read(self, name):
        return os.fsdecode((self.folder / name).read_bytes())

    def command(self, *words, cwd=".", **how):
        return run(words, cwd=self.folder / cwd, **how)

    def constpack(self, *arguments, **how):
        return self.command(TOOL, *arguments, **how)

    def report(self, *arguments, target="gcc", flags=FLAGS):
        """The JSON report of `check` with these options and files."""
        cc, target_flags, _, _ = TARGETS[target]
        return json.loads(self.constpack("check", "--format=json", f"--cc={cc}", *arguments,
                                         "--", *target_flags, *flags).stdout)

    def compare(self, sources, target="gcc", flags=FLAGS, mode="rewrite", options=()):
        """Builds with and without constpack, and returns both Programs.

        They must print the same, with no new warning and no change to the folder.
        """
        inputs = snapshot(self.folder)
        key = (*sources, target, *flags, frozenset(inputs.items()))
        if key not in self.plain_builds:
            self.plain_builds[key] = build_and_run(sources, self.folder, target, flags)
        before = self.plain_builds[key]
        after = build_packed(sources, self.folder, target, flags, mode, options)
        self.assertEqual(after.output, before.output)
        self.assertLessEqual(after.warnings, before.warnings)
        self.assertEqual(snapshot(self.folder), inputs)
        return before, after
