"""Builds plans one bundle at a time, within the rows that the rules have put on the model."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from apps.engine.search.programs import TOLERANCE, Floats
from apps.holiday.solver.inputs.problem import Chain, Child
from apps.holiday.solver.rules.model import Model


class Greedy:
    """Builds plans by adding bundles in a given order, wherever they fit."""

    def __init__(self, model: Model) -> None:
        self.model = model
        program = model.program
        self.limits = program.row_upper[: model.rule_rows] + TOLERANCE
        self.limits[list(model.minimums.values())] = math.inf
        entries = np.flatnonzero(program.rows < model.rule_rows)
        entries = entries[np.argsort(program.columns[entries], kind="stable")]
        self._rows, self._columns = program.rows[entries], program.columns[entries]
        self._coefficients = program.coefficients[entries]
        self._starts = np.searchsorted(self._columns, np.arange(len(program.lower) + 1)).tolist()

    def column(self, variable: int) -> list[tuple[int, float]]:
        span = slice(self._starts[variable], self._starts[variable + 1])
        return list(zip(self._rows[span].tolist(), self._coefficients[span].tolist(), strict=True))

    def by_worth(self, chance: random.Random) -> list[int]:
        """The bundles that are worth having, the best for each of their places first."""
        order = [variable for variable, worth in self._worth.items() if worth > 0]
        chance.shuffle(order)
        return sorted(order, key=self._worth.__getitem__, reverse=True)

    def first_plans(self, chance: random.Random) -> Iterator[Floats]:
        """Keeps what an earlier plan had, and adds the best wishes, or under a budget the best buys."""
        model, order = self.model, self.by_worth(chance)
        kept = model.variables(model.problem.previous or frozenset())
        yield self.plan(kept, order)
        if model.problem.budget is not None:
            yield self.plan(kept, sorted(order, key=self._price_of_a_point))

    @cached_property
    def _worth(self) -> dict[int, float]:
        problem = self.model.problem
        rate = float(problem.rate) if problem.settings.objective == "cost" else 0
        return {
            variable: (bundle.points / len(bundle.children) - rate * problem.money(bundle.chain.share))
            / len(bundle.chain.occurrences)
            for bundle, variable in self.model.chosen.items()
        }

    def _price_of_a_point(self, variable: int) -> float:
        chain = self.model.bundles[variable].chain
        return self.model.problem.money(chain.share) / len(chain.occurrences) / self._worth[variable]

    def plan(self, wanted: Sequence[int], spare: Sequence[int]) -> Floats:
        """As many of the `wanted` bundles as fit, in their order, and then of the `spare` ones.

        The plan keeps every rule, unless pins need a group that it fails to gather.
        """
        model = self.model
        draft = _Draft(self, np.zeros(len(model.program.lower)))
        pinned = dict.fromkeys(model.bundles[variable].chain for variable in model.pinned)
        draft.add_all(model.pinned)
        if pinned:  # their groups are gathered first, since they cannot be closed
            for variable in (*wanted, *spare, *model.chosen.values()):
                chain = model.bundles[variable].chain
                if chain in pinned and draft.taken[chain] < chain.fewest:
                    draft.add(variable)
        draft.add_all(wanted)
        draft.top_up(spare)
        while short := [chain for chain in model.runs if chain not in pinned and draft.is_short(chain)]:
            # The emptiest close first, since their children may complete the others.
            short.sort(key=lambda chain: draft.taken[chain] / chain.fewest)
            freed = {each for chain in short[: (len(short) + 1) // 2] for each in draft.close(chain)}
            draft.top_up([variable for variable in spare if variable in freed])
        return model.completed(draft.values)

    def filled(self, values: Floats) -> Floats:
        """A plan with every bundle added that fits, so that no wish goes unmet for no reason."""
        model = self.model
        draft = _Draft(self, values.copy())
        over = np.array(draft.activity)[self._rows] + self._coefficients > self.limits[self._rows]
        blocked = np.bincount(self._columns, over & np.isin(self._rows, model.own_rows), len(values)) > 0
        candidates = model.given(~blocked * (model.program.upper - values))
        candidates.sort(key=lambda variable: -model.bundles[variable].points)
        # A group of companions can open an occurrence that a single child could not.
        while sum(draft.is_enough(variable) and draft.add(variable) for variable in candidates):
            pass
        return model.completed(draft.values)


class _Draft:
    """A plan in the making, whose groups may still be too small."""

    def __init__(self, greedy: Greedy, values: Floats) -> None:
        self.greedy, self.model, self.values = greedy, greedy.model, values
        self.activity: list[float] = self.model.program.activity(values).tolist()
        self.limits: list[float] = greedy.limits.tolist()
        self.taken: Counter[Chain] = Counter()
        self.places: Counter[Child] = Counter()
        self.closed: set[Chain] = set()
        for variable in self.model.given(values):
            self._count(variable, 1)

    def is_short(self, chain: Chain) -> bool:
        return 0 < self.taken[chain] < chain.fewest

    def is_enough(self, variable: int) -> bool:
        chain, children = self.model.bundles[variable]
        return self.taken[chain] + len(children) >= chain.fewest

    def add(self, variable: int) -> bool:
        chain, children = self.model.bundles[variable]
        taken = self.taken[chain]
        if taken + len(children) > chain.seats or self.values[variable] or chain in self.closed:
            return False
        column = self.greedy.column(variable)
        if not taken:
            together = Counter(dict(column))
            together.update(dict(self.greedy.column(self.model.runs[chain])))
            column = list(together.items())
        for row, coefficient in column:
            if coefficient > 0 and self.activity[row] + coefficient > self.limits[row]:
                return False
        self._apply(column, 1)
        self._count(variable, 1)
        return True

    def add_all(self, variables: Iterable[int]) -> None:
        for variable in variables:
            self.add(variable)

    def top_up(self, variables: Sequence[int]) -> None:
        """Adds what fits, first for the children who do not have enough places yet."""
        if enough := self.model.problem.settings.at_least:
            bundles = self.model.bundles
            self.add_all(each for each in variables if self.places[bundles[each].children[0]] < enough)
        self.add_all(variables)

    def close(self, chain: Chain) -> list[int]:
        """Closes a chain for good, and gives all bundles of the children who were in it."""
        freed: list[int] = []
        for bundle, variable in self.model.of_chain(chain).items():
            if self.values[variable]:
                self._apply(self.greedy.column(variable), -1)
                self._count(variable, -1)
                freed.extend(
                    each for child in bundle.children for each in self.model.of_child(child).values()
                )
        self._apply(self.greedy.column(self.model.runs[chain]), -1)
        self.closed.add(chain)
        return freed

    def _apply(self, column: Iterable[tuple[int, float]], sign: int) -> None:
        for row, coefficient in column:
            self.activity[row] += sign * coefficient

    def _count(self, variable: int, sign: int) -> None:
        chain, children = self.model.bundles[variable]
        self.values[variable] = sign > 0
        self.taken[chain] += sign * len(children)
        for child in children:
            self.places[child] += sign * len(chain.occurrences)
