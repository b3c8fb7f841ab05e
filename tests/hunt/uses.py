"""Fills in the patterns of patterns/*.txt, each a way to use a table. See patterns/reads.txt."""
import functools
import math
import re
from dataclasses import dataclass
from pathlib import Path
from random import Random

from elements import CHAR, Record, Scalar, brackets, leaves
from tables import Table

PATTERNS = Path(__file__).resolve().parent / "patterns"
INDEXES = ["{i}"] * 8 + ["(long){i}", "(unsigned short){i}", "(unsigned long){i}", "{i} + zero",
                         "counted({i})", "SAME({i})", "(counted(0), {i})", "{n} - 1 - {i}",
                         "(unsigned){i} % {n}", "zero ? 0 : {i}", "{i} | zero", "{n} / 2"]
SUBSCRIPTS = ["{a}[{i}]"] * 10 + ["({a})[{i}]", "({i})[{a}]", "(*({a} + ({i})))", "AT({a}, {i})",
                                  "(*(({i}) + {a}))", "(&{a}[0])[{i}]", "{a} /* ] */\n[{i}\n]",
                                  "SAME({a})[{i}]", "{a} INDEX({i})"]


@dataclass(frozen=True)
class Pattern:
    needs: frozenset[str]
    outside: str
    body: str


@functools.cache
def patterns(kind: str) -> list[Pattern]:
    found = []
    for section in (PATTERNS / f"{kind}.txt").read_text().split("\n== ")[1:]:
        title, _, text = section.partition("\n")
        outside, _, body = text.rpartition("--\n")
        needs = set(title.partition(":")[2].split())
        if re.search(r"\$(t|u|first|other|row|element)\b", outside):
            needs.add("global")
        found.append(Pattern(frozenset(needs), outside, body))
    return found


def traits(table: Table, surroundings: set[str]) -> set[str]:
    element = table.element
    holds = {"writable": not table.is_const, "flat": len(table.shape) == 1,
             "rows": len(table.shape) > 1, "record": isinstance(element, Record),
             "scalar": isinstance(element, Scalar),
             "integer": isinstance(element, Scalar) and not element.is_real,
             "strings": element == CHAR and table.form == "strings"}
    return surroundings | {trait for trait, is_true in holds.items() if is_true}


@dataclass
class Use:
    """One use of `table`, which may bring in `other`. Its own names end in `suffix`."""
    rng: Random
    table: Table
    other: Table
    suffix: str

    def subscripted(self, rank: int) -> str:
        name = self.table.name
        text = self.rng.choice([name] * 9 + [f"PASTE({name[0]}, {name[1:]})"])
        for depth, count in enumerate(self.table.shape[:rank]):
            index = self.rng.choice(INDEXES).format(i=f"i{depth}", n=count)
            text = self.rng.choice(SUBSCRIPTS).format(a=text, i=index)
        return text

    def loops(self, rank: int) -> str:
        return " ".join(f"for (int i{depth} = 0; i{depth} < {count}; i{depth}++)"
                        for depth, count in enumerate(self.table.shape[:rank]))

    def word(self, name: str) -> str:
        table, other, rank = self.table, self.other, len(self.table.shape)
        if name in ("element", "row"):
            return self.subscripted(rank - (name == "row"))
        return str({
            "t": table.name, "u": other.name, "T": table.element.name, "id": self.suffix,
            "each": self.loops(rank), "rows": self.loops(rank - 1), "length": table.shape[0],
            "width": table.shape[-1], "total": math.prod(table.shape),
            "inner": brackets(table.shape[1:]), "zeros": "[0]" * (rank - 1),
            "first": table.name + "[0]" * (rank - 1),
            "other": other.name + "[0]" * (len(other.shape) - 1),
            "common": min(table.shape[-1], other.shape[-1]),
            "leaf": leaves(table.element)[0][0]}[name])

    def mix(self, expression: str, leaf: Scalar) -> str:
        if leaf.is_real:
            return f"mix_real({expression});"
        form = self.rng.choice(["(Word){}"] * 4 + ["{}", "(Word)~{}", "QUOTED((Word){})"])
        return f"mix({form.format(expression)});"

    def show(self, expression: str) -> str:
        """A statement that evaluates an element once and mixes it, or a part, into the digest."""
        element = self.table.element
        if self.rng.random() < (0.3 if isinstance(element, Record) else 0.1):
            mixes = " ".join(self.mix("copy" + path, leaf) for path, leaf in leaves(element))
            return f"{{ {element.name} copy = {expression}; {mixes} }}"
        path, leaf = self.rng.choice(leaves(element))
        if path and re.fullmatch(r"\*[\w.]+", expression):
            return self.mix(f"{expression[1:]}->{path[1:]}", leaf)
        return self.mix((f"({expression})" if expression[0] == "*" else expression) + path, leaf)

    def fill(self, text: str) -> str:
        text = re.sub(r"\$([a-zA-Z]+)", lambda match: self.word(match[1]), text)
        return re.sub(r"<<(.*?)>>", lambda match: self.show(match[1]), text, flags=re.DOTALL)


def random_use(use: Use, kinds: list[str], surroundings: set[str]) -> tuple[str, str]:
    """Code for file scope, and a block that goes in a function after it."""
    available = traits(use.table, surroundings)
    pattern = use.rng.choice([pattern for pattern in patterns(use.rng.choice(kinds))
                              if pattern.needs <= available])
    return use.fill(pattern.outside), f"{{\n{use.fill(pattern.body)}}}\nreport(__LINE__);\n"
