"""How one program is compiled and packed, as its seed decides."""
from dataclasses import dataclass
from random import Random

METHODS = ["subarray", "overlap", "rows", "split", "narrow", "fields", "reverse", "map"]
CORTEX_M = "arm-none-eabi-gcc"
COMPILERS = ["gcc"] * 5 + ["clang-19"] * 2 + [CORTEX_M] * 3  # clang takes twice as long
CORES = [["-mcpu=cortex-m4"], ["-mcpu=cortex-m4", "-mfloat-abi=hard"], ["-mcpu=cortex-m0plus"]]
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wcast-align", "-Wcast-qual", "-Wconversion"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


@dataclass(frozen=True)
class Setup:
    compiler: str
    level: str
    flags: list[str]
    sanitizers: list[str]
    mode: str
    options: list[str]

    @property
    def is_bare(self) -> bool:
        return self.compiler == CORTEX_M

    def labels(self) -> list[str]:
        machine = "cortex-m" if self.is_bare else self.compiler
        return [machine, self.level, self.mode] + ["sanitized"] * bool(self.sanitizers)


def random_options(rng: Random, mode: str) -> list[str]:
    options = [f"--max-loads={rng.choice([0, 1, 1, 2, 2])}",
               f"--tie={rng.choice(['first', 'last', 'random'])}", f"--seed={rng.randrange(100)}"]
    if rng.random() < 0.3:
        options.append("--methods=" + ",".join(rng.sample(METHODS, rng.randint(2, 6))))
    if rng.random() < 0.5:
        options.append("--assume-all-used")
    if mode == "whole" and rng.random() < 0.5:
        options.append("--no-outside-calls")
    if mode == "diff" and rng.random() < 0.5:
        options.append("--whole-program")
    if rng.random() < 0.1:
        options.append("--check-reads")
    if rng.random() < 0.9:
        options.append("--no-size-veto")
    return options


def random_setup(rng: Random) -> Setup:
    flags = [rng.choice(["-std=gnu99", "-std=c11", "-std=gnu17"]), *WARNINGS]
    flags += [flag for flag in ["-fdata-sections", "-fshort-enums", "-funsigned-char"]
              if rng.random() < 0.25]
    mode = rng.choice(["rewrite", "whole", "launch", "link"] * 3 + ["diff"])
    compiler = rng.choice(COMPILERS)
    if compiler == CORTEX_M:
        flags += rng.choice(CORES)
    elif rng.random() < 0.05:
        flags.append("-finstrument-functions")
    is_sanitized = compiler != CORTEX_M and rng.random() < 0.1
    return Setup(compiler=compiler, level=rng.choice(["-O0", "-O2", "-Os"]),
                 flags=flags, sanitizers=SANITIZERS if is_sanitized else [],
                 mode=mode, options=random_options(rng, mode))
