"""A scenario is a few tables and some journeys. A journey leads from a table to a use, by steps
into its parts, views, copies and carried addresses in any order."""
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from calls import call, callee, go_to
from carriers import carry
from datatypes import FUNCTION, Array, Pointer, Record, Type, array
from paths import Place, address, element, holds, member, run, runs_in, view, walk_to
from random_types import TYPE_SHARE
from source import MOST_REPEATS, Block, Value, cast
from swarm import Dice
from tables import Table, Tables
from uses import counterpart, pointed_to, read_all, read_any, use, write
from wrappers import random_wrapper

Detour = Callable[[Block, Dice, Place], tuple[Block, Place]]
MOST_DETOURS = 2
PATH_SHARE = 0.25
# One use that constpack refuses hides all others of its table, so code gets few features at a time.
CODE_SHARES = [0.15, 0.25, 0.4]


def descend(block: Block, dice: Dice, place: Place) -> tuple[Block, Place] | None:
    kind = place.type
    if isinstance(kind, Array):
        return element(block, dice, place)
    if isinstance(kind, Record) and not kind.ranges:
        return block, member(block, place, dice.choice(kind.fields))
    if isinstance(kind, Pointer) and kind.target != FUNCTION and not kind.is_text:
        return block.open(f"if ({place.text})"), pointed_to(place)
    return None


def by_address(block: Block, dice: Dice, place: Place) -> tuple[Block, Place]:
    pointer = address(block, dice, place)
    block, pointer = carry(block, dice, block.let(pointer.type, pointer.text))
    return block, run(pointer, place)


def by_copy(block: Block, dice: Dice, place: Place) -> tuple[Block, Place]:
    block, value = carry(block, dice, block.let(place.type, place.text))
    return block, Place(block.let(value.type, value.text).text, place.type, is_const=False)


def either(block: Block, dice: Dice, place: Place, tables: list[Table]) -> tuple[Block, Place]:
    """One pointer that leads now to this place, and now to another of its type."""
    block, other = counterpart(block, dice, place, tables)
    kind = block.scope.machine.pointer(place.type, place.is_const or other.is_const)
    first, second = (block.let(kind, cast(Value(f"&{one.text}", kind), kind).text
                               if isinstance(place.type, Array) else f"&{one.text}").text
                     for one in (place, other))
    block, turn = block.loop(2)
    pointer = block.let(kind, f"{turn} ? {first} : {second}" if dice.random() < 0.5 else
                        f"{block.let(array(kind, 2), f'{{{first}, {second}}}').text}[{turn}]")
    return block, run(pointer, in_common([place, other]))


def in_common(places: list[Place]) -> Place:
    return replace(places[0], is_writable=all(place.is_writable for place in places),
                   is_in_ram=all(place.is_in_ram for place in places))


def by_view(block: Block, dice: Dice, place: Place) -> tuple[Block, Place]:
    return block, view(block, dice, place)


def travel(block: Block, dice: Dice, place: Place, tables: list[Table]) -> None:
    """Goes on from a place, and ends in a use."""
    detours = 0
    for step in range(20):
        kind, part = place.type, dice.part(f"step{step}")
        options: list[Detour] = []
        if place.is_addressable:
            options += [by_address] * 3
            options += [partial(either, tables=tables)] * (not kind.is_open)
        if not isinstance(kind, Array) and not kind.is_open and kind.size <= 256:
            options += [by_copy] * (2 if isinstance(kind, Record | Pointer) else 0)
        if place.is_addressable and kind.has_known_bytes and part.random() < 0.5:
            options += [by_view] * 5
        is_due = bool(options) and detours < MOST_DETOURS and part.random() < 0.3
        for detour in part.parts("detour", int(is_due)):
            block, place = detour.choice(options)(block, detour, place)
            detours += 1
        part = dice.part(f"down{step}")
        is_last = part.random() < (0.07 if isinstance(place.type, Array) else 0.25)
        if is_last or not (inner := descend(block, part, place)):
            break
        block, place = inner
    use(block, dice.part("end"), place, tables)


def dive(block: Block, dice: Dice, place: Place, tables: list[Table]) -> None:
    """Goes all the way down to a scalar, partly by plain pointers, and writes or reads it."""
    kind = place.type
    if not isinstance(kind, Array | Record) or isinstance(kind, Record) and kind.ranges:
        if place.is_writable:
            write(block, dice, place, tables)
        else:
            read_any(block, dice, place)
        return
    if place.is_addressable and dice.random() < (0.5 if isinstance(kind, Record) else 0.15):
        pointer = address(block, dice, place)
        place = run(block.let(pointer.type, pointer.text), place)
    if isinstance(place.type, Array):
        block, place = element(block, dice, place)
    if isinstance(kind, Array):
        dive(block, dice, place, tables)
        return
    field, = dice.choices(kind.fields, [field.type.size for field in kind.fields])
    dive(block, dice, member(block, place, field), tables)


def start_at(root: Block, dice: Dice, table: Table) -> Block:
    """A block in which the table can be named."""
    if table.is_visible(root) and (table.block or dice.random() < 0.5):
        return root.open()
    return go_to(root, dice, table.unit)


def address_in(block: Block, dice: Dice, table: Table, kind: Pointer) -> tuple[Block, Value, Place]:
    """A pointer of that type into the table, which a function may look up."""
    finder = None
    if not table.block and not block.unit.is_second_image and dice.sometimes("finder"):
        finder = block.scope.function("find", block.unit, [], kind, is_shared=False)
        finder.body.repeats = MOST_REPEATS  # it returns once, so it must have no loop
    inner, place = walk_to(finder.body if finder else block, dice, table.place, kind.target,
                           kind.span)
    pointer = Value(place.text, kind)
    if isinstance(kind.target, Array) and kind.is_const != place.is_const:
        pointer = cast(pointer, kind)
    if not finder:
        return inner, pointer, place
    inner.add(f"return {pointer.text};")
    return block, block.let(kind, f"{finder.name}()"), place


def meet(root: Block, dice: Dice, group: list[Table], tables: list[Table]) -> None:
    """Pointers into several tables get the same wrappers, and reach one function by own ways."""
    scope, first = root.scope, group[0].place.type
    target, count = dice.choice([*runs_in(root, first)] or [(first, 1)])
    span = dice.choice([1, min(count, dice.randint(2, 12))])
    able = [table for table in group if holds(root, table.place.type, target, span)]
    sources = [*able, dice.choice(able)][:dice.randint(2, 3)]
    is_const = any(table.place.is_const for table in sources) or dice.random() < 0.3
    kind = scope.machine.pointer(target, is_const, span)
    outer: Type = kind
    wrappers = []
    for part in dice.parts("wrapper", dice.choice([0, 1, 1, 2])):
        wrappers.append((random_wrapper(scope, part, outer), part))
        outer = wrappers[-1][0].outer
    places, arrivals = [], []
    for number, table in enumerate(sources):
        for part in dice.parts(f"source{number}-", 1):
            block, value, place = address_in(start_at(root, part, table), part, table, kind)
            for depth, (wrapper, _) in enumerate(wrappers):
                value = wrapper.wrap(block, part.part(f"in{depth}"), value)
            block, value = carry(block, part.part("way"), value)
            arrivals.append((block, part.part("call"), value))
            places.append(place)
    if not arrivals:
        return
    function = callee(arrivals[0][0], dice.part("meeting"), [outer],
                      is_shared=len({block.unit for block, _, _ in arrivals}) > 1)
    for block, part, value in arrivals:
        call(block, part, function, value)
    block, value = function.body, function.parameters[0]
    for wrapper, part in reversed(wrappers):
        value = wrapper.unwrap(block, part.part("out"), value)
    travel(block, dice.part("on"), run(value, in_common(places)), tables)


def fill_scenario(root: Block, dice: Dice) -> None:
    """Most scenarios try carriers. The others have deep types, and plain code to dive into them."""
    tries_paths = dice.part("focus").random() < PATH_SHARE
    maker = Tables(root, nesting=0.5 * tries_paths)
    group = maker.group(dice.part("tables", TYPE_SHARE))
    own = [table for table in group if not (table.unit and table.unit.is_second_image)]
    dice = dice.part("code", 0.05 if tries_paths else dice.choice(CODE_SHARES))
    for part in dice.parts("journey", dice.choice([1, 1, 1, 2])):
        if tries_paths and part.random() < 0.8:
            for table in own:
                dive(start_at(root, part, table), part, table.place, maker.made)
        elif part.random() < (0.6 if len(group) > 1 else 0.15):
            meet(root, part, group, maker.made)
        else:
            table = part.choice(own)
            travel(start_at(root, part, table), part, table.place, maker.made)
    # This shows what was written. It also keeps the compiler from dropping a table.
    for table in own:
        if tries_paths and not table.place.is_writable and not table.place.type.has_addresses:
            continue
        for part in dice.parts(f"last-{group.index(table)}-", 1):
            block = root.open() if table.is_visible(root) else go_to(root, part, table.unit)
            place = table.place
            while isinstance(place.type, Array):
                block, index = block.loop(min(place.type.count, 256))
                place = replace(place, text=f"{place.text}[{index}]", type=place.type.element)
            is_copied = part.random() < (0.8 if tries_paths else 0.4)
            if is_copied and not place.type.is_open and place.type.size <= 256:
                place = Place(block.let(place.type, place.text).text, place.type, is_const=False)
            if table.place.is_writable:
                read_all(block, part, place, maker.made)
            else:
                read_any(block, part, place)
