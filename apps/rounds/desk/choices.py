"""Where a card could go and what could be added, with the best first."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from apps.engine.plans import Move, PlanRow
from apps.engine.report.blocks import Marked
from apps.engine.review import best_first, goes_against_pins
from apps.rounds.plans.effects import gain
from apps.rounds.plans.selectors import OpenPlan
from apps.text import Sayable, _

ROWS_SCORED, FEWEST, MOST = 15_000, 3, 30
"""Each choice is scored on the whole plan, so the larger that is, the fewer are."""


@dataclass(frozen=True)
class Choice:
    row: PlanRow
    note: Sayable
    effect: Marked | None = None


def for_moving(plan: OpenPlan, row: PlanRow) -> list[Choice]:
    desk = plan.planner.desk
    known = {name: value for name, value in desk.wholes_of(desk.place_of(row)) if name != desk.holder}
    others = [each for each in _allowed(plan, known) if desk.holder_of(each) != desk.holder_of(row)]
    return _ranked(plan, others, lambda each: desk.moving(plan.rows, row, desk.holder_of(each)))


def for_adding(plan: OpenPlan, known: Mapping[str, str]) -> list[Choice]:
    """`known` are the cells that have been chosen, by column."""
    desk = plan.planner.desk
    rows = [row for row in _allowed(plan, known) if desk.amount or row not in plan.rows]
    return _ranked(plan, rows, lambda row: desk.adding(plan.rows, row))


def _allowed(plan: OpenPlan, known: Mapping[str, str]) -> list[PlanRow]:
    names = [column.name for column in plan.planner.plan_table.columns]
    cells = [(names.index(name), value) for name, value in known.items()]
    return list(plan.planner.desk.options(plan.problem, lambda row: all(str(row[n]) == v for n, v in cells)))


def _ranked(plan: OpenPlan, rows: Sequence[PlanRow], move_for: Callable[[PlanRow], Move]) -> list[Choice]:
    desk, scored = plan.planner.desk, max(FEWEST, min(MOST, ROWS_SCORED // (len(plan.rows) or 1)))
    moves = {desk.whole(plan.problem, plan.arranged, move_for(row)): row for row in reversed(rows[:scored])}
    found = []
    for effect in best_first(plan.planner, plan.problem, plan.rows, reversed(moves)):
        row, marked = moves[effect.move], gain(plan, effect)[1]
        if effect.breaks:
            marked = Marked(_("breaks a rule"), "bad")
        elif goes_against_pins(desk, plan.decided.inputs, effect.move):
            marked = Marked(_("{effect}, but against a pin or an exception", effect=marked.value), "warning")
        found.append(Choice(row, desk.card_note(plan.problem, row), marked))
    ranked = {each.row for each in found}
    return [*found, *(Choice(row, desk.card_note(plan.problem, row)) for row in rows if row not in ranked)]
