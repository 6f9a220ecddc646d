"""Exact amounts as whole numbers, without loading a solver."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction


def common_unit(amounts: Iterable[int | Fraction]) -> Fraction:
    """The largest unit of which every amount is a whole number."""
    distinct = {Fraction(amount) for amount in amounts}
    numerator = math.gcd(*(amount.numerator for amount in distinct))
    return Fraction(numerator or 1, math.lcm(*(amount.denominator for amount in distinct)))


def exact(number: int | Fraction | Decimal) -> int | Fraction:
    """A number for exact arithmetic. A whole one becomes an `int`, which is much quicker."""
    fraction = Fraction(number)
    return fraction.numerator if fraction.denominator == 1 else fraction


def total(amounts: Iterable[int | Fraction]) -> int | Fraction:
    return sum(amounts, start=exact(0))
