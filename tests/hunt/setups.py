"""How one program is compiled, linked and packed, as its seed decides."""
from dataclasses import dataclass, replace

from datatypes import Machine
from swarm import Dice

METHODS = ["subarray", "overlap", "rows", "split", "narrow", "fields", "reverse", "map"]
CORTEX_M, CLANG = "arm-none-eabi-gcc", "clang-19"
CORES = [["-mcpu=cortex-m4"], ["-mcpu=cortex-m4", "-mfloat-abi=hard"], ["-mcpu=cortex-m0plus"]]
MODES = ["link"] * 11 + ["closed"] * 3 + ["rewrite"] * 2 + ["launch"] * 2 + ["whole", "diff"]
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wcast-align", "-Wcast-qual", "-Wconversion"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
TRAPS = ["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]
WRAP_TRAPS = ["-fsanitize=unsigned-integer-overflow", "-fsanitize-trap=all"]
SHARES_OF_FLAGS = {"-fno-strict-aliasing": 0.65, "-fdata-sections": 0.7, "-ffunction-sections": 0.7,
                   "-fshort-enums": 0.2, "-funsigned-char": 0.2, "-fno-builtin": 0.1, "-g": 0.05}


@dataclass(frozen=True)
class Setup:
    compiler: str
    level: str
    core: list[str]
    flags: list[str]
    sanitizers: list[str]
    lto: list[str]
    mode: str
    options: list[str]
    linker: str
    is_pie: bool
    has_script: bool
    second_image: str  # how it learns the first one's symbols, if there is one

    @property
    def is_bare(self) -> bool:
        return self.compiler == CORTEX_M

    @property
    def is_strict(self) -> bool:
        return "-fno-strict-aliasing" not in self.flags

    @property
    def sees_all_files(self) -> bool:
        return self.mode in ("link", "closed")

    @property
    def allows_outside_code(self) -> bool:
        """False where an option vouches for what other files do."""
        return not {"--whole-program", "--no-outside-calls"} & set(self.options)

    @property
    def machine(self) -> Machine:
        return Machine(4 if self.is_bare else 8, self.is_bare or "-fshort-enums" in self.flags)

    def sanitized(self) -> "Setup":
        """A build that tells whether the program is valid. ASan needs an operating system."""
        return replace(self, level="-O1" if self.level == "-O0" else "-O0", lto=[],
                       sanitizers=TRAPS if self.is_bare else SANITIZERS)

    def labels(self) -> list[str]:
        optional = {"sanitized": self.sanitizers, "lto": self.lto, "script": self.has_script,
                    "second-image": self.second_image}
        return ["cortex-m" if self.is_bare else self.compiler, self.level, self.mode, self.linker,
                *(label for label, is_present in optional.items() if is_present)]


def random_options(dice: Dice, mode: str) -> list[str]:
    shares = {f"--max-loads={dice.choice([0, 2, 2])}": 0.4,
              f"--tie={dice.choice(['last', 'random'])}": 0.4, f"--seed={dice.randrange(100)}": 0.2,
              "--methods=" + ",".join(dice.sample(METHODS, dice.randint(4, 7))): 0.15,
              "--check-reads": 0.15, "--whole-program": 0.5 * (mode == "diff"),
              "--time-price=30": 0.1}
    options = [option for option, share in shares.items() if dice.feature(option, share)]
    options += {"whole": ["--whole-program"], "closed": ["--no-outside-calls"],
                "link": ["--at-link"]}.get(mode, [])
    return options + ["--no-size-veto"] * (dice.random() < 0.9)


def random_setup(dice: Dice) -> Setup:
    mode, level = dice.choice(MODES), dice.choice(["-O0", "-O0", "-O1", "-O2", "-Os"])
    core, standard = dice.choice(CORES), dice.choice(["-std=gnu99", "-std=c11", "-std=gnu17"])
    linker, exports = dice.choice(["bfd", "bfd", "lld"]), dice.choice(["symbols", "library"])
    is_bare = dice.feature("cortex-m", 0.2)
    compiler = CORTEX_M if is_bare else CLANG if dice.feature("clang", 0.2) else "gcc"
    flags = [standard, *(WARNINGS if dice.feature("warnings", 0.2) else ["-w"])]
    flags += [flag for flag, share in SHARES_OF_FLAGS.items() if dice.feature(flag, share)]
    if not is_bare and dice.feature("-finstrument-functions", 0.03):
        flags.append("-finstrument-functions")
    sanitizers = (WRAP_TRAPS if compiler == CLANG and dice.feature("wrap-traps", 0.1)
                  else SANITIZERS if not is_bare and dice.feature("sanitizers", 0.02) else [])
    is_linked = mode == "link" and sanitizers != SANITIZERS
    lto = ["-flto"] * (not sanitizers and dice.feature("-flto", 0.12 if is_linked else 0.03))
    if lto and is_linked and compiler != CLANG and dice.feature("-fwhole-program", 0.5):
        lto.append("-fwhole-program")
    has_second = is_linked and not lto and dice.feature("second-image", 0.12)
    if has_second and "-finstrument-functions" in flags:
        flags.remove("-finstrument-functions")  # A second image has no C library for its hooks.
    has_script = is_linked and dice.feature("script", 0.35)
    if lto:
        linker = "lld" if compiler == CLANG else "bfd"
    elif is_bare or has_second:
        linker = "bfd"
    elif not has_script and sanitizers != SANITIZERS:
        linker = "gold" if dice.feature("gold", 0.3) else linker
    return Setup(compiler=compiler, level=level, core=core * is_bare, flags=flags,
                 sanitizers=sanitizers, lto=lto, mode=mode, linker=linker, has_script=has_script,
                 options=random_options(dice.part("options"), mode),
                 is_pie=not (is_bare or has_second or has_script) and dice.feature("pie", 0.3),
                 second_image=exports * has_second)
