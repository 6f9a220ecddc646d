"""The grid's rows, columns and totals. A filter hides rows and columns, and changes no total."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from apps.engine.report.blocks import Tone
from apps.rounds.lines import encode, pins_of
from apps.rounds.names import RoundNames
from apps.rounds.plans.selectors import OpenPlan
from apps.sheets.values.family_names import by_family_name
from apps.sheets.values.spelling import folded, in_natural_order
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Course, Part, Problem, Professor
from apps.teaching.solver.report import listings
from apps.teaching.solver.rules.plan import Plan, row_of
from apps.text import Ref, Sayable, Text, _, joined, say

STRONG = 6
"""A rating of so much, up or down, has the deeper colour."""


@dataclass(frozen=True)
class Column:
    part: Part
    staffed: Exact

    @property
    def missing(self) -> Exact:
        return max(0, self.part.sections - self.staffed)

    @property
    def extra(self) -> Exact:
        return max(0, self.staffed - self.part.max_sections)


@dataclass(frozen=True)
class CourseColumns:
    course: Course
    columns: Sequence[Column]
    credits: Exact
    """Given out, of all its class types."""


@dataclass(frozen=True)
class Group:
    title: Text
    courses: Sequence[CourseColumns]

    @property
    def width(self) -> int:
        return sum(len(each.columns) for each in self.courses)


@dataclass(frozen=True)
class Line:
    professor: Professor
    cells: SafeString
    by_semester: Sequence[Exact]
    credits: Exact
    expected: Sayable
    tone: Tone
    is_over: bool


class Layout:
    def __init__(self, plan: OpenPlan, names: RoundNames, filters: Mapping[str, Any]) -> None:
        self.problem: Problem = plan.problem
        self.plan: Plan = plan.arranged
        self._names, self._filters = names, filters
        self._table, self._pins = plan.planner.plan_table, pins_of(plan.store)
        self.semesters = listings.semesters_of(self.problem)

    @cached_property
    def groups(self) -> list[Group]:
        order = ("semester", "area") if self._filters.get("group") else ("area", "semester")

        def place(course: Course) -> list[Any]:
            return [in_natural_order(getattr(course, name)) for name in order]

        def title(course: Course) -> Text:
            titles = {"area": course.area or _("No area"), "semester": listings.semester(course.semester)}
            return joined([titles[name] for name in order], " · ")

        courses = sorted(
            filter(self._is_shown, self.problem.courses.values()),
            key=lambda course: (place(course), in_natural_order(say(course.ref, self._names))),
        )
        alike = (list(group) for _place, group in groupby(courses, place))
        return [Group(title(group[0]), list(map(self._course, group))) for group in alike]

    @cached_property
    def courses(self) -> list[CourseColumns]:
        return [course for group in self.groups for course in group.courses]

    @cached_property
    def columns(self) -> list[Column]:
        return [column for course in self.courses for column in course.columns]

    @cached_property
    def professors(self) -> list[Professor]:
        """By area. Where courses are left out, so is whoever has nothing to do with the others."""
        shown = {each.course for each in self.courses}
        is_narrowed = any(self._filters.get(name) for name in ("area", "course", "uncovered"))
        return sorted(
            (each for each in self._sought if not is_narrowed or shown & self._courses_of(each)),
            key=lambda each: (in_natural_order(each.main_area), by_family_name(say(each.ref, self._names))),
        )

    @property
    def totals(self) -> Sequence[Exact]:
        """The credits of each semester, then of the year."""
        schedules = self.plan.schedules.values()
        by_semester = [sum(each.credits_in(name) for each in schedules) for name in self.semesters]
        return *by_semester, sum(by_semester)

    @property
    def expected(self) -> Exact:
        return listings.expected_in_all(self.plan.schedules)

    @property
    def headings(self) -> list[Text]:
        return list(map(listings.semester, self.semesters))

    def line(self, professor: Professor) -> Line:
        """The cells are written here, since a template would take seconds over so many."""
        schedule = self.plan.schedules[professor]
        theirs = {*self.problem.teachable[professor], *schedule.sections}
        cells = (self._cell(professor, c.part) if c.part in theirs else "<td></td>" for c in self.columns)
        return Line(
            professor,
            mark_safe("".join(cells)),
            list(map(schedule.credits_in, self.semesters)),
            schedule.credits,
            listings.expected(professor),
            listings.load_tone(schedule),
            schedule.credits > professor.expected,
        )

    def _cell(self, professor: Professor, part: Part) -> str:
        rating, sections = professor.rating(part), self.plan.schedules[professor].sections.get(part)
        classes = ["open" if not sections or self.problem.is_eligible(professor, part) else "barred"]
        if rating:
            classes += ["up" if rating > 0 else "down", *["strong"] * (not -STRONG < rating < STRONG)]
        rated = format_html(' data-rated="{}"', say(rating)) if rating else ""
        if not sections:
            return f'<td class="{" ".join(classes)}"{rated}></td>'
        row = row_of(professor, part, sections)
        classes += ["pinned"] * (row in self._pins)
        template = '<td class="{}"{} data-row="{}">{}</td>'
        return format_html(template, " ".join(classes), rated, encode(self._table, row), say(sections))

    def _course(self, course: Course) -> CourseColumns:
        columns = [Column(part, self.plan.staffed(part)) for part in self.problem.parts_of[course]]
        return CourseColumns(course, columns, sum(each.part.credits * each.staffed for each in columns))

    def _is_shown(self, course: Course) -> bool:
        filters, parts = self._filters, self.problem.parts_of[course]
        return (
            bool(parts)
            and all(filters.get(name, "") in ("", getattr(course, name)) for name in ("area", "semester"))
            and self._has(course.ref, filters.get("course", ""))
            and (not filters.get("uncovered") or any(self.plan.staffed(p) < p.sections for p in parts))
            and (not filters.get("professor") or course in self._courses_sought)
        )

    @cached_property
    def _sought(self) -> list[Professor]:
        return [
            each for each in self.plan.schedules if self._has(each.ref, self._filters.get("professor", ""))
        ]

    @cached_property
    def _courses_sought(self) -> set[Course]:
        return set().union(*map(self._courses_of, self._sought))

    def _courses_of(self, professor: Professor) -> set[Course]:
        """Those that they teach or could."""
        taught = self.plan.schedules[professor].courses
        return {*taught, *(part.course for part in self.problem.teachable[professor])}

    def _has(self, ref: Ref, search: str) -> bool:
        return all(word in folded(say(ref, self._names)) for word in folded(search).split())
