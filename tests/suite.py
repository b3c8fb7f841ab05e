#!/usr/bin/env python3
"""Runs the unit tests and the end-to-end tests of finished builds, in parallel."""
import argparse
import fnmatch
import json
import os
import subprocess
import sys
import tempfile
import time
import unittest
import zlib
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

END_TO_END = Path(__file__).resolve().parent / "e2e"
UNIT_TEST_SECONDS = 600
SHARES = 4


@dataclass
class Outcome:
    counts: Counter[str] = field(default_factory=Counter)
    complaints: list[str] = field(default_factory=list)
    seconds: float = 0


@dataclass
class Job:
    name: str
    build: Path
    is_unit: bool


def unit_jobs(build: Path) -> list[Job]:
    listing = subprocess.run(["ctest", "--show-only=json-v1"], cwd=build, check=True,
                             capture_output=True).stdout
    names = [test["name"] for test in json.loads(listing)["tests"]]
    if not names:
        sys.exit(f"{build} has no unit tests; is cmocka installed?")
    return [Job(name, build, is_unit=True) for name in names]


def flatten(suite: unittest.TestSuite) -> Iterator[unittest.TestCase]:
    for test in suite:
        if isinstance(test, unittest.TestSuite):
            yield from flatten(test)
        else:
            yield test


def end_to_end_jobs(build: Path) -> list[Job]:
    """One job for each test, or for each class whose tests share a set-up."""
    loader = unittest.TestLoader()
    tests = list(flatten(loader.discover(str(END_TO_END))))
    if loader.errors:
        sys.exit("".join(map(str, loader.errors)))
    names = [test.id().rpartition(".")[0] if "setUpClass" in vars(type(test)) else test.id()
             for test in tests]
    return [Job(name, build, is_unit=False) for name in dict.fromkeys(names)]


def run_unit(job: Job) -> Outcome:
    done = subprocess.run(["ctest", "--output-on-failure", "--no-tests=error", "--timeout",
                           str(UNIT_TEST_SECONDS), "-R", f"^{job.name}$"], cwd=job.build,
                          capture_output=True, text=True, errors="replace")
    if done.returncode:
        return Outcome(Counter(failed=1), [done.stdout + done.stderr])
    return Outcome(Counter(passed=1))


def run_end_to_end(job: Job) -> Outcome:
    result = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromName(job.name).run(result)
    problems = [*result.failures, *result.errors]
    # A test with several failing subtests counts once.
    failed = len({test.id().split()[0] for test, _ in problems}) + len(result.unexpectedSuccesses)
    skipped = len(result.skipped)
    return Outcome(Counter(passed=max(0, result.testsRun - failed - skipped), failed=failed,
                           skipped=skipped), [f"{test}\n{trace}" for test, trace in problems])


def run_job(job: Job) -> Outcome:
    """A sanitizer's report fails the job even if it came from a worker that constpack survived."""
    start = time.monotonic()
    with tempfile.TemporaryDirectory() as reports:
        for variable in "ASAN_OPTIONS", "UBSAN_OPTIONS":
            os.environ[variable] = f"log_path={reports}/report:exitcode=99"
        # Otherwise gcc 12's LeakSanitizer crashes on a library that is loaded late, as libdw is.
        os.environ["ASAN_OPTIONS"] += ":intercept_tls_get_addr=0"
        outcome = run_unit(job) if job.is_unit else run_end_to_end(job)
        found = [path.read_text(errors="replace") for path in Path(reports).iterdir()]
    if found:
        outcome = Outcome(Counter(failed=1), outcome.complaints + found[:1])
    outcome.seconds = time.monotonic() - start
    return outcome


def is_dealt_to(job: Job, builds: list[Path]) -> bool:
    """Each later build gets one share of the end-to-end tests, and the first build the rest."""
    share = zlib.crc32(job.name.encode()) % SHARES
    return job.is_unit or job.build == builds[share if share < len(builds) else 0]


def run_build(build: Path, pattern: str, sharing: list[Path]) -> Counter[str]:
    os.environ["CONSTPACK"] = str(build.resolve() / "constpack")
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__file__", "")).startswith(str(END_TO_END)):
            del sys.modules[name]  # They read CONSTPACK as they are imported.
    jobs = [job for job in unit_jobs(build) + end_to_end_jobs(build)
            if fnmatch.fnmatch(job.name, f"*{pattern}*") and is_dealt_to(job, sharing or [build])]
    counts: Counter[str] = Counter()
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for job, outcome in zip(jobs, pool.map(run_job, jobs)):
            verdict = "FAIL" if outcome.counts["failed"] else "ok"
            print(f"{verdict:4} {outcome.seconds:5.1f} s  {build}: {job.name}",
                  *outcome.complaints, sep="\n", flush=True)
            counts += outcome.counts
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("builds", nargs="+", type=Path, help="build folders")
    parser.add_argument("-k", default="", metavar="TEXT", help="only tests with this in the name")
    parser.add_argument("--deal", action="store_true",
                        help="run each end-to-end test with only one of the builds")
    arguments = parser.parse_args()
    sharing = arguments.builds if arguments.deal else []
    sys.stdout.reconfigure(errors="replace")  # type: ignore[attr-defined]
    counts = sum((run_build(build, arguments.k, sharing) for build in arguments.builds),
                 Counter[str]())
    if counts["skipped"]:
        print(f"{counts['skipped']} skipped")
    print(f"{counts['passed']} passed, {counts['failed']} failed")
    return 1 if counts["failed"] or not counts["passed"] else 0


if __name__ == "__main__":
    sys.exit(main())
