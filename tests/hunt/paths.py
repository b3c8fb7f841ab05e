"""Steps from a table to a part of it, in the many ways that C can spell them."""
from collections.abc import Iterator
from dataclasses import dataclass, replace

from datatypes import BYTE, VOID, Array, Field, Pointer, Record, Type, array
from random_types import TYPE_SHARE, Types
from source import Block, Value, cast
from swarm import Dice

INDEXES = ["{i}", "(long){i}", "(unsigned short){i}", "(Word){i}", "{i} + zero", "counted({i})",
           "SAME({i})", "(counted(0), {i})", "{n} - 1 - {i}", "(unsigned){i} % {n}",
           "zero ? 0 : {i}", "{i} | zero", "{i} / 2 * 2", "({i} >> 1 << 1) + ({i} & 1)"]
SUBSCRIPTS = ["{a}[{i}]", "({a})[{i}]", "({i})[{a}]", "(*({a} + ({i})))", "AT({a}, {i})",
              "(*(({i}) + {a}))", "(&{a}[0])[{i}]", "{a} /* ] */\n[{i}\n]", "SAME({a})[{i}]",
              "{a} INDEX({i})", "({a} + {n})[(int)({i}) - {n}]"]


@dataclass(frozen=True)
class Place(Value):
    """An lvalue. What a pointer leads to is an open array, whose text is the pointer."""
    is_const: bool = True
    is_writable: bool = False
    is_addressable: bool = True
    is_in_ram: bool = False  # it is part of a static table that is not const


def position(block: Block, dice: Dice, count: int) -> tuple[Block, str]:
    """A number below `count`."""
    how = dice.choice(["loop"] * 4 + ["constant", "chosen"])
    if how == "constant" or count == 1:
        return block, str(dice.choice([0, count - 1, dice.randrange(count)]))
    if how == "loop" and block.can_repeat(count):
        return block.loop(count)
    name = block.scope.name("i")
    block.add(f"int {name} = (int)(digest % {count});")
    return block, name


def stepping(block: Block, dice: Dice, place: Place, kind: Array) -> tuple[Block, str]:
    """A loop that moves a pointer over the elements."""
    pointer = block.scope.machine.pointer(kind.element, place.is_const)
    start = block.let(pointer, place.text).text
    at, end = block.let(pointer).text, f"{start} + {kind.count}"
    head, step = dice.choice([
        (f"for ({at} = {start}; {at} < {end}; {at}++)", ""),
        (f"for ({at} = {end}; {at} != {start};)", f"--{at}"),
        (f"for ({at} = {start}; {at} - {start} < {kind.count};)", f"{at}++")])
    block = block.open(head, kind.count)
    return block, f"(*{block.let(pointer, step).text if step else at})"


def element(block: Block, dice: Dice, place: Place) -> tuple[Block, Place]:
    kind = place.type
    assert isinstance(kind, Array)
    if kind.element.is_open:
        text = f"(*{place.text})"
    elif place.is_addressable and block.can_repeat(kind.count) and dice.sometimes("stepping", 0.4):
        block, text = stepping(block, dice, place, kind)
    else:
        block, index = position(block, dice, kind.count)
        index = dice.pick("index", INDEXES, 12).format(i=index, n=kind.count)
        form = dice.pick("subscript", SUBSCRIPTS if place.is_addressable else SUBSCRIPTS[:2], 10)
        text = form.format(a=place.text, i=index, n=kind.count)
    return block, replace(place, text=text, type=kind.element,
                          is_writable=place.is_writable and not kind.is_text)


def has_address(block: Block, owner: Record, field: Field) -> bool:
    """Whether a plain pointer to the field may be followed."""
    return not (field.width or owner.ranges or owner.is_packed and field.type.align > 1
                or owner.is_union and block.scope.setup.is_strict)


def member(block: Block, place: Place, field: Field) -> Place:
    assert isinstance(place.type, Record)
    name = place.text[2:-1]
    text = f"{name}->" if place.text.startswith("(*") and name.isidentifier() else f"{place.text}."
    return replace(place, text=text + field.name, type=field.type,
                   is_addressable=place.is_addressable and has_address(block, place.type, field))


def run(pointer: Value, like: Place) -> Place:
    """The elements that a pointer into `like` leads to."""
    kind = pointer.type
    assert isinstance(kind, Pointer)
    return replace(like, text=pointer.text, type=array(kind.target, kind.span, "", kind.is_text),
                   is_const=kind.is_const, is_writable=like.is_writable and not kind.is_const,
                   is_addressable=True)


def address(block: Block, dice: Dice, place: Place) -> Value:
    """A pointer to the place, or to its elements."""
    machine, kind = block.scope.machine, place.type
    if isinstance(kind, Array) and (kind.is_open or not dice.sometimes("address-of-array")):
        pointer = machine.pointer(kind.element, place.is_const, kind.count)
        return Value(dice.choice([place.text, f"(&{place.text}[0])"]),
                     replace(pointer, is_text=kind.is_text))
    return Value(f"(&{place.text})", machine.pointer(kind, place.is_const))


def runs_in(block: Block, kind: Type) -> Iterator[tuple[Type, int]]:
    """What a pointer into this type can point to, and how many of those lie in a row."""
    if isinstance(kind, Array):
        yield kind.element, kind.count
        yield from runs_in(block, kind.element)
    elif isinstance(kind, Record):
        for field in kind.fields:
            if has_address(block, kind, field):
                if not field.type.is_open:
                    yield field.type, 1
                yield from runs_in(block, field.type)


def holds(block: Block, kind: Type, target: Type, span: int) -> bool:
    return kind == target and span == 1 or any(
        inner == target and count >= span for inner, count in runs_in(block, kind))


def walk_to(block: Block, dice: Dice, place: Place, target: Type, span: int) -> tuple[Block, Place]:
    """Any run of `span` elements of the type `target` in a place that holds one."""
    while True:
        kind, pointer = place.type, block.scope.machine.pointer(target, place.is_const, span)
        if kind == target:
            return block, run(Value(f"(&{place.text})", pointer), place)
        if isinstance(kind, Array) and kind.element == target and span > 1:
            block, start = position(block, dice, kind.count - span + 1)
            text = dice.choice([f"(&{place.text}[{start}])", f"({place.text} + {start})"])
            place = replace(place, is_writable=place.is_writable and not kind.is_text)
            return block, run(Value(place.text if start == "0" else text, pointer), place)
        if isinstance(kind, Record):
            place = member(block, place, dice.choice([
                field for field in kind.fields
                if has_address(block, kind, field) and holds(block, field.type, target, span)]))
        else:
            block, place = element(block, dice, place)


def constant_address(block: Block, dice: Dice, place: Place, target: Type, span: int) -> str:
    """As walk_to, for a static initializer."""
    kind = place.type
    if kind == target:
        return f"&{place.text}"
    if isinstance(kind, Record):
        field = dice.choice([field for field in kind.fields if has_address(block, kind, field)
                             and holds(block, field.type, target, span)])
        return constant_address(block, dice, member(block, place, field), target, span)
    assert isinstance(kind, Array)
    index = dice.choice([0, dice.randint(0, kind.count - (span if kind.element == target else 1))])
    if kind.element == target and dice.random() < 0.5:
        return f"{place.text} + {index}" if index else place.text
    return constant_address(block, dice, Place(f"{place.text}[{index}]", kind.element), target,
                            span)


def view(block: Block, dice: Dice, place: Place) -> Place:
    """The bytes of a place, which must all be known, as another type."""
    machine, kind = block.scope.machine, place.type
    start, size = address(block, dice, place), kind.size
    viewed = Types(block.scope).view(dice.part("type", TYPE_SHARE), kind)
    if isinstance(kind, Record) and dice.sometimes("view-from-member"):
        field = dice.choice(kind.fields)
        if has_address(block, kind, field):
            start = address(block, dice, member(block, place, field))
            viewed, size = BYTE, kind.size - field.offset
    if dice.sometimes("view-through-void"):
        start = cast(start, machine.pointer(VOID, place.is_const))
    pointer = machine.pointer(viewed, place.is_const, 1 if viewed.is_open else size // viewed.size)
    return run(cast(start, pointer),
               replace(place, is_writable=place.is_writable and kind.takes_any_bits))
