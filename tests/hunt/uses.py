"""What is done with a part of a table in the end. Each use leaves a trace in the digest."""
from collections.abc import Callable

import memory
from datatypes import CHAR, FUNCTION, INT, VOID, Array, Pointer, Record, Scalar, array, declare
from library import read_bytes, read_text
from paths import Place, address, element, holds, member, run, walk_to
from setups import WRAP_TRAPS
from source import Block, Value
from swarm import Dice
from tables import Table

Use = Callable[[Block, Dice, Place, list[Table]], None]
READS = ["mix((Wide){0});", "mix((Wide)~{0});", "QUOTED(mix((Wide){0}));", "mix({0} ? 2 : 3);",
         "switch ((int){0} & 1) {{ case 0: mix(5); break; default: mix((Wide){0}); }}",
         "mix((Wide)LARGER({0}, 1));", "{{ char room[((Wide){0} & 7) + 1]; mix(sizeof room); }}"]


def pointed_to(pointer: Value) -> Place:
    """What a pointer from a table leads to."""
    return run(pointer, Place("", pointer.type, is_writable=True))


def read_pointer(block: Block, dice: Dice, place: Place, kind: Pointer) -> None:
    if kind.is_comparable and block.unit is block.scope.home and dice.random() < 0.5:
        wanted = block.let(kind, dice.choice(kind.values)).text
        block.add(f"mix({place.text} == {wanted});")
        return
    block = block.open(f"if ({place.text})")
    if kind.target == FUNCTION:
        block.add(f"mix((Wide){place.text}(zero));")
    elif kind.is_text:
        read_text(block, dice, place.text)
    else:
        read_any(block, dice, pointed_to(place))


def read_range(block: Block, dice: Dice, place: Place, kind: Record) -> None:
    begin, end = (member(block, place, field) for field in kind.fields)
    if dice.random() < 0.5:
        block.add(f"mix((Wide)({end.text} - {begin.text}));")
        return
    assert isinstance(begin.type, Pointer)
    at = block.let(begin.type).text
    block = block.open(f"for ({at} = {begin.text}; {at} < {end.text}; {at}++)", 20)
    read_any(block, dice, Place(f"(*{at})", begin.type.target))


def read(block: Block, dice: Dice, place: Place, is_whole: bool) -> None:
    """Reads every scalar of a place, or those on one way through it."""
    kind = place.type
    if isinstance(kind, Scalar):
        block.add(f"mix_{kind.name}({place.text});" if kind.is_real else
                  dice.pick("read", READS, 12).format(place.text))
    elif isinstance(kind, Pointer):
        read_pointer(block, dice, place, kind)
    elif isinstance(kind, Record) and kind.ranges:
        read_range(block, dice, place, kind)
    elif isinstance(kind, Record):
        for field in kind.fields if is_whole else [dice.choice(kind.fields)]:
            read(block, dice, member(block, place, field), is_whole)
    else:
        block, place = element(block, dice, place)
        read(block, dice, place, is_whole)


def read_any(block: Block, dice: Dice, place: Place) -> None:
    read(block, dice, place, is_whole=False)


def read_all(block: Block, dice: Dice, place: Place, _tables: list[Table]) -> None:
    read(block, dice, place, is_whole=True)


def measure(block: Block, dice: Dice, place: Place, _tables: list[Table]) -> None:
    block.add(f"mix(sizeof {place.text} + sizeof(__typeof__({place.text})) + __LINE__);")
    block.add(f"mix(_Generic(&{place.text}, __typeof__({declare(place.type, '', True)}) *: 1, "
              "default: 2));")
    read_any(block, dice, place)


def copy_out(block: Block, dice: Dice, place: Place, _tables: list[Table]) -> None:
    kind = place.type
    kind = array(kind.element, kind.count, None, kind.is_text) if isinstance(kind, Array) else kind
    kept = block.let(kind).text
    memory.copy_bytes(block, dice, kind, f"&{kept}", address(block, dice, place).text,
                      f"sizeof {kept}")
    read(block, dice, Place(kept, kind, is_const=False), is_whole=True)


def read_some_bytes(block: Block, dice: Dice, place: Place, _tables: list[Table]) -> None:
    read_bytes(block, dice, address(block, dice, place).text, place.type.size)


def search(block: Block, dice: Dice, place: Place, _tables: list[Table]) -> None:
    """bsearch, with a comparison that reads each element that it is given, and finds all equal."""
    kind, scope = place.type, block.scope
    assert isinstance(kind, Array)
    anything, pointer = scope.machine.pointer(VOID), scope.machine.pointer(kind.element)
    compare = scope.function("compare", block.unit, [anything, anything], INT, is_shared=False)
    given = compare.body.let(pointer, compare.parameters[1].text).text
    read_any(compare.body, dice, Place(f"(*{given})", kind.element))
    compare.body.add("return zero;")
    found = block.let(pointer, f"{block.library('stdlib.h', 'bsearch')}(&zero, {place.text}, "
                      f"{kind.count}, sizeof *{place.text}, {compare.name})").text
    read_any(block, dice, Place(f"(*{found})", kind.element))


def send(block: Block, dice: Dice, place: Place, _tables: list[Table]) -> None:
    """Gives the bytes to a driver, which notes whether they lie in RAM if the source says so."""
    start, size = address(block, dice, place).text, min(place.type.size, 64)
    if dice.random() < 0.5:
        block.add(f"drive({start}, {size}, {int(place.is_in_ram)});")
    else:
        block.add(f"{block.library('stdio.h', 'fwrite')}({start}, 1, {size}, "
                  f"open_driver({int(place.is_in_ram)}));")


def counterpart(block: Block, dice: Dice, place: Place,
                tables: list[Table]) -> tuple[Block, Place]:
    """Another place of the same type, or else this one."""
    kind = place.type
    others = [table.place for table in tables
              if table.is_visible(block) and holds(block, table.place.type, kind, 1)]
    if not others:
        return block, place
    block, other = walk_to(block, dice, dice.choice(others), kind, 1)
    return element(block, dice, other)


def compare_addresses(block: Block, dice: Dice, place: Place, tables: list[Table]) -> None:
    inner, other = counterpart(block, dice, place, tables)
    inner.add(f"mix((const void *)&{place.text} == (const void *)&{other.text});")
    read_any(block, dice, place)


def compare_bytes(block: Block, dice: Dice, place: Place, tables: list[Table]) -> None:
    block, other = counterpart(block, dice, place, tables)
    block.add(f"mix({block.library('string.h', 'memcmp')}(&{place.text}, &{other.text}, "
              f"sizeof {place.text}) < 0);")


def locate(block: Block, dice: Dice, place: Place, tables: list[Table]) -> None:
    """Asks which table the place lies in."""
    at = block.let(block.scope.machine.word, f"(Word){address(block, dice, place).text}").text
    for table in tables:
        if table.is_visible(block):
            start = f"(Word)&{table.place.text}"
            block.add(f"mix({at} >= {start} && {at} - {start} < {table.place.type.size});")
    read_any(block, dice, place)


def ask_alignment(block: Block, dice: Dice, place: Place, _tables: list[Table]) -> None:
    """The linker chooses the address, so only a bound on its low bits is printed."""
    low_bits = dice.choice(["& 3", "% 4", "& (zero & 3)"])
    block.add(f"mix(((Word)({address(block, dice, place).text}) {low_bits}) < 4 + (Word)zero);")
    read_any(block, dice, place)


def write(block: Block, dice: Dice, place: Place, tables: list[Table]) -> None:
    kind = place.type
    if isinstance(kind, Scalar):
        forms = [f"{{}} = ({kind.name})(digest % {1 << min(kind.bits - kind.is_signed, 6)});"]
        if kind.takes_any_bits and not kind.is_real:
            forms.append("{} ^= 1;")
            may_wrap = not kind.is_signed and block.scope.setup.sanitizers != WRAP_TRAPS
            forms += ["{}++;", "mix((Wide)({} += 3));"] * may_wrap
        block.add(dice.choice(forms).format(place.text))
    elif kind.takes_any_bits and place.is_addressable and dice.sometimes("memset"):
        block.add(f"{block.library('string.h', 'memset')}({address(block, dice, place).text}, "
                  f"zero + 1, {kind.size});")
    elif not kind.is_open and not isinstance(kind, Array):
        block, other = counterpart(block, dice, place, tables)
        block.add(f"{place.text} = {block.let(kind, other.text).text};")
    elif isinstance(kind, Record):
        write(block, dice, member(block, place, dice.choice(kind.fields)), tables)
    else:
        block, place = element(block, dice, place)
        (write if place.is_writable else read_all)(block, dice, place, tables)


def use(block: Block, dice: Dice, place: Place, tables: list[Table]) -> None:
    kind = place.type
    if place.is_writable and dice.random() < 0.6:
        write(block, dice, place, tables)
        return
    if isinstance(kind, Array) and kind.is_text and kind.element == CHAR and place.is_addressable:
        if dice.random() < 0.5:
            read_text(block, dice, place.text)
            return
    options: list[Use] = [read_all]
    if place.is_addressable:
        options += [locate, ask_alignment] + [send, read_some_bytes] * kind.has_known_bytes
        inner = kind.element if isinstance(kind, Array) else kind
        options += [copy_out] * (not inner.is_open and block.can_repeat(kind.size // 16))
        if isinstance(kind, Array) and not kind.is_open and not inner.is_open:
            options += [search] * (not isinstance(inner, Array))
        if not kind.is_open:
            options += [measure, compare_addresses] + [compare_bytes] * kind.has_known_bytes
    dice.pick("use", options, 4)(block, dice.part("use"), place, tables)
