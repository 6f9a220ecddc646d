"""Each class's part of a cohort, from which the ideal count of every category follows."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property


@dataclass(frozen=True)
class Shares:
    parts: Mapping[str, int]
    """By class, in lowest terms: 1 and 3 for classes of 10 and 30 pupils."""

    @classmethod
    def of(cls, seats: Mapping[str, int], pupils: int) -> Shares:
        """Equal, unless the seats force sizes to differ by more than one pupil.

        The small classes are then full, and the others share the remaining pupils equally.
        """
        size = pupils // len(seats)
        even = min(seats.values()) >= size and sum(min(most, size + 1) for most in seats.values()) >= pupils
        if even or sum(seats.values()) < pupils:
            return cls(dict.fromkeys(seats, 1))
        left, roomy = pupils, len(seats)
        for most in sorted(seats.values()):
            if most * roomy >= left:
                break
            left, roomy = left - most, roomy - 1
        parts = {each: min(most * roomy, left) for each, most in seats.items()}
        divisor = math.gcd(*parts.values())
        return cls({each: part // divisor for each, part in parts.items()})

    @cached_property
    def whole(self) -> int:
        return sum(self.parts.values())

    @property
    def equal(self) -> bool:
        return len(set(self.parts.values())) == 1

    @property
    def unit(self) -> Fraction:
        """The cost of a `distance` of 1."""
        return Fraction(1, self.whole * len(self.parts))

    def ideals(self, members: int) -> dict[str, Fraction]:
        return {each: Fraction(members * part, self.whole) for each, part in self.parts.items()}

    def distance(self, members: int, class_id: str, count: int) -> int:
        """How far a count is from the class's ideal. It is multiplied by `whole`, and so a whole number."""
        return abs(self.whole * count - members * self.parts[class_id])

    def cost(self, members: int, counts: Mapping[str, int]) -> Fraction:
        """The mean distance of the classes from their ideal counts, in pupils."""
        return self.unit * sum(self.distance(members, each, count) for each, count in counts.items())

    def floor(self, members: int) -> Fraction:
        """The least cost that whole pupils allow: the ideals with the largest remainders are rounded up."""
        rests = self._rests(members)
        rounded_down = rests[sum(rests) // self.whole :]
        return 2 * sum(rounded_down) * self.unit

    def best_counts(self, members: int) -> dict[str, tuple[int, int]]:
        """The least and the greatest count that each class can have at the floor."""
        rests = self._rests(members)
        raised = sum(rests) // self.whole
        last_up, first_down = rests[raised - 1] if raised else self.whole, rests[raised]
        divided = {each: divmod(members * part, self.whole) for each, part in self.parts.items()}
        return {
            each: (count + (rest > first_down), count + (rest >= last_up))
            for each, (count, rest) in divided.items()
        }

    def _rests(self, members: int) -> list[int]:
        return sorted((members * part % self.whole for part in self.parts.values()), reverse=True)
