"""What one professor can rate, and what their ratings add up to."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from apps.rounds.names import joined
from apps.rounds.selectors import settings_of
from apps.sheets.values.spelling import in_natural_order
from apps.teaching import qualifications
from apps.teaching.enrolment import known_sections, students_by_course
from apps.teaching.models import (
    Course,
    CreditRule,
    Directive,
    Preference,
    Professor,
    Source,
    TaughtBefore,
    Workload,
)
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.derived import Exact, Rating, exact
from apps.teaching.solver.inputs.problem import grouped
from apps.teaching.solver.inputs.vocabulary import Vocabulary, semesters_meant
from apps.text import Ref, Sayable, Text, _


class Target(NamedTuple):
    """The classes that match every field which is filled. `course` is a permanent key."""

    semester: str = ""
    campus: str = ""
    course: str = ""
    type: str = ""

    @property
    def label(self) -> Sayable:
        semester = self.semester and _("Semester {name}", name=self.semester)
        course = self.course and Ref("courses", self.course)
        return joined([course, self.type, semester, self.campus]) or _("Every class")


class Ruling(NamedTuple):
    """What the department lays down for a target: `require` so many sections, or `forbid`."""

    rule: str
    sections: int = 1


@dataclass(frozen=True)
class ClassType:
    target: Target
    credits: Exact
    """Of one section."""
    hours: Exact | None
    sections: int | None


@dataclass(frozen=True)
class Offer:
    """A course, as one professor finds it."""

    course: Course
    classes: Sequence[ClassType]
    last_year: Mapping[str, Exact]
    """Their sections, by class type."""
    qualified: bool
    away: bool
    students: Exact | None

    @property
    def target(self) -> Target:
        return Target(course=str(self.course.key))


def signed(number: Exact) -> Sayable:
    if number == 0:
        return 0
    return _("+{number}", number=number) if number > 0 else _("−{number}", number=-number)


def rates_of(professor: Professor, source: Source) -> dict[Target, int]:
    rows = Preference.objects.filter(professor=professor, source=source).order_by("pk")
    return {
        Target(semester, campus, str(course or ""), type): rate
        for semester, campus, course, type, rate in rows.values_list(
            "semester", "campus", "course__key", "type", "rate"
        )
    }


def rulings_of(professor: Professor) -> dict[Target, Ruling]:
    rows = Directive.objects.filter(professor=professor).order_by("-rule")
    return {
        Target(course=str(course), type=type): Ruling(rule, sections if rule == "require" else 1)
        for course, type, rule, sections in rows.values_list("course__key", "type", "rule", "sections")
    }


class RatingSheet:
    """One source's ratings of one professor.

    A professor's sheet reads nothing that the department has entered about them, not even to choose which
    courses to list.
    """

    def __init__(self, professor: Professor, source: Source) -> None:
        self.professor, self.source = professor, source
        self.settings = settings_of(professor.round)
        self.rates = rates_of(professor, source)
        self.rulings = rulings_of(professor) if source == Source.DEPARTMENT else {}

    @cached_property
    def offers(self) -> Sequence[Offer]:
        """The courses that they can teach, have taught or have a rating for. The main area comes first."""
        professor, round = self.professor, self.professor.round
        areas = (professor.main_area, professor.secondary_area, "")
        others = set(professor.other_courses.values_list("pk", flat=True))
        taught = TaughtBefore.objects.filter(professor=professor, sections__gt=0).order_by("pk")
        before = grouped(taught, lambda line: line.course_id)
        named = {target.course for target in (*self.rates, *self.rulings)}
        asked, students = qualifications.stated(professor), students_by_course(round, self.settings)
        workloads = grouped(
            Workload.objects.filter(round=round).order_by("pk").values(), lambda row: row["course_id"]
        )
        factors, offers = list(CreditRule.objects.filter(round=round).values()), []
        for course in Course.objects.filter(round=round):
            key, qualified = str(course.key), course.area in areas or course.pk in others
            wanted = (
                course.area in (asked["main_area"], asked["secondary_area"]) or key in asked["other_courses"]
            )
            if ((qualified or wanted) and workloads[course.pk]) or before[course.pk] or key in named:
                classes = [
                    ClassType(
                        Target(course=key, type=row["type"]),
                        derived.section_credits(row, self.settings)
                        * derived.credit_factor(row, course.year, students[course.pk], factors),
                        None if row["hours_per_week"] is None else exact(row["hours_per_week"]),
                        known_sections(row, students[course.pk]),
                    )
                    for row in workloads[course.pk]
                ]
                last_year = {line.type: exact(line.sections) for line in before[course.pk]}
                away = any(semesters_meant(word, [course.semester]) for word in professor.away)
                offers.append(Offer(course, classes, last_year, qualified, away, students[course.pk]))
        return sorted(offers, key=self._place)

    @cached_property
    def general(self) -> Sequence[tuple[Text, Sequence[Target]]]:
        """What spans courses, under headings. A choice of one is left out, unless it has been rated."""
        courses = [offer.course for offer in self.offers]
        types = [each.target.type for offer in self.offers for each in offer.classes]
        groups = [
            (_("Semesters"), self._choices("semester", [course.semester for course in courses])),
            (_("Campuses"), self._choices("campus", [course.campus for course in courses])),
            (_("Class types"), self._choices("type", types)),
        ]
        placed = {*self.course_targets, *(target for _title, targets in groups for target in targets)}
        groups.append((_("Other ratings"), [target for target in self.rates if target not in placed]))
        return [(title, targets) for title, targets in groups if targets]

    @property
    def course_targets(self) -> Iterator[Target]:
        for offer in self.offers:
            yield offer.target
            yield from (each.target for each in offer.classes)

    @property
    def targets(self) -> list[Target]:
        return [*(target for _title, targets in self.general for target in targets), *self.course_targets]

    def results(self, *sources: Source) -> dict[Target, Exact]:
        """Each class's rating, by what these sources have saved."""
        vocabulary = Vocabulary(
            (offer.course.semester for offer in self.offers),
            ((each.target.course, each.target.type) for offer in self.offers for each in offer.classes),
        )
        ratings = [
            Rating.of(
                vocabulary.resolved({"source": source, "rate": rate, **target._asdict()}), self.settings
            )
            for source in sources
            for target, rate in rates_of(self.professor, source).items()
        ]
        return {
            each.target: derived.rating(
                ratings,
                course=each.target.course,
                type=each.target.type,
                semester=offer.course.semester,
                campus=offer.course.campus,
            )
            for offer in self.offers
            for each in offer.classes
        }

    def _choices(self, field: str, words: Sequence[str]) -> list[Target]:
        rated = [word for t in self.rates if (word := getattr(t, field)) and t == Target(**{field: word})]
        shown = {*filter(None, words), *rated} if len(set(words)) > 1 or rated else set()
        return [Target(**{field: word}) for word in sorted(shown, key=in_natural_order)]

    def _place(self, offer: Offer) -> tuple[object, ...]:
        area = offer.course.area
        return (
            area != self.professor.main_area,
            area != self.professor.secondary_area,
            in_natural_order(area),
            in_natural_order(str(offer.course)),
        )
