"""The processor time of commands, which a busy machine disturbs less than the clock."""
import os
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple, Sequence, Union

Command = Sequence[Union[str, Path]]
DEFAULT_TOOL = Path(__file__).resolve().parents[2] / "build" / "constpack"


class Usage(NamedTuple):
    seconds: float
    peak_megabytes: float  # of the largest process


def usage(command: Command, cwd: Path) -> Usage:
    """Runs a command, which must succeed, and gives what it and its children took."""
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, cwd=cwd, stdout=subprocess.DEVNULL, stderr=errors)
        _, process.returncode, used = os.wait4(process.pid, 0)
        if process.returncode:
            errors.seek(0)
            message = errors.read().decode(errors="replace")[-4000:]
            raise SystemExit(f"{command[0]} failed:\n{message}")
    return Usage(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)


def cpu_seconds(command: Command, cwd: Path) -> float:
    return usage(command, cwd).seconds


def verdict(ratio: float, target: float) -> str:
    return f"{ratio:.2f} times ({'meets' if ratio <= target else 'MISSES'} {target})"
