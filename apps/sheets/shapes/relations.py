"""Tells by its values whether a column names other rows of its own list, such as friends."""

from __future__ import annotations

import re
from collections.abc import Iterator

from apps.sheets.dataset import Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.directory import Directory
from apps.sheets.schema import Table
from apps.sheets.values.cells import is_yes_or_no
from apps.sheets.values.spelling import is_nothing, whole

_SAMPLE_ROWS = 500
_SEPARATOR = re.compile(r"[|;\n,/()]|\s(?:and|or|et|ou|und|oder|&|\+)\s", re.IGNORECASE)
_MANY = 10
_LONG_ID = 4
"""A number of so many digits is no mark and no level."""


def further_columns(sheet: Sheet, table: Table) -> Iterator[int]:
    """The positions of those that are filled, and that the table does not name."""
    taken = {position for positions in headings.match(table, sheet.header).values() for position in positions}
    return (
        p for p, heading in enumerate(sheet.header) if heading and p not in taken and any(sheet.column(p))
    )


def names_rows(sheet: Sheet, position: int, directory: Directory, *, is_expected: bool = False) -> bool:
    """Small numbers equal ids by chance, so they count only if the heading makes it `is_expected`, or if
    they name each other or come in lists.
    """
    links, mentions, naming = [], [], set()
    for number, cells in sheet.rows[:_SAMPLE_ROWS]:
        for item in items_in(cells[position], directory):
            mentions.append(item)
            ids = [ref.id for ref in directory.rows_called(whole(item))]
            rows = [
                directory.rows[id].number
                for id in ids or (directory.shortened_to(item) if is_expected else ())
            ]
            if others := [each for each in rows if each != number]:
                links.append((number, others[0]))
                naming.add(whole(item))
    if not links or 2 * len(links) < len(mentions) or all(map(is_yes_or_no, mentions)):
        return False
    targets = {other for _number, other in links}
    is_short = all(len(item) < _LONG_ID and (item.isdigit() or len(item) == 1) for item in naming)
    if is_expected:
        return not is_short or 3 * len(targets) > len(links) or len(links) == len(mentions)
    if not is_short:
        return 2 * len(links) > len(mentions)
    mutual = set(links) & {(other, number) for number, other in links}
    are_pairs = len(mutual) == len(links) > 3 or 2 * len(mutual) > len(links) >= _MANY
    are_lists = len(links) > len({number for number, _other in links}) and len(targets) >= _MANY
    return len(links) == len(mentions) and (are_lists or (are_pairs and 2 * len(targets) > len(links)))


def items_in(text: str, directory: Directory) -> list[str]:
    if not text or is_nothing(text):
        return []
    return (
        [text]
        if directory.knows(text)
        else [item for part in _SEPARATOR.split(text) if (item := part.strip()) and not is_nothing(item)]
    )
