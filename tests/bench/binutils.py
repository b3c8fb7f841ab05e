#!/usr/bin/env python3
"""Builds GNU binutils plainly and under `constpack launch`, and compares the two.

Needs Debian's binutils-source and bison. A finished plain build in FOLDER is used again.
"""
import argparse
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from timing import DEFAULT_TOOL, cpu_seconds, verdict

TARGET, AT_LINK_TARGET = 1.25, 1.6
PROGRAMS = {"as": "gas/as-new", "ld": "ld/ld-new", "objdump": "binutils/objdump"}
CONFIGURE = ["--disable-nls", "--disable-werror", "--disable-gprofng", "--disable-gold",
             "--without-zstd", "--without-debuginfod", "CFLAGS=-O2", "MAKEINFO=true"]
SAMPLES = Path(__file__).resolve().parents[2] / "fixtures" / "firmware" / "src"


def unpack(folder: Path) -> Path:
    source = folder / "source"
    if not source.exists():
        archives = sorted(Path("/usr/src/binutils").glob("binutils-*.tar.xz"))
        if not archives:
            raise SystemExit("install the package binutils-source")
        source.mkdir(parents=True)
        subprocess.run(["tar", "-xf", archives[-1], "--strip-components=1", "-C", source],
                       check=True)
    return source


def build(source: Path, folder: Path, cc: str, jobs: int) -> float:
    """Configures and builds from nothing, and gives the processor time of both steps."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    seconds = cpu_seconds([source / "configure", *CONFIGURE, f"CC={cc}"], folder)
    seconds += cpu_seconds(["make", f"-j{jobs}", "MAKEINFO=true", "all-gas", "all-ld",
                            "all-binutils"], folder)
    (folder / "seconds").write_text(str(seconds))
    return seconds


def output(*command: object, cwd: Path) -> bytes:
    return subprocess.run(list(map(str, command)), cwd=cwd, check=True,
                          stdout=subprocess.PIPE).stdout


def exercise(built: Path, source: Path) -> dict[str, bytes]:
    """What the build's tools make of zlib's sources, the example firmware and the C library."""
    work = built / "exercise"
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir()
    assembler, linker, objdump = (built / path for path in PROGRAMS.values())
    objects = []
    for c_file in [*sorted(SAMPLES.glob("*.c")), *sorted(source.glob("zlib/*flate.c"))]:
        output("gcc", "-O3", "-g", "-march=skylake-avx512", "-fPIC", "-S", c_file, "-o", "a.s",
               f"-ffile-prefix-map={work}=.", cwd=work)
        objects.append(f"{c_file.stem}.o")
        output(assembler, "a.s", "-o", objects[-1], cwd=work)
    output(linker, "-shared", "--build-id", "--gc-sections", *objects, "-o", "all.so", cwd=work)
    results = {path.name: path.read_bytes() for path in work.iterdir()}
    library = output("gcc", "-print-file-name=libc.so.6", cwd=work).decode().strip()
    results["dump"] = output(objdump, "-xdsW", "all.so", cwd=work)
    results["library"] = output(objdump, "-d", "-Mintel", library, cwd=work)
    return results


def flash(program: Path) -> int:
    text, data = output("size", program, cwd=program.parent).splitlines()[1].split()[:2]
    return int(text) + int(data)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to build")
    parser.add_argument("--tool", type=Path, default=DEFAULT_TOOL)
    parser.add_argument("-j", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--at-link", action="store_true", help="pack at link time")
    arguments = parser.parse_args()
    folder, tool = arguments.folder.resolve(), arguments.tool.resolve()
    source, plain, packed = unpack(folder), folder / "plain", folder / "packed"
    log = packed / "constpack.log"
    if not (plain / "seconds").exists():
        build(source, plain, "gcc", arguments.j)
    plain_seconds = float((plain / "seconds").read_text())
    shutil.rmtree(folder / "cache", ignore_errors=True)
    os.environ["CONSTPACK_CACHE"] = str(folder / "cache")
    mode, target = ("--at-link", AT_LINK_TARGET) if arguments.at_link else ("", TARGET)
    seconds = build(source, packed, f"{tool} launch {mode} --log={log} gcc", arguments.j)

    is_same = exercise(plain, source) == exercise(packed, source)
    print("as, ld and objdump give", "the same output" if is_same else "DIFFERENT OUTPUT")
    for name, path in PROGRAMS.items():
        print(f"{name}: {flash(plain / path)} -> {flash(packed / path)} bytes")
    total = json.loads(output(tool, "total", "--format=json", log, cwd=folder))
    files = total["files"]
    print(f"objects: {len(files)}, of which "
          f"{sum(file['bytes_after'] < file['bytes_before'] for file in files)} smaller and "
          f"{sum(file['note'] is not None for file in files)} not analysed; "
          f"{total['bytes_before'] - total['bytes_after']} bytes saved")
    print(f"processor time: {plain_seconds:.0f} s -> {seconds:.0f} s, "
          f"{verdict(seconds / plain_seconds, target)}")
    return 0 if is_same and seconds <= target * plain_seconds else 1


if __name__ == "__main__":
    sys.exit(main())
