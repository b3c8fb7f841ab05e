"""Lays random tables and their uses out as the files of a C program."""
from dataclasses import dataclass, field
from random import Random

from elements import Types
from tables import Table, random_group
from uses import PATTERNS, Use, random_use

# One escape spoils a table for most methods, so most groups have none.
KINDS_OF_USE = [["reads"], ["reads"], ["reads", "pointers"], ["pointers"], ["pointers"],
                ["reads", "pointers", "escapes"], ["escapes"], ["reads", "pointers", "hazards"],
                ["descriptors"], ["descriptors", "pointers"]]


@dataclass(eq=False)
class Source:
    text: str = '#include "common.h"\n'
    calls: list[str] = field(default_factory=list)


class Program:
    def __init__(self, rng: Random, is_bare: bool) -> None:
        self.rng = rng
        self.surroundings = {"bare" if is_bare else "hosted"}
        self.types = Types(rng, 32 if is_bare else 64)
        self.sources = [Source() for _ in range(rng.choice([1, 1, 1, 2]))]
        self.externs = ""
        self.included: dict[str, str] = {}

    def definition(self, table: Table, storage: str, folder: str = "") -> str:
        values = table.initializer()
        with_length = table.form == "flat" or self.rng.random() < 0.6
        if values[0] == "{" and self.rng.random() < 0.15:
            self.included[f"{folder}{table.name}.inc"] = values[1:-1] + "\n"
            values = f'{{\n#include "{table.name}.inc"\n}}'
        attribute = self.rng.choice([""] * 15 + [" __attribute__((aligned(16)))"])
        return f"{storage}{table.declarator(with_length)}{attribute} = {values};\n"

    def function(self, name: str, group: list[Table], kinds: list[str], local: str = "") -> str:
        """Uses each table of the group. `local` is their definitions, if they belong inside."""
        users = group + self.rng.choices(group, k=self.rng.randrange(2))
        surroundings = self.surroundings | (set() if local else {"global"})
        parts = [random_use(Use(self.rng, table, self.rng.choice(group), f"_{name}_{number}"),
                            kinds, surroundings) for number, table in enumerate(users)]
        outside, body = ("".join(texts) for texts in zip(*parts))
        return f"{outside}static void {name}(void)\n{{\n{local}{body}}}\n"

    def add_user(self, source: Source, group: list[Table], kinds: list[str],
                 local: str = "") -> None:
        name = f"use_{group[0].name}_{self.sources.index(source)}"
        source.text += self.function(name, group, kinds, local)
        source.calls.append(name)

    def add_header(self, group: list[Table], kinds: list[str]) -> None:
        name = group[0].name
        text = "".join(self.definition(table, "static ", "tables/") for table in group)
        reads_itself = self.rng.random() < 0.5
        if reads_itself:
            text += self.function(f"use_{name}", group, ["reads"])
        self.included[f"tables/{name}.h"] = self.rng.choice(
            [f"#pragma once\n{text}", f"#ifndef HAS_{name}\n#define HAS_{name}\n{text}#endif\n"])
        for source in self.sources:
            source.text += f'#include "tables/{name}.h"\n' * self.rng.randint(1, 2)
            source.calls += [f"use_{name}"] * reads_itself
            self.add_user(source, group, kinds)

    def add_group(self, prefix: str) -> None:
        group = random_group(self.rng, prefix, self.types.element())
        kinds, home = self.rng.choice(KINDS_OF_USE), self.rng.choice(self.sources)
        place = self.rng.choice(["static", "static", "static", "local", "exported", "header"])
        if place == "header":
            self.add_header(group, kinds)
            return
        storage = "" if place == "exported" else "static "
        definitions = "".join(self.definition(table, storage) for table in group)
        if place == "local":
            self.add_user(home, group, kinds, definitions)
            return
        home.text += definitions
        if place == "exported":
            self.externs += "".join(f"extern {table.declarator()};\n" for table in group)
        for source in self.sources if place == "exported" else [home]:
            self.add_user(source, group, kinds)

    def files(self) -> dict[str, str]:
        common = [(PATTERNS / "prelude.txt").read_text(), *self.types.definitions, self.externs]
        files = {"common.h": "\n".join(common), **self.included}
        main, *others = self.sources
        for number, source in enumerate(others):
            calls = "".join(f"{call}();\n" for call in source.calls)
            files[f"part{number}.c"] = f"{source.text}void part{number}(void)\n{{\n{calls}}}\n"
        calls = "".join(f"{call}();\n" for call in main.calls) + "".join(
            f"{{ void part{number}(void); part{number}(); }}\n" for number in range(len(others)))
        runtime = (PATTERNS / "runtime.txt").read_text()
        files["main.c"] = f"{main.text}{runtime}int main(void)\n{{\n{calls}return 0;\n}}\n"
        return files


def random_program(rng: Random, is_bare: bool) -> dict[str, str]:
    """The text of each file, by its path. A bare program runs with no operating system."""
    program = Program(rng, is_bare)
    for letter in "ab"[:rng.choice([1, 2])]:
        program.add_group(f"t{letter}")
    return program.files()
