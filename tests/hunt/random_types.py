"""The grammar of the types that tables have, and that they are viewed as."""
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from datatypes import (BYTE, CHAR, HALF, UNSIGNED, Field, Scalar, Type, array, integer, parts,
                       record)
from source import Scope
from swarm import Dice

TYPE_SHARE = 0.6  # of the seed's features, for the types of one scenario
MOST_BYTES = 40  # of one element; each of its scalars is a column for the planner to work on


@dataclass
class Types:
    scope: Scope
    addresses: Callable[[Dice], Type] | None = None  # makes a type that holds addresses
    nesting: float = 0  # how often a member is a struct, union or array, whatever is switched on
    made: list[Type] = field(default_factory=list)

    def element(self, dice: Dice) -> Type:
        if dice.random() < 0.6 or self.nesting:
            return self.struct(dice, MOST_BYTES * (2 if self.nesting else 1))
        return self.member(dice, MOST_BYTES)

    def member(self, dice: Dice, room: int) -> Type:
        if room < 4:
            return BYTE
        if self.addresses and room >= 8 and dice.random() < 0.4:
            return self.addresses(dice.part("address"))
        make = dice.pick("type", [self.scalar, self.struct, self.array, self.union, self.text,
                                  self.variant, self.repeated], 2)
        if (deeper := dice.part(f"deeper{room}")).random() < self.nesting:
            make = deeper.choice([self.struct, self.struct, self.array, self.array, self.union])
        kind = make(dice.part("type"), room)
        self.made.append(kind)
        return kind

    def scalar(self, dice: Dice, room: int) -> Scalar:
        return dice.pick("scalar", [kind for kind in self.scope.machine.scalars()
                                    if kind.size <= room])

    def repeated(self, dice: Dice, room: int) -> Type:
        return dice.choice([kind for kind in self.made if kind.size <= room] or [BYTE])

    def array(self, dice: Dice, room: int) -> Type:
        count = dice.choice([1, 2, 2, 2, 3, 3, 4])
        is_of_structs = room >= 4 * count and dice.random() < 0.5 + self.nesting / 2
        return array(self.struct(dice, room // count) if is_of_structs
                     else self.member(dice, room // count), count)

    def text(self, dice: Dice, room: int) -> Type:
        return array(CHAR, dice.randint(2, min(room, 9)), is_text=True)

    def field(self, dice: Dice, name: str, room: int) -> Field:
        if not dice.sometimes("bit-field", 0.2):
            return Field(name, self.member(dice, room))
        kind = dice.choice([UNSIGNED, integer("signed", 4, True), BYTE, HALF])
        width = dice.randint(1, kind.bits)
        return Field(name, replace(kind, bits=width), width)

    def struct(self, dice: Dice, room: int) -> Type:
        count = dice.randint(1, 4)
        fields = [self.field(dice.part(f"f{i}"), f"f{i}", room * 2 // (count + 1) - 1)
                  for i in range(count)]
        if dice.sometimes("no-padding", 0.9):
            fields.sort(key=lambda field: -field.type.align)
            spare = record("", fields).size - sum(field.type.size for field in fields)
            fields += [Field(f"spare{i}", BYTE) for i in range(spare)]
        return self.scope.record(dice, "row", fields, is_packed=dice.sometimes("packed", 0.3))

    def plain_bits(self, dice: Dice, size: int) -> Type:
        """A type of just that size, which any bytes are a value of."""
        shape = dice.choice(["scalar", "scalar", "array", "struct"])
        whole = [kind for kind in self.scope.machine.scalars()
                 if kind.takes_any_bits and kind.size == size]
        if whole and (shape == "scalar" or size == 1):
            return dice.choice(whole)
        piece = dice.choice([n for n in range(1, size // 2 + 1) if size % n == 0][-3:])
        if shape != "struct" or size // piece > 4:
            return array(self.plain_bits(dice, piece), size // piece)
        return self.scope.record(dice, "bits", [Field(f"b{i}", self.plain_bits(dice, piece))
                                                for i in range(size // piece)])

    def union(self, dice: Dice, room: int) -> Type:
        """Its members are equally large, so any of them may be read after any was written."""
        size = dice.choice([size for size in (2, 4, 4, 4, 6, 8, 8) if size <= room])
        return self.scope.record(dice, "either", [Field(f"m{i}", self.plain_bits(dice, size))
                                                  for i in range(dice.randint(2, 3))], True)

    def variant(self, dice: Dice, room: int) -> Type:
        """A union of anything, of which only one member is ever used."""
        fields = [Field(f"m{i}", self.member(dice.part(f"m{i}"), room // 2)) for i in range(2)]
        union = self.scope.record(dice, "variant", fields, True)
        return replace(union, fields=(dice.choice(union.fields),), takes_any_bits=False,
                       is_padded=True)

    def view(self, dice: Dice, viewed: Type) -> Type:
        """A type, no larger and no more aligned, that the bytes of `viewed` may be read as."""
        size = min(dice.choice([1, 2, 2, 3, 4, 4, 6, 8]), viewed.size)
        if self.scope.setup.is_strict or dice.sometimes("unaligned-view", 0.3):
            base, name = HALF if size < 4 else UNSIGNED, self.scope.name("Loose")
            if size == 1:
                return BYTE
            self.scope.program.common.append(
                f"typedef {base.name} __attribute__((may_alias, aligned(1))) {name};")
            return replace(base, name=name, align=1)
        if dice.sometimes("view-as-own-part"):
            *_, innermost = (kind for kind in parts(viewed) if kind.size <= viewed.size)
            if innermost.takes_any_bits and innermost.align <= viewed.align:
                return innermost
        kind = self.plain_bits(dice, size)
        if viewed.size >= 4 * size and dice.sometimes("view-with-tail", 0.8):
            tail = self.plain_bits(dice, size)
            count = min(viewed.size // size - 1, 40)
            fields = [Field("head", kind), Field("tail", array(tail, count, dice.choice(
                ["", "0", "1", "2", "3"])))]
            return self.scope.record(dice, "header", fields,
                                     is_packed=max(kind.align, tail.align) > viewed.align)
        if kind.align > viewed.align:
            return self.scope.record(dice, "loose", [Field("inner", kind)], is_packed=True)
        return kind
