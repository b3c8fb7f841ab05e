"""The text of a program while it grows: files, functions and blocks of statements."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from datatypes import VOID, Field, Record, Type, declare, members, record
from setups import Setup
from swarm import Dice

MOST_REPEATS = 3000


@dataclass(frozen=True)
class Value:
    """An expression that may be evaluated any number of times, and may take a postfix operator."""
    text: str
    type: Type


@dataclass(eq=False)
class Unit:
    name: str
    is_seen: bool = True
    is_second_image: bool = False  # it has no C library, and nothing can name its symbols
    headers: set[str] = field(default_factory=set)
    declarations: list[str] = field(default_factory=list)
    functions: list["Block"] = field(default_factory=list)

    def text(self) -> str:
        lines = [*(f"#include <{header}>" for header in sorted(self.headers)),
                 '#include "common.h"', *self.declarations]
        return "\n".join(lines + [line for body in self.functions for line in body.lines()]) + "\n"


@dataclass
class Program:
    setup: Setup
    units: list[Unit]
    data: Unit | None = None  # holds only tables
    second_image: Unit | None = None
    second_entries: list[str] = field(default_factory=list)
    common: list[str] = field(default_factory=list)
    included: dict[str, "str | Block"] = field(default_factory=dict)
    link_flags: list[str] = field(default_factory=list)


@dataclass
class Scope:
    """What the code of one scenario shares. Its names end in `suffix`."""
    program: Program
    home: Unit
    suffix: str
    names: int = 0
    helpers: dict[str, "Function"] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.setup, self.machine = self.program.setup, self.program.setup.machine

    def name(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}_{self.suffix}"

    def record(self, dice: Dice, stem: str, fields: Sequence[Field], is_union: bool = False,
               is_packed: bool = False) -> Record:
        keyword, tag = "union" if is_union else "struct", self.name(stem)
        body = f"{{ {members(fields)} }}" + " __attribute__((packed))" * is_packed
        has_tag = not dice.sometimes("typedef")
        self.program.common.append(f"{keyword} {tag} {body};" if has_tag
                                   else f"typedef {keyword} {body} {tag};")
        return record(f"{keyword} {tag}" if has_tag else tag, fields, is_union, is_packed)

    def unit_near(self, dice: Dice, unit: Unit) -> Unit:
        """Where code that `unit` calls is put."""
        seen = dice.choice([other for other in self.program.units if other.is_seen])
        is_far = dice.sometimes("other-file", 0.7 if self.setup.sees_all_files else 0.2)
        unseen = [other for other in self.program.units if not other.is_seen]
        if unseen and dice.sometimes("unseen-code", 0.5):
            return unseen[0]
        return seen if is_far or not unit.is_seen else unit

    def variable(self, kind: Type, unit: Unit, is_shared: bool, prefix: str = "") -> str:
        name = self.name("kept")
        if is_shared:
            self.program.common.append(f"extern {prefix}{declare(kind, name)};")
        unit.declarations.append(f"{'static ' * (not is_shared)}{prefix}{declare(kind, name)};")
        return name

    def function(self, stem: str, unit: Unit, parameters: Sequence[Type] = (), result: Type = VOID,
                 is_shared: bool = True, attributes: str = "", rest: str = "") -> "Function":
        values = [Value(self.name("given"), kind) for kind in parameters]
        listed = ", ".join(declare(value.type, value.text) for value in values) or "void"
        function = Function(self.name(stem), values, listed + rest, result, is_shared,
                            Block(self, unit))
        head = function.declaration(function.name)
        if is_shared:
            self.program.common.append(f"{head};")
        head = "static " * (not is_shared) + f"__attribute__(({attributes})) " * bool(
            attributes) + head
        unit.declarations += [f"{head};"] * (bool(attributes) or not is_shared)
        function.body.head = head
        unit.functions.append(function.body)
        return function

    def helper(self, key: str, unit: Unit, make: Callable[[], "Function"]) -> "Function":
        """A function that the scenario has only once, so that its callers meet there."""
        known = self.helpers.get(key)
        if not known or not (known.is_shared or known.body.unit is unit):
            self.helpers[key] = make()
        return self.helpers[key]


@dataclass(eq=False)
class Block:
    scope: Scope
    unit: Unit
    head: str = ""
    repeats: int = 1  # how often it runs, at most
    outer: "Block | None" = None
    statements: list["str | Block"] = field(default_factory=list)
    deferred: list[str] = field(default_factory=list)

    def add(self, statement: str) -> None:
        self.statements.append(statement)

    def open(self, head: str = "", times: int = 1) -> "Block":
        inner = Block(self.scope, self.unit, head, self.repeats * times, self)
        self.statements.append(inner)
        return inner

    def loop(self, count: int) -> tuple["Block", str]:
        index = self.scope.name("i")
        return self.open(f"for (int {index} = zero; {index} < {count}; {index}++)", count), index

    def can_repeat(self, count: int) -> bool:
        return self.repeats * count <= MOST_REPEATS

    def let(self, kind: Type, text: str = "") -> Value:
        name = self.scope.name("v")
        self.add(declare(kind, name) + f" = {text}" * bool(text) + ";")
        return Value(name, kind)

    def library(self, header: str, name: str) -> str:
        self.unit.headers.add(header)
        return name

    def labelled(self, label: str) -> "Block":
        """A block that prints one line, with the digest of all that it records."""
        inner = self.open(f'if (enter("{label}"))')
        inner.deferred.append("leave();")
        return inner

    def lies_in(self, other: "Block") -> bool:
        return self is other or self.outer is not None and self.outer.lies_in(other)

    def lines(self) -> list[str]:
        inner = [line for statement in [*self.statements, *self.deferred[::-1]]
                 for line in ([statement] if isinstance(statement, str) else statement.lines())]
        return [f"{self.head} {{".lstrip(), *(f"    {line}" for line in inner), "}"]


@dataclass
class Function:
    name: str
    parameters: list[Value]
    listed: str
    result: Type
    is_shared: bool
    body: Block
    has_rival: bool = False  # another file has a weak function of its name

    def declaration(self, name: str) -> str:
        return declare(self.result, f"{name}({self.listed})")


def cast(value: Value, kind: Type) -> Value:
    return Value(f"(({declare(kind)}){value.text})", kind)
