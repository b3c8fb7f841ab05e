"""The processor time of commands, which a busy machine disturbs less than the clock."""
import resource
import subprocess
from pathlib import Path
from typing import Sequence, Union

Command = Sequence[Union[str, Path]]
DEFAULT_TOOL = Path(__file__).resolve().parents[2] / "build" / "constpack"


def cpu_seconds(command: Command, cwd: Path) -> float:
    """Runs a command, which must succeed, and gives the time that it and its children took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        raise SystemExit(f"{command[0]} failed:\n{done.stderr.decode(errors='replace')[-4000:]}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def verdict(ratio: float, target: float) -> str:
    return f"{ratio:.2f} times ({'meets' if ratio <= target else 'MISSES'} {target})"
