"""Random tables, in groups of one element type whose contents may be related."""
import math
from dataclasses import dataclass
from random import Random

import series
from elements import CHAR, Element, brackets, columns, initializer

MOST_SCALARS = 600


@dataclass
class Table:
    name: str
    element: Element
    shape: tuple[int, ...]
    is_const: bool
    form: str
    columns: list[list[int]]

    def declarator(self, with_length: bool = True) -> str:
        bounds = brackets(self.shape) if with_length else "[]" + brackets(self.shape[1:])
        return f"{'const ' if self.is_const else ''}{self.element.name} {self.name}{bounds}"

    def initializer(self) -> str:
        values = [value for element in zip(*self.columns) for value in element]
        if self.form != "flat":
            return initializer(self.element, self.shape, iter(values), self.form)
        scalars = columns(self.element, self.shape)
        return "{" + ", ".join(kind.literal(value) for kind, value in zip(scalars, values)) + "}"


def random_shape(rng: Random, width: int) -> tuple[int, ...]:
    while True:
        shape = rng.choice([(rng.choice([1, 16, 33, 64, 64, 100, 128, 256, 300]),)] * 3
                           + [(rng.randint(2, 24), rng.choice([2, 3, 4, 8, 11, 16]))] * 2
                           + [(rng.randint(1, 4), rng.randint(2, 5), rng.choice([1, 4, 6, 8]))])
        if math.prod(shape) * width <= max(MOST_SCALARS, width):
            return shape


def random_group(rng: Random, prefix: str, element: Element) -> list[Table]:
    scalars = columns(element)
    group: list[Table] = []
    for number in range(rng.choice([1, 1, 2, 2, 3])):
        shape = group[0].shape if group and rng.random() < 0.4 else random_shape(rng, len(scalars))
        count, relation = math.prod(shape), rng.getrandbits(32)
        if group and rng.random() < 0.75:
            contents = [series.related(relation, rng, column, count, scalar.bits)
                        for column, scalar in zip(group[0].columns, scalars)]
        else:
            contents = [series.fresh(rng, count, shape[-1], scalar.bits) for scalar in scalars]
        form = rng.choice(["braces", "braces", "designated", "flat"]
                          + ["strings"] * (8 if element == CHAR else 1))
        group.append(Table(f"{prefix}{number}", element, shape, rng.random() < 0.8, form, contents))
    return group
