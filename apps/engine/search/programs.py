"""Linear programs and sparse lists as plain arrays, for the solvers in `linear` and for compiled loops.

A program is stated once. Its relaxation, the whole of it and any part of it are then solved from
the same arrays.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

TOLERANCE = 1e-6

LARGEST = 256
"""Past coefficients of this size, the noise of floating point comes near a solver's tolerances."""


class Lists(NamedTuple):
    """Lists of numbers as compiled loops can read them: list `i` is `items[starts[i]:starts[i + 1]]`."""

    starts: Indices
    items: Indices

    @classmethod
    def of(cls, lists: Sequence[Sequence[int]]) -> Lists:
        starts = np.cumsum([0, *map(len, lists)], dtype=np.int64)
        return cls(starts, np.array([item for each in lists for item in each], np.int64))

    @classmethod
    def by_owner(cls, owners: Indices, items: Indices, count: int) -> Lists:
        """Gives each of `count` owners the items that stand beside its number, in their order."""
        order = np.argsort(owners, kind="stable")
        return cls(np.searchsorted(owners[order], np.arange(count + 1)), items[order])

    def get(self, position: int) -> Indices:
        return self.items[self.starts[position] : self.starts[position + 1]]


@dataclass(frozen=True)
class Program:
    """Maximise `objective` · x + `offset`, with `row_lower` ≤ A x ≤ `row_upper` and finite bounds on x.

    A has `coefficients[k]` at (`rows[k]`, `columns[k]`), sorted by row and then by column.
    """

    lower: Floats
    upper: Floats
    integer: Mask
    row_lower: Floats
    row_upper: Floats
    rows: Indices
    columns: Indices
    coefficients: Floats
    objective: Floats
    offset: float = 0.0

    def value(self, values: Floats) -> float:
        return float((self.objective * values).sum()) + self.offset

    def activity(self, values: Floats) -> Floats:
        """A x: the total of each row."""
        amounts = self.coefficients * values[self.columns]
        return np.bincount(self.rows, amounts, len(self.row_lower)).astype(np.float64)

    def holds(self, values: Floats) -> bool:
        activity = self.activity(values)
        return bool(
            np.all((self.row_lower - TOLERANCE <= activity) & (activity <= self.row_upper + TOLERANCE))
        )

    def maximising(self, objective: Floats, offset: float = 0.0) -> Program:
        return dataclasses.replace(self, objective=objective, offset=offset)

    def reaching(self, value: float) -> Program:
        """The program with one more row, which keeps its objective at `value` or above."""
        used = np.flatnonzero(self.objective)
        return dataclasses.replace(
            self,
            row_lower=np.append(self.row_lower, value - self.offset),
            row_upper=np.append(self.row_upper, math.inf),
            rows=np.append(self.rows, np.full(len(used), len(self.row_lower))),
            columns=np.append(self.columns, used),
            coefficients=np.append(self.coefficients, self.objective[used]),
        )

    def part(self, free: Mask, values: Floats) -> Program:
        """The program in the `free` variables alone, with the others held at `values`.

        Rows that can no longer be broken are left out.
        """
        held = np.where(free, 0.0, values)
        taken = self.activity(held)
        row_lower, row_upper = self.row_lower - taken, self.row_upper - taken
        entries = free[self.columns]
        rows, columns, coefficients = self.rows[entries], self.columns[entries], self.coefficients[entries]
        ends = coefficients * self.lower[columns], coefficients * self.upper[columns]
        least = np.bincount(rows, np.minimum(*ends), len(taken))
        most = np.bincount(rows, np.maximum(*ends), len(taken))
        binding = (least < row_lower - TOLERANCE) | (most > row_upper + TOLERANCE)
        kept = binding[rows]
        return Program(
            self.lower[free],
            self.upper[free],
            self.integer[free],
            row_lower[binding],
            row_upper[binding],
            (np.cumsum(binding) - 1)[rows[kept]],
            (np.cumsum(free) - 1)[columns[kept]],
            coefficients[kept],
            self.objective[free],
            self.value(held),
        )

    def scaled_down(self) -> Program:
        """The same program without large coefficients. Rows are divided by powers of two, which is exact."""
        largest = np.full(len(self.row_lower), float(LARGEST))
        np.maximum.at(largest, self.rows, abs(self.coefficients))
        divisors = 2 ** np.ceil(np.log2(largest / LARGEST))
        return dataclasses.replace(
            self,
            row_lower=self.row_lower / divisors,
            row_upper=self.row_upper / divisors,
            coefficients=self.coefficients / divisors[self.rows],
        )

    def priced(self, prices: Floats) -> tuple[float, Floats]:
        """An upper bound and the reduced costs, from a price for each row.

        The bound is valid for any prices, so it does not rest on a solver's tolerances.
        """
        sides = np.where(prices > 0, self.row_upper, self.row_lower)
        prices, sides = np.where(np.isfinite(sides), (prices, sides), 0.0)
        charged = np.bincount(self.columns, self.coefficients * prices[self.rows], len(self.objective))
        reduced = self.objective - charged
        best = np.where(reduced > 0, self.upper, self.lower)
        return float((prices * sides).sum() + (reduced * best).sum()) + self.offset, reduced


class Builder:
    """Collects variables and rows, which are known by their positions."""

    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.integer: list[bool] = []
        self.rows: list[tuple[float, Mapping[int, float], float]] = []

    def variable(self, lower: float = 0, upper: float = 1, *, integer: bool = True) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer)
        return len(self.lower) - 1

    def row(self, parts: Mapping[int, float], *, lower: float = -math.inf, upper: float = math.inf) -> int:
        """Adds `lower` ≤ Σ coefficient × variable ≤ `upper`, from the coefficients by variable."""
        self.rows.append((lower, parts, upper))
        return len(self.rows) - 1

    def program(self) -> Program:
        """The program so far, without an objective."""
        parts = [row[1] for row in self.rows]
        rows = np.repeat(np.arange(len(parts)), np.array([len(each) for each in parts], np.int64))
        columns = np.array([variable for each in parts for variable in each], np.int64)
        coefficients = np.array([coefficient for each in parts for coefficient in each.values()], np.float64)
        order = np.lexsort((columns, rows))
        order = order[coefficients[order] != 0]
        return Program(
            np.array(self.lower, np.float64),
            np.array(self.upper, np.float64),
            np.array(self.integer, np.bool_),
            np.array([row[0] for row in self.rows], np.float64),
            np.array([row[2] for row in self.rows], np.float64),
            rows[order],
            columns[order],
            coefficients[order],
            np.zeros(len(self.lower)),
        )
