"""Sections as cards, in a column for each professor."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction

from apps.engine.desk import Desk, Holder, UnmetWish
from apps.engine.planner import Inputs
from apps.engine.plans import PlanRow, Rows
from apps.engine.report.blocks import Marked, Tone
from apps.engine.rules import Amount
from apps.sheets.dataset import Dataset
from apps.teaching.solver.explain.wording import in_credits
from apps.teaching.solver.inputs.derived import decimal, exact
from apps.teaching.solver.inputs.problem import Problem
from apps.teaching.solver.inputs.tables import PLAN_TABLE, RULES
from apps.teaching.solver.inputs.vocabulary import Vocabulary
from apps.teaching.solver.rules.plan import Plan, Schedule, row_of
from apps.text import Ref, Sayable, _

MOST_WISHES = 10
NOTABLE = Fraction(1, 10)
"""A load stands out if it is off by more than this share of what is expected."""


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

    def signal(self, problem: Problem, plan: Plan, row: PlanRow) -> Marked | None:
        professor, part = problem.professors.get(row[0]), problem.parts.get(row[1:3])
        rating = professor.rating(part) if professor and part else 0
        return Marked(None, "good" if rating > 0 else "bad") if rating else None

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

    def options(self, problem: Problem, fits: Callable[[PlanRow], bool]) -> list[PlanRow]:
        pairs = ((each, part) for each, parts in problem.teachable.items() for part in parts)
        fitting = [pair for pair in pairs if fits(row_of(*pair, 1))]
        return [row_of(*pair, 1) for pair in sorted(fitting, key=lambda pair: -pair[0].rating(pair[1]))]

    def waiting(self, problem: Problem, plan: Plan) -> Iterator[tuple[PlanRow, Sayable]]:
        for part in problem.parts.values():
            if (missing := part.sections - plan.staffed(part)) > 0:
                yield (None, *part.key, decimal(missing)), in_credits(part.credits * missing)

    def spelt(self, dataset: Dataset, rows: Rows) -> Rows:
        return Vocabulary.of(dataset).resolved_plan(rows)

    def forcing(self, inputs: Inputs, problem: Problem) -> Inputs:
        """A wish for a class type is granted by any number of its sections."""
        had = {row[:3] for row in inputs.previous or ()}
        [(professor, course, type, sections), *others] = inputs.forced
        if others or sections != 1 or (professor, course, type) in had:
            return super().forcing(inputs, problem)
        rule = RULES.row(rule="require", professor=professor, course=course, type=type, sections=1)
        return inputs.with_row(RULES.name, rule)


def _holder(schedule: Schedule) -> Holder:
    professor = schedule.professor
    note = _("{credits} of {expected} credits", credits=schedule.credits, expected=professor.expected)
    tone: Tone = (
        "warning"
        if not professor.part_time and schedule.deviation > NOTABLE * professor.expected
        else "quiet"
    )
    if not professor.lowest <= schedule.credits <= professor.highest:
        tone = "bad"
    return Holder(professor.id, professor.ref, note, tone, load=(schedule.credits, professor.expected))
