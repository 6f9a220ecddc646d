"""Pupils as cards, in a column for each class."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.tables import PLAN_TABLE
from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.classes.solver.report.board import totals, values_of
from apps.classes.solver.rules.plan import Placement
from apps.engine.desk import Desk, Holder, Tally, UnmetWish
from apps.engine.plans import PlanRow
from apps.text import Ref, Sayable, _, ngettext


class ClassesDesk(Desk[Problem, Placement]):
    table = PLAN_TABLE
    holder = "class"
    benefit = _("Friends in their class")

    def holders(self, problem: Problem, plan: Placement) -> Sequence[Holder]:
        tallies = defaultdict(list)
        for cohort in problem.cohorts:
            for total in totals(plan, cohort):
                for each, cell, ideal in zip(cohort.classes, total.cells, total.ideals, strict=True):
                    tallies[each].append(Tally(total.label, cell.value, ideal, cell.tone))
        return [
            Holder(
                each,
                class_ref(each),
                ngettext("{count} pupil", "{count} pupils", len(pupils)),
                "quiet",
                tallies[each],
            )
            for each, pupils in plan.members.items()
        ]

    def card_note(self, problem: Problem, row: PlanRow) -> Sayable:
        columns = (*problem.goals.balance, *problem.goals.mean)
        return " · ".join(values_of(problem, row[0], columns)) if row[0] in problem.pupils else None

    def benefits(self, problem: Problem, plan: Placement) -> Mapping[Ref, int]:
        return {
            pupil_ref(pupil.id): sum(plan.together(pupil.id, friend) for friend in pupil.friends)
            for pupil in problem.pupils.values()
        }

    def unmet(self, problem: Problem, plan: Placement, subject: Ref) -> Iterator[UnmetWish]:
        if subject.table == "students" and (pupil := problem.pupils.get(subject.id)):
            for friend in pupil.friends:
                if (there := plan.class_of.get(friend)) and not plan.together(pupil.id, friend):
                    label = _("With {friend} in {place}", friend=pupil_ref(friend), place=class_ref(there))
                    yield UnmetWish(label, frozenset([(pupil.id, there), (friend, there)]))
