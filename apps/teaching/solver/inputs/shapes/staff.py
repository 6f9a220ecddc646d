"""A list of staff that has their reductions in a column of its own."""

from __future__ import annotations

from apps.sheets.dataset import Sheet
from apps.sheets.matching.context import Context
from apps.sheets.values.numerals import readings
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import fold, is_nothing

_RELIEF = {"release", "releases", "courserelease", "reduction", "remission", "decharge", "entlastung"}


def split_duties(sheet: Sheet, context: Context) -> list[Sheet]:
    columns = {p: heading for p, heading in enumerate(sheet.header) if fold(heading) in _RELIEF}
    if not columns or "duties" in context.given:
        return [sheet]
    duties = [
        (number, [Placed(str(number), heading, target=number), heading, Placed(cells[p], heading)])
        for number, cells in sheet.rows
        for p, heading in columns.items()
        if cells[p] and not is_nothing(cells[p]) and set(readings(cells[p]).values()) != {0}
    ]
    return [
        sheet.without(columns),
        Sheet(sheet.source, "duties", ["professor", "description", "credits"], duties),
    ]
