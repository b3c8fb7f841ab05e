"""Functions in which a scenario goes on, and the routes by which a call reaches them."""
from collections.abc import Callable

from datatypes import Type
from source import Block, Function, Unit, Value
from swarm import Dice


def callee(caller: Block, dice: Dice, parameters: list[Type], unit: Unit | None = None,
           is_shared: bool = False) -> Function:
    """A new function with no result. Nothing depends on its running, so another may override it."""
    scope = caller.scope
    unit = unit or scope.unit_near(dice, caller.unit)
    is_shared |= unit is not caller.unit or scope.setup.sees_all_files and dice.random() < 0.4
    attributes = dice.pick("function", ["noinline", "", 'noinline, section(".text.fast")',
                                        'noinline, section("quick")', "cold"], 6)
    rivals = [other for other in scope.program.units if other is not unit]
    has_rival = is_shared and bool(rivals) and dice.sometimes("weak-rival", 0.4)
    if is_shared and (dice.sometimes("weak", 0.2) or has_rival and dice.random() < 0.4):
        attributes = "weak"
    function = scope.function("on", unit, parameters, is_shared=is_shared, attributes=attributes)
    function.body.repeats = caller.repeats
    if has_rival:
        dice.choice(rivals).declarations.append(
            f"__attribute__((weak)) {function.declaration(function.name)} {{ mix(1); }}")
        function.has_rival = True
    return function


def directly(_block: Block, _dice: Dice, function: Function) -> str:
    return function.name


def by_pointer(block: Block, dice: Dice, function: Function) -> str:
    name = block.scope.name("call")
    block.add(f"{'static ' * (dice.random() < 0.5)}"
              f"{function.declaration(f'(*volatile {name})')} = {function.name};")
    return name


def by_struct(block: Block, dice: Dice, function: Function) -> str:
    name = block.scope.name("operations")
    block.add(f"static const struct {name} {{ int id; {function.declaration('(*call)')}; }} "
              f"{name}[2] = {{{{1, {function.name}}}, {{2, {function.name}}}}};")
    return f"{name}[zero + {dice.randrange(2)}].call"


def by_other_type(block: Block, _dice: Dice, function: Function) -> str:
    name = block.scope.name("call")
    block.add(f"void (*volatile {name})(void) = (void (*)(void)){function.name};")
    return f"(({function.declaration('(*)')}){name})"


def by_registry(block: Block, _dice: Dice, function: Function) -> str:
    """The linker collects the entry in a section, and marks where that starts."""
    name = block.scope.name("hooks")
    block.unit.declarations += [
        f'static REGISTERED("{name}") __attribute__((used)) '
        f"{function.declaration(f'(*const {name}_entry)')} = {function.name};",
        f"extern {function.declaration(f'(*const __start_{name}[])')};"]
    return f"__start_{name}[zero]"


def second_name(block: Block, function: Function) -> str:
    name = block.scope.name("other")
    block.scope.program.common.append(f"{function.declaration(name)};")
    return name


def by_alias(block: Block, _dice: Dice, function: Function) -> str:
    name = second_name(block, function)
    function.body.unit.declarations.append(
        f'{function.declaration(name)} __attribute__((alias("{function.name}")));')
    return name


def by_label(block: Block, dice: Dice, function: Function) -> str:
    name = block.scope.name("other")
    block.unit.declarations.append(
        f"{function.declaration(name)} __asm__({quoted(dice, function.name)});")
    return name


def by_assembler(block: Block, dice: Dice, function: Function) -> str:
    name = second_name(block, function)
    jump = (f".thumb_func\\n{name}: push {{r4, lr}}\\nbl {function.name}\\npop {{r4, pc}}"
            if block.scope.setup.is_bare else f"{name}: jmp {function.name}")
    before, _, after = jump.partition(f" {function.name}")
    block.unit.declarations.append(
        f'__asm__(".pushsection .text.{name}, \\"ax\\"\\n.globl {name}\\n{before} " '
        f'{quoted(dice, function.name)} "{after}\\n.popsection");')
    return name


def by_linker(block: Block, _dice: Dice, function: Function) -> str:
    name = second_name(block, function)
    block.scope.program.link_flags.append(f"-Wl,-u,{function.name},--defsym={name}={function.name}")
    return name


def by_wrapping(block: Block, _dice: Dice, function: Function) -> str:
    name = second_name(block, function)
    block.scope.program.link_flags.append(f"-Wl,--wrap={name}")
    block.unit.declarations.append(
        f"{function.declaration(f'__wrap_{name}')} "
        f"{{ {function.name}({', '.join(value.text for value in function.parameters)}); }}")
    return name


def quoted(dice: Dice, name: str) -> str:
    """The name as string literals, as a macro might paste it."""
    cut = dice.choice([0, dice.randrange(len(name))])
    return f'"{name[:cut]}" "{name[cut:]}"'


def call(block: Block, dice: Dice, function: Function, *arguments: Value) -> None:
    setup = block.scope.setup
    routes: list[Callable[[Block, Dice, Function], str]] = [directly]
    if not block.unit.is_second_image:
        routes += [by_pointer, by_struct, by_other_type, by_registry]
        routes += [by_alias] * (not function.has_rival)
        if function.is_shared and not setup.lto and not function.has_rival:
            routes += [by_label]
            # A stub on ARM moves the stack, so it can pass only what lies in registers.
            routes += [by_assembler] * all(value.type.size <= 16 for value in arguments)
            if setup.mode == "link" and block.unit.is_seen:
                routes += [by_wrapping] + [by_linker] * (not setup.is_bare and not setup.is_pie)
    name = dice.pick("call", routes, 2)(block, dice.part("route"), function)
    block.add(f"{name}({', '.join(value.text for value in arguments)});")
    function.body.repeats = max(function.body.repeats, block.repeats)


def go_to(block: Block, dice: Dice, unit: Unit | None = None) -> Block:
    """Calls a new function with no parameters, and gives its body."""
    scope = block.scope
    if unit and unit.is_second_image:
        function = scope.function("enter", unit, is_shared=False)
        block.add(f"run_second_image({len(scope.program.second_entries)});")
        scope.program.second_entries.append(function.name)
    else:
        function = callee(block, dice, [], unit)
        call(block, dice, function)
    return function.body
