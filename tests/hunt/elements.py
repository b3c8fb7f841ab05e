"""The types of table elements: how they are declared, initialized and read."""
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

ODD_REALS = ["-0.0", "0x1p-140", "0x1.fffffep127", "__builtin_inf()", '__builtin_nan("")', "0.1"]


@dataclass(frozen=True)
class Scalar:
    name: str
    bits: int
    is_signed: bool = False
    is_real: bool = False

    def literal(self, value: int) -> str:
        value %= 1 << self.bits
        if self.is_signed and value >> self.bits - 1:
            value -= 1 << self.bits
        if self.is_real:
            odd = value - 1000
            return f"({self.name}){ODD_REALS[odd] if 0 <= odd < len(ODD_REALS) else value / 4}"
        if value == -1 << 63:
            return f"({value + 1} - 1)"
        return f"{value}u" if value >> 63 > 0 else str(value)


@dataclass(frozen=True)
class Field:
    name: str
    type: "Scalar | Record"
    shape: tuple[int, ...] = ()
    is_bit_field: bool = False


@dataclass(frozen=True)
class Record:
    name: str
    fields: tuple[Field, ...]
    is_union: bool = False

    @property
    def initialized(self) -> tuple[Field, ...]:
        return self.fields[:1] if self.is_union else self.fields


Element = Scalar | Record

CHAR = Scalar("char", 7)
BYTE = Scalar("unsigned char", 8)
SHORT = Scalar("short", 16, True)
UNSIGNED = Scalar("unsigned", 32)
SCALARS = [
    CHAR, BYTE, BYTE, SHORT, UNSIGNED, Scalar("signed char", 8, True), Scalar("unsigned short", 16),
    Scalar("int", 32, True), Scalar("long", 64, True), Scalar("unsigned long", 64),
    Scalar("long long", 64, True), Scalar("unsigned long long", 64), Scalar("_Bool", 1),
    Scalar("enum colour", 3), Scalar("Level", 8, True), Scalar("float", 24, True, True),
    Scalar("double", 48, True, True)]


def brackets(shape: tuple[int, ...]) -> str:
    return "".join(f"[{count}]" for count in shape)


class Types:
    """Makes random types, and collects their definitions."""

    def __init__(self, rng: Random, long_bits: int) -> None:
        self.rng = rng
        self.scalars = [scalar for scalar in SCALARS
                        if long_bits == 64 or scalar.name not in ("long", "unsigned long")]
        self.definitions: list[str] = []

    def element(self, depth: int = 0) -> Element:
        roll = self.rng.random() * (1 + 2 * depth)
        if roll < 0.05:
            return self.define(True, [Field("word", UNSIGNED), Field("bytes", BYTE, (4,)),
                                      Field("halves", SHORT, (2,))])
        if roll < 0.35 and depth < 2:
            return self.define(False, [self.field(f"f{i}", depth)
                                       for i in range(self.rng.randint(1, 4 - depth))])
        return self.rng.choice(self.scalars)

    def field(self, name: str, depth: int) -> Field:
        if self.rng.random() < 0.25:
            is_signed = self.rng.random() < 0.5
            bits = self.rng.choice([1, 2, 3, 7, 8, 9, 16, 17, 31, 32])
            return Field(name, Scalar("signed" if is_signed else "unsigned", bits, is_signed),
                         is_bit_field=True)
        return Field(name, self.element(depth + 1), self.rng.choice([()] * 7 + [(3,), (2, 2)]))

    def define(self, is_union: bool, fields: list[Field]) -> Record:
        members = " ".join(
            f"{field.type.name} {field.name}{brackets(field.shape)}"
            + (f" : {field.type.bits};" if field.is_bit_field and isinstance(field.type, Scalar)
               else ";") for field in fields)
        keyword, tag = "union" if is_union else "struct", f"Record{len(self.definitions)}"
        body = f"{{ {members} }}" + (" __attribute__((packed))" if self.rng.random() < 0.1 else "")
        has_tag = self.rng.random() < 0.5
        self.definitions.append(f"{keyword} {tag} {body};" if has_tag
                                else f"typedef {keyword} {body} {tag};")
        return Record(f"{keyword} {tag}" if has_tag else tag, tuple(fields), is_union)


def columns(element: Element, shape: tuple[int, ...] = ()) -> list[Scalar]:
    """The scalars that an initializer gives, in order."""
    if shape:
        return columns(element, shape[1:]) * shape[0]
    if isinstance(element, Scalar):
        return [element]
    return [column for field in element.initialized for column in columns(field.type, field.shape)]


def leaves(element: Element) -> list[tuple[str, Scalar]]:
    """The way to each scalar, as in `.f1[digest % 3].f0`."""
    if isinstance(element, Scalar):
        return [("", element)]
    return [(f".{field.name}{''.join(f'[digest % {count}]' for count in field.shape)}{path}", leaf)
            for field in element.fields for path, leaf in leaves(field.type)]


def initializer(element: Element, shape: tuple[int, ...], values: Iterator[int], form: str) -> str:
    """`form` is braces, designated or strings."""
    if len(shape) == 1 and element == CHAR and form == "strings":
        codes = [next(values) % 128 for _ in range(shape[0])][:-1]
        return '"' + "".join(f"\\{code:03o}" for code in codes) + '"'
    if shape:
        items = [initializer(element, shape[1:], values, form) for _ in range(shape[0])]
        if form == "designated":
            items = [f"[{i}] = {item}" for i, item in enumerate(items)
                     if item != "0" or i == shape[0] - 1][::-1]
        return "{" + "".join(item + (",\n" if i % 8 == 7 else ", ")
                             for i, item in enumerate(items)) + "}"
    if isinstance(element, Scalar):
        return element.literal(next(values))
    return "{" + ", ".join((f".{field.name} = " if form == "designated" else "")
                           + initializer(field.type, field.shape, values, form)
                           for field in element.initialized) + "}"
