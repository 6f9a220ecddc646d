"""The ways to measure how uneven a curriculum's terms are."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

_Exact: TypeAlias = int | Fraction


@dataclass(frozen=True)
class Norm:
    """A term costs a power of the credits by which it misses a range. Terms add up, or the worst counts."""

    aim: Literal["mean", "rounded mean", "at most the mean", "nothing"]
    power: int = 1
    worst: bool = False

    def range(self, mean: _Exact) -> tuple[_Exact, _Exact]:
        """The fewest and the most credits that cost nothing."""
        match self.aim:
            case "mean":
                return mean, mean
            case "rounded mean":
                return math.floor(mean), math.ceil(mean)
            case "at most the mean":
                return 0, mean
            case "nothing":
                return 0, 0

    def cost(self, credits: _Exact, mean: _Exact) -> _Exact:
        low, high = self.range(mean)
        miss = max(low - credits, credits - high)
        return miss**self.power if miss > 0 else 0

    def of(self, loads: Iterable[_Exact], mean: _Exact) -> _Exact:
        costs = [self.cost(credits, mean) for credits in loads]
        return max(costs) if self.worst else sum(costs)


NORMS = {
    "l0": Norm("rounded mean", power=0),
    "l1": Norm("mean"),
    "l2": Norm("mean", power=2),
    "linf": Norm("mean", worst=True),
    "lmax": Norm("at most the mean", worst=True),
    "bacp": Norm("nothing", worst=True),
    "gbacp": Norm("rounded mean", power=2),
}
