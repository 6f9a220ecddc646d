"""A plan as the rules read it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from apps.curriculum.solver.inputs.problem import Exact, Problem
from apps.engine.plans import Rows
from apps.engine.rules import Arrangement, Assignments


@dataclass(frozen=True)
class Plan(Arrangement):
    rows: Rows
    term: Mapping[str, int]
    """Of each course that is in a term of the degree. A course in several counts in the first."""
    credits: Mapping[str, Mapping[int, Exact]]
    """By curriculum and term."""
    counts: Mapping[str, Mapping[int, int]]
    """The number of courses, by curriculum and term."""
    teaching: Mapping[str, Mapping[int, Exact]]
    """Credits by lecturer and term of the year."""

    @cached_property
    def assignments(self) -> Assignments:
        return dict.fromkeys(sorted(self.term.items()), 1)


def arrange(problem: Problem, rows: Rows) -> Plan:
    terms = problem.terms
    placed: dict[str, int] = {}
    for course, term in rows:
        if course in problem.courses and term in terms:
            placed[course] = min(term, placed.get(course, term))

    def by_term(courses: Iterable[str]) -> dict[int, Exact]:
        loads: dict[int, Exact] = dict.fromkeys(terms, 0)
        for course in courses:
            if course in placed:
                loads[placed[course]] += problem.courses[course].credits
        return loads

    def by_season(courses: Iterable[str]) -> dict[int, Exact]:
        loads: dict[int, Exact] = dict.fromkeys(problem.seasons, 0)
        for term, credits in by_term(courses).items():
            loads[problem.season(term)] += credits
        return loads

    return Plan(
        rows=rows,
        term=placed,
        credits={each.name: by_term(each.courses) for each in problem.curricula},
        counts={
            each.name: Counter(placed[c] for c in each.courses if c in placed) for each in problem.curricula
        },
        teaching={each.id: by_season(each.courses) for each in problem.lecturers},
    )
