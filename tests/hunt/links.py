"""How the files of a program reach the linker, and what the program can see of that."""
from dataclasses import dataclass, field

from scripts import WORDS, Region, random_region, random_script
from source import Block, Program, Unit
from swarm import Dice

BASES = [0x10000, 0x20000, 0x8000000]


@dataclass
class Link:
    folder: str  # of the whole project
    paths: dict[Unit, str]  # of each file, with no suffix
    files: dict[str, str] = field(default_factory=dict)
    before_compiling: list[str] = field(default_factory=list)  # shell commands
    after_compiling: list[str] = field(default_factory=list)
    own_flags: dict[Unit, list[str]] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    base: int = 0


def folder_name(dice: Dice, words: list[str]) -> str:
    return "-".join(dice.sample([*words, "build", "demo", "release"], dice.randint(1, 3)))


def spread(link: Link, dice: Dice, program: Program, words: list[str]) -> None:
    """Puts objects into archives. They may need each other, so the linker must go round."""
    main, *others = [f"{path}.o" for unit, path in link.paths.items() if not unit.is_second_image]
    dice.shuffle(others)
    homes: list[list[str]] = [[], [], []]
    has_archives = dice.feature("archives", 0.55)
    for name in others:
        homes[dice.choice([0, 1, 1, 1, 2, 2]) * has_archives].append(name)
    archives = []
    for word, objects in zip(words, homes[1:]):
        folder = folder_name(dice, words) if dice.feature("archive-folders", 0.5) else "."
        path, is_thin = f"{folder}/lib{word}.a", dice.feature("thin-archives", 0.15)
        if objects:
            link.after_compiling.append(f"mkdir -p {folder} && rm -f {path} && "
                                        f"$ar rcs{'T' * is_thin} {path} {' '.join(objects)}")
            archives.append(f"-L{folder} -l{word}" if dice.feature("search", 0.3) else path)
    if archives and dice.feature("whole-archive", 0.15):
        archives = ["-Wl,--whole-archive", *archives, "-Wl,--no-whole-archive"]
    elif archives and dice.feature("repeated-archives", 0.3):
        archives *= len(others)
    elif archives:
        archives = ["-Wl,--start-group", *archives, "-Wl,--end-group"]
    link.inputs = [main, *homes[0], *archives]
    if len(homes[0]) > 1 and not program.setup.lto and dice.feature("partial-link", 0.1):
        link.after_compiling.append(f"$cc -r -nostdlib {' '.join(homes[0])} -o partial.o")
        link.inputs = [main, "partial.o", *archives]
    if dice.feature("response-file", 0.1):
        link.files["inputs"] = "\n".join(link.inputs) + "\n"
        link.inputs = ["@inputs"]


def witness(program: Program, unit: Unit, kind: str) -> str:
    """The address of something that the unit has in a section of that kind."""
    name = f"{unit.name}_{kind}"
    declaration, value = {"text": (f"void {name}(void)", " { mix(2); }"),
                          "rodata": (f"const int {name}", " = 3;"),
                          "data": (f"int {name}", " = 4;"), "bss": (f"int {name}", ";")}[kind]
    if declaration + value not in unit.declarations:
        program.common.append(f"extern {declaration};")
        unit.declarations.append(declaration + value)
    return f"(Word)&{name}"


def add_script(link: Link, dice: Dice, program: Program, main: Block, words: list[str]) -> None:
    # Link-time optimization gives the linker files with names of its own.
    count = 0 if program.setup.lto else dice.choice([0, 1, 2, 3])
    regions = [random_region(part, f"region{part.key[-1]}", words)
               for part in dice.parts("region", count)]
    for region in regions:
        report = main.labelled(f"link-{region.name}")
        report.add(f"extern const char {region.name}_start[], {region.name}_end[];")
        for unit in program.units:
            report.add(f"mix_inside({witness(program, unit, region.kind)}, {region.name}_start, "
                       f"{region.name}_end);")
    if program.data and not program.setup.lto and dice.feature("checksum", 0.7):
        regions.insert(0, Region("constants", "rodata", f"*{program.data.name}.o", True))
        report = main.labelled("link-constants")
        report.add("extern const char constants_start[], constants_end[];")
        report.add("mix_between(constants_start, constants_end);")
    report = main.labelled("link-registry")
    report.add("extern const char registry_start[], registry_end[];")
    report.add("mix((Word)registry_end - (Word)registry_start);")
    link.files["layout.ld"] = random_script(dice.part("text"), regions, program.setup.is_bare)
    link.flags.append("-T layout.ld")


def disturb(link: Link, dice: Dice, program: Program, main: Block) -> None:
    """Makes an object differ from what its source would now compile to."""
    unit = dice.choice([unit for unit in program.units if unit.is_seen])
    name, path = f"{unit.name}_extra", link.paths[unit]
    how = dice.choice(["aligned", "renamed", "embedded", "precompiled", "edited"])
    report = main.labelled(f"link-{how}")
    if how == "aligned":
        program.common.append(f"extern char {name}[8];")
        unit.declarations.append(f'char {name}[8] __attribute__((section(".data.{name}")));')
        link.after_compiling.append(f"$objcopy --set-section-alignment .data.{name}=512 {path}.o")
        report.add(f"mix(((Word){name} + (Word)zero) % 512);")
        return
    program.common.append(f"int {name}(void);")
    report.add(f"mix((Wide){name}());")
    if how == "renamed":
        unit.declarations.append(f"int {name}_old(void) {{ return 7; }}")
        program.common[-1] = f"int {name}_new(void);\n#define {name} {name}_new"
        link.after_compiling.append(f"$objcopy --redefine-sym {name}_old={name}_new {path}.o")
    elif how == "embedded":
        unit.declarations += [
            '__asm__(".pushsection .rodata.blob\\nblob: .incbin \\"blob\\"\\n.popsection");',
            f"int {name}(void) {{ extern const char blob[]; return blob[zero]; }}"]
        link.before_compiling.append("echo old > blob")
        link.after_compiling.append("echo new > blob")
    else:
        unit.declarations.append(f"int {name}(void) {{ return SETTING; }}")
        link.own_flags[unit] = ["-include settings.h"]
        link.before_compiling.append("echo '#define SETTING 1' > settings.h")
        edit = "echo '#define SETTING 2' > settings.h"
        if how == "precompiled" and program.setup.compiler.endswith("gcc"):
            link.before_compiling += ["$cc $flags -x c-header settings.h -o settings.h.gch", edit]
        else:
            link.after_compiling.append(edit)


def random_link(dice: Dice, program: Program, main: Block) -> Link:
    """Adds statements to `main` that record what the linker promises about the layout."""
    setup = program.setup
    units = [*program.units, *filter(None, [program.data, program.second_image])]
    words = dice.sample(WORDS, 3)
    link = Link(folder_name(dice, words), {})
    for unit in units:
        folder = folder_name(dice, words) + "/"
        has_folder = setup.mode == "link" and dice.feature("folders", 0.4) and unit is not units[0]
        link.paths[unit] = folder * has_folder + "out_" * (not unit.is_seen) + unit.name
    if setup.mode == "link" and not setup.lto and dice.feature("disturbed", 0.12):
        disturb(link, dice.part("disturbed"), program, main)
    spread(link, dice.part("spread"), program, words)
    if setup.has_script:
        names = [unit.name for unit in program.units[1:]]
        add_script(link, dice.part("script"), program, main, [*words, *names])
    if not setup.second_image and dice.feature("gc-sections", 0.6):
        link.flags.append("-Wl,--gc-sections" + ",-z,nostart-stop-gc" * (setup.linker == "lld"))
    if setup.mode == "link" and not (setup.is_bare or setup.is_pie) and dice.feature("base", 0.15):
        link.base = dice.choice(BASES)
    return link
