"""The distribution as a workbook."""

from __future__ import annotations

from fractions import Fraction

from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.engine.report.blocks import Listing, Marked
from apps.sheets.export.writing import plain_workbook
from apps.teaching.solver.inputs.building import build
from apps.teaching.solver.report import listings
from apps.teaching.solver.rules.plan import Plan
from apps.text import Names, Sayable, say

WIDEST_GRID = 250


def distribution(inputs: Inputs, rows: Rows, names: Names) -> bytes:
    """The professor × course grid with its totals, then the loads, the teams and the year-end statement."""
    problem = build(inputs, rules=())  # the workbook lists a plan, and does not judge it
    plan = Plan.of(problem, rows)
    sheets = (
        *listings.grids(problem, plan, WIDEST_GRID),
        listings.loads(problem, plan),
        listings.teams(problem, plan),
        listings.statement(problem, plan)[0],
    )

    def cell(content: Sayable | Marked) -> str | float | None:
        value = content.value if isinstance(content, Marked) else content
        if isinstance(value, int | Fraction):
            return round(float(value), 4)
        return None if value is None else say(value, names)

    def lines(listing: Listing) -> list[list[str | float | None]]:
        return [list(map(cell, row)) for row in (*listing.rows, listing.totals) if row]

    return plain_workbook(
        [(say(sheet.title), [say(each, names) for each in sheet.columns], lines(sheet)) for sheet in sheets]
    )
