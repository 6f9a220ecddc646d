"""A course's responsible professor and a ban for a rank, as they stand among the courses and the rules."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from apps.sheets.dataset import Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.values.cells import Unreadable
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import fold, is_nothing
from apps.teaching.solver.inputs.derived import groups_of
from apps.teaching.solver.inputs.shapes.sections import split_workload

_RESPONSIBLE = {"responsible", "responsibleprofessor", "coordinator", "responsable", "verantwortlich"}


def split_courses(sheet: Sheet, context: Context) -> list[Sheet]:
    courses, *others = split_workload(sheet, context)
    at = next((p for p, heading in enumerate(courses.header) if fold(heading) in _RESPONSIBLE), None)
    if at is None or "responsible" in context.given:
        return [courses, *others]
    heading = courses.header[at]
    rows = [
        (number, [Placed(str(number), heading, target=number), Placed(cells[at], heading)])
        for number, cells in courses.rows
        if cells[at] and not is_nothing(cells[at])
    ]
    return [courses.without([at]), *others, Sheet(sheet.source, "responsible", ["course", "professor"], rows)]


def split_group_bans(sheet: Sheet, context: Context) -> list[Sheet]:
    """A word that is somebody's id or name stays that person."""
    rule = context.schema["rules"].column("rule").cell
    found, professors = headings.positions(context.schema["rules"], sheet.header), context.rows("professors")
    groups = {group for row in professors for group in groups_of(row)}
    groups -= {fold(row[name]) for row in professors for name in ("id", "name")}

    def is_group_ban(cells: list[str]) -> bool:
        with suppress(Unreadable):
            return fold(cells[found["professor"]]) in groups and rule.parse(cells[found["rule"]]) == "forbid"
        return False

    bans = [line for line in sheet.rows if found.keys() >= {"rule", "professor"} and is_group_ban(line[1])]
    if not bans:
        return [sheet]
    moved, year = (
        {number for number, _cells in bans},
        headings.positions(context.schema["group_bans"], sheet.header),
    )
    columns = {"group": found["professor"]} | {
        name: year[name] for name in ("course", "type", "year") if name in year
    }
    rest = replace(sheet, rows=[line for line in sheet.rows if line[0] not in moved])
    if "year" in columns and not any(rest.column(columns["year"])):
        rest = rest.without([columns["year"]])
    if "course" not in found:
        rest = rest.with_column(None, [""] * len(rest.rows), "course")
    lines = [
        (number, [Placed(cells[p], sheet.header[p]) for p in columns.values()]) for number, cells in bans
    ]
    return [rest, Sheet(sheet.source, "group_bans", list(columns), lines)]
