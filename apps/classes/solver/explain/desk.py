"""Pupils as cards, in a column for each class."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.inputs.tables import PLAN_TABLE, SCHEMA
from apps.classes.solver.inputs.traits import class_ref, pupil_ref
from apps.classes.solver.report.board import totals, values_of
from apps.classes.solver.rules.plan import Placement
from apps.engine.desk import Desk, Holder, Tally, UnmetWish
from apps.engine.planner import Inputs
from apps.engine.plans import PlanRow
from apps.engine.report.blocks import Marked
from apps.text import Ref, Sayable, Text, _, ngettext


class ClassesDesk(Desk[Problem, Placement]):
    table = PLAN_TABLE
    holder = "class"
    benefit = _("Friends in their class")

    def holders(self, problem: Problem, plan: Placement) -> Sequence[Holder]:
        tallies, ideals = defaultdict(list), dict[str, Fraction]()
        for cohort in problem.cohorts:
            ideals |= cohort.shares.ideals(len(cohort.pupils))
            for total in totals(plan, cohort):
                for each, cell, ideal in zip(cohort.classes, total.cells, total.ideals, strict=True):
                    tallies[each].append(Tally(*_parts(total.label), cell.value, ideal, cell.tone))
        return [
            Holder(
                each,
                class_ref(each),
                ngettext("{count} pupil", "{count} pupils", len(pupils)),
                "quiet",
                tallies[each],
                (len(pupils), ideals[each]) if each in ideals else None,
            )
            for each, pupils in plan.members.items()
        ]

    def card_note(self, problem: Problem, row: PlanRow) -> Sayable:
        columns = (*problem.goals.balance, *problem.goals.mean)
        return " · ".join(values_of(problem, row[0], columns)) if row[0] in problem.pupils else None

    def signal(self, problem: Problem, plan: Placement, row: PlanRow) -> Marked | None:
        friends = problem.pupils[row[0]].friends if row[0] in problem.pupils else ()
        is_alone = friends and not any(plan.together(row[0], friend) for friend in friends)
        return Marked(_("Without a friend"), "warning") if is_alone else None

    def benefits(self, problem: Problem, plan: Placement) -> Mapping[Ref, int]:
        return {
            pupil_ref(pupil.id): sum(plan.together(pupil.id, friend) for friend in pupil.friends)
            for pupil in problem.pupils.values()
        }

    def unmet(self, problem: Problem, plan: Placement, subject: Ref) -> Iterator[UnmetWish]:
        if subject.table == "students" and (pupil := problem.pupils.get(subject.id)):
            for friend in pupil.friends:
                if (there := plan.class_of.get(friend)) and not plan.together(pupil.id, friend):
                    label = _(
                        "With {friend}, who is in {place}", friend=pupil_ref(friend), place=class_ref(there)
                    )
                    yield UnmetWish(label, frozenset([(pupil.id, there), (friend, there)]))

    def options(self, problem: Problem, fits: Callable[[PlanRow], bool]) -> list[PlanRow]:
        rows = filter(fits, product(problem.pupils, problem.classes))
        return [row for row in rows if problem.takes(row[1], row[0]) and problem.is_eligible(*row)]

    def waiting(self, problem: Problem, plan: Placement) -> Iterator[tuple[PlanRow, Sayable]]:
        rows = ((pupil, None) for pupil in problem.pupils if pupil not in plan.class_of)
        return ((row, self.card_note(problem, row)) for row in rows)

    def forcing(self, inputs: Inputs, problem: Problem) -> Inputs:
        """Two friends may be together in any class."""
        staying = inputs.forced & (inputs.previous or frozenset())
        if len(staying) == 1 and len(inputs.forced) == 2:
            [(friend, there)], [(pupil, place)] = staying, inputs.forced - staying
            if place == there and friend in problem.pupils[pupil].friends:
                return inputs.with_row(
                    "rules", SCHEMA["rules"].row(rule="together", student=pupil, other=friend)
                )
        return super().forcing(inputs, problem)


def _parts(label: Sayable) -> tuple[Sayable, Sayable]:
    """A category's column and its value. Any other label stands alone."""
    words = label.values if isinstance(label, Text) else {}
    return (words["column"], words["value"]) if "value" in words else (label, None)
