"""Puts scenarios and a link together as the files of a program."""
from pathlib import Path

from constants import add_constants
from links import Link, random_link
from scenarios import fill_scenario
from scripts import WORDS
from setups import Setup
from source import Block, Program, Scope, Unit
from swarm import Dice

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures" / "hunt"
SCENARIOS = 10


def random_units(dice: Dice, setup: Setup) -> Program:
    """Each file costs time, so only a link gets many."""
    count = dice.choice([0, 0, 0, 1, 1, 3] if setup.mode == "link" else [0, 0, 0, 1])
    names = dice.sample(WORDS, count + 1)
    units = [Unit("main"), *(Unit(names[int(part.key[-1])]) for part in dice.parts("unit", count))]
    if setup.allows_outside_code and dice.feature("unseen-file", 0.5):
        units.append(Unit(names[-1], is_seen=False))
    has_data = setup.sees_all_files and dice.feature("data-file", 0.1 + 0.3 * setup.has_script)
    return Program(setup, units, Unit("constants") if has_data else None,
                   Unit("second", False, True) if setup.second_image else None)


def start_units(dice: Dice, scope: Scope) -> dict[Unit, Block]:
    """A function for each seen file. They call each other in a row, which starts in main."""
    starts: dict[Unit, Block] = {}
    for unit in scope.program.units:
        if dice.feature("constructors", 0.5):
            body = scope.function("early", unit, is_shared=False, attributes="constructor").body
            body.labelled(f"link-constructor-{unit.name}")
        if unit.is_seen and not starts:
            starts[unit] = Block(scope, unit, "int main(void)", deferred=["return 0;"])
            unit.functions.append(starts[unit])
        elif unit.is_seen:
            function = scope.function("run", unit)
            [*starts.values()][-1].add(f"{function.name}();")
            starts[unit] = function.body
    return starts


def add_scenarios(dice: Dice, program: Program, starts: dict[Unit, Block]) -> None:
    for part in dice.parts("s", SCENARIOS):
        part.scenario = label = part.key.rpartition("/")[2]
        scope = Scope(program, [*starts][int(part.random() * len(starts))], label)
        function = scope.function("scenario", scope.home, is_shared=False, attributes="noinline")
        caller = starts[scope.home]
        if part.sometimes("from-constructor", 0.1):
            caller = scope.function("early", scope.home, is_shared=False,
                                    attributes="constructor").body
        caller.labelled(label).add(f"{function.name}();")
        fill_scenario(function.body, part)
        add_constants(function.body, part.part("constants"))


def random_program(dice: Dice, setup: Setup) -> tuple[Program, Link]:
    """The link's `files` hold the text of the whole program."""
    program = random_units(dice.part("units"), setup)
    starts = start_units(dice, Scope(program, program.units[0], "all"))
    add_scenarios(dice, program, starts)
    link = random_link(dice.part("link"), program, starts[program.units[0]])
    if program.second_image:
        entries = ", ".join([*program.second_entries, "0"])
        program.second_image.declarations += [
            '#include "second.h"', f"ENTRIES static void (*const entries[])(void) = {{{entries}}};"]
        link.files["include/second.h"] = (FIXTURES / "second.h").read_text()
    link.files["include/common.h"] = "\n".join(['#include "runtime.h"', *program.common, ""])
    link.files["include/runtime.h"] = (FIXTURES / "runtime.h").read_text()
    for path, text in program.included.items():
        link.files[path] = text if isinstance(text, str) else "\n".join([*text.lines(), ""])
    for unit, path in link.paths.items():
        link.files[f"{path}.c"] = unit.text()
    return program, link
