"""Small sources and mock compilers for the tests of the command line and of `launch`."""
import random
import subprocess
import time

import support


def table(name="table", seed=1, size=1024):
    """An int array of values below 4, which narrowing shrinks to a fraction."""
    chance = random.Random(seed)
    values = ", ".join(str(chance.randrange(4)) for _ in range(size))
    return f"static const int {name}[{size}] = {{{values}}};\n"


def lookup(name="table", seed=1):
    return (table(name, seed) + f"int read_{name}(unsigned i);\n"
            f"int read_{name}(unsigned i) {{ return {name}[i % 1024]; }}\n")


MAIN = """#include <stdio.h>
int main(void)
{
    unsigned sum = 0;
    for (unsigned i = 0; i < 1024; i++)
        sum = sum * 7 + (unsigned)read_table(i);
    printf("%u\\n", sum);
    return 0;
}
"""
PROGRAM = lookup() + MAIN
NO_TABLES = "int twice(int x);\nint twice(int x) { return 2 * x; }\n"
# A packed object is below this size, and an unpacked one above it.
PACKED_BYTES = 2048


def mock_compiler(script):
    """gcc, after some shell. $calls counts the earlier calls, and $here is the mock's folder."""
    return f"""#!/bin/sh
here=$(dirname "$0")
echo "$*" >> "$here/calls"
calls=$(($(wc -l < "$here/calls") - 1))
{script}
exec gcc "$@"
"""


def start(command, cwd, env=None):
    return subprocess.Popen([str(word) for word in command], cwd=cwd, stdin=subprocess.DEVNULL,
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                            env=support.environment(env))


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("waited in vain")
        time.sleep(0.01)
