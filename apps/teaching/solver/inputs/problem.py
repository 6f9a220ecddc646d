"""A department's year as plain values, with everything derived."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from apps.engine.plans import PlanRow, Rows
from apps.engine.rule_types import RuledProblem
from apps.engine.units import common_unit
from apps.sheets.values.spelling import singular
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.derived import Exact, Obligation, Rating
from apps.teaching.solver.inputs.scales import Scale
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.text import Ref, Text, _

T = TypeVar("T")
K = TypeVar("K")


def grouped(items: Iterable[T], key: Callable[[T], K]) -> defaultdict[K, list[T]]:
    groups = defaultdict[K, list[T]](list)
    for item in items:
        groups[key(item)].append(item)
    return groups


@dataclass(frozen=True, eq=False)
class Course:
    id: str
    area: str
    campus: str
    semester: str
    year: str
    students: Exact | None
    enrolled: bool
    """Whether `students` is the real enrolment."""
    from_history: bool
    """Whether `students` was suggested from earlier years, for want of a forecast."""
    sections: int
    """Of all its class types together."""

    @property
    def ref(self) -> Ref:
        return Ref("courses", self.id)


@dataclass(frozen=True, eq=False)
class Part:
    """The sections of one class type of a course, such as its labs. They are interchangeable."""

    course: Course
    type: str
    sections: int
    max_sections: int
    credits: Exact
    """Of one section."""
    weight: Exact = 1
    """How many times the rating of one section counts."""

    @property
    def key(self) -> tuple[str, str]:
        return self.course.id, self.type

    @property
    def title(self) -> Text:
        return _("{course} ({type})", course=self.course.ref, type=self.type)


@dataclass(frozen=True)
class Directive:
    """A row of the department's rules: a course, or one class type of it, required or forbidden."""

    rule: str
    course: Course
    type: str
    sections: int
    row: tuple[str, tuple[str, ...]]
    """The table and the key of the row that says so."""

    def covers(self, part: Part) -> bool:
        return part.course is self.course and self.type in ("", part.type)

    @property
    def title(self) -> Text | Ref:
        return (
            _("{course} ({type})", course=self.course.ref, type=self.type) if self.type else self.course.ref
        )


@dataclass(frozen=True)
class GroupBan:
    """A row of the bans for ranks and tags, as it is written. Its empty fields match everything."""

    group: str
    course: str | None
    type: str
    year: str

    def covers(self, part: Part) -> bool:
        is_of_type = not self.type or singular(self.type) == singular(part.type)
        return is_of_type and self.course in (None, part.course.id) and self.year in ("", part.course.year)


@dataclass(frozen=True, eq=False)
class Professor:
    id: str
    main_area: str
    secondary_area: str
    other_courses: frozenset[str]
    part_time: bool
    expected: Exact
    """The credits to teach, after duties, leave and the balance."""
    obligation: Obligation
    lowest: Exact
    highest: Exact
    own_limits: frozenset[str]
    """Which of `min_credits` and `max_credits` they have, in place of the common limits."""
    max_new_courses: int | None
    taught_before: frozenset[str]
    """The courses that are not new to them."""
    group_bans: tuple[GroupBan, ...]
    max_courses: int | None
    max_semester_credits: Exact | None
    away: tuple[str, ...]
    ratings: tuple[Rating, ...]
    required: tuple[Directive, ...]
    forbidden: tuple[Directive, ...]
    last_year: frozenset[str]
    """The courses that they taught."""
    pinned: Mapping[tuple[str, str], Exact]
    """Sections by course and type."""
    previous: Mapping[tuple[str, str], Exact] | None
    """Their sections in the plan that is being repaired, if one is."""
    scale: Scale = Scale()
    semester_share: Exact | None = None
    """The credits that one semester may hold before their year counts as uneven, if it ever does."""
    excused: bool = False
    """Whether an exception lets them teach nothing."""
    _rated: dict[Part, Exact] = field(default_factory=dict, init=False, repr=False)

    @property
    def ref(self) -> Ref:
        return Ref("professors", self.id)

    @property
    def duties(self) -> Exact:
        return self.obligation.duties

    @property
    def must_teach(self) -> bool:
        return not (self.part_time or self.excused) and self.expected > 0

    def is_qualified(self, course: Course) -> bool:
        return course.area in ("", self.main_area, self.secondary_area) or course.id in self.other_courses

    def is_new(self, course: Course) -> bool:
        return course.id not in self.taught_before

    def is_away(self, course: Course) -> bool:
        return course.semester in self.away

    def asked_for(self, course: Course) -> bool:
        return any(each.course == course.id and each.points > 0 for each in self.ratings)

    def wished_for(self, course: Course) -> bool:
        """By a rating of their own. For `asked_for`, the department's will do."""
        return any(each.own and each.course == course.id and each.points > 0 for each in self.ratings)

    def rating(self, part: Part) -> Exact:
        """As it counts: on the common scale, and with the department's ratings. It is for staff only."""
        if part not in self._rated:
            departments = rating_by((each for each in self.ratings if not each.own), part)
            self._rated[part] = self.scale(self.own_rating(part)) + departments
        return self._rated[part]

    def own_rating(self, part: Part) -> Exact:
        """As they typed it."""
        return rating_by((each for each in self.ratings if each.own), part)

    def room(self, course: Course) -> Exact:
        """The most credits that they could teach of one course."""
        if self.max_courses == 0:
            return 0
        capped = self.max_semester_credits is not None and course.semester
        return min(self.highest, self.max_semester_credits or 0) if capped else self.highest


def rating_by(ratings: Iterable[Rating], part: Part) -> Exact:
    course = part.course
    return derived.rating(
        ratings, course=course.id, type=part.type, semester=course.semester, campus=course.campus
    )


@dataclass(frozen=True)
class Problem(RuledProblem):
    professors: Mapping[str, Professor]
    courses: Mapping[str, Course]
    parts: Mapping[tuple[str, str], Part]
    settings: TeachingSettings
    previous: Rows | None
    heuristics_read_limits = True

    def place_of(self, professor: Professor, part: Part) -> PlanRow:
        return professor.id, *part.key

    @cached_property
    def full_time(self) -> int:
        return sum(not professor.part_time for professor in self.professors.values())

    @cached_property
    def credit_unit(self) -> Fraction:
        """Every load that the solver can give is a whole number of these."""
        shared = (part.credits * share for part, split in self.shares.items() for share in split.values())
        return common_unit([*(part.credits for part in self.parts.values()), *shared])

    @cached_property
    def top_rating(self) -> Exact:
        """No section is rated higher."""
        tops = (
            sum(max(0, each.points) for each in professor.ratings) + max(0, -professor.scale.shift)
            for professor in self.professors.values()
        )
        return max(tops, default=0)

    @cached_property
    def parts_of(self) -> Mapping[Course, list[Part]]:
        return grouped(self.parts.values(), lambda part: part.course)

    @cached_property
    def teachable(self) -> Mapping[Professor, list[Part]]:
        """The parts that each professor is allowed to teach, course by course."""
        by_area = grouped(self.courses.values(), lambda course: course.area)

        def parts(professor: Professor) -> list[Part]:
            # Only their areas are looked through, so that the cost follows the number of real options.
            areas = dict.fromkeys(("", professor.main_area, professor.secondary_area))
            courses = [course for area in areas for course in by_area[area]]
            pinned = {course for course, _type in professor.pinned}  # as an exception to their areas is
            others = (self.courses.get(course) for course in sorted(professor.other_courses | pinned))
            courses += [course for course in others if course and course.area not in areas]
            offered = (part for course in courses for part in self.parts_of[course] if part.max_sections)
            return [part for part in offered if self.is_eligible(professor, part)]

        return {professor: parts(professor) for professor in self.professors.values()}

    @cached_property
    def candidates(self) -> Mapping[Part, list[Professor]]:
        """The professors who are allowed to teach each part."""
        candidates: dict[Part, list[Professor]] = {part: [] for part in self.parts.values()}
        for professor, parts in self.teachable.items():
            for part in parts:
                candidates[part].append(professor)
        return candidates

    @cached_property
    def shares(self) -> Mapping[Part, Mapping[Professor, Exact]]:
        """The fractions that staff have shared out, in pins or the earlier plan, where they still add up."""
        pinned = self._fractions(lambda professor: professor.pinned)
        return pinned | self._fractions(lambda professor: {**(professor.previous or {}), **professor.pinned})

    def _fractions(
        self, sections_of: Callable[[Professor], Mapping[tuple[str, str], Exact]]
    ) -> dict[Part, dict[Professor, Exact]]:
        shares = defaultdict[Part, dict[Professor, Exact]](dict)
        for professor in self.professors.values():
            for key, sections in sections_of(professor).items():
                if sections % 1 and (part := self.parts.get(key)) and self.is_eligible(professor, part):
                    shares[part][professor] = sections % 1
        return {part: split for part, split in shares.items() if sum(split.values()) % 1 == 0}
