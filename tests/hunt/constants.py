"""Constants that the program could tell from a copy: string literals, and automatic arrays."""
from datatypes import CHAR, INT
from source import Block
from swarm import Dice
from tables import WORDS

# What a function may do with the text %s. The first two let it move.
TEXT_USES = ["for (const char *at = %s; *at; at++) mix((unsigned char)*at);",
             "{ const char *text = %s, *end = text; while (*end) end++; mix((Wide)(end - text)); }",
             "mix_text(%s);", "mix((unsigned char)(%s)[zero]);"]
ESCAPES = ["\\n", "\\x7f\" \"", "\\101", "\\\"", "\\0"]


def messages(root: Block, dice: Dice) -> None:
    """Enough literals that their padding counts. x86 pads only the long ones."""
    scope, text = root.scope, root.scope.machine.pointer(CHAR)
    sinks = []
    for number in range(dice.randint(1, 3)):
        unit = scope.unit_near(dice, root.unit) if number else root.unit
        sink = scope.function("say", unit, [text], is_shared=unit is not root.unit,
                              attributes="noinline")
        sink.body.add(dice.choice(TEXT_USES[:2] if not number else TEXT_USES)
                      % sink.parameters[0].text)
        sinks.append(sink.name)
    texts: list[str] = []
    for number in range(dice.randint(16, 40)):
        words = " ".join(dice.choices(WORDS, k=dice.choice([1, 6, 6])))
        texts.append(f"{words} {number} of {scope.suffix}")
        if dice.sometimes("text-tail", 0.3):
            texts[-1] = dice.choice(texts)[dice.randrange(5):]
        ending = dice.choice(ESCAPES) + "." if dice.sometimes("escape", 0.2) else ""
        literal = f'"{texts[-1]}{ending}"'
        spelled = dice.choice([literal, literal, f"SAME({literal})", f'"" {literal}',
                               f'zero ? "{dice.choice(texts)}" : {literal}'])
        root.add(f"{dice.choice([sinks[0], *sinks])}({spelled});")
        if dice.sometimes("measured-text", 0.1):
            root.add(f"mix(sizeof {literal});")


def recursion(root: Block, dice: Dice) -> None:
    """Each call has its own const array, which it may compare with that of its caller."""
    scope = root.scope
    function = scope.function("descend", root.unit, [scope.machine.pointer(INT), INT],
                              is_shared=False, attributes="noinline")
    outer, depth = (parameter.text for parameter in function.parameters)
    values = [str(dice.randrange(16)) for _ in range(dice.choice([16, 96]))]
    if dice.sometimes("variable-in-initializer", 0.3):
        values[2] = dice.choice([depth, f"counted({depth})", f"sizeof(char[{depth} + 1])"])
    name, body = scope.name("table"), function.body
    body.add(f"const int {name}[] = {{{', '.join(values)}}};")
    body.add(f"mix((Wide){name}[{depth}]);")
    if dice.sometimes("copies-compared"):
        body.add(f"mix({outer} == {name});")
    body.add(f"if ({outer}) mix((Wide){outer}[zero + 2]);")
    body.add(f"if ({depth}) {function.name}({name}, {depth} - 1);")
    body.add(f"mix((Wide){name}[zero + 2]);")
    root.add(f"{function.name}(0, zero + 3);")


def add_constants(root: Block, dice: Dice) -> None:
    for make in (messages, recursion):
        for part in dice.parts(make.__name__, int(dice.sometimes(make.__name__, 0.25))):
            make(root.open(), part)
