"""The school's own list, given back with each pupil's class."""

from __future__ import annotations

from apps.classes.solver.inputs.columns import headings_of
from apps.classes.solver.inputs.tables import STUDENTS
from apps.engine.planner import Download, Inputs
from apps.engine.plans import Rows
from apps.sheets.dataset import Origin, Row
from apps.sheets.export.writing import csv_bytes, plain_workbook
from apps.sheets.schema import EXTRAS
from apps.sheets.values.spelling import fold
from apps.text import Names, _


def _own_list(inputs: Inputs, rows: Rows) -> tuple[list[str], list[list[str]]]:
    """The file's columns in its own order, then those that were filled in since, then the class."""
    students = inputs.dataset["students"]
    columns = _columns(students, students[0].origin if students else Origin())
    added = "class"
    while fold(added) in map(fold, columns):  # last year's class is often among the school's columns
        added = f"new {added}"
    class_of: dict[str, str] = dict(sorted(rows))
    columns[added] = [class_of.get(row["id"], "") for row in students]
    return list(columns), [list(cells) for cells in zip(*columns.values(), strict=True)]


def _columns(students: list[Row], origin: Origin) -> dict[str, list[str]]:
    names = {row["id"]: row["name"] for row in students}
    distinct = all(names.values()) and len(set(names.values())) == len(names)
    has_friends = any(row["friends"] for row in students)
    # Ids that Placet made up stay out, unless only they can tell who a friend is.
    with_ids = not origin.header or "id" in origin.headings or (has_friends and not distinct)
    found = {}
    for column in (each for each in STUDENTS.columns if each.name != "sorted_under"):
        values = [row[column.name] for row in students]
        if column.name == "friends" and not with_ids:
            values = [tuple(names[friend] for friend in friends) for friends in values]
        if with_ids if column.name == "id" else column.name in origin.headings or any(values):
            found[origin.headings.get(column.name, column.name)] = list(map(column.cell.format, values))
    found |= {own: [row[EXTRAS].get(own, "") for row in students] for own in headings_of(students)}
    return {heading: found[heading] for heading in origin.header if heading in found} | found


def _as_csv(inputs: Inputs, rows: Rows, _names: Names) -> bytes:
    return csv_bytes(*_own_list(inputs, rows), bom=True)


def _as_workbook(inputs: Inputs, rows: Rows, _names: Names) -> bytes:
    return plain_workbook([(STUDENTS.name, *_own_list(inputs, rows))])


DOWNLOADS = (
    Download(
        "students-with-classes.xlsx", _("Your pupil list with a class column, as a workbook"), _as_workbook
    ),
    Download("students-with-classes.csv", _("Your pupil list with a class column, as CSV"), _as_csv),
)
