"""Forms that a value can be put into and taken out of again. Carriers run in between."""
from collections.abc import Callable
from dataclasses import dataclass, replace

import memory
from datatypes import (BYTE, CHAR, FUNCTION, HALF, UNSIGNED, VOID, Field, Pointer, Record, Type,
                       array, declare)
from source import Block, Scope, Value, cast
from swarm import Dice

Step = Callable[[Block, Dice, Value], Value]


@dataclass(frozen=True)
class Wrapper:
    outer: Type
    wrap: Step
    unwrap: Step


def converted(inner: Type, outer: Type) -> Wrapper:
    return Wrapper(outer, lambda block, _, value: block.let(outer, cast(value, outer).text),
                   lambda block, _, value: block.let(inner, cast(value, inner).text))


def computed(inner: Type, outer: Type, there: str, back: str) -> Wrapper:
    return Wrapper(outer, lambda block, _, value: block.let(outer, there.format(value.text)),
                   lambda block, _, value: block.let(inner, back.format(value.text)))


def unchanged(_scope: Scope, _dice: Dice, kind: Type) -> Wrapper:
    return Wrapper(kind, lambda _block, _dice, value: value, lambda _block, _dice, value: value)


def as_other_pointer(scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    assert isinstance(kind, Pointer)
    is_const = kind.is_const != dice.sometimes("other-const", 0.3)
    target = dice.choice([VOID, VOID, VOID, CHAR, BYTE, replace(VOID, name="struct opaque")])
    return converted(kind, scope.machine.pointer(target, is_const, span=0))


def as_integer(scope: Scope, _dice: Dice, kind: Type) -> Wrapper:
    return converted(kind, scope.machine.word)


def read_both_ways(scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    """One word holds the address, and is read as a pointer and as a number, in either order."""
    def unwrap(block: Block, dice: Dice, value: Value) -> Value:
        word = memory.stored(block, dice, value).text
        forms = [f"({declare(kind)}){word}", f"({declare(kind)})({word} + (Word)zero)"]
        first, second = (block.let(kind, form).text for form in forms[::dice.choice([1, -1])])
        return block.let(kind, f"zero ? {first} : {second}")

    return replace(as_integer(scope, dice, kind), unwrap=unwrap)


def disguised(_scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    return computed(kind, kind, *dice.choice([("~{}", "~{}"), ("{} ^ 0x5a", "{} ^ 0x5a")]))


def in_halves(scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    half = UNSIGNED if kind.size == 8 else HALF
    pair = scope.record(dice, "halves", [Field("low", half), Field("high", half)])
    return computed(kind, pair, f"{{{{({half.name}){{0}}, ({half.name})({{0}} >> {half.bits})}}}}",
                    f"{{0}}.low | (Word){{0}}.high << {half.bits}")


def displaced(_scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    assert isinstance(kind, Pointer)
    distance = dice.choice([f"{kind.span}", "1", f"({dice.randint(0, kind.span)} + zero)"])
    return computed(kind, replace(kind, span=0), f"{{}} + {distance}", f"{{}} - {distance}")


def as_member(scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    """A pointer to one member stands for the struct around it."""
    assert isinstance(kind, Pointer) and isinstance(kind.target, Record)
    field = dice.choice(kind.target.fields)
    if field.width or field.type.is_open:
        return unchanged(scope, dice, kind)
    back = f"(const char *){{}} - __builtin_offsetof({kind.target.name}, {field.name})"
    if field.offset == 0 and dice.random() < 0.5:
        back = "{}"
    return computed(kind, scope.machine.pointer(field.type, kind.is_const, span=0),
                    f"&{{}}->{field.name}", f"({declare(kind)})({back})")


def by_address(scope: Scope, _dice: Dice, kind: Type) -> Wrapper:
    outer = scope.machine.pointer(kind, False)

    def unwrap(block: Block, dice: Dice, value: Value) -> Value:
        if dice.sometimes("load-by-copy"):
            return memory.load(block, dice, kind, value.text)
        return Value(f"(*{value.text})", kind)

    return Wrapper(outer, lambda block, dice, value: Value(
        f"(&{memory.stored(block, dice, value).text})", outer), unwrap)


def neighbours(scope: Scope, dice: Dice, stem: str) -> list[Field]:
    """Whole words, so that they add no padding."""
    word, anything = scope.machine.word, scope.machine.pointer(VOID, False)
    fields = []
    for number in range(dice.choice([0, 1, 1, 2])):
        kind = dice.choice([word, word, anything, array(UNSIGNED, 2), None, None])
        fields.append(Field(f"{stem}{number}", kind or scope.record(
            dice, "link", [Field("next", anything), Field("size", word)])))
    return fields


def in_struct(scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    before, after = neighbours(scope, dice, "before"), neighbours(scope, dice, "after")
    is_listed = dice.sometimes("member-array")
    content = Field("content", array(kind, 2) if is_listed else kind)
    box = scope.record(dice, "box", [*before, content, *after])
    path = ".content" + "[zero + 1]" * is_listed

    def wrap(block: Block, dice: Dice, value: Value) -> Value:
        text = f"{{{value.text}, {value.text}}}" if is_listed else value.text
        if dice.random() < 0.5:
            return block.let(box, f"{{.content = {text}}}")
        if not before and isinstance(kind, Pointer):
            return block.let(box, f"{{{text.strip('{}') if is_listed else text}}}")
        made = block.let(box, "{0}")
        block.add(f"{made.text}{path} = {value.text};")
        return made

    return Wrapper(box, wrap, lambda _block, _dice, value: Value(value.text + path, kind))


def in_message(scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    """The value is a member of a struct in memory, which the receiver may know by another type."""
    before = neighbours(scope, dice, "before")
    fields = [*before, Field("content", kind), *neighbours(scope, dice, "after")]
    sent = scope.record(dice, "message", fields)
    forms = ["same", "offset"] + ["twin", "header"] * (not scope.setup.is_strict)
    form, known = dice.pick("message", forms), sent
    if form == "twin":
        known = scope.record(dice, "twin", fields[:dice.randint(len(before) + 1, len(fields))])
    elif form == "header" and before and sum(
            field.type.size for field in before) == sent.fields[len(before)].offset:
        tail = array(BYTE, kind.size, dice.choice(["", "", "0", "1"]))
        known = scope.record(dice, "header", [*before, Field("content", tail)])
    outer = scope.machine.pointer(known, False, span=0)

    def wrap(block: Block, dice: Dice, value: Value) -> Value:
        place = memory.storage(block, dice, sent)
        if dice.random() < 0.5:
            block.add(f"{place.text} = ({sent.name}){{.content = {value.text}}};")
        else:
            block.add(f"{place.text}.content = {value.text};")
        pointer = Value(f"(&{place.text})", outer)
        return pointer if known is sent else cast(pointer, outer)

    def unwrap(block: Block, dice: Dice, value: Value) -> Value:
        if form != "offset" and not known.is_open:
            return Value(f"{value.text}->content", kind)
        start = (f"{value.text}->content" if known.is_open else
                 f"((char *){value.text} + __builtin_offsetof({sent.name}, content))")
        if dice.random() < 0.5:
            return memory.load(block, dice, kind, start)
        return Value(f"(*({declare(scope.machine.pointer(kind, False))}){start})", kind)

    return Wrapper(outer, wrap, unwrap)


def in_union(scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    """A pointer may come out as another member than it went in by."""
    twin = scope.record(dice, "twin", [Field("inner", kind)])
    others = [scope.machine.word, scope.machine.pointer(VOID)] * isinstance(kind, Pointer)
    other = dice.choice([twin, *others])
    union = scope.record(dice, "either", [Field("other", other), Field("content", kind)], True)
    back = "{}.other.inner" if other is twin else f"({declare(kind)}){{}}.other"
    return computed(kind, union, "{{.content = {}}}", dice.choice([back, back, "{}.content"]))


def random_wrapper(scope: Scope, dice: Dice, kind: Type) -> Wrapper:
    options: list[Callable[[Scope, Dice, Type], Wrapper]] = [unchanged, in_struct, in_message,
                                                             by_address, in_union]
    if isinstance(kind, Pointer) and kind.target != FUNCTION:
        options += [as_other_pointer, as_integer, read_both_ways]
        if kind.span and not kind.target.is_open:
            options.append(displaced)
            if isinstance(kind.target, Record) and not kind.target.is_packed:
                options.append(as_member)
    if kind == scope.machine.word:
        options += [disguised, in_halves]
    return dice.pick("wrapper", options, 0.2)(scope, dice.part("form"), kind)
