"""Courses as cards, in a column for each term."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

from apps.curriculum.solver.inputs.problem import Exact, Problem, course_ref
from apps.curriculum.solver.inputs.tables import PLAN_TABLE
from apps.curriculum.solver.rules.plan import Plan
from apps.curriculum.solver.rules.terms import LAYOUT
from apps.engine.desk import Desk, Holder, UnmetWish
from apps.engine.plans import PlanRow
from apps.engine.report.blocks import Marked
from apps.text import Ref, Sayable, _


class CurriculumDesk(Desk[Problem, Plan]):
    table = PLAN_TABLE
    holder = "term"
    benefit = _("Distance from what it builds on")
    more_is_better = False

    def holders(self, problem: Problem, plan: Plan) -> Sequence[Holder]:
        credits: dict[int, Exact] = dict.fromkeys(problem.terms, 0)
        for course, term in plan.term.items():
            credits[term] += problem.courses[course].credits
        mean = Fraction(sum(course.credits for course in problem.courses.values()), len(credits) or 1)
        return [
            Holder(
                term,
                _("Term {term}", term=term),
                _("Credits: {credits}", credits=total),
                "quiet",
                load=(total, mean),
            )
            for term, total in credits.items()
        ]

    def card_note(self, problem: Problem, row: PlanRow) -> Sayable:
        course = problem.courses.get(row[0])
        return _("Credits: {credits}", credits=course.credits) if course else None

    def signal(self, problem: Problem, plan: Plan, row: PlanRow) -> Marked | None:
        if not (course := problem.courses.get(row[0])):
            return None
        if problem.season(row[1]) in course.avoid:
            return Marked(_("Its lecturer avoids this term"), "warning")
        return (
            Marked(_("Today in term {term}", term=course.today), "")
            if course.today not in (None, row[1])
            else None
        )

    def benefits(self, problem: Problem, plan: Plan) -> Mapping[Ref, Exact]:
        distances: dict[Ref, Exact] = {course.ref: 0 for course in problem.courses.values()}
        for _source, course, cost in LAYOUT.costs(problem, plan):
            distances[course_ref(course)] += cost
        return distances

    def unmet(self, problem: Problem, plan: Plan, subject: Ref) -> Iterator[UnmetWish]:
        course = problem.courses.get(subject.id) if subject.table == "courses" else None
        if course and course.id in plan.term and problem.season(plan.term[course.id]) in course.avoid:
            for term in problem.terms:
                if problem.season(term) not in course.avoid:
                    label = _("Term {term}, which its lecturer does not avoid", term=term)
                    yield UnmetWish(label, frozenset([(course.id, term)]))

    def options(self, problem: Problem, fits: Callable[[PlanRow], bool]) -> list[PlanRow]:
        return [
            row for row in filter(fits, product(problem.courses, problem.terms)) if problem.is_eligible(*row)
        ]

    def waiting(self, problem: Problem, plan: Plan) -> Iterator[tuple[PlanRow, Sayable]]:
        placed = {course for course, _term in plan.rows}
        rows = ((course, None) for course in problem.courses if course not in placed)
        return ((row, self.card_note(problem, row)) for row in rows)
