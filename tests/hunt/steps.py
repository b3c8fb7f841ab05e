"""The shell functions that build and run one program, so that a finding can be tried by hand."""
from links import Link
from setups import CLANG, SANITIZERS, Setup
from source import Program

EMULATOR = "qemu-system-arm -M mps2-an386 -nic none -display none -semihosting"
# These are in fixtures/hunt/runtime.c too.
SKIP_ADDRESS, SECOND_ON_BOARD, SECOND_ON_HOST = 0x20300000, 0x20200000, 0x30000000
BOARD_LINK = ["--specs=rdimon.specs", "-nostartfiles", "startup.o"]
BOARD_SCRIPT = ["-Wl,--defsym=flash_size=4M,--defsym=ram_size=4M", "-T startup.ld"]


def compile_flags(setup: Setup) -> list[str]:
    return [setup.level, *setup.core, *setup.flags, *setup.sanitizers,
            *["-fpie" if setup.is_pie else "-fno-pie"] * (not setup.is_bare),
            "-Iinclude", "-isystem sys", *setup.lto]


def support_commands(setup: Setup) -> list[str]:
    """They make objects that all programs for this machine share."""
    command = " ".join([setup.compiler if setup.is_bare else "gcc -fpie", *setup.core, "-O1 -c"])
    return [f"{command} {name}.c" for name in ["runtime", *["startup"] * setup.is_bare]]


def variables(setup: Setup) -> list[str]:
    prefix = "arm-none-eabi-" * setup.is_bare
    # A plain ar loads LLVM's plug-in, which is slow.
    archiver = "ar" if setup.lto and setup.compiler == CLANG else f"{prefix}gcc-ar"
    return [f"cc={setup.compiler} ar={archiver} objcopy={prefix}objcopy",
            f"flags='{' '.join(compile_flags(setup))}'"]


def compiling(link: Link, launcher: str = "", folder: str = "") -> list[str]:
    """`folder` is where the files that constpack sees are taken from."""
    commands = []
    for unit, path in link.paths.items():
        words = [launcher * unit.is_seen, "$cc $flags", *link.own_flags.get(unit, [])]
        if not unit.is_seen:
            words[1] = "$cc ${flags%%-flto*}"  # as a binary library would be
        if unit.is_second_image:
            words.append("-fno-sanitize=all -ffreestanding")
        source = f"-iquote . {folder}{path}.c" if folder and unit.is_seen else f"{path}.c"
        words.append(f"-c {source} -o {path}.o")
        commands.append(" ".join(filter(None, words)))
    return [*link.before_compiling, *commands, *link.after_compiling]


def linking(program: Program, link: Link, setup: Setup, image: str,
            launcher: str = "") -> list[str]:
    words = [launcher, "$cc $flags", *link.inputs, "runtime.o", *link.flags, *program.link_flags]
    if setup.is_bare:
        words += BOARD_LINK + BOARD_SCRIPT * (not setup.has_script)
    else:
        words += [f"-fuse-ld={setup.linker}", "-pie" if setup.is_pie else "-no-pie"]
    if link.base and setup.sanitizers != SANITIZERS:
        words.append(f"-Wl,{'--image-base' if setup.linker == 'lld' else '-Ttext-segment'}"
                     f"={link.base:#x}")
    words += [f"-Wl,--out-implib={image}.lib"] * (setup.second_image == "library")
    commands = [" ".join([*filter(None, words), "-o", image])]
    if program.second_image:
        symbols = f"{image}.lib" if setup.second_image == "library" else f"-Wl,-R,{image}"
        start = SECOND_ON_BOARD if setup.is_bare else SECOND_ON_HOST
        commands += [
            f"$cc {' '.join(setup.core)} -nostdlib -static -Wl,--defsym=origin={start:#x} "
            f"-T second.ld {link.paths[program.second_image]}.o {symbols} -lgcc -o second",
            f"$objcopy -O binary second {image}.bin"]
    return commands


def packing(link: Link, setup: Setup) -> list[str]:
    """Commands that leave packed objects where the plain ones were."""
    if setup.mode == "link":
        return []
    if setup.mode == "launch":
        return compiling(link, "launch")
    sources = " ".join(f"{path}.c" for unit, path in link.paths.items() if unit.is_seen)
    rest = f"--cc=$cc $options --format=json --report=report.json {sources} -- $flags"
    if setup.mode != "diff":
        return [f'"$tool" rewrite -o rewritten {rest}', *compiling(link, folder="rewritten/")]
    return [f'"$tool" diff {rest} > changes', "[ ! -s changes ] || patch -s -p1 < changes",
            *compiling(link), "[ ! -s changes ] || patch -s -R -p1 < changes"]


def execution(setup: Setup) -> str:
    if not setup.is_bare:
        return 'SKIP=$2 SECOND_IMAGE=$1.bin exec "./$1"'
    second = f" -device loader,file=$1.bin,addr={SECOND_ON_BOARD:#x}" * bool(setup.second_image)
    return (f"exec {EMULATOR}{second} -device loader,addr={SKIP_ADDRESS:#x},data=$2,data-len=4 "
            '-kernel "$1"')


def steps(program: Program, link: Link) -> str:
    setup, checked = program.setup, program.setup.sanitized()
    # At link time one set of objects serves both images, as the manual says that it may.
    at_link = "launch" * (setup.mode == "link")
    functions = {
        "launch": ['"$tool" launch --log="$PWD/report.json" $options "$@"'],
        "build_support": support_commands(setup),
        "build_sanitized": [*variables(checked), *compiling(link),
                            *linking(program, link, checked, "sanitized")],
        "build_plain": [*variables(setup), *compiling(link, at_link),
                        *linking(program, link, setup, "plain")],
        "build_packed": [*variables(setup), *packing(link, setup),
                         *linking(program, link, setup, "packed", at_link)],
        "execute": ["# Takes an image, and how many labelled blocks it is to skip.",
                    execution(setup)]}
    lines = [f"options='{' '.join(['-j1', *setup.options])}'"]
    for name, commands in functions.items():
        lines += [f"{name}() {{", *(f"    {command}" for command in commands), "}"]
    return "\n".join(lines) + "\n"
