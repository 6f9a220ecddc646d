"""Tells a table's rows from what people put between and below them: rules, subtitles, units and totals."""

from __future__ import annotations

import re
from collections.abc import Iterator

from apps.sheets.dataset import Fault
from apps.sheets.formats.splitting import Rows
from apps.sheets.matching import headings
from apps.sheets.matching.pages import Page
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Table
from apps.sheets.values import numerals
from apps.sheets.values.spelling import fold, shortened, words
from apps.text import _

_RULE = re.compile("[-=_`]{3,}")
_UNIT = re.compile(r"[-–]|\([^()]*\)|\[[^\[\]]*\]")
_TOTALS = {
    *("total", "totals", "grandtotal", "totaux", "totalgeneral", "sum", "summe", "gesamt", "gesamtergebnis"),
    *("average", "moyenne", "durchschnitt", "mittelwert", "count", "effectif", "anzahl"),
}
_UNTICKED = {"", "false", "faux", "falsch", "FALSE", "FAUX", "FALSCH"}


def content_rows(page: Page, at: int, table: Table, remarks: Remarks) -> Rows:
    """The rows below the header at this index. Whatever else says something is left out with a warning."""
    header = page.rows[at][1]
    rows = [row for row in page.rows[at + 1 :] if any(row[1]) and not _is_rule(row[1])]
    asides = set() if page.converted else {*_subtitles(rows, header), *_units(rows)}
    body = [row for index, row in enumerate(rows) if index not in asides and row[1] != header]
    named = len(header) > 1 and headings.match(table, header).keys() & {"id", "name"}
    while named and body and _is_unused(body[-1][1]):
        body.pop()
    end = _footer(body, header, table)
    for number, cells in (*(rows[index] for index in sorted(asides)), *body[end:]):
        value = shortened(next(filter(None, cells)))
        message = _("“{value}” looks like a total or a note, so this row was left out.", value=value)
        remarks.warnings.append(Fault(message, page.source, number))
    return body[:end]


def _is_rule(cells: list[str]) -> bool:
    return bool(_RULE.match(cells[0]) and _RULE.fullmatch("".join(cells)))


def _is_unused(cells: list[str]) -> bool:
    """Tick boxes are often drawn far below the last row."""
    return _UNTICKED.issuperset(cells)


def _subtitles(rows: Rows, header: list[str]) -> Iterator[int]:
    """A list in blocks repeats its header, below a title that an empty row sets off."""
    for index in (index for index, (_number, cells) in enumerate(rows) if index > 1 and cells == header):
        (above, _cells), (number, cells) = rows[index - 2], rows[index - 1]
        if sum(map(bool, cells)) == 1 < sum(map(bool, header)) and number > above + 1:
            yield index - 1


def _units(rows: Rows) -> Iterator[int]:
    """A second row of headings such as `(CHF)`, with nothing to say about the first column."""
    for _number, (first, *rest) in rows[:1]:
        if first in ("", "-", "–") and any(rest) and all(map(_UNIT.fullmatch, filter(None, rest))):
            yield 0


def _footer(rows: Rows, header: list[str], table: Table) -> int:
    """Where the closing totals begin, or closing notes that an empty row sets off."""
    end = len(rows)
    for index in range(len(rows) - 1, max(0, len(rows) - 10), -1):
        number, cells = rows[index]
        filled = [cell for cell in cells if cell]
        note = len(filled) == 1 < sum(map(bool, header)) and _is_sentence(filled[0])
        total = _names_a_total(filled[0], table) and all(map(numerals.readings, filled[1:]))
        if not (note or total):
            break
        if total or number > rows[index - 1][0] + 1:
            end = index
    return end


def _names_a_total(text: str, table: Table) -> bool:
    """`Total: 24 pupils` does, and `Total Quality Management` does not."""
    first, *rest = words(text[:200]) or [""]
    counted = headings.things_in(table) | {fold(column.name) for column in table.columns}
    return fold(text) in _TOTALS or (first in _TOTALS and all(w.isdigit() or w in counted for w in rest))


def _is_sentence(text: str) -> bool:
    """Longer or less regular than a name."""
    parts = words(text)
    return len(parts) > 4 or (len(parts) > 2 and not text.istitle()) or ": " in text
