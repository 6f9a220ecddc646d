"""A first plan at once: the largest courses first, each to whoever most needs credits."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from apps.engine.plans import Rows
from apps.engine.search.state import Search
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Course, Part, Problem, Professor
from apps.teaching.solver.rules.plan import Plan, row_of

TRIES = 40
"""After so many, the search goes on without a first plan."""
WISH_DECAY = 0.7
"""Each try gives wishes this share of the weight that they had in the last."""
TIME_SHARE = 1 / 8
"""The share of the time after which no further try starts, though tries always get a second."""
ASKED_WORTH, RATING_DIVISOR = 0.5, 30
"""A wish is worth the first for a course asked for or already held, plus its rating divided by the second."""
COURSES_AHEAD = 4
"""A need is spread over at most so many courses, so that somebody without a limit still has a claim."""


@dataclass
class _Workload:
    """One professor's schedule as it fills up. It counts in floats, which the evaluation then checks."""

    professor: Professor
    need: float
    room: float
    sections: dict[Part, Exact] = field(default_factory=dict)
    courses: set[Course] = field(default_factory=set)
    in_semester: dict[str, float] = field(default_factory=dict)

    def fitting(self, part: Part) -> float:
        """How many more sections of a part the rules allow."""
        professor, course, room = self.professor, part.course, self.room
        if part.key in professor.pinned or (course not in self.courses and self._courses_left() <= 0):
            return 0
        if professor.max_semester_credits is not None and course.semester:
            room = min(room, float(professor.max_semester_credits) - self.in_semester.get(course.semester, 0))
        return (room + 1e-9) // float(part.credits) if part.credits else math.inf

    def claim(self, part: Part, wish_weight: float) -> float:
        """How strongly the professor should get a part, in credits needed for each course plus a wish."""
        professor, taught = self.professor, part.course in self.courses
        if professor.part_time:
            return -float(part.credits)
        wish = float(professor.rating(part)) / RATING_DIVISOR
        if taught or professor.asked_for(part.course):
            wish += ASKED_WORTH
        courses = max(1, min(COURSES_AHEAD, self._courses_left() + taught))
        need = self.need / courses if self.need > 0 else self.need
        return need + wish_weight * wish * 2 * float(part.credits)

    def take(self, part: Part, sections: Exact) -> None:
        if sections > 0:
            credits, semester = float(part.credits * sections), part.course.semester
            self.sections[part] = self.sections.get(part, 0) + sections
            self.courses.add(part.course)
            self.need, self.room = self.need - credits, self.room - credits
            self.in_semester[semester] = self.in_semester.get(semester, 0) + credits

    @property
    def short(self) -> bool:
        professor = self.professor
        return professor.must_teach and (
            not self.sections or self.need > professor.expected - professor.lowest + 1e-9
        )

    def without(self, part: Part) -> _Workload:
        """The workload with one section less."""
        workload = _Workload(self.professor, float(self.professor.expected), float(self.professor.highest))
        for each, sections in self.sections.items():
            workload.take(each, sections - (each is part))
        return workload

    def _courses_left(self) -> float:
        limit = self.professor.max_courses
        return math.inf if limit is None else limit - len(self.courses)


class _Construction:
    def __init__(
        self, problem: Problem, search: Search, wish_weight: float, shortfalls: Counter[Course | Professor]
    ) -> None:
        self.shortfalls = shortfalls
        self.problem, self.wish_weight = problem, wish_weight
        professors = problem.professors.values()
        self.workloads = {
            each: _Workload(each, float(each.expected), float(each.highest)) for each in professors
        }
        self.tie_breaks = {professor: search.random.random() for professor in professors}
        self.given: dict[Part, Exact] = defaultdict(int)

    def rows(self) -> Rows:
        self._keep_pins()
        self._keep_earlier_plan()
        self._meet_requirements()
        parts_of = self.problem.parts_of
        for course in sorted(self.problem.courses.values(), key=self._priority, reverse=True):
            for part in sorted(parts_of[course], key=lambda part: -part.credits):
                self._staff(part)
        for professor in self.workloads:
            self._top_up(self.workloads[professor])
        return frozenset(
            row_of(each, *taught)
            for each, workload in self.workloads.items()
            for taught in workload.sections.items()
        )

    def left_short(self) -> list[Course | Professor]:
        """The courses that were left short of professors, and the professors left short of credits."""
        courses = [part.course for part in self.problem.parts.values() if self.given[part] < part.sections]
        return [*courses, *(professor for professor, workload in self.workloads.items() if workload.short)]

    def _priority(self, course: Course) -> tuple[int, Exact]:
        credits = sum(part.credits * part.sections for part in self.problem.parts_of[course])
        return self.shortfalls[course], credits

    def _give(self, professor: Professor, part: Part, sections: Exact) -> None:
        self.workloads[professor].take(part, sections)
        self.given[part] += sections

    def _give_what_fits(self, professor: Professor, part: Part, wanted: Exact) -> Exact:
        fitting = min(
            wanted, int(min(self.workloads[professor].fitting(part), part.max_sections - self.given[part]))
        )
        self._give(professor, part, max(0, fitting))
        return fitting

    def _keep_pins(self) -> None:
        for professor in self.workloads:
            for key, sections in professor.pinned.items():
                if key in self.problem.parts:
                    self._give(professor, self.problem.parts[key], sections)
        for part, split in self.problem.shares.items():
            for professor, share in split.items():
                if part.key not in professor.pinned:
                    self._give(professor, part, share)

    def _keep_earlier_plan(self) -> None:
        earlier = Plan.of(self.problem, self.problem.previous or ())
        for professor in self.workloads:
            for part, sections in earlier.schedules[professor].sections.items():
                if self.problem.is_eligible(professor, part):
                    self._give_what_fits(professor, part, int(sections))

    def _meet_requirements(self) -> None:
        for professor, workload in self.workloads.items():
            for directive in sorted(professor.required, key=lambda each: not each.type):
                parts = list(filter(directive.covers, self.problem.teachable[professor]))
                missing: Exact = math.ceil(
                    directive.sections - sum(workload.sections.get(part, 0) for part in parts)
                )
                for part in sorted(parts, key=lambda part: part.credits):
                    missing -= self._give_what_fits(professor, part, missing)

    def _claim(self, workload: _Workload, part: Part) -> tuple[float, float]:
        bonus = self.shortfalls[workload.professor] * float(part.credits) / 2 if workload.need > 0 else 0
        return workload.claim(part, self.wish_weight) + bonus, self.tie_breaks[workload.professor]

    def _staff(self, part: Part) -> None:
        while (missing := math.ceil(part.sections - self.given[part])) > 0:
            free = [
                self.workloads[each]
                for each in self.problem.candidates[part]
                if self.workloads[each].fitting(part) > 0
            ]
            if not free:
                return
            workload = max(free, key=lambda workload: self._claim(workload, part))
            needed = int(workload.need // float(part.credits)) if part.credits else 1
            if self._give_what_fits(workload.professor, part, min(missing, max(1, needed))) <= 0:
                return

    def _top_up(self, workload: _Workload) -> None:
        """Takes sections from colleagues who can spare them, for as long as a professor is short."""
        for part in self.problem.teachable[workload.professor]:
            if not workload.short:
                return
            for colleague in self.problem.candidates[part]:
                if workload.short and workload.fitting(part) > 0 and self._may_give_up(colleague, part):
                    rest = self.workloads[colleague].without(part)
                    if not rest.short:
                        self.workloads[colleague] = rest
                        workload.take(part, 1)

    def _may_give_up(self, professor: Professor, part: Part) -> bool:
        bound = part.key in professor.pinned or any(each.covers(part) for each in professor.required)
        return not bound and self.workloads[professor].sections.get(part, 0) >= 1


def construct(problem: Problem, search: Search) -> None:
    """Offers plans until one is valid. In a tight year, none may be.

    Each try heeds wishes less than the last, and serves sooner whatever was left short before.
    """
    shortfalls, end = Counter[Course | Professor](), search.seconds + max(1.0, search.remaining * TIME_SHARE)
    for attempt in range(TRIES):
        construction = _Construction(problem, search, WISH_DECAY**attempt, shortfalls)
        search.offer(construction.rows())
        if search.best or search.over or search.seconds > end:
            return
        shortfalls.update(construction.left_short())
