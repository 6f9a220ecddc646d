"""The problem as arrays of floats, for the compiled searches.

An option is a part that one professor may teach, and a pairing is a course that they may teach. Both are
numbered professor by professor and course by course.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from apps.engine.plans import Rows
from apps.engine.search.limit_rows import LimitRows
from apps.teaching.solver.inputs.derived import Exact, exact
from apps.teaching.solver.inputs.problem import Course, Part, Problem, Professor
from apps.teaching.solver.rules.constraints import valid_earlier_schedules
from apps.teaching.solver.rules.plan import Plan, Schedule, row_of
from apps.teaching.solver.rules.terms import COURSE_TERMS, LONE, SECTION_TERMS
from apps.teaching.solver.search.goals import Goal

Array: TypeAlias = NDArray[Any]

UNLIMITED = 1e7
"""Stands for no limit on credits. It is finite, since running totals are counted from it."""
TOLERANCE = 1e-7


def records(whole: str, real: str) -> np.dtype[np.void]:
    """The type of a numpy record, from the names of its whole and its real fields."""
    fields = [(name, "f8") for name in real.split()] + [(name, "i8") for name in whole.split()]
    return np.dtype(fields, align=True)


PROFESSOR = records(
    "first end max_courses must_teach can_stay",
    "expected lowest highest semester_limit semester_share least_satisfaction "
    "deviation_cost uneven_cost change_cost",
)
PAIRING = records("", "gain lone_cost least")
OPTION = records("professor part pairing semester", "credits gain repeat_cost rating least most previous")


class Arrays(NamedTuple):
    professors: Array
    """Their options run from `first` up to `end`. `can_stay` says that their earlier schedule is valid."""
    pairings: Array
    options: Array
    """`semester` is 0 where the course has none."""


class Layout:
    """Numbers a problem's professors, parts and options, and turns arrays back into plans."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.professors = list(problem.professors.values())
        self.parts = [part for parts in problem.parts_of.values() for part in parts]
        place = {part: number for number, part in enumerate(self.parts)}
        self.options = [
            (professor, part)
            for professor in self.professors
            for part in sorted(
                problem.teachable[professor], key=lambda part: (part.course.semester, place[part])
            )
        ]
        self.pairings = list(dict.fromkeys((professor, part.course) for professor, part in self.options))
        self.earlier = valid_earlier_schedules(problem)
        self.option_of = {pair: number for number, pair in enumerate(self.options)}
        self.limits = LimitRows.of(problem, self.options)
        self._amounts = {
            term.key: np.array([term.per_section(*pair) for pair in self.options], float)
            for term in SECTION_TERMS
        } | {
            term.key: np.array([term.counts(*pair) for pair in self.pairings], float)
            for term in (*COURSE_TERMS, LONE)
        }
        self._unweighted = Arrays(self._professors(), self._pairings(), self._options(place))

    def arrays(self, goal: Goal) -> Arrays:
        def gain(*keys: str) -> Array | float:
            return sum(float(goal.gains.get(key, 0)) * self._amounts[key] for key in keys)

        professors, pairings, options = (array.copy() for array in self._unweighted)
        if goal.most_deviation is not None:
            slack = np.where(professors["deviation_cost"], float(goal.most_deviation), UNLIMITED)
            professors["lowest"] = np.maximum(professors["lowest"], professors["expected"] - slack)
            professors["highest"] = np.minimum(professors["highest"], professors["expected"] + slack)
        lowest = options["rating"].min(initial=0) - 1
        professors["least_satisfaction"] = (
            lowest if goal.least_satisfaction is None else goal.least_satisfaction
        )
        professors["can_stay"] = [self._can_stay(professor, goal) for professor in self.professors]
        professors["deviation_cost"] *= -float(goal.gains.get("deviation", 0))
        professors["uneven_cost"] = -float(goal.gains.get("uneven", 0))
        options["repeat_cost"] = -float(goal.gains.get("repeats", 0))
        professors["change_cost"] = -float(goal.gains.get("changes", 0))
        pairings["gain"] = gain(*(term.key for term in COURSE_TERMS))
        pairings["lone_cost"] = -gain(LONE.key)
        options["gain"] = gain(*(term.key for term in SECTION_TERMS))
        return Arrays(professors, pairings, options)

    def rows(self, counts: Array) -> Rows:
        """The plan that has so many sections of each option."""
        return frozenset(row_of(*self.options[n], _exactly(counts[n])) for n in np.flatnonzero(counts))

    def schedule(self, who: int, counts: Array) -> Schedule:
        """One professor's schedule, from the sections of each of their own options."""
        first = self._unweighted.professors["first"][who]
        sections = {self.options[first + n][1]: _exactly(counts[n]) for n in np.flatnonzero(counts)}
        return Schedule(self.professors[who], sections)

    def counts(self, rows: Rows) -> Array:
        """The sections of each option in a plan, less any that their professor may not teach."""
        counts = np.zeros(len(self.options))
        for professor, schedule in Plan.of(self.problem, rows).schedules.items():
            for part, sections in schedule.sections.items():
                if (professor, part) in self.option_of:
                    counts[self.option_of[professor, part]] = sections
        return counts

    def _can_stay(self, professor: Professor, goal: Goal) -> bool:
        earlier = self.earlier.get(professor)
        return earlier is not None and goal.allows(earlier)

    def _professors(self) -> Array:
        array, end = np.zeros(len(self.professors), PROFESSOR), 0
        for record, professor in zip(array, self.professors, strict=True):
            parts, limit = self.problem.teachable[professor], professor.max_semester_credits
            record["first"], record["end"] = end, end + len(parts)
            record["max_courses"] = len(parts) if professor.max_courses is None else professor.max_courses
            record["must_teach"] = professor.must_teach
            record["expected"] = float(professor.expected)
            record["lowest"], record["highest"] = float(professor.lowest), float(professor.highest)
            record["semester_limit"] = UNLIMITED if limit is None else float(limit)
            record["semester_share"] = float(professor.semester_share or UNLIMITED)
            record["deviation_cost"] = not professor.part_time
            end += len(parts)
        return array

    def _pairings(self) -> Array:
        array = np.zeros(len(self.pairings), PAIRING)
        array["least"] = [_required(professor, course, "") for professor, course in self.pairings]
        return array

    def _options(self, place: Mapping[Part, int]) -> Array:
        professors = {professor: number for number, professor in enumerate(self.professors)}
        pairings = {pair: number for number, pair in enumerate(self.pairings)}
        semesters = ["", *sorted({part.course.semester for part in self.parts})]
        array = np.zeros(len(self.options), OPTION)
        array["professor"] = [professors[professor] for professor, _part in self.options]
        array["part"] = [place[part] for _professor, part in self.options]
        array["pairing"] = [pairings[professor, part.course] for professor, part in self.options]
        semester_of = np.array([semesters.index(part.course.semester) for part in self.parts])
        array["semester"] = semester_of[array["part"]]
        array["credits"] = np.array([part.credits for part in self.parts], float)[array["part"]]
        array["most"] = np.array([part.max_sections for part in self.parts])[array["part"]]
        array["rating"] = [float(professor.rating(part)) for professor, part in self.options]
        for number, (professor, part) in enumerate(self.options):
            if professor.previous:
                array["previous"][number] = professor.previous.get(part.key, 0)
            if part.key in professor.pinned:
                array["least"][number] = array["most"][number] = professor.pinned[part.key]
            elif professor.required:
                array["least"][number] = _required(professor, part.course, part.type)
        return array


def _required(professor: Professor, course: Course, type: str) -> int:
    wanted = (each.sections for each in professor.required if each.course is course and each.type == type)
    return max(wanted, default=0)


def _exactly(sections: float) -> Exact:
    """Turns a float back into an exact number of sections. Shares have four decimals at most."""
    return exact(Fraction(round(sections * 10_000), 10_000))
