"""C types: their layout, what may be done with their bytes, and how they are spelled."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True)
class Type:
    size: int
    align: int
    is_padded: bool = False
    has_addresses: bool = False
    takes_any_bits: bool = False
    is_open: bool = False  # it has more elements than C knows of, so cannot be copied or measured

    @property
    def has_known_bytes(self) -> bool:
        return not self.is_padded and not self.has_addresses


@dataclass(frozen=True, kw_only=True)
class Scalar(Type):
    name: str
    bits: int
    is_signed: bool = False
    is_real: bool = False


@dataclass(frozen=True, kw_only=True)
class Pointer(Type):
    target: Type
    is_const: bool = True
    span: int = 1  # so many elements can be reached from it
    is_text: bool = False
    values: tuple[str, ...] = ()  # in a table, the constants that it may hold
    is_comparable: bool = False  # C says whether it equals each of those


@dataclass(frozen=True, kw_only=True)
class Array(Type):
    element: Type
    count: int
    bound: str
    is_text: bool = False


@dataclass(frozen=True)
class Field:
    name: str
    type: Type
    width: int = 0  # of a bit-field
    offset: int = 0


@dataclass(frozen=True, kw_only=True)
class Record(Type):
    name: str
    fields: tuple[Field, ...]  # those that may be read
    is_union: bool = False
    is_packed: bool = False
    ranges: tuple[str, ...] = ()  # its initializers, if it is the begin and end of one array


def integer(name: str, size: int, is_signed: bool = False) -> Scalar:
    return Scalar(name=name, size=size, align=size, bits=8 * size, is_signed=is_signed,
                  takes_any_bits=True)


VOID = Scalar(name="void", size=0, align=1, bits=0)
FUNCTION = Scalar(name="int (int)", size=0, align=1, bits=0)
CHAR = Scalar(name="char", size=1, align=1, bits=7)
BYTE = integer("unsigned char", 1)
HALF = integer("unsigned short", 2)
INT = integer("int", 4, True)
UNSIGNED = integer("unsigned", 4)
FLOAT = replace(integer("float", 4, True), bits=24, is_real=True)
DOUBLE = replace(integer("double", 8, True), bits=48, is_real=True)


@dataclass(frozen=True)
class Machine:
    word_size: int
    has_short_enums: bool

    @property
    def word(self) -> Scalar:
        return integer("Word", self.word_size)

    def pointer(self, target: Type, is_const: bool = True, span: int = 1) -> Pointer:
        return Pointer(size=self.word_size, align=self.word_size, has_addresses=True,
                       target=target, is_const=is_const, span=span)

    def scalars(self) -> list[Scalar]:
        enum = 1 if self.has_short_enums else 4
        return [HALF, BYTE, CHAR, INT, UNSIGNED, FLOAT, DOUBLE, integer("signed char", 1, True),
                integer("short", 2, True), integer("long", self.word_size, True), self.word,
                integer("long long", 8, True), integer("unsigned long long", 8),
                Scalar(name="_Bool", size=1, align=1, bits=1),
                Scalar(name="enum colour", size=enum, align=enum, bits=3),
                Scalar(name="Level", size=enum, align=enum, bits=8, is_signed=True)]


def array(element: Type, count: int, bound: str | None = None, is_text: bool = False) -> Array:
    """A `bound` is what stands between the brackets of a trailing or flexible array."""
    return Array(size=element.size * count, align=element.align, is_padded=element.is_padded,
                 has_addresses=element.has_addresses, is_open=bound is not None,
                 takes_any_bits=element.takes_any_bits, element=element, count=count,
                 bound=str(count) if bound is None else bound, is_text=is_text)


def round_up(number: int, unit: int) -> int:
    return -(-number // unit) * unit


def record(name: str, fields: Sequence[Field], is_union: bool = False,
           is_packed: bool = False) -> Record:
    """Lays the fields out as the System V and ARM conventions do."""
    placed, end, filled = [], 0, 0  # in bits
    for field in fields:
        start, unit = 0 if is_union else end, 8 * field.type.align
        bits = field.width or 8 * field.type.size
        if not field.width:
            start = round_up(start, 8 if is_packed else unit)
        elif not is_packed and start // unit != (start + bits - 1) // unit:
            start = round_up(start, unit)
        placed.append(replace(field, offset=start // 8))
        end = max(end, start + bits)
        filled = min(filled or bits, bits) if is_union else filled + bits
    align = 1 if is_packed else max(field.type.align for field in fields)
    is_open = fields[-1].type.is_open
    size = round_up(end, 8 if is_open else 8 * align) // 8
    types = [field.type for field in fields]
    return Record(size=size, align=align, is_open=is_open,
                  is_padded=filled != 8 * size or any(kind.is_padded for kind in types),
                  has_addresses=any(kind.has_addresses for kind in types),
                  takes_any_bits=all(kind.takes_any_bits for kind in types),
                  name=name, fields=tuple(placed), is_union=is_union, is_packed=is_packed)


def declare(kind: Type, name: str = "", is_const: bool = False) -> str:
    """A declaration, or with no name what stands in a cast."""
    const = "const " * is_const
    if isinstance(kind, Pointer):
        return declare(kind.target, f"*{const}{name}", kind.is_const)
    grouped = f"({name})" if name.startswith("*") else name
    if isinstance(kind, Array):
        return declare(kind.element, f"{grouped}[{kind.bound}]", is_const)
    if kind == FUNCTION:
        return f"int {grouped}(int)"
    assert isinstance(kind, Scalar | Record)
    return f"{const}{kind.name} {name}".rstrip()


def members(fields: Sequence[Field]) -> str:
    return " ".join(declare(field.type, field.name) + f" : {field.width}" * bool(field.width) + ";"
                    for field in fields)


def parts(kind: Type) -> Iterator[Type]:
    """The type, and all that lies inside it."""
    yield kind
    if isinstance(kind, Array):
        yield from parts(kind.element)
    elif isinstance(kind, Record):
        for field in kind.fields:
            yield from parts(field.type)
