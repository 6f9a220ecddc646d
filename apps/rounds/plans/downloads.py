"""The files that a plan can be downloaded as."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from apps.engine.planner import Download, Planner
from apps.engine.plans import lines_of
from apps.engine.report.blocks import Listing, Marked
from apps.rounds.ids import OwnIds
from apps.rounds.names import RoundNames
from apps.rounds.plans.paper import STALE, decision_paper
from apps.rounds.plans.selectors import OpenPlan
from apps.sheets.export import writing
from apps.sheets.values.cells import Reference
from apps.text import Names, Ref, Sayable, Text, _, say
from apps.ui.listings import plain
from apps.ui.standalone import render_report


@dataclass(frozen=True)
class PlanFile:
    filename: str
    label: Text
    write: Callable[[OpenPlan], bytes]


def files_of(planner: Planner[Any, Any]) -> list[PlanFile]:
    return [
        PlanFile("paper.pdf", _("Decision paper (PDF)"), decision_paper),
        PlanFile("plan.xlsx", _("Workbook with all lists"), _workbook),
        PlanFile("plan.csv", _("The plan as CSV"), plan_csv),
        PlanFile("report.html", _("Report, as a single web page"), _report),
        *map(_of_the_kind, planner.downloads),
    ]


def plan_csv(plan: OpenPlan) -> bytes:
    return writing.csv_bytes(*_named_lines(plan), bom=True)


def _named_lines(plan: OpenPlan) -> tuple[list[str], list[list[Any]]]:
    """The columns of `plan.csv`, then the name of each row that they refer to."""
    table, ids, names = plan.planner.plan_table, OwnIds(plan.store.round), plan.names
    named = {column.name: column.cell.table for column in table.columns if isinstance(column.cell, Reference)}
    header = [column.name for column in table.columns] + [f"{name}_name" for name in named]
    titles = {
        ids.lasting_row(row): [say(Ref(t, row[header.index(c)]), names) for c, t in named.items()]
        for row in plan.rows
    }
    lines = (tuple(line.values()) for line in lines_of(table, titles))
    return header, [[*line, *titles[line]] for line in lines]


def _workbook(plan: OpenPlan) -> bytes:
    names = plan.names

    def listings() -> Iterator[tuple[str, list[str], list[list[Any]]]]:
        for section in plan.sections:
            for block in section.blocks:
                if isinstance(block, Listing) and block.rows:
                    rows = [
                        [_cell(cell, names) for cell in row] for row in (*block.rows, block.totals) if row
                    ]
                    yield (
                        say(block.title or section.title, names),
                        [say(c, names) for c in block.columns],
                        rows,
                    )

    return writing.plain_workbook([(plan.planner.plan_table.name, *_named_lines(plan)), *listings()])


def _cell(cell: Sayable | Marked, names: Names) -> Any:
    value = plain(cell)
    if isinstance(value, float | Fraction):
        return round(float(value), 4)
    return value if isinstance(value, int | Decimal | date) else say(value, names)


def _report(plan: OpenPlan) -> bytes:
    round = plan.store.round
    context = {
        "title": f"{round.name}: {plan.plan.name}",
        "verdict": STALE if plan.is_stale else plan.verdict,
        "statements": plan.statements,
        "figures": plan.figures,
        "sections": plan.sections,
    }
    return render_report(plan.planner, plan.names, context).encode()


def _of_the_kind(download: Download) -> PlanFile:
    def write(plan: OpenPlan) -> bytes:
        own = plan.with_own_ids()
        inputs = own.store.kind.for_download(own.store.round, own.inputs)
        return download.write(inputs, own.rows, RoundNames(plan.store.round, "code"))

    return PlanFile(download.filename, download.label, write)
