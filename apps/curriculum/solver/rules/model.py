"""The CP-SAT variables.

`places[m][j]` says that course m is in term j, for the terms of its window only. Rules on order use
the term as an integer, which propagates along chains, and rules on loads use one integer for each
curriculum and term. Those count in the curriculum's own grain, so that with courses of 6 and 12
credits no load of 31 is ever considered.

Layout is a product of two places, linearised as by Frieze and Yadegar: y[m,j,n,k] sums over j to
places[n][k] and over k to places[m][j], for the pairs that have a score. That takes terms² variables
a pair, so past `MOST_PRODUCTS` a pair gets one variable and a much weaker relaxation instead.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from apps.curriculum.solver.inputs.problem import SCHOOL, Curriculum, Exact, Lecturer, Link, Problem
from apps.curriculum.solver.rules.limits import TeachingLimit, TermLimit
from apps.curriculum.solver.rules.windows import windows
from apps.engine.plans import Rows
from apps.engine.search import cpsat
from apps.engine.search.cpsat import Expression, Scaled, Values, Variable
from apps.engine.units import common_unit

MOST_PRODUCTS = 40_000

CHORDS = 2
"""A term's cost is bounded by so many lines on either side of the mean, where good plans have their loads."""


def products_fit(problem: Problem) -> bool:
    """Whether the products of places fit in memory."""
    return len(problem.scores) * len(problem.terms) ** 2 <= MOST_PRODUCTS


class Model(cpsat.Model):
    def __init__(self, problem: Problem, *, diagnose: bool = False) -> None:
        super().__init__(diagnose=diagnose)
        self.problem = problem
        self.unit = common_unit(course.credits for course in problem.courses.values())
        self.overruns: dict[TermLimit | TeachingLimit, Scaled] = {}
        """In a diagnosis: by how much each limit is passed."""
        terms = dict.fromkeys(problem.courses, tuple(problem.terms)) if diagnose else windows(problem)
        self.places = {course: {t: self.cp.new_bool_var("") for t in terms[course]} for course in terms}
        self.assignments = {
            (course, term): place for course, places in self.places.items() for term, place in places.items()
        }
        self.term = {
            course: self._equal_to(self.sum(t * place for t, place in places.items()), max(places))
            for course, places in self.places.items()
        }
        self._grains = {each.name: self._grain(each.courses) for each in problem.curricula}
        self._loads = {each.name: self._loads_of(each) for each in problem.curricula}
        self.credits = {
            name: {term: load * int(self._grains[name] / self.unit) for term, load in loads.items()}
            for name, loads in self._loads.items()
        }
        """In `unit`s, by curriculum and term."""
        self.counts = {
            each.name: {t: self.sum(self.places[c].get(t, 0) for c in each.courses) for t in problem.terms}
            for each in problem.curricula
        }
        for rule in problem.rules:
            rule.encode(problem, self)

    def rows(self, value: Values) -> Rows:
        return frozenset((course, value(term)) for course, term in self.term.items())

    def limit(
        self, loads: Sequence[Expression], limit: TermLimit | TeachingLimit, *, unit: Exact, upper: bool
    ) -> None:
        """Keeps loads, which count in `unit`s, on one side of a limit."""
        overrun: Expression = 0
        amount = Fraction(limit.amount, unit)
        bound = math.floor(amount) if upper else math.ceil(amount)
        if self.diagnose:
            everything = sum(course.credits for course in self.problem.courses.values()) / self.unit
            overrun = self.cp.new_int_var(0, bound + int(everything) + len(self.places), "")
            self.require(overrun <= 0, lambda: limit.requirement)
            self.overruns[limit] = Scaled(overrun, Fraction(unit))
        for load in loads:
            self.cp.add(load <= bound + overrun if upper else load >= bound - overrun)

    def teaching(self, lecturer: Lecturer) -> list[Expression]:
        """A lecturer's load in each term of the year, in `unit`s."""
        terms, year = self.problem.terms, self.problem.settings.terms_per_year
        return [self._sum_of(lecturer.courses, terms[s - 1 :: year], self.unit) for s in self.problem.seasons]

    def off_desired(self, lecturer: Lecturer, desired: Exact) -> Scaled:
        most = sum(self.problem.courses[course].credits for course in lecturer.courses)
        unit = common_unit((self.unit, desired))
        misses = []
        for load in self.teaching(lecturer):
            miss = self.cp.new_int_var(0, int(max(most, desired) / unit), "")
            self.cp.add_abs_equality(miss, load * int(self.unit / unit) - int(desired / unit))
            misses.append(miss)
        return Scaled(self.sum(misses), unit)

    def imbalance(self, curriculum: Curriculum) -> Scaled:
        norm, mean, grain = self.problem.norm, self.problem.mean(curriculum), self._grains[curriculum.name]
        low, high = norm.range(mean)
        step = common_unit((grain, low, high))
        unit, most = step**norm.power, int(max(curriculum.credits, high) / step)
        costs: list[Variable] = []
        for load in self._loads[curriculum.name].values():
            if not (norm.worst and costs):  # the worst term's cost is one variable for all terms
                costs.append(self.cp.new_int_var(0, most**norm.power, ""))
            miss = costs[-1] if norm.power == 1 else self.cp.new_int_var(0, most, "")
            credits = load * int(grain / step)
            self.cp.add(miss >= credits - int(high / step))
            self.cp.add(miss >= int(low / step) - credits)
            if norm.power == 0:
                self.cp.add(miss == 0).only_enforce_if(~costs[-1])
                continue
            if norm.power == 2:
                self.cp.add_multiplication_equality(costs[-1], [miss, miss])
            # The cost is convex, so it lies above the line through any two neighbouring loads.
            if norm.aim != "nothing":
                for near in range(int(mean / grain) - CHORDS, int(mean / grain) + CHORDS + 1):
                    here, there = (int(norm.cost(k * grain, mean) / unit) for k in (near, near + 1))
                    self.cp.add(costs[-1] >= here + (there - here) * (load - near))
        return Scaled(self.sum(costs), unit)

    def distance(self, source: str | None, target: str) -> Scaled:
        distances, ends = self.problem.distances, self.places[target]
        if source is None:
            return self.weighted((distances[SCHOOL][k], place) for k, place in ends.items())
        starts = self.places[source]
        if not products_fit(self.problem):
            return self._loose_distance(starts, ends)
        onward, back = self._links[source, target], self._links[target, source]
        both = {
            (j, k): self.cp.new_bool_var("")
            for j in starts
            for k in ends
            if all(link.allows(j, k) for link in onward) and all(link.allows(k, j) for link in back)
        }
        for j, place in starts.items():
            self.cp.add(self.sum(both.get((j, k), 0) for k in ends) == place)
        for k, place in ends.items():
            self.cp.add(self.sum(both.get((j, k), 0) for j in starts) == place)
        return self.weighted((distances[j][k], product) for (j, k), product in both.items())

    def _loose_distance(self, starts: dict[int, Variable], ends: dict[int, Variable]) -> Scaled:
        unit, steps = self._steps
        possible = [steps[j][k] for j in starts for k in ends]
        distance = self.cp.new_int_var(min(possible), max(possible), "")
        for j, start in starts.items():
            from_there = self.sum(steps[j][k] * place for k, place in ends.items())
            self.cp.add(distance >= from_there).only_enforce_if(start)
        return Scaled(distance, unit)

    @cached_property
    def _steps(self) -> tuple[Fraction, list[list[int]]]:
        """The distances as whole numbers of a unit."""
        unit = common_unit(distance for row in self.problem.distances for distance in row)
        return unit, [[int(distance / unit) for distance in row] for row in self.problem.distances]

    @cached_property
    def _links(self) -> dict[tuple[str, str], list[Link]]:
        links = defaultdict(list)
        for link in self.problem.links:
            links[link.other, link.course].append(link)
        return links

    def _grain(self, courses: Iterable[str]) -> Fraction:
        credits = [self.problem.courses[course].credits for course in courses]
        return common_unit(credits) if any(credits) else self.unit

    def _loads_of(self, curriculum: Curriculum) -> dict[int, Variable]:
        grain = self._grains[curriculum.name]
        total = int(curriculum.credits / grain)
        loads = {
            term: self._equal_to(self._sum_of(curriculum.courses, [term], grain), total)
            for term in self.problem.terms
        }
        self.cp.add(self.sum(loads.values()) == total)  # implied, but only this propagates between terms
        return loads

    def _sum_of(self, courses: Iterable[str], terms: Sequence[int], unit: Fraction) -> Expression:
        sizes = {course: int(self.problem.courses[course].credits / unit) for course in courses}
        return self.sum(size * self.places[c].get(term, 0) for c, size in sizes.items() for term in terms)

    def _equal_to(self, expression: Expression, most: int) -> Variable:
        variable = self.cp.new_int_var(0, most, "")
        self.cp.add(variable == expression)
        return variable
