"""Turns columns of numbers into the initializer of a type."""
from collections.abc import Iterator

from datatypes import Array, Pointer, Record, Scalar, Type

FORMS = ["braces", "designated", "flat"]
ODD_REALS = ["-0.0", "0x1p-140", "0x1.fffffep127", "__builtin_inf()", '__builtin_nan("")', "0.1"]


def columns(kind: Type) -> list[int]:
    """The bits of each number that an initializer takes, in order."""
    if isinstance(kind, Array):
        return columns(kind.element) * kind.count
    if isinstance(kind, Record) and not kind.ranges:
        return [bits for field in kind.fields[:1 if kind.is_union else None]
                for bits in columns(field.type)]
    return [kind.bits if isinstance(kind, Scalar) else 8]


def literal(kind: Scalar, value: int) -> str:
    value %= 1 << kind.bits
    if kind.is_signed and value >> kind.bits - 1:
        value -= 1 << kind.bits
    if kind.is_real:
        odd = value - 1000
        return f"({kind.name}){ODD_REALS[odd] if 0 <= odd < len(ODD_REALS) else value / 4}"
    if value == -1 << 63:
        return f"({value + 1} - 1)"
    return f"{value}u" if value >> 63 > 0 else str(value)


def braced(items: list[str]) -> str:
    step = max(1, 90 // (len(items[0]) + 2))
    return "{" + ",\n".join(", ".join(items[i:i + step]) for i in range(0, len(items), step)) + "}"


def initializer(kind: Type, values: Iterator[int], form: str) -> str:
    if isinstance(kind, Scalar):
        return literal(kind, next(values))
    if isinstance(kind, Pointer):
        return kind.values[next(values) % len(kind.values)]
    if isinstance(kind, Array):
        if kind.is_text:
            codes = [next(values) % 128 for _ in range(kind.count)][:-1]
            return '"' + "".join(f"\\{code:03o}" for code in codes) + '"'
        items = [initializer(kind.element, values, form) for _ in range(kind.count)]
        if form == "designated" and not kind.is_open:
            items = [f"[{i}] = {item}" for i, item in enumerate(items)
                     if item != "0" or i == kind.count - 1][::-1]
        elif form == "flat" and is_flat(kind.element):
            items = [item.replace("{", "").replace("}", "") for item in items]
        return braced(items)
    assert isinstance(kind, Record)
    if kind.ranges:
        return kind.ranges[next(values) % len(kind.ranges)]
    is_named = form == "designated" or kind.is_union
    return "{" + ", ".join(f".{field.name} = " * is_named + initializer(field.type, values, form)
                           for field in kind.fields[:1 if kind.is_union else None]) + "}"


def is_flat(kind: Type) -> bool:
    """Whether its braces may be left out."""
    if isinstance(kind, Record):
        return not kind.is_union and all(is_flat(field.type) for field in kind.fields)
    return not isinstance(kind, Array) or is_flat(kind.element)
