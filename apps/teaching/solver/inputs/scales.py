"""Puts everybody's ratings on one scale, and says how much a rating of each class type counts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from apps.teaching.solver.inputs.derived import Exact

TOP = 10


@dataclass(frozen=True)
class Scale:
    """Turns a professor's own rating into what counts. By default it changes nothing."""

    shift: Exact = 0
    widest: Exact = TOP

    @classmethod
    def of(cls, general: Sequence[Exact], whole: Sequence[Exact]) -> Scale:
        """Is given two ratings of each class type that they can teach: without and with those of courses.

        What they say of everything alike tells nothing, and is taken off.
        """
        shift = max(0, min(general, default=0)) + min(0, max(general, default=0))
        return cls(shift, max(TOP, max(whole, default=0) - shift, shift - min(whole, default=0)))

    def __call__(self, rating: Exact) -> Exact:
        if self.widest == TOP:
            return rating - self.shift
        return math.floor(Fraction((rating - self.shift) * TOP, self.widest) + Fraction(1, 2))


def main_type(types: Sequence[tuple[int, Exact]]) -> int | None:
    """The position of a course's main class type, given the sections of each and the credits of one.

    It has the fewest sections, and among those the most credits. One type alone, or a tie, makes none.
    """
    order = [(sections, -credits) for sections, credits in types]
    return order.index(min(order)) if len(order) > 1 and order.count(min(order)) == 1 else None


def rating_weights(types: Sequence[tuple[int, Exact]]) -> list[Exact]:
    """A section counts half its credits, or all of them if it is of the main type."""
    main = main_type(types)
    return [credits if at == main else Fraction(credits, 2) for at, (_sections, credits) in enumerate(types)]
