"""What families have done since publication must cost nobody else a place when the plan is repaired.

A cancellation can leave a companion alone or a group too small. For the run, the rule is eased just
there. The repaired plan is judged by the real tables, and so shows these as findings.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.holiday.solver.inputs.problem import Problem
from apps.holiday.solver.inputs.tables import PREFERENCES
from apps.holiday.solver.planner import PLANNER
from apps.holiday.solver.rules.plan import Plan, arrange
from apps.holiday.solver.rules.waivers import without_days
from apps.rounds.models import Booking, Edit, Round
from apps.sheets.dataset import Dataset, Row


def eased(round: Round, inputs: Inputs) -> Inputs:
    bookings = Booking.objects.filter(round=round).values_list("subject", "target")
    live = bookings.exclude(state=Booking.State.CANCELLED)
    kept = frozenset(live) & (inputs.previous or frozenset())
    if not kept:
        return inputs
    cancelled = frozenset(bookings.filter(state=Booking.State.CANCELLED))
    problem = PLANNER.build(inputs)
    plan = arrange(problem, kept)
    # A place without a wish stays. Where it was given as an exception, that decides.
    edits = Edit.objects.filter(round=round, undone=False).exclude(note="")
    noted = {row for edit in edits if edit.breaks for row in edit.move.added}
    tables = {name: list(rows) for name, rows in inputs.dataset.tables.items()}
    tables["preferences"] += [
        PREFERENCES.row(child=child.id, occurrence=occurrence.id, rank=inputs.settings.ranks)
        for child, occurrence in plan.places
        if occurrence not in child.wishes and (child.id, occurrence.id) not in noted
    ]
    tables["companions"] = [
        row for pair in tables["companions"] for row in _days_together(problem, plan, pair, cancelled)
    ]
    _let_small_groups_run(tables, plan, cancelled)
    return dataclasses.replace(inputs, dataset=Dataset(tables))


def _days_together(problem: Problem, plan: Plan, pair: Row, cancelled: Rows) -> Iterator[Row]:
    """The pair, without the days of any place that a cancellation has left to one of them alone."""
    first, second = (set(plan.timetable(problem.children[pair[name]])) for name in ("child1", "child2"))
    left = {at for child, at in cancelled if child in (pair["child1"], pair["child2"])}
    return without_days(problem, pair, {each.day for each in first ^ second if each.id in left})


def _let_small_groups_run(tables: dict[str, list[Row]], plan: Plan, cancelled: Rows) -> None:
    thinned = {at for _child, at in cancelled}
    fewest = {
        occurrence.id: len(children)
        for occurrence, children in plan.groups.items()
        if occurrence.id in thinned and len(children) < occurrence.activity.min_children
    }
    tables["occurrences"] = [
        Row(row | {"min_children": fewest[row["id"]]}) if row["id"] in fewest else row
        for row in tables["occurrences"]
    ]
