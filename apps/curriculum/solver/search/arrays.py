"""A problem as the arrays that the annealer works in."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from apps.curriculum.solver.inputs.problem import SCHOOL, Exact, Problem
from apps.curriculum.solver.rules.windows import windows
from apps.curriculum.solver.search import state
from apps.curriculum.solver.search.construction import span
from apps.curriculum.solver.search.state import Degree
from apps.engine.plans import Rows
from apps.engine.search.limit_rows import LimitRows
from apps.engine.search.programs import Floats, Indices, Lists
from apps.engine.units import common_unit, exact


class Arrays:
    """Numbers a problem for the annealer. To keep moves quick, it holds only what the given terms need."""

    def __init__(self, problem: Problem, order: Sequence[str], terms: Collection[str]) -> None:
        self.problem, self.order = problem, order
        self.index = {course: position for position, course in enumerate(order)}
        self.grain = common_unit(course.credits for course in problem.courses.values())
        self.allowed = np.zeros((len(order), len(problem.terms) + 1), np.bool_)
        for course, window in windows(problem).items():
            self.allowed[self.index[course], window] = True
        self.members: list[list[int]] = []
        """The courses of each account."""
        self._accounts: list[list[float]] = []
        self._add_curricula()
        self.curricula = len(self.members)
        self._add_lecturers(with_wishes="desired_loads" in terms)
        self.degree = self._degree(with_layout="layout" in terms)

    def rows(self, terms: Indices) -> Rows:
        return frozenset(zip(self.order, terms.tolist(), strict=True))

    def terms(self, rows: Rows) -> Indices:
        term: dict[str, int] = dict(rows)
        return np.array([term[course] for course in self.order], np.int64)

    def loads(self, terms: Indices) -> Floats:
        degree = self.degree
        loads = np.zeros((len(self.members), len(degree.seasons), 2))
        accounts = np.repeat(np.arange(len(self.members)), np.diff(degree.member_starts))
        slots = np.where(
            accounts < self.curricula, terms[degree.members], degree.seasons[terms[degree.members]]
        )
        np.add.at(loads[:, :, 0], (accounts, slots), degree.credits[degree.members])
        np.add.at(loads[:, :, 1], (accounts, slots), 1)
        return loads

    def in_limits(self, terms: Indices) -> Floats:
        placed = terms[:, None] == np.array(self.problem.terms)
        return self.degree.limits.totals(placed.ravel().astype(np.float64))

    def overruns(self, loads: Floats, in_limits: Floats) -> float:
        """By how much loads pass their limits. Lecturers have no least load, so unused slots add nothing."""
        limits = self.degree.accounts[:, None, :]
        fewest = limits[:, :, [state.FEWEST_CREDITS, state.FEWEST_COURSES]]
        most = limits[:, :, [state.MOST_CREDITS, state.MOST_COURSES]]
        beyond = np.maximum(np.maximum(fewest - loads[:, 1:], loads[:, 1:] - most), 0)
        size, further = self.degree.course_size, (in_limits - self.degree.limits.most).clip(0)
        return float((beyond * (1, size)).sum() + size * further.sum())

    def _add_curricula(self) -> None:
        """Adds an account for each curriculum. Those with the same courses share one, of greater weight."""
        problem, settings = self.problem, self.problem.settings
        means = {tuple(self._indices(each.courses)): problem.mean(each) for each in problem.curricula}
        times = Counter(tuple(self._indices(each.courses)) for each in problem.curricula)
        fewest = math.ceil(exact(settings.min_credits or 0) / self.grain)
        most = None if settings.max_credits is None else exact(settings.max_credits) // self.grain
        limits = (*span(fewest, most), *span(settings.min_courses, settings.max_courses))
        for courses, mean in sorted(means.items()):
            aim = (float(end / self.grain) for end in problem.norm.range(mean))
            self.members.append(list(courses))
            self._accounts.append([*aim, *limits, float(times[courses] * self.grain**problem.norm.power)])

    def _add_lecturers(self, *, with_wishes: bool) -> None:
        for lecturer in sorted(self.problem.lecturers, key=lambda each: self._indices(each.courses)):
            desired = lecturer.desired if with_wishes else None
            if lecturer.courses and (desired is not None or lecturer.most is not None):
                aim = span(None, None) if desired is None else (float(desired / self.grain),) * 2
                most = None if lecturer.most is None else lecturer.most // self.grain
                self.members.append(self._indices(lecturer.courses))
                self._accounts.append([*aim, *span(None, most), *span(None, None), float(self.grain)])

    def _indices(self, courses: Collection[str]) -> list[int]:
        return sorted(self.index[course] for course in courses)

    def _degree(self, *, with_layout: bool) -> Degree:
        problem = self.problem
        shares: list[list[int]] = [[] for _course in self.order]
        for account, members in enumerate(self.members):
            for course in members:
                shares[course].append(account)
        links, pairs, groups = self._links(), self._pairs(with_layout), self._groups()
        lists: tuple[list[list[Any]], ...] = (links, pairs, shares, groups)
        credits = np.array([float(problem.courses[course].credits // self.grain) for course in self.order])
        width = 1 + max((len(group.options) for group in problem.one_of), default=1)
        flat_pairs = _joined(pairs, np.float64, 3)
        by_account = Lists.of(self.members)
        return Degree(
            starts=np.stack([np.cumsum([0, *map(len, each)], dtype=np.int64) for each in lists], axis=1),
            links=_joined(links, np.int64, 3),
            partners=flat_pairs[:, 0].astype(np.int64),
            scores=flat_pairs[:, 1:].copy(),
            shares=Lists.of(shares).items,
            groups=_joined(
                [[(g + g[-1:] * width)[:width] for g in each] for each in groups], np.int64, width
            ),
            member_starts=by_account.starts,
            members=by_account.items,
            accounts=np.array(self._accounts),
            curricula=self.curricula,
            credits=credits,
            own=self._own(),
            distances=np.array(problem.distances, np.float64),
            seasons=np.array([0, *map(problem.season, problem.terms)], np.int64),
            power=problem.norm.power,
            worst=problem.norm.worst,
            course_size=float(max(1, round(credits.mean()))),
            limits=LimitRows.of(problem, list(product(self.order, problem.terms))),
        )

    def _links(self) -> list[list[tuple[int, int, int]]]:
        """Joins all that binds two courses into one range, so that mutual corequisites show as fixed."""
        anywhere = len(self.problem.terms)
        ranges: dict[tuple[int, int], tuple[int, int]] = defaultdict(lambda: (-anywhere, anywhere))
        for link in self.problem.links:
            course, other = self.index[link.course], self.index[link.other]
            least, most = ranges[course, other]
            least, most = max(least, link.least), most if link.most is None else min(most, link.most)
            ranges[course, other], ranges[other, course] = (least, most), (-most, -least)
        links: list[list[tuple[int, int, int]]] = [[] for _course in self.order]
        for (course, other), (least, most) in sorted(ranges.items()):
            if course != other:
                links[course].append((other, least, most))
        return links

    def _pairs(self, with_layout: bool) -> list[list[tuple[int, Exact, Exact]]]:
        scores = self.problem.scores if with_layout else {}
        partners: dict[str, set[str]] = defaultdict(set)
        for source, target in scores:
            if source is not None:
                partners[source].add(target)
                partners[target].add(source)
        return [
            sorted((self.index[o], scores.get((o, c), 0), scores.get((c, o), 0)) for o in partners[c])
            for c in self.order
        ]

    def _groups(self) -> list[list[list[int]]]:
        groups: list[list[list[int]]] = [[] for _course in self.order]
        for group in self.problem.one_of:
            row = [self.index[group.course], *self._indices(group.options)]
            for course in row:
                groups[course].append(row)
        return groups

    def _own(self) -> Floats:
        problem = self.problem
        own = np.zeros((*self.allowed.shape, state.PART_COUNT))
        from_school = np.array(problem.distances[SCHOOL], np.float64)
        for course, costs in zip(self.order, own, strict=True):
            costs[:, state.LAYOUT] = float(problem.scores.get((None, course), 0)) * from_school
            costs[1:, state.AVOIDED] = [
                problem.season(t) in problem.courses[course].avoid for t in problem.terms
            ]
            if problem.previous and course in problem.previous:
                costs[1:, state.CHANGES] = [term != problem.previous[course] for term in problem.terms]
        return own


def _joined(lists: Sequence[Sequence[Any]], dtype: type[np.generic], width: int) -> NDArray[Any]:
    return np.array([item for each in lists for item in each], dtype).reshape(-1, width)
