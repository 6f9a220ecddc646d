"""A degree as plain values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from apps.curriculum.solver.inputs.settings import CurriculumSettings
from apps.curriculum.solver.rules.norms import NORMS, Norm
from apps.engine.plans import Rows
from apps.engine.rule_types import RuledProblem
from apps.engine.units import exact
from apps.text import Ref

Exact: TypeAlias = int | Fraction

SCHOOL = 0
"""The term of what students bring from school."""

WRONG_ORDER = 20
"""What a pair costs, on top of its distance, when a course comes before what it builds on."""

REQUISITES = ("prerequisites", "corequisites", "strict_corequisites")


def decimal(number: Exact) -> Decimal:
    """A sum of credits, as tables and settings hold it."""
    return Decimal(number.numerator) / number.denominator


def course_ref(course: str) -> Ref:
    return Ref("courses", course)


@dataclass(frozen=True)
class Course:
    id: str
    credits: Exact
    requisites: Mapping[str, tuple[str, ...]]
    """By column: prerequisites, corequisites and strict corequisites."""
    offered: frozenset[int]
    avoid: frozenset[int]
    """Terms of the year, the lecturer's own among them."""
    fixed_term: int | None
    earliest: int | None
    latest: int | None
    lecturer: str | None
    elective: str
    today: int | None
    row: int | None
    """Where its file has it."""

    @property
    def ref(self) -> Ref:
        return course_ref(self.id)


@dataclass(frozen=True)
class Curriculum:
    name: str
    """Empty where the degree has only one."""
    courses: tuple[str, ...]
    credits: Exact


@dataclass(frozen=True)
class Lecturer:
    id: str
    courses: tuple[str, ...]
    most: Exact | None
    desired: Exact | None

    @property
    def ref(self) -> Ref:
        return Ref("lecturers", self.id)


@dataclass(frozen=True)
class Link:
    """The term of `course`, less that of `other`, lies between `least` and `most`."""

    kind: str
    """One of `REQUISITES`, or `gaps`."""
    other: str
    course: str
    least: int
    most: int | None = None

    def allows(self, other_term: int, term: int) -> bool:
        return self.least <= term - other_term and (self.most is None or term - other_term <= self.most)


@dataclass(frozen=True)
class OneOf:
    """At least one of `options` comes before `course`."""

    course: str
    group: int
    options: tuple[str, ...]


@dataclass(frozen=True)
class Problem(RuledProblem):
    settings: CurriculumSettings
    courses: Mapping[str, Course]
    curricula: tuple[Curriculum, ...]
    lecturers: tuple[Lecturer, ...]
    links: tuple[Link, ...]
    one_of: tuple[OneOf, ...]
    scores: Mapping[tuple[str | None, str], Exact]
    """How much the second course builds on the first, or on school (None). No score is 0."""
    scored: bool
    """Whether people gave the scores. If not, they are the requisites."""
    own_distances: Mapping[tuple[int, int], Exact]
    pins: Rows
    previous: Mapping[str, int] | None
    heuristics_read_limits = True

    @property
    def terms(self) -> range:
        return range(1, self.settings.terms + 1)

    @property
    def seasons(self) -> range:
        """The terms of the year."""
        return range(1, min(self.settings.terms, self.settings.terms_per_year) + 1)

    def season(self, term: int) -> int:
        return (term - 1) % self.settings.terms_per_year + 1

    def mean(self, curriculum: Curriculum) -> Exact:
        return exact(Fraction(curriculum.credits, self.settings.terms))

    @property
    def norm(self) -> Norm:
        return NORMS.get(self.settings.benchmark) or NORMS[self.settings.norm]

    @property
    def is_benchmark(self) -> bool:
        return self.settings.benchmark != "none"

    @cached_property
    def distances(self) -> list[list[Exact]]:
        """From each term to each other, with school as term 0."""
        places = [0]
        for term in self.terms:
            places.append(places[-1] + (2 if self.season(term) == 1 else 1))
        return [
            [
                self.own_distances.get((start, end), abs(there - here) + WRONG_ORDER * (end < start))
                for end, there in enumerate(places)
            ]
            for start, here in enumerate(places)
        ]

    @cached_property
    def today(self) -> Rows:
        return frozenset((course.id, course.today) for course in self.courses.values() if course.today)

    @cached_property
    def pinned_terms(self) -> Mapping[str, list[int]]:
        """For each course that has a pin."""
        terms = defaultdict(list)
        for course, term in sorted(self.pins):
            terms[course].append(term)
        return dict(terms)

    @property
    def arrows(self) -> set[tuple[str, str]]:
        """Every requisite of every sort, from the course needed to the one that needs it."""
        return set(arrows_of(self.links, self.one_of))


def arrows_of(links: tuple[Link, ...], one_of: tuple[OneOf, ...]) -> Iterator[tuple[str, str]]:
    yield from ((link.other, link.course) for link in links if link.kind in REQUISITES)
    yield from ((option, group.course) for group in one_of for option in group.options)
