"""A problem's `LimitRule`s as arrays, so that a compiled loop can keep limits that it has never heard of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from apps.engine.conflicts import Requirement
from apps.engine.rule_types import LimitRule, RuledProblem
from apps.engine.rules import Assignment, Assignments
from apps.engine.search.annealing import inlined
from apps.engine.search.programs import Builder, Floats, Indices, Lists
from apps.engine.units import common_unit


class LimitRows(NamedTuple):
    """Each row keeps a sum of weight × assignment at its `most` or below. Assignments go by position."""

    starts: Indices
    """Where the entries of each assignment begin in `rows` and `weights`."""
    rows: Indices
    weights: Floats
    most: Floats

    @classmethod
    def of(cls, problem: RuledProblem, assignments: Sequence[Assignment]) -> LimitRows:
        collector = _Collector(assignments)
        for rule in problem.rules:
            if isinstance(rule, LimitRule) and not rule.in_heuristics:
                rule.encode(problem, collector)
        program = collector.builder.program()
        starts, entries = Lists.by_owner(program.columns, np.arange(len(program.columns)), len(assignments))
        return cls(starts, program.rows[entries], program.coefficients[entries], program.row_upper)

    def totals(self, amounts: Floats, first: int = 0) -> Floats:
        """What the assignments from `first` on add to each row, when they are made so many times."""
        starts = self.starts[first : first + len(amounts) + 1]
        entries = slice(starts[0], starts[-1])
        added = self.weights[entries] * np.repeat(amounts, np.diff(starts))
        return np.bincount(self.rows[entries], added, len(self.most)).astype(np.float64)


@inlined
def count(limits: LimitRows, totals: Floats, assignment: int, change: float) -> float:
    """Enters a change to one assignment in the running totals, and gives the rise in their overrun."""
    rise = 0.0
    for entry in range(limits.starts[assignment], limits.starts[assignment + 1]):
        row = limits.rows[entry]
        rise -= max(0.0, totals[row] - limits.most[row])
        totals[row] += change * limits.weights[entry]
        rise += max(0.0, totals[row] - limits.most[row])
    return rise


class _Collector:
    """Stands in for an exact model, and notes the rows that rules put on it in whole numbers."""

    def __init__(self, assignments: Sequence[Assignment]) -> None:
        self.assignments = {assignment: position for position, assignment in enumerate(assignments)}
        self.builder = Builder()

    def limit_total(
        self, weights: Assignments, most: int | Fraction, requirement: Callable[[], Requirement]
    ) -> None:
        unit = common_unit([most, *weights.values()])
        parts = {self.assignments[assignment]: weight // unit for assignment, weight in weights.items()}
        self.builder.row(parts, upper=most // unit)
