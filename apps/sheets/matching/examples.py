"""Leaves out the template's example rows where somebody has filled it in around them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from apps.sheets.dataset import Fault
from apps.sheets.export.guidance import examples
from apps.sheets.matching.doubtful_rows import LEAVE_OUT, are_kept
from apps.sheets.matching.pages import Page
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Schema, Table
from apps.sheets.values.cells import Unreadable
from apps.text import _


def without_examples(found: Mapping[str, Page], schema: Schema, remarks: Remarks) -> dict[str, Page]:
    """A template that nobody has touched keeps them, so that it can be tried as it is."""
    left = {name: _example_rows(page, schema, schema[name]) for name, page in found.items()}
    is_untouched = all(len(left[name]) == len(page.rows) - 1 for name, page in found.items())
    pages = dict(found)
    for name, numbers in left.items():
        page, table = found[name], schema[name]
        is_certain = len(numbers) == len(page.rows) - 1 or any(c.name == "name" for c in table.columns)
        if not numbers or (not is_certain and (table.required or table.has_ids)):
            continue  # a first wish of child 1, or a class 9A, is more likely meant
        place = Fault(
            _("This is the template’s example. Delete the row unless you mean it."), page.source, numbers[0]
        )
        if is_untouched:
            remarks.warn(place)
            continue
        if is_certain:
            place = replace(place, message=_("This is the template’s example, so it was left out."))
        if not are_kept(f"example:{name}", place, remarks, LEAVE_OUT if is_certain else None):
            pages[name] = replace(page, rows=[row for row in page.rows if row[0] not in numbers])
    return pages


def _example_rows(page: Page, schema: Schema, table: Table) -> list[int]:
    names = [column.name for column in table.columns]
    header = page.rows[0][1]
    if not page.in_workbook or page.is_export or not set(header) & set(names):
        return []
    given = examples(schema, table)
    numbers = []
    for number, cells in page.rows[1 : 1 + len(given)]:
        texts = {heading: cell for heading, cell in zip(header, cells, strict=False) if cell}
        try:
            if (
                texts.keys() <= set(names)
                and table.row(**{n: table.column(n).cell.parse(t) for n, t in texts.items()}) in given
            ):
                numbers.append(number)
        except Unreadable:
            continue
    return numbers
