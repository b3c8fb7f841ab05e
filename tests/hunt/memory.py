"""Where a carried value can be kept, and how its bytes get from one such place to another."""
from datatypes import BYTE, VOID, Field, Record, Type, array, declare
from setups import CLANG
from source import Block, Function, Value
from swarm import Dice


def word_type(block: Block) -> str:
    return "AnyWord" if block.scope.setup.is_strict else "Word"


def pieces(block: Block, kind: Type) -> list[str]:
    """The types by which a value may be copied piece by piece."""
    is_whole_words = kind.align == block.scope.machine.word_size and not kind.is_padded
    return ["unsigned char"] + [word_type(block)] * 2 * is_whole_words


def helper(block: Block, dice: Dice, stem: str, parameters: list[Type], result: Type = VOID,
           attributes: str = "noinline") -> Function:
    unit = block.scope.unit_near(dice, block.unit)
    return block.scope.function(stem, unit, parameters, result, unit is not block.unit, attributes)


def allocation(block: Block, dice: Dice, size: str) -> str:
    """A call that gives `size` bytes for `free` to take back."""
    scope, how = block.scope, dice.pick("heap", ["malloc", "calloc", "realloc", "own", "pointer"])
    block.unit.headers.add("stdlib.h")
    if how in ("malloc", "calloc", "realloc"):
        return {"malloc": f"malloc({size})", "calloc": f"calloc(1, {size})",
                "realloc": f"realloc(malloc(1), {size})"}[how]

    def make() -> Function:
        anything = scope.machine.pointer(VOID, False)
        function = helper(block, dice, "allocate", [scope.machine.word], anything,
                          dice.pick("allocator", ["noinline", "malloc", "alloc_size(1)"]))
        body = function.body
        made = body.let(anything, f"{body.library('stdlib.h', 'malloc')}"
                                  f"({function.parameters[0].text})").text
        body.add(f"if (!{made}) abort();")
        body.add(f"return {made};")
        return function

    function = scope.helper("allocate", block.unit, make)
    if how == "own":
        return f"{function.name}({size})"
    name = scope.name("allocator")
    block.unit.declarations.append(f"static void *(*volatile {name})(Word) = {function.name};")
    return f"{name}({size})"


def automatic(block: Block, _dice: Dice, kind: Type) -> str:
    return block.let(kind).text


def static(block: Block, dice: Dice, kind: Type) -> str:
    is_threaded = not block.scope.setup.is_bare and dice.sometimes("thread-local", 0.2)
    return block.scope.variable(kind, block.unit, dice.random() < 0.4, "__thread " * is_threaded)


def slot(block: Block, dice: Dice, kind: Type) -> str:
    """One element of an array, which may have a variable length."""
    bound = "zero + 3" if dice.sometimes("variable-length") else None
    return f"{block.let(array(kind, 3, bound)).text}[zero + {dice.randrange(3)}]"


def heap(block: Block, dice: Dice, kind: Type) -> str:
    pointer = block.let(block.scope.machine.pointer(kind, False),
                        allocation(block, dice, f"sizeof({declare(kind)})")).text
    block.deferred.append(f"free({pointer});")
    return f"(*{pointer})"


def pool(block: Block, dice: Dice, kind: Type) -> str:
    """Memory that was declared as an array of something else."""
    scope = block.scope
    if scope.setup.is_strict:
        return heap(block, dice, kind)
    inner = [field.type for field in kind.fields] if isinstance(kind, Record) else []
    cell = dice.choice([BYTE, scope.machine.word, *inner[:1] * 3, *inner])
    function = helper(block, dice, "take", [], scope.machine.pointer(VOID, False))
    cells = scope.variable(array(cell, 8 + kind.size // cell.size + 1), function.body.unit, False,
                           "__attribute__((aligned(8))) " * (cell.align < kind.align))
    function.body.add(f"return &{cells}[zero + 8];")
    return f"(*{block.let(scope.machine.pointer(kind, False), f'{function.name}()').text})"


def payload(block: Block, dice: Dice, kind: Type) -> str:
    """The flexible array of a block on the heap."""
    scope = block.scope
    packet = scope.record(dice, "packet", [Field("length", scope.machine.word),
                                           Field("items", array(kind, 2, ""))])
    size = f"sizeof({packet.name}) + 2 * sizeof({declare(kind)})"
    pointer = block.let(scope.machine.pointer(packet, False), allocation(block, dice, size)).text
    block.deferred.append(f"free({pointer});")
    return f"{pointer}->items[zero + 1]"


def storage(block: Block, dice: Dice, kind: Type) -> Value:
    """An lvalue that lasts to the end of the block."""
    if block.unit.is_second_image:
        return block.let(kind)
    where = dice.pick("storage", [automatic, static, slot, heap, pool, payload])
    return Value(where(block, dice.part("storage"), kind), kind)


def stored(block: Block, dice: Dice, value: Value) -> Value:
    place = storage(block, dice, value.type)
    block.add(f"{place.text} = {value.text};")
    return place


def copy_by_pieces(block: Block, piece: str, to: str, source: str, size: str) -> None:
    index = block.scope.name("i")
    block.add(f"for (unsigned {index} = 0; {index} < {size} / sizeof({piece}); {index}++)")
    block.add(f"    (({piece} *){to})[{index}] = ((const {piece} *){source})[{index}];")


def copy_bytes(block: Block, dice: Dice, kind: Type, to: str, source: str, size: str,
               may_call: bool = True) -> None:
    """`to` and `source` are addresses of values of that type."""
    scope, piece = block.scope, dice.choice(pieces(block, kind))
    how = dice.pick("copy", ["memcpy", "memmove", "builtin", "loop", "helper"][:4 + may_call])
    if how == "loop":
        copy_by_pieces(block, piece, to, source, size)
        return

    def make() -> Function:
        function = helper(block, dice, "copy", [scope.machine.pointer(VOID, False),
                                                scope.machine.pointer(VOID), scope.machine.word])
        copy_by_pieces(function.body, piece, *(value.text for value in function.parameters))
        return function

    name = (scope.helper(f"copy {piece}", block.unit, make).name if how == "helper"
            else "__builtin_memcpy" if how == "builtin" else block.library("string.h", how))
    block.add(f"{name}({to}, {source}, {size}{' + (Word)zero' * dice.sometimes('late-size')});")


def load(block: Block, dice: Dice, kind: Type, source: str) -> Value:
    """A copy, in new storage, of the value at an address."""
    place = storage(block, dice, kind)
    copy_bytes(block, dice, kind, f"&{place.text}", source, f"sizeof({declare(kind)})")
    return place


def filler(block: Block, dice: Dice, parameters: list[Type]) -> tuple[Function, str]:
    """A function that allocates as many bytes as its first parameter says, and their name.

    The caller adds statements that fill them.
    """
    scope = block.scope
    anything, attributes = scope.machine.pointer(VOID, False), ["noinline", "alloc_size(1)"]
    # Unlike a plain `malloc`, this form lets the block hold pointers.
    attributes += ["noinline, malloc(free, 1)"] * (scope.setup.compiler != CLANG)
    function = helper(block, dice, "make", [scope.machine.word, *parameters], anything,
                      dice.pick("filler", attributes))
    body = function.body
    body.unit.headers.add("stdlib.h")
    made = body.let(anything, allocation(body, dice, function.parameters[0].text)).text
    body.deferred.append(f"return {made};")
    return function, made


def filled(block: Block, kind: Type, function: Function, *arguments: str) -> Value:
    listed = ", ".join([f"sizeof({declare(kind)})", *arguments])
    pointer = block.let(block.scope.machine.pointer(kind, False), f"{function.name}({listed})").text
    block.deferred.append(f"{block.library('stdlib.h', 'free')}({pointer});")
    return Value(f"(*{pointer})", kind)
