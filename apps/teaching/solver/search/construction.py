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

WISH_DECAY = 0.7
"""Each try gives wishes this share of the weight that they had in the last."""
TIME_SHARE = 1 / 8
"""The share of the time after which no further try starts, though tries always get a second."""
ASKED_WORTH, RATING_DIVISOR = 0.5, 30
"""A wish is worth the first for a course asked for or already held, plus its rating divided by the second."""
COURSES_AHEAD = 4
"""A need is spread over at most so many courses, so that somebody without a limit still has a claim."""


@dataclass
class _Desk:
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
        """In credits: how much is needed for each course still to come, plus something for a wish."""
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

    def without(self, part: Part) -> _Desk:
        """The desk with one section less."""
        desk = _Desk(self.professor, float(self.professor.expected), float(self.professor.highest))
        for each, sections in self.sections.items():
            desk.take(each, sections - (each is part))
        return desk

    def _courses_left(self) -> float:
        limit = self.professor.max_courses
        return math.inf if limit is None else limit - len(self.courses)


class _Construction:
    def __init__(
        self, problem: Problem, search: Search, wish_weight: float, setbacks: Counter[Course | Professor]
    ) -> None:
        self.setbacks = setbacks
        self.problem, self.wish_weight = problem, wish_weight
        professors = problem.professors.values()
        self.desks = {each: _Desk(each, float(each.expected), float(each.highest)) for each in professors}
        self.luck = {professor: search.random.random() for professor in professors}
        self.given: dict[Part, Exact] = defaultdict(int)

    def rows(self) -> Rows:
        self._keep_pins()
        self._keep_earlier_plan()
        self._meet_requirements()
        parts_of = self.problem.parts_of
        for course in sorted(self.problem.courses.values(), key=self._priority, reverse=True):
            for part in sorted(parts_of[course], key=lambda part: -part.credits):
                self._staff(part)
        for professor in self.desks:
            self._top_up(self.desks[professor])
        return frozenset(
            row_of(each, *taught) for each, desk in self.desks.items() for taught in desk.sections.items()
        )

    def setbacks_met(self) -> list[Course | Professor]:
        """The courses that were left short of professors, and the professors left short of credits."""
        courses = [part.course for part in self.problem.parts.values() if self.given[part] < part.sections]
        return [*courses, *(professor for professor, desk in self.desks.items() if desk.short)]

    def _priority(self, course: Course) -> tuple[int, Exact]:
        return self.setbacks[course], sum(
            part.credits * part.sections for part in self.problem.parts_of[course]
        )

    def _give(self, professor: Professor, part: Part, sections: Exact) -> None:
        self.desks[professor].take(part, sections)
        self.given[part] += sections

    def _give_what_fits(self, professor: Professor, part: Part, wanted: Exact) -> Exact:
        fitting = min(
            wanted, int(min(self.desks[professor].fitting(part), part.max_sections - self.given[part]))
        )
        self._give(professor, part, max(0, fitting))
        return fitting

    def _keep_pins(self) -> None:
        for professor in self.desks:
            for key, sections in professor.pinned.items():
                if key in self.problem.parts:
                    self._give(professor, self.problem.parts[key], sections)
        for part, split in self.problem.shares.items():
            for professor, share in split.items():
                if part.key not in professor.pinned:
                    self._give(professor, part, share)

    def _keep_earlier_plan(self) -> None:
        earlier = Plan.of(self.problem, self.problem.previous or ())
        for professor in self.desks:
            for part, sections in earlier.schedules[professor].sections.items():
                if self.problem.is_eligible(professor, part):
                    self._give_what_fits(professor, part, int(sections))

    def _meet_requirements(self) -> None:
        for professor, desk in self.desks.items():
            for directive in sorted(professor.required, key=lambda each: not each.type):
                parts = list(filter(directive.covers, self.problem.teachable[professor]))
                missing: Exact = math.ceil(
                    directive.sections - sum(desk.sections.get(part, 0) for part in parts)
                )
                for part in sorted(parts, key=lambda part: part.credits):
                    missing -= self._give_what_fits(professor, part, missing)

    def _claim(self, desk: _Desk, part: Part) -> tuple[float, float]:
        favour = self.setbacks[desk.professor] * float(part.credits) / 2 if desk.need > 0 else 0
        return desk.claim(part, self.wish_weight) + favour, self.luck[desk.professor]

    def _staff(self, part: Part) -> None:
        while (missing := math.ceil(part.sections - self.given[part])) > 0:
            free = [
                self.desks[each]
                for each in self.problem.candidates[part]
                if self.desks[each].fitting(part) > 0
            ]
            if not free:
                return
            desk = max(free, key=lambda desk: self._claim(desk, part))
            needed = int(desk.need // float(part.credits)) if part.credits else 1
            if self._give_what_fits(desk.professor, part, min(missing, max(1, needed))) <= 0:
                return

    def _top_up(self, desk: _Desk) -> None:
        """Takes sections from colleagues who can spare them, for as long as a professor is short."""
        for part in self.problem.teachable[desk.professor] if desk.short else ():
            for colleague in self.problem.candidates[part]:
                bound = part.key in colleague.pinned or any(each.covers(part) for each in colleague.required)
                if (
                    not bound
                    and desk.short
                    and desk.fitting(part) > 0
                    and self.desks[colleague].sections.get(part, 0) >= 1
                ):
                    rest = self.desks[colleague].without(part)
                    if not rest.short:
                        self.desks[colleague] = rest
                        desk.take(part, 1)


def construct(problem: Problem, search: Search) -> None:
    """Offers plans until one is valid. In a tight year, none may be.

    Each try heeds wishes less than the last, and serves sooner whatever was left short before.
    """
    setbacks, end = Counter[Course | Professor](), search.seconds + max(1.0, search.remaining * TIME_SHARE)
    for attempt in range(TRIES):
        construction = _Construction(problem, search, WISH_DECAY**attempt, setbacks)
        search.offer(construction.rows())
        if search.best or search.over or search.seconds > end:
            return
        setbacks.update(construction.setbacks_met())
