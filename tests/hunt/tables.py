"""Random tables: their shapes, their contents, and where they are defined."""
from dataclasses import dataclass, field, replace
from functools import partial

import series
from datatypes import CHAR, FUNCTION, INT, Array, Field, Record, Type, array, declare
from initializers import FORMS, columns, initializer
from paths import Place, constant_address, runs_in
from random_types import Types
from source import Block, Unit
from swarm import Dice

MOST_NUMBERS = 320
WORDS = ["fir", "conifer", "oak", "cloak", "elm", "silver birch", "birch", "", "mountain ash"]


@dataclass(frozen=True)
class Table:
    place: Place
    unit: Unit | None = None  # the only one that can name it
    block: Block | None = None  # the same

    def is_visible(self, block: Block) -> bool:
        return self.unit in (None, block.unit) and (not self.block or block.lies_in(self.block))


@dataclass
class Tables:
    """Makes the tables of the scenario whose code starts in `root`."""
    root: Block
    nesting: float
    made: list[Table] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.scope = self.root.scope

    def group(self, dice: Dice, depth: int = 0) -> list[Table]:
        """Tables of one element type, whose contents may be related."""
        has_addresses = depth < 2 and dice.sometimes("addresses", 0.9 - 0.6 * depth)
        addresses = partial(self.addresses, depth=depth) if has_addresses else None
        types = Types(self.scope, addresses, self.nesting)
        element, first = types.element(dice.part("element")), list[list[int]]()
        widths, group = columns(element), list[Table]()
        others = dice.parts("table", dice.choice([0, 0, 1, 1, 1, 2]) if depth == 0 else 0)
        for part in [dice.part("table"), *others]:
            kind, count, row = self.shape(part, element, len(widths), depth)
            relation = part.getrandbits(32)
            if first and part.random() < 0.5:
                contents = [series.related(relation, part, column, count, bits)
                            for column, bits in zip(first, widths)]
            else:
                contents = [part.pick("series", series.KINDS, 2)(part, count, row, max(bits, 2))
                            for bits in widths]
            first = first or contents
            group.append(self.define(part.part("place"), kind, contents, bool(group), depth))
        return group

    def shape(self, dice: Dice, element: Type, width: int, depth: int) -> tuple[Type, int, int]:
        """The table's type, and how many elements it has in all and in a row."""
        count = dice.choice([33, 48, 64, 64, 100, 128, 256])
        fewest = 36 if self.nesting else 12  # a deep type has many reads to pay for
        count = max(fewest, min(count, MOST_NUMBERS // width // (1 + depth)))
        if dice.sometimes("single-element", 0.15 + 0.5 * depth) and isinstance(element, Record):
            return element, 1, 1
        kind, row = array(element, count), count
        if dice.sometimes("rows"):
            row = dice.choice([2, 3, 4, 8, 11])
            count, kind = count // row * row, array(array(element, row), count // row)
            if kind.count % 2 == 0 and dice.random() < 0.3:
                kind = array(array(kind.element, 2), kind.count // 2)
        if dice.sometimes("lone-struct", 0.3):
            items = array(kind.element, kind.count, "" if dice.sometimes("flexible") else None)
            heads = [Field("head", element)] * (items.is_open or dice.part("head").random() < 0.5)
            return (self.scope.record(dice, "lone", [*heads, Field("items", items)]),
                    count + len(heads), row)
        return kind, count, row

    def define(self, dice: Dice, kind: Type, contents: list[list[int]], is_extra: bool,
               depth: int) -> Table:
        program, name = self.scope.program, self.scope.name("table")
        numbers = (number for row in zip(*contents) for number in row)
        form = dice.pick("initializer", FORMS, 3)
        values, declared = initializer(kind, numbers, form), kind
        if isinstance(kind, Array) and not kind.has_addresses and dice.sometimes("zero-tail", 0.1):
            declared = kind = array(kind.element, max(kind.count, 40000 // kind.element.size))
        elif isinstance(kind, Array) and dice.sometimes("no-bound"):
            declared = replace(kind, bound="")
        if values[0] == "{" and dice.sometimes("included-values", 0.3):
            program.included[f"include/{name}.inc"] = values[1:-1] + "\n"
            values = f'{{\n#include "{name}.inc"\n}}'
        is_const = not (dice.sometimes("not-const", 0.9) or dice.random() < 0.15)
        is_written = not is_const and dice.random() < 0.6
        place = Place(name, kind, is_const, is_written, is_in_ram=not is_const)
        aligned = " __attribute__((aligned(16)))" * dice.sometimes("aligned", 0.1)
        table = self.put(dice, place, f"{declare(declared, name, is_const)}{aligned} = {values};",
                         is_extra, depth)
        self.made.append(table)
        return table

    def put(self, dice: Dice, place: Place, definition: str, is_extra: bool, depth: int) -> Table:
        program, home, kind = self.scope.program, self.scope.home, place.type
        is_free = not kind.has_addresses  # what addresses name is static in the home unit
        elsewhere = [unit for unit in [*program.units, program.second_image]
                     if unit and not unit.is_seen and not (depth and unit.is_second_image)]
        possible = {"exported": True, "local": depth == 0,
                    "automatic": depth == 0 and not kind.is_open and kind.size < 4000
                    and dice.random() < 0.4,
                    "header": is_free and not place.is_writable}
        where = dice.pick("table", ["static", *(key for key in possible if possible[key])], 2)
        unit = home
        if depth and place.is_const and program.setup.has_script and dice.random() < 0.5:
            where = "registry"
        if is_free and is_extra and elsewhere and dice.random() < 0.6:
            unit = dice.choice(elsewhere)
            where = "static" if unit.is_second_image or dice.random() < 0.5 else "exported"
        elif is_free and place.is_const and program.data and dice.random() < 0.5:
            unit, where = program.data, "exported"
        if where in ("local", "automatic"):
            self.root.add("static " * (where == "local") + definition)
            return Table(replace(place, is_in_ram=place.is_in_ram and where == "local"), home,
                         self.root)
        if where == "header":
            program.included[f"include/{place.text}.h"] = f"#pragma once\nstatic {definition}\n"
            program.common.append(f'#include "{place.text}.h"')
            return Table(place)
        if where == "exported":
            program.common.append(f"extern {declare(kind, place.text, place.is_const)};")
            unit.declarations.append(definition)
            rivals = [other for other in program.units if other is not unit]
            if is_free and rivals and not kind.is_open and dice.sometimes("weak-table", 0.2):
                dice.choice(rivals).declarations.append(
                    f"__attribute__((weak)) {declare(kind, place.text, place.is_const)} = {{0}};")
            return Table(place)
        section = f'REGISTERED(".registry.{place.text}") ' * (where == "registry")
        unit.declarations.append(f"static {section}{definition}")
        return Table(place, unit)

    def addresses(self, dice: Dice, depth: int) -> Type:
        """A pointer, or the begin and the end of an array, with the values that it may have."""
        machine = self.scope.machine
        leads_to = dice.choice(["table", "table", "text", "text", "function"])
        if leads_to == "function":
            pointer = machine.pointer(FUNCTION, False)
            names = [self.step(dice) for _ in range(dice.randint(1, 3))]
            return replace(pointer, values=(*names, *["0"] * dice.sometimes("null")))
        if leads_to == "text":
            words = dice.sample(WORDS, dice.randint(2, 5))
            spelling = dice.choice(["literal", "literal", "pointer", "array"])
            values, spans = [self.text(word, spelling) for word in words], [*map(len, words)]
            pointer = replace(machine.pointer(CHAR), is_text=True,
                              is_comparable=spelling != "literal")
        else:
            place = self.group(dice.part("target"), depth + 1)[0].place
            target, count = dice.choice([*runs_in(self.root, place.type), (place.type, 1)])
            span = dice.choice([1, dice.randint(1, count), count])
            values = [constant_address(self.root, dice, place, target, span) for _ in range(3)]
            is_const = not place.is_writable or target == CHAR or dice.random() < 0.5
            pointer = replace(machine.pointer(target, is_const, span), is_comparable=True)
            spans = [span] * len(values)
        if not pointer.target.is_open and dice.sometimes("range", 0.6):
            pair = self.scope.record(dice, "range", [Field("begin", pointer),
                                                     Field("end", pointer)])
            return replace(pair, ranges=tuple(f"{{{value}, {value} + {span}}}"
                                              for value, span in zip(values, spans)))
        return replace(pointer, values=(*values, *["0"] * dice.sometimes("null")))

    def text(self, word: str, spelling: str) -> str:
        if spelling == "literal":
            return f'"{word}"'
        name = self.scope.name("word")
        # Two named pointers must not have equal literals, which the compiler may merge or not.
        self.scope.home.declarations.append(
            f'static const char *const {name} = "{word} {name}";' if spelling == "pointer"
            else f'static const char {name}[] = "{word}";')
        return name

    def step(self, dice: Dice) -> str:
        function = self.scope.function("step", self.scope.home, [INT], INT, is_shared=False)
        function.body.add(f"return {function.parameters[0].text} + {dice.randrange(100)};")
        return function.name
