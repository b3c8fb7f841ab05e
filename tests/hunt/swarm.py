"""All chance in the hunt. A seed switches on a few features, and its program uses them heavily.

Each part of a program throws dice of its own. So a part or a feature can be omitted while the rest
stays as it was, which is how a finding is reduced.
"""
import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import TypeVar

Option = TypeVar("Option")
SEED_SHARE = 0.65  # of all features


@dataclass
class Swarm:
    seed: int
    omitted: frozenset[str] = frozenset()
    parts: list[str] = field(default_factory=list)
    features: dict[str, set[str]] = field(default_factory=dict)  # those used, by scenario


def name_of(option: object) -> str:
    return "_".join(str(getattr(option, "__name__", getattr(option, "name", option))).split())


class Dice(Random):
    """A scenario switches on its `share` of the seed's features."""

    def __init__(self, swarm: Swarm, key: str = "", scenario: str = "", share: float = 1) -> None:
        super().__init__(f"{swarm.seed} {key}")
        self.swarm, self.key, self.scenario, self.share = swarm, key, scenario, share

    def part(self, name: str, share: float | None = None) -> "Dice":
        return Dice(self.swarm, f"{self.key}/{name}", self.scenario, share or self.share)

    def parts(self, name: str, count: int) -> Iterator["Dice"]:
        """Dice for parts that the program is valid without."""
        for number in range(count):
            dice = self.part(f"{name}{number}")
            if dice.key not in self.swarm.omitted:
                self.swarm.parts.append(dice.key)
                yield dice

    def _draw(self, scope: str, feature: str) -> float:
        text = f"{self.swarm.seed} {scope} {feature}".encode()
        return int.from_bytes(hashlib.blake2s(text, digest_size=4).digest(), "big") / 2 ** 32

    def _is_on(self, feature: str) -> bool:
        return (feature not in self.swarm.omitted and self._draw("", feature) < SEED_SHARE
                and self._draw(self.scenario, f"own {feature}") < self.share)

    def _record(self, feature: str, is_used: bool) -> bool:
        if is_used:
            self.swarm.features.setdefault(self.scenario, set()).add(feature)
        return is_used

    def feature(self, name: str, share: float) -> bool:
        """True in that share of the seeds, whoever asks."""
        return self._record(name, name not in self.swarm.omitted and self._draw("", name) < share)

    def sometimes(self, name: str, rate: float = 0.5) -> bool:
        """True at that rate where the feature is switched on."""
        return self._record(name, self.random() < rate and self._is_on(name))

    def pick(self, group: str, options: Sequence[Option], plain_weight: float = 1) -> Option:
        """One of the options that are switched on. The first is the plain one, and always is."""
        names = [f"{group}:{name_of(option)}" for option in options]
        scores = [self.random() for _ in options]
        scores[0] **= 1 / plain_weight
        best = max((i for i, name in enumerate(names) if i == 0 or self._is_on(name)),
                   key=scores.__getitem__)
        self._record(names[best], best > 0)
        return options[best]
