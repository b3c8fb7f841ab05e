"""Ways to hand a value on. Each gives the block in which the scenario goes on, and the value there.

A carrier takes a value of any type, so that it composes with every wrapper and every other carrier.
"""
from collections.abc import Callable

import memory
from calls import call, callee, go_to
from datatypes import FUNCTION, INT, VOID, Pointer, Scalar, array, declare, integer
from source import Block, Function, Value
from swarm import Dice
from wrappers import random_wrapper

Carried = tuple[Block, Value]
EXPRESSIONS = ["(zero ? {0} : {0})", "(counted(0), {0})", "(__extension__({{ counted(0); {0}; }}))",
               "_Generic(zero, default: {0})", "__builtin_choose_expr(1, {0}, 0)",
               "((__typeof__({1})[]){{{0}, {0}}})[zero + 1]", "SAME({0})"]


def parameter(block: Block, dice: Dice, value: Value) -> Carried:
    function = callee(block, dice, [value.type])
    call(block, dice, function, value)
    return function.body, function.parameters[0]


def variable(block: Block, dice: Dice, value: Value) -> Carried:
    return block, memory.stored(block, dice, value)


def expression(block: Block, dice: Dice, value: Value) -> Carried:
    text = dice.choice(EXPRESSIONS).format(value.text, declare(value.type))
    return block, block.let(value.type, text)


def result(block: Block, dice: Dice, value: Value) -> Carried:
    """A function, which may be recursive, that gives back what it gets."""
    def make() -> Function:
        function = memory.helper(block, dice, "pass", [value.type, INT], value.type)
        given, depth = (parameter.text for parameter in function.parameters)
        if dice.sometimes("recursion"):
            function.body.add(f"if ({depth}) return {function.name}({given}, {depth} - 1);")
        function.body.add(f"return {given};")
        return function

    function = block.scope.helper(f"pass {declare(value.type)}", block.unit, make)
    return block, block.let(value.type, f"{function.name}({value.text}, zero + 1)")


def out_parameter(block: Block, dice: Dice, value: Value) -> Carried:
    function = memory.helper(block, dice, "fetch",
                             [block.scope.machine.pointer(value.type, False), value.type])
    function.body.add("*{} = {};".format(*(given.text for given in function.parameters)))
    place = memory.storage(block, dice, value.type)
    block.add(f"{function.name}(&{place.text}, {value.text});")
    return block, place


def global_variable(block: Block, dice: Dice, value: Value) -> Carried:
    scope = block.scope
    unit = scope.unit_near(dice, block.unit)
    name = scope.variable(value.type, dice.choice([unit, block.unit]), unit is not block.unit)
    block.add(f"{name} = {value.text};")
    return go_to(block, dice, unit), Value(name, value.type)


def copy(block: Block, dice: Dice, value: Value) -> Carried:
    source = memory.stored(block, dice.part("from"), value)
    return block, memory.load(block, dice, value.type, f"&{source.text}")


def duplicate(block: Block, dice: Dice, value: Value) -> Carried:
    source = memory.stored(block, dice.part("from"), value)
    function, made = memory.filler(block, dice, [block.scope.machine.pointer(VOID)])
    size, given = (parameter.text for parameter in function.parameters)
    memory.copy_bytes(function.body, dice, value.type, made, given, size)
    return block, memory.filled(block, value.type, function, f"&{source.text}")


def queue(block: Block, dice: Dice, value: Value) -> Carried:
    """The value is put into a ring piece by piece, and taken out again somewhere else."""
    scope, kind = block.scope, value.type
    piece = dice.choice(memory.pieces(block, kind))
    cell = integer(piece, 1 if piece == "unsigned char" else scope.machine.word_size)
    unit, length = scope.unit_near(dice, block.unit), kind.size // cell.size + 3
    ring, head, tail = (scope.variable(part, unit, False)
                        for part in (array(cell, length), INT, INT))
    put, get = scope.function("put", unit, [cell]), scope.function("get", unit, [], cell)
    put.body.add(f"{ring}[{head} = ({head} + 1) % {length}] = {put.parameters[0].text};")
    get.body.add(f"return {ring}[{tail} = ({tail} + 1) % {length}];")
    source = memory.stored(block, dice.part("from"), value)
    each = f"for (int i = 0; i < {kind.size // cell.size}; i++)"
    block.add(f"{each} {put.name}(((const {piece} *)&{source.text})[i]);")
    block = go_to(block, dice)
    if dice.random() < 0.5:
        place = memory.storage(block, dice, kind)
        block.add(f"{each} (({piece} *)&{place.text})[i] = {get.name}();")
        return block, place
    function, made = memory.filler(block, dice, [])
    pieces = function.body.let(scope.machine.pointer(cell, False), made).text
    function.body.add(f"{each} {pieces}[i] = {get.name}();")
    return block, memory.filled(block, kind, function)


def vector(block: Block, dice: Dice, value: Value) -> Carried:
    """A growing array, whose helper takes elements of every type as bytes."""
    scope, anything = block.scope, block.scope.machine.pointer(VOID, False)

    def make() -> Function:
        word = scope.machine.word
        function = memory.helper(block, dice, "insert",
                                 [anything, word, scope.machine.pointer(VOID), word], anything)
        items, count, item, size = (parameter.text for parameter in function.parameters)
        function.body.unit.headers |= {"stdlib.h", "string.h"}
        function.body.add(f"{items} = realloc({items}, ({count} + 1) * {size});")
        function.body.add(f"memmove((char *){items} + {size}, {items}, {count} * {size});")
        function.body.add(f"return memcpy({items}, {item}, {size});")
        return function

    insert, item = scope.helper("insert", block.unit, make), block.let(value.type, value.text).text
    items = block.let(scope.machine.pointer(value.type, False), "0").text
    for count in range(2):
        block.add(f"{items} = {insert.name}({items}, {count}, &{item}, sizeof {item});")
    block.deferred.append(f"{block.library('stdlib.h', 'free')}({items});")
    return block, Value(f"{items}[zero + 1]", value.type)


def variable_arguments(block: Block, dice: Dice, value: Value) -> Carried:
    scope, unit = block.scope, block.scope.unit_near(dice, block.unit)
    function = scope.function("many", unit, [INT], is_shared=unit is not block.unit, rest=", ...")
    numbers = dice.choice(["", "", "int", "double unsigned"]).split()
    before = "".join(f"({kind})zero, " for kind in numbers)
    cast = f"({declare(value.type)})" if isinstance(value.type, Pointer) else ""
    block.add(f"{function.name}(1, {before}{cast}{value.text});")
    body = function.body
    body.repeats = block.repeats
    body.add(f"{body.library('stdarg.h', 'va_list')} list;")
    body.add(f"va_start(list, {function.parameters[0].text});")
    for kind in numbers:
        body.add(f"counted((int)va_arg(list, {kind}));")
    taken = body.let(value.type, f"va_arg(list, __typeof__({declare(value.type)}))")
    body.add("va_end(list);")
    return body, taken


def beside_array(block: Block, dice: Dice, value: Value) -> Carried:
    """The value follows a member array, and is reached from there."""
    tag, source, target, start = (block.scope.name(stem) for stem in ("box", "from", "to", "start"))
    block.unit.headers.add("stddef.h")
    block.add(f"struct {tag} {{ long n; unsigned char name[{dice.choice([3, 8, 40])}];"
              f" __typeof__({declare(value.type)}) held; }}"
              f" {source} = {{1, {{2}}, {value.text}}}, {target} = {{0}};")
    offset = f"offsetof(struct {tag}, name)"
    if dice.random() < 0.5:
        block.add(f"unsigned char *{start} = {source}.name;")
        block.add(f"for (Word i = zero; i < sizeof {source} - {offset}; i++)"
                  f" ((unsigned char *)&{target})[{offset} + i] = {start}[i];")
        return block, block.let(value.type, f"{target}.held")
    block.add(f"volatile Word {start} = (Word){source}.name;")
    block.add(f"{target}.n = (long)({start} % 1);")
    return block, block.let(value.type, f"((struct {tag} *)({start} - {offset}))->held")


def sorted_by_library(block: Block, dice: Dice, value: Value) -> Carried:
    """qsort and bsearch, with a callback to which all elements are equal."""
    scope, anything = block.scope, block.scope.machine.pointer(VOID)
    compare = scope.function("compare", block.unit, [anything, anything], INT, is_shared=False)
    compare.body.add("return zero;")
    items = block.let(array(value.type, 2), f"{{{value.text}, {value.text}}}").text
    rest = f"{items}, 2, sizeof *{items}, {compare.name}"
    block.unit.headers.add("stdlib.h")
    if dice.random() < 0.5:
        block.add(f"qsort({rest});")
        return block, Value(f"{items}[1]", value.type)
    found = block.let(scope.machine.pointer(value.type, False), f"bsearch(&zero, {rest})")
    return block, Value(f"(*{found.text})", value.type)


def included(block: Block, dice: Dice, value: Value) -> Carried:
    """The code goes on in a file that is included here, perhaps from a system folder."""
    name, folder = f"{block.scope.name('rest')}.inc", dice.choice(["include", "sys"])
    inner = Block(block.scope, block.unit, repeats=block.repeats, outer=block)
    block.scope.program.included[f"{folder}/{name}"] = inner
    block.add(f"#include <{name}>")
    return inner, value


def atomic(block: Block, dice: Dice, value: Value) -> Carried:
    place = memory.stored(block, dice, value).text
    forms = [f"__atomic_load_n(&{place}, __ATOMIC_RELAXED)"]
    if "-mcpu=cortex-m0plus" not in block.scope.setup.core:
        forms += [f"__sync_lock_test_and_set(&{place}, 0)",
                  f"__atomic_exchange_n(&{place}, 0, __ATOMIC_RELAXED)"]
    return block, block.let(value.type, dice.choice(forms))


def assembler(block: Block, dice: Dice, value: Value) -> Carried:
    held = block.let(value.type, value.text)
    block.add(f'__asm__ volatile("" : "+{dice.choice("rm")}"({held.text}));')
    return block, held


def printed(block: Block, _dice: Dice, value: Value) -> Carried:
    """The C library writes the pointer as text, and reads it back."""
    text, read = block.scope.name("text"), block.let(block.scope.machine.pointer(VOID, False)).text
    block.add(f"char {text}[40];")
    block.add(f'{block.library("stdio.h", "sprintf")}({text}, "%p", (void *){value.text});')
    block.add(f'sscanf({text}, "%p", &{read});')
    return block, block.let(value.type, read)


def wrapped(block: Block, dice: Dice, value: Value) -> Carried:
    wrapper = random_wrapper(block.scope, dice, value.type)
    block, outer = carry(block, dice.part("inside"), wrapper.wrap(block, dice.part("in"), value))
    return block, wrapper.unwrap(block, dice.part("out"), outer)


def carry(block: Block, dice: Dice, value: Value) -> Carried:
    """A chain of carriers, which may be empty."""
    depth = dice.key.count("inside")
    count = dice.choice([0, 1, 1, 1, 2] if depth < 3 else [0, 1])
    for part in dice.parts("carrier", 0 if block.unit.is_second_image else count):
        kind = value.type
        options: list[Callable[[Block, Dice, Value], Carried]] = [
            parameter, variable, expression, result, out_parameter, global_variable, copy,
            duplicate, queue, vector, sorted_by_library, included, beside_array]
        if not isinstance(kind, Scalar) or kind.size >= kind.align >= 4 and not kind.is_real:
            options.append(variable_arguments)
        if isinstance(kind, Pointer) or kind == block.scope.machine.word:
            options += [atomic, assembler]
        if isinstance(kind, Pointer) and kind.target != FUNCTION and block.repeats < 100:
            options.append(printed)
        is_wrapped = part.random() < 0.4 and depth < 3
        carrier = wrapped if is_wrapped else part.pick("carrier", options)
        block, value = carrier(block, part.part("how"), value)
    return block, value
