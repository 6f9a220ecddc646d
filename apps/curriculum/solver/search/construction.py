"""A first plan, at once and without a solver."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import SupportsFloat

from apps.curriculum.solver.inputs.graph import bundles
from apps.curriculum.solver.inputs.problem import Link, OneOf, Problem
from apps.curriculum.solver.rules.windows import Earliest, windows
from apps.engine.plans import Rows
from apps.engine.search.state import Search

PASSES = 8
"""The most times that every course is moved. The search that follows does the rest."""
BROKEN = 1e6
"""What a credit or a course beyond a limit costs, beside squared credits."""


@dataclass
class _Account:
    """The loads of one curriculum by term, or of one lecturer by term of the year."""

    period: int
    credit_range: tuple[float, float]
    count_range: tuple[float, float] = (0, float("inf"))
    credits: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    counts: dict[int, int] = field(default_factory=lambda: defaultdict(int))

    def add(self, term: int, credits: float, count: int) -> float:
        """Enters credits and courses in a term, and gives the rise in cost."""
        slot = term % self.period
        before = self._cost(slot)
        self.credits[slot] += credits
        self.counts[slot] += count
        return self._cost(slot) - before

    def _cost(self, slot: int) -> float:
        credits, count = self.credits[slot], self.counts[slot]
        beyond = max(0, self.credit_range[0] - credits, credits - self.credit_range[1])
        beyond += max(0, self.count_range[0] - count, count - self.count_range[1])
        return BROKEN * beyond + credits**2


class _Spreading:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.windows, self.accounts = problem, windows(problem), _accounts(problem)
        earliest = Earliest(problem)
        self.term = {course: earliest.term(course) for course in problem.courses}
        self.links: dict[str, list[Link]] = defaultdict(list)
        self.groups: dict[str, list[OneOf]] = defaultdict(list)
        for link in problem.links:
            self.links[link.course].append(link)
            self.links[link.other].append(link)
        for group in problem.one_of:
            for course in (group.course, *group.options):
                self.groups[course].append(group)
        for course, term in self.term.items():
            self._count([course], term, 1)

    def improve(self, bundle: Sequence[str]) -> bool:
        """Moves courses that share a term to the lightest one that their requisites allow."""
        now = self.term[bundle[0]]
        self._count(bundle, now, -1)
        costs = {}
        for term in self.windows[bundle[0]]:
            self.term.update(dict.fromkeys(bundle, term))
            if all(map(self._in_order, bundle)):
                costs[term] = round(self._count(bundle, term, 1), 6)
                self._count(bundle, term, -1)
        best = min(costs, key=lambda term: (costs[term], -term))
        self.term.update(dict.fromkeys(bundle, best))
        self._count(bundle, best, 1)
        return best != now

    def _in_order(self, course: str) -> bool:
        term = self.term
        return (
            term[course] in self.windows[course]
            and all(link.allows(term[link.other], term[link.course]) for link in self.links[course])
            and all(min(map(term.__getitem__, g.options)) < term[g.course] for g in self.groups[course])
        )

    def _count(self, bundle: Sequence[str], term: int, sign: int) -> float:
        return sum(
            account.add(term, sign * float(self.problem.courses[course].credits), sign)
            for course in bundle
            for account in self.accounts[course]
        )


def construct(problem: Problem, search: Search) -> Rows:
    """Starts with every course as early as it can be, and spreads them out, last ones first.

    The plan keeps every rule, except perhaps the limits on loads.
    """
    spreading = _Spreading(problem)
    order = search.shuffled(bundles(problem.courses, problem.links))
    for _pass in range(PASSES):
        order.sort(key=lambda bundle: -spreading.term[bundle[0]])
        if not sum(spreading.improve(bundle) for bundle in order if search.remaining > 0):
            break
    return frozenset(spreading.term.items())


def offer_first_plans(problem: Problem, search: Search) -> None:
    for rows in (construct(problem, search), problem.today, (problem.previous or {}).items()):
        search.offer(rows)


def _accounts(problem: Problem) -> dict[str, list[_Account]]:
    settings, accounts = problem.settings, defaultdict(list)
    credits = span(settings.min_credits, settings.max_credits)
    for curriculum in problem.curricula:
        account = _Account(settings.terms, credits, span(settings.min_courses, settings.max_courses))
        for course in curriculum.courses:
            accounts[course].append(account)
    for lecturer in problem.lecturers:
        account = _Account(settings.terms_per_year, span(None, lecturer.most))
        for course in lecturer.courses if lecturer.most is not None else ():
            accounts[course].append(account)
    return accounts


def span(least: SupportsFloat | None, most: SupportsFloat | None) -> tuple[float, float]:
    return float(least or 0), float("inf" if most is None else most)
