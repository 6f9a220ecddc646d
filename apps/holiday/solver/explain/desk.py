"""Children as cards, in a column for each occurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from operator import itemgetter

from apps.engine.desk import Desk, Holder, UnmetWish
from apps.engine.plans import Move, PlanRow
from apps.engine.report.blocks import Marked
from apps.engine.units import total
from apps.holiday.solver.explain import reasons
from apps.holiday.solver.explain.review import wishes_in_order
from apps.holiday.solver.inputs.problem import Occurrence, Problem
from apps.holiday.solver.inputs.tables import PLAN_TABLE
from apps.holiday.solver.rules.bundles import bundle_of, bundles_in, rows_of
from apps.holiday.solver.rules.plan import Plan
from apps.text import Ref, Sayable, _, ngettext


class HolidayDesk(Desk[Problem, Plan]):
    table = PLAN_TABLE
    holder = "occurrence"
    benefit = _("Points for wishes")
    fills_up = True

    def holders(self, problem: Problem, plan: Plan) -> Sequence[Holder]:
        return [_holder(each, plan) for each in sorted(problem.occurrences.values(), key=lambda o: o.begin)]

    def card_note(self, problem: Problem, row: PlanRow) -> Sayable:
        child, occurrence = problem.children.get(row[0]), problem.occurrences.get(row[1])
        wish = child and occurrence and child.wishes.get(occurrence)
        return _("Choice {rank}", rank=wish.rank) if wish else _("Not wished for")

    def signal(self, problem: Problem, plan: Plan, row: PlanRow) -> Marked | None:
        child, occurrence = problem.children.get(row[0]), problem.occurrences.get(row[1])
        if not (wish := child and occurrence and child.wishes.get(occurrence)):
            return Marked(None, "bad")
        return Marked(None, "good") if wish.rank == 1 else Marked(None, "warning") if wish.rank > 2 else None

    def benefits(self, problem: Problem, plan: Plan) -> Mapping[Ref, int | Fraction]:
        return {
            child.ref: total(
                child.wishes[each].points for each in plan.timetable(child) if each in child.wishes
            )
            for child in problem.children.values()
        }

    def unmet(self, problem: Problem, plan: Plan, subject: Ref) -> Iterator[UnmetWish]:
        if subject.table == "children" and (child := problem.children.get(subject.id)):
            for occurrence in wishes_in_order(child):
                if not plan.has(child, occurrence):
                    rank = child.wishes[occurrence].rank
                    label = _("Choice {rank}, {occurrence}", rank=rank, occurrence=occurrence.ref)
                    reason = reasons.unmet(problem, plan, child, occurrence).message
                    yield UnmetWish(label, bundle_of(problem, child, occurrence).rows, reason)

    def options(self, problem: Problem, fits: Callable[[PlanRow], bool]) -> list[PlanRow]:
        wishes = (
            (wish.rank, (child.id, each.id))
            for child in problem.children.values()
            for each, wish in child.wishes.items()
            if fits((child.id, each.id)) and problem.is_eligible(child, each)
        )
        return [row for _rank, row in sorted(wishes, key=itemgetter(0))]

    def waiting(self, problem: Problem, plan: Plan) -> Iterator[tuple[PlanRow, Sayable]]:
        for child in problem.children.values():
            if child.wishes and not plan.timetable(child):
                yield (child.id, None), ngettext("{count} wish", "{count} wishes", len(child.wishes))

    def whole(self, problem: Problem, plan: Plan, move: Move) -> Move:
        removed, added = (rows_of(bundles_in(problem, rows)) for rows in (move.removed, move.added))
        return Move.between(plan.rows, Move(removed, added).apply(plan.rows))


def _holder(occurrence: Occurrence, plan: Plan) -> Holder:
    taken, activity = plan.taken(occurrence), occurrence.activity
    if occurrence.cancelled:
        return Holder(occurrence.id, occurrence.ref, _("Cancelled"), "bad" if taken else "quiet")
    note = _("{taken} of {seats} seats", taken=taken, seats=activity.max_children)
    fits = not taken or activity.min_children <= taken <= activity.max_children
    return Holder(
        occurrence.id, occurrence.ref, note, "quiet" if fits else "bad", load=(taken, activity.max_children)
    )
