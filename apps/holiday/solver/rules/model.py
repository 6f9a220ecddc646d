"""The variables of a holiday plan, and the linear rows that the rules and terms put on them.

There is one yes-or-no variable for each bundle, so chains and companions need no rows at all, and one
for each chain that says whether it runs. Overlaps are written as maximal cliques. The relaxation of
this model is very close to its optimum, which is what the methods build on.

Every rule is stated here once. The LP, the MIP, CP-SAT, the greedy construction and the annealer all
read the same rows.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import numpy as np

from apps.engine.conflicts import Requirement
from apps.engine.plans import Rows
from apps.engine.rules import Assignment, Assignments, Level, weighed_terms
from apps.engine.search.programs import TOLERANCE, Builder, Floats, Indices, Program
from apps.engine.search.state import Search
from apps.engine.units import common_unit
from apps.holiday.solver.inputs.problem import Chain, Child, Problem
from apps.holiday.solver.rules import cuts
from apps.holiday.solver.rules.bundles import Bundle, bundle_of, bundles_in, bundles_of, rows_of
from apps.holiday.solver.rules.terms import TERMS, Sum

Named: TypeAlias = Callable[[], Requirement]


class Model:
    def __init__(self, problem: Problem, search: Search, *, diagnose: bool = False) -> None:
        """With `diagnose`, rows remember the requirement that they stand for."""
        self.problem = problem
        self.levels = search.levels
        self.builder = Builder()
        self.bundles = _in_seeded_order(problem, search)
        """Every wished bundle. Its position is its variable."""
        self.chosen = {bundle: self.builder.variable() for bundle in self.bundles}
        """The variables of the bundles that no rule forbids."""
        self.runs: dict[Chain, int] = {}
        self.pinned: list[int] = []
        self.minimums: dict[Chain, int] = {}
        """The rows that ask for children. The greedy construction sees to these by itself."""
        self.own_rows: list[int] = []
        """The rows that limit one child's places."""
        self.requirements: dict[int, Requirement] | None = {} if diagnose else None
        self._definitions: list[tuple[int, int]] = []
        self._of_child: dict[Child, dict[Bundle, int]] = defaultdict(dict)
        self._of_chain: dict[Chain, dict[Bundle, int]] = defaultdict(dict)
        self._limits: dict[tuple[int, ...], cuts.Limit] = {}
        for bundle, variable in self.chosen.items():
            self._of_chain[bundle.chain][bundle] = variable
            for child in bundle.children:
                self._of_child[child][bundle] = variable
        # Eligibility comes first, so that no other rule has rows on bundles that cannot be given.
        for rule in dict.fromkeys([*problem.eligibility_rules, *problem.rules]):
            rule.encode(problem, self)
        self.rule_rows = len(self.builder.rows)
        if not diagnose:
            for counts, most in cuts.rounded(list(self._limits.values())):
                self.builder.row(counts, upper=most)
        weighed = weighed_terms(search.levels)
        self.terms: Mapping[str, Sum] = {
            term.key: term.encode(problem, self) for term in TERMS if term.key in weighed
        }
        self.program = self.builder.program()

    @property
    def children(self) -> Iterable[Child]:
        return self._of_child

    @property
    def chains(self) -> Iterable[Chain]:
        return self._of_chain

    @property
    def assignments(self) -> Iterator[Assignment]:
        """The places of the bundles that can still be given."""
        for chain, children in list(self.chosen):
            for child in children:
                for occurrence in chain.occurrences:
                    yield child, occurrence

    def categories(self) -> list[list[Child]]:
        """The children of each category, in the order of their variables."""
        members: dict[object, list[Child]] = defaultdict(list)
        for child in dict.fromkeys([*self.children, *self.problem.children.values()]):
            members[child.category].append(child)
        return list(members.values())

    def of_child(self, child: Child) -> dict[Bundle, int]:
        return self._of_child.get(child, {}).copy()

    def of_chain(self, chain: Chain) -> dict[Bundle, int]:
        return self._of_chain[chain].copy()

    def forbid(self, bundle: Bundle) -> None:
        if bundle in self.chosen:
            self.builder.upper[self.chosen.pop(bundle)] = 0
            del self._of_chain[bundle.chain][bundle]
            for child in bundle.children:
                del self._of_child[child][bundle]

    def exclude(self, assignment: Assignment, requirements: Iterable[Requirement]) -> None:
        """Forbids the bundle of a place. Pins on it are found before any search, so no conflict names it."""
        self.forbid(bundle_of(self.problem, *assignment))

    def limit_total(self, weights: Assignments, most: int | Fraction, requirement: Named) -> None:
        parts: dict[int, float] = defaultdict(int)
        unit = common_unit(weights.values())
        for place, weight in weights.items():
            parts[self.chosen[bundle_of(self.problem, *place)]] += weight // unit
        self.require(parts, most // unit, requirement)

    def require(self, parts: Mapping[int, float], most: float, requirement: Named) -> int:
        """Adds Σ coefficient × variable ≤ `most`, as a row that a conflict can name."""
        row = self.builder.row(parts, upper=most)
        if self.requirements is not None:
            self.requirements[row] = requirement()
        return row

    def limit(self, counts: Mapping[int, int], most: int, requirement: Named) -> None:
        """Limits what one child gets. Limits that cannot be passed, or that a companion has, add nothing."""
        if sum(counts.values()) <= most:
            return
        for variable, count in counts.items():
            if count > most:
                self.forbid(self.bundles[variable])
        if (stated := (most, *counts, *counts.values())) not in self._limits:
            self._limits[stated] = counts, most
            self.own_rows.append(self.require(counts, most, requirement))

    def reaches(self, amount: Mapping[int, float], target: int) -> int:
        """A variable that can be 1 only if the amount reaches the target."""
        return self._define(self.builder.variable(), target, amount)

    def at_most(self, amount: Mapping[int, float], upper: float) -> int:
        """A variable from 0 to `upper` that cannot exceed the amount. The objective must push it up."""
        return self._define(self.builder.variable(0, upper, integer=False), 1, amount)

    def at_least(self, amount: Mapping[int, float], upper: float) -> int:
        """A variable from 0 to `upper` that covers the amount. The objective must push it down."""
        negated = {variable: -coefficient for variable, coefficient in amount.items()}
        return self._define(self.builder.variable(0, upper, integer=False), -1, negated)

    def program_for(self, level: Level) -> Program:
        """The program that maximises a level, with the levels before it held where it says so."""
        program = self.program
        for earlier, loss in zip(self.levels[: self.levels.index(level)], level.held, strict=False):
            program = program.maximising(*self._goal(earlier)).reaching(-loss)
        return program.maximising(*self._goal(level))

    def _goal(self, level: Level) -> tuple[Floats, float]:
        objective, offset = np.zeros(len(self.builder.lower)), 0.0
        for key, weight in level.weights.items():
            if weight:
                term, factor = self.terms[key], float(weight if level.maximise else -weight)
                objective[list(term.parts)] += factor * np.array(list(term.parts.values()))
                offset += factor * term.constant
        return objective, offset

    def rows(self, values: Floats) -> Rows:
        """The plan that the values stand for."""
        return rows_of(self.bundles[variable] for variable in self.given(values))

    def given(self, values: Floats) -> list[int]:
        """The variables of the bundles that are given."""
        return np.flatnonzero(values[: len(self.bundles)] > 0.5).tolist()

    def variables(self, rows: Rows) -> list[int]:
        """The variables of the bundles that hold these places, as far as they can be given."""
        return sorted(self.chosen[each] for each in bundles_in(self.problem, rows) if each in self.chosen)

    def values(self, rows: Rows) -> Floats:
        """The values that stand for a plan that breaks no rule."""
        values = np.zeros(len(self.builder.lower))
        values[self.variables(rows)] = 1
        return self.completed(values)

    def completed(self, values: Floats) -> Floats:
        """The same choice of bundles, with the best value for every other variable."""
        count, builder = len(self.bundles), self.builder
        chosen = values[:count] > 0.5
        complete = np.zeros(len(builder.lower))
        complete[:count] = chosen
        running = self.runs_of[chosen]
        complete[running[running >= 0]] = 1
        known = complete.tolist()
        for variable, row in self._definitions:
            _lower, parts, _upper = builder.rows[row]
            value = -sum(known[each] * parts[each] for each in parts) / parts[variable]
            value = math.floor(value + TOLERANCE) if builder.integer[variable] else value
            known[variable] = min(max(0.0, value), builder.upper[variable])
        return np.array(known)

    @cached_property
    def runs_of(self) -> Indices:
        """For each bundle, the variable that says whether its chain runs, or -1 if it never can."""
        return np.array([self.runs.get(bundle.chain, -1) for bundle in self.bundles], np.int64)

    def _define(self, variable: int, factor: int, amount: Mapping[int, float]) -> int:
        """Adds factor × variable ≤ amount, as the row from which `completed` works the variable out."""
        parts = {each: -coefficient for each, coefficient in amount.items()} | {variable: factor}
        self._definitions.append((variable, self.builder.row(parts, upper=0)))
        return variable


def _in_seeded_order(problem: Problem, search: Search) -> list[Bundle]:
    """Lists every wished bundle in an order that the seed decides, since solvers break ties by position."""
    lots = {problem.occurrences[each]: lot for lot, each in enumerate(search.shuffled(problem.occurrences))}
    bundles: dict[Bundle, None] = {}
    for child_id in search.shuffled(problem.children):
        own = bundles_of(problem, problem.children[child_id])
        bundles.update(dict.fromkeys(sorted(own, key=lambda bundle: lots[bundle.chain.occurrences[0]])))
    return list(bundles)
