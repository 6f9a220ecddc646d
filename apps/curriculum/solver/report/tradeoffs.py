"""The report's parts on the frontier and on the steps of a tuning, from a search's notes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.report.charts import frontier_chart
from apps.curriculum.solver.rules.plan import Plan
from apps.curriculum.solver.rules.terms import BALANCE, LAYOUT, WISHES_LEVEL
from apps.engine.report.blocks import Block, Listing, Marked
from apps.text import Ref, _, say

MOST_CURRICULA = 3
"""With more, a list of every term's credits would not fit in a cell."""


def frontier(problem: Problem, plan: Plan, notes: Mapping[str, Any]) -> list[Block]:
    if not (points := notes.get("frontier", {}).get("points")):
        return []
    proved = _("No other plan is better on one count and as good on the other, and none is missing.")
    return [
        frontier_chart(points, float(BALANCE.value(problem, plan)), float(LAYOUT.value(problem, plan))),
        Listing(
            title=_("The plans"),
            note=proved
            if notes["frontier"]["complete"]
            else _("The best trade-offs found in the time given."),
            columns=(_("Plan"), BALANCE.label, LAYOUT.label, WISHES_LEVEL.label, _("Credits by term")),
            rows=[
                (
                    Marked(_("Trade-off {number}", number=number), "", Ref("alternatives", point["key"])),
                    point["balance"],
                    point["layout"],
                    point["wishes"],
                    _loads(point["loads"]),
                )
                for number, point in enumerate(points, 1)
            ],
        ),
    ]


def tuning(notes: Mapping[str, Any]) -> list[Block]:
    if not (steps := notes.get("tuning", {}).get("steps")):
        return []
    penalty = notes["tuning"]["penalty"]
    note = _("No price that was tried gave the best balance.")
    if penalty is not None:
        note = _(
            "At a price of {penalty}, the cheapest plan has the best balance.", penalty=Decimal(str(penalty))
        )
    norms = {
        "l0": _("Terms that miss the mean"),
        "l1": _("Credits from the mean"),
        "l2": _("The same, squared"),
        "linf": _("Largest difference"),
        "lmax": _("Largest excess"),
    }
    rows = [
        (
            n,
            Decimal(str(step["penalty"])),
            _loads(step["loads"]),
            *map(step["norms"].get, norms),
            step["layout"],
        )
        for n, step in enumerate(steps, 1)
    ]
    columns = (_("Step"), _("Price"), _("Credits by term"), *norms.values(), LAYOUT.label)
    return [Listing(title=_("Raising the price step by step"), note=note, columns=columns, rows=rows)]


def _loads(loads: Sequence[Sequence[float]]) -> str:
    shown = " / ".join(" · ".join(map(say, by_term)) for by_term in loads[:MOST_CURRICULA])
    return f"{shown} / …" if len(loads) > MOST_CURRICULA else shown
