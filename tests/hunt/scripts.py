"""Random linker scripts: comments, and rules that single out files by name."""
from dataclasses import dataclass

from swarm import Dice

# Names for files, folders and archives, which the patterns of a script are made of too.
WORDS = ["dma", "fast", "boot", "lld", "gold", "board", "app", "vendor", "ccm"]
COMMENT_LINES = ["Memory layout", "KEEP(*(.vectors))", "attempt to open {word}.o succeeded",
                 "INPUT(lib{word}.a)", "{word}/lib{word}.a({word}.o)", "}} > flash", '"{word}',
                 "LOAD {word}.o", ""]
KINDS = ["text", "rodata", "data", "bss"]


@dataclass(frozen=True)
class Region:
    """Sections of one kind, from the files that match a pattern."""
    name: str
    kind: str
    pattern: str
    marks_inside: bool  # else symbols are computed from the output section

    def rule(self) -> str:
        return f"{self.pattern}(.{self.kind} .{self.kind}.*)"

    def inner(self) -> str:
        return f"{self.name}_start = .; {self.rule()} {self.name}_end = .;"

    def section(self, memory: str) -> str:
        name = self.name
        if self.marks_inside:
            return f".{name} : {{ {self.inner()} }}{memory}"
        return (f".{name} : {{ {self.rule()} }}{memory}\n{name}_start = ADDR(.{name}); "
                f"{name}_end = ADDR(.{name}) + SIZEOF(.{name});")


def random_region(dice: Dice, name: str, words: list[str]) -> Region:
    word = dice.choice(words)
    pattern = dice.choice([f"*{word}*", f"*{word}*", f"*{word}.o", f"*{word}*.a:*", f"{word}*"])
    return Region(name, dice.choice(KINDS), pattern, dice.random() < 0.5)


def comment(dice: Dice) -> str:
    lines = [dice.choice("=-*#") * dice.choice([3, 13, 50]) if dice.random() < 0.5
             else dice.choice(COMMENT_LINES).format(word=dice.choice(WORDS))
             for _ in range(dice.randint(1, 4))]
    return "\n".join(["/*", *lines, "*/"])


def board_statements(regions: list[Region], registry: str) -> list[str]:
    """The start-up code copies .data in one piece, so its regions stay inside it."""
    def of(kind: str, memory: str) -> list[str]:
        return [region.section(memory) for region in regions if region.kind == kind]

    data = " ".join(region.inner() for region in regions if region.kind == "data")
    return [
        "MEMORY { flash (rx) : ORIGIN = 0, LENGTH = 4M  ram (rwx) : ORIGIN = 0x20000000, "
        "LENGTH = 4M }", "ENTRY(reset)", "SECTIONS {", ".vectors : { KEEP(*(.vectors)) } > flash",
        *of("text", " > flash"), *of("rodata", " > flash"), f"{registry} > flash",
        ".text : { *(.text .text.*) *(.rodata .rodata.*) } > flash",
        ".ARM.exidx : { *(.ARM.exidx*) } > flash",
        ".init_array : { __init_array_start = .; KEEP(*(SORT(.init_array.*))) KEEP(*(.init_array)) "
        "__init_array_end = .; } > flash",
        f".data : {{ data_start = .; {data} *(.data .data.*) data_end = .; }} > ram AT > flash",
        "data_image = LOADADDR(.data);", "bss_start = data_end;", *of("bss", " > ram"),
        ".bss : { *(.bss .bss.* COMMON) bss_end = .; } > ram", "end = ALIGN(8);",
        "stack_top = ORIGIN(ram) + LENGTH(ram);", "}"]


def host_statements(regions: list[Region], registry: str) -> list[str]:
    """Additions to the linker's own script."""
    statements = []
    for kind in KINDS:
        sections = [region.section("") for region in regions if region.kind == kind]
        sections += [registry] * (kind == "rodata")
        if sections:
            statements += ["SECTIONS {", *sections, f"}} INSERT AFTER .{kind};"]
    return statements


def random_script(dice: Dice, regions: list[Region], is_bare: bool) -> str:
    entries = dice.choice(["*(SORT(.registry.*))", "KEEP(*(SORT(.registry.*)))"])
    registry = f".registry : {{ registry_start = .; {entries} registry_end = .; }}"
    statements = (board_statements if is_bare else host_statements)(regions, registry)
    for part in dice.parts("comment", dice.choice([0, 1, 2, 3])):
        statements.insert(part.randrange(len(statements)), comment(part))
    return "\n".join(statements) + "\n"
