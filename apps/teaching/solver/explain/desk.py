"""Sections as cards, in a column for each professor."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from apps.engine.desk import Desk, Holder, UnmetWish
from apps.engine.plans import PlanRow
from apps.engine.rules import Amount
from apps.teaching.solver.explain.wording import in_credits
from apps.teaching.solver.inputs.derived import exact
from apps.teaching.solver.inputs.problem import Problem
from apps.teaching.solver.inputs.tables import PLAN_TABLE
from apps.teaching.solver.rules.plan import Plan, Schedule, row_of
from apps.text import Ref, Sayable, _

MOST_WISHES = 10


class TeachingDesk(Desk[Problem, Plan]):
    table = PLAN_TABLE
    holder = "professor"
    amount = "sections"
    benefit = _("Satisfaction")

    def holders(self, problem: Problem, plan: Plan) -> Sequence[Holder]:
        return [_holder(schedule) for schedule in plan.schedules.values()]

    def card_note(self, problem: Problem, row: PlanRow) -> Sayable:
        professor, part = problem.professors.get(row[0]), problem.parts.get(row[1:3])
        if not (professor and part):
            return None
        credits = in_credits(part.credits * exact(row[3]))
        return _("{credits}, rated {rating}", credits=credits, rating=professor.rating(part))

    def benefits(self, problem: Problem, plan: Plan) -> Mapping[Ref, Amount]:
        return {each.ref: schedule.satisfaction or 0 for each, schedule in plan.schedules.items()}

    def unmet(self, problem: Problem, plan: Plan, subject: Ref) -> Iterator[UnmetWish]:
        if subject.table == "professors" and (professor := problem.professors.get(subject.id)):
            taught = plan.schedules[professor].sections
            liked = [
                p
                for p in problem.parts.values()
                if p.sections and p not in taught and professor.rating(p) > 0
            ]
            liked.sort(key=lambda part: (not professor.is_qualified(part.course), -professor.rating(part)))
            for part in liked[:MOST_WISHES]:
                yield UnmetWish(part.title, frozenset([row_of(professor, part, 1)]))


def _holder(schedule: Schedule) -> Holder:
    professor = schedule.professor
    note = _("{credits} of {expected} credits", credits=schedule.credits, expected=professor.expected)
    fits = professor.lowest <= schedule.credits <= professor.highest
    return Holder(professor.id, professor.ref, note, "quiet" if fits else "bad")
