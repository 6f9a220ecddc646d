"""Tells a table's rows from what people put between and below them: subtitles, totals, hidden rows."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from apps.sheets.dataset import Fault, Row
from apps.sheets.formats.splitting import Rows
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.joining import FIRST_NAME, LAST_NAME
from apps.sheets.matching.pages import Page
from apps.sheets.remarks import Remarks, some_of
from apps.sheets.schema import Table
from apps.sheets.values import numerals
from apps.sheets.values.spelling import fold, shortened, without_accents, words
from apps.text import _, ngettext

KEEP, LEAVE_OUT = "keep", "leave-out"

_RULE = re.compile("[-=_`]{3,}")
_DASHES = {"", "-", "–", "—"}
_UNIT = re.compile(r"[-–]|\([^()]*\)|\[[^\[\]]*\]")
_TOTALS = {
    *("total", "totals", "grandtotal", "totaux", "totalgeneral", "sum", "summe", "gesamt", "gesamtergebnis"),
    *("average", "moyenne", "durchschnitt", "mittelwert", "count", "effectif", "anzahl"),
}
_SERIAL = re.compile(r"(\D{0,10})([0-9]{1,9})")
_PARTICLES = {
    *("al", "ap", "ben", "bin", "binti", "da", "das", "de", "del", "della", "den", "der", "di", "do", "dos"),
    *("du", "e", "el", "la", "las", "le", "los", "te", "ten", "ter", "van", "von", "y", "zu"),
}
_CAPITALISED = re.compile(r"(?:[a-z]{1,3}['’-])?[^\W\da-z][^\d]*$")
"""A word of a name: `Orr`, `d'Arc`, `al-Din`, `李`."""
_LONGEST_NAME = 5
_UNTICKED = {"", "false", "faux", "falsch", "FALSE", "FAUX", "FALSCH"}


def content_rows(page: Page, at: int, table: Table, context: Context) -> Rows:
    """The rows below the header at this index. Whatever else says something is left out with a warning."""
    header, remarks = page.rows[at][1], context.remarks
    rows = _unless_hidden(
        page,
        [r for r in page.rows[at + 1 :] if any(r[1]) and (page.is_export or not _is_rule(r[1]))],
        remarks,
    )
    if page.converted:
        return [row for row in rows if row[1] != header]
    asides = {*_subtitles(rows, header), *_units(rows)}
    body = [row for index, row in enumerate(rows) if index not in asides and row[1] != header]
    found = headings.match(table, header)
    while len(header) > 1 and found.keys() & {"id", "name"} and body and _is_unused(body[-1][1]):
        body.pop()
    has_names = "name" in found or any(fold(heading) in LAST_NAME | FIRST_NAME for heading in header)
    if "id" in found and has_names and not page.is_export:
        body = _without_bare_numbers(page, body, found["id"][0], context.stored[table.name], remarks)
    end = _footer(body, header, table, is_export=page.is_export)
    doubtful = [*(rows[index] for index in sorted(asides)), *body[end:]]
    return sorted([*body[:end], *(row for row in doubtful if _counts(page, row, remarks))])


def _counts(page: Page, row: tuple[int, list[str]], remarks: Remarks) -> bool:
    """Whether the user says that what looks like a total or a note is a row of the table."""
    number, cells = row
    text = next(filter(None, cells))
    if _may_be_a_name(text) and sum(map(bool, cells)) == 1:
        message, guess = (
            _("Is “{value}” a row of the table, or a note below it?", value=shortened(text)),
            None,
        )
    else:
        message = _(
            "“{value}” looks like a total or a note, so this row was left out.", value=shortened(text)
        )
        guess = LEAVE_OUT
    return are_kept(f"row:{page.label}.{number}", Fault(message, page.source, number), remarks, guess)


def are_kept(key: str, doubt: Fault, remarks: Remarks, guess: str | None = None) -> bool:
    """Asks whether some rows count. If a guess leaves them out, that is a warning too."""
    chosen = remarks.ask(
        key, doubt, {KEEP: _("Read it all the same"), LEAVE_OUT: _("Leave it out")}, guess=guess
    )
    if chosen == guess == LEAVE_OUT:
        remarks.warn(doubt)
    return chosen != LEAVE_OUT


def _unless_hidden(page: Page, rows: Rows, remarks: Remarks) -> Rows:
    """A row may be hidden because somebody has left, or by a filter that was never taken off."""
    if not (hidden := [row for row in rows if row[0] in page.hidden_rows]):
        return rows
    message = ngettext(
        "This row is hidden: “{cells}”. Does it count?",
        "{count} rows are hidden ({rows}), such as “{cells}”. Do they count?",
        len(hidden),
        rows=some_of([number for number, _cells in hidden]),
        cells=shortened(" · ".join(filter(None, hidden[0][1]))),
    )
    if are_kept(f"hidden:{page.label}", Fault(message, page.source, hidden[0][0]), remarks):
        return rows
    return [row for row in rows if row[0] not in page.hidden_rows]


def _without_bare_numbers(page: Page, rows: Rows, at: int, stored: Sequence[Row], remarks: Remarks) -> Rows:
    """Lists are often numbered further than they are filled."""
    known, bare = {row["id"] for row in stored}, set()
    for (_above, before), (number, cells) in pairwise(rows):
        own, previous = ("".join(each[at : at + 1]).rstrip(".") for each in (cells, before))
        if _is_next(own, previous) and own not in known and _is_unused([*cells[:at], *cells[at + 1 :]]):
            bare.add(number)
    if not bare or _is_unused([*rows[0][1][:at], *rows[0][1][at + 1 :]]):
        return rows
    message = ngettext(
        "This row holds nothing but its number, so it was left out.",
        "{count} rows hold nothing but their number, so they were left out: {rows}.",
        len(bare),
        rows=some_of(sorted(bare)),
    )
    if are_kept(f"empty:{page.label}", Fault(message, page.source, min(bare)), remarks, LEAVE_OUT):
        return rows
    return [row for row in rows if row[0] not in bare]


def _is_next(id: str, previous: str) -> bool:
    own, other = _SERIAL.fullmatch(id), _SERIAL.fullmatch(previous)
    return bool(own and other and own[1] == other[1] and int(own[2]) == int(other[2]) + 1)


def _is_rule(cells: list[str]) -> bool:
    return bool(_RULE.match(cells[0]) and _RULE.fullmatch("".join(cells))) or _DASHES.issuperset(cells)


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


def _footer(rows: Rows, header: list[str], table: Table, *, is_export: bool) -> int:
    """Where the closing totals begin, or closing notes that an empty row sets off."""
    end = len(rows)
    for index in range(len(rows) - 1, max(0, len(rows) - 10), -1):
        number, cells = rows[index]
        filled = [cell for cell in cells if cell]
        note = len(filled) == 1 < sum(map(bool, header)) and _is_sentence(filled[0])
        total = _names_a_total(filled[0], table) and all(map(numerals.readings, filled[1:]))
        if total and is_export:
            total = table.has_ids and _adds_up(
                rows[:index], cells
            )  # Placet's own files have none, unless somebody added one
        if not (note or total):
            break
        if total or number > rows[index - 1][0] + 1:
            end = index
    return end


def _adds_up(above: Rows, cells: list[str]) -> bool:
    """Whether one of the cells is the sum, the mean or the count of those above it."""
    for position, cell in enumerate(cells):
        texts = [row[position] for _number, row in above if position < len(row)]
        numbers = [min(found.values()) for found in map(numerals.readings, texts) if found]
        figures = (len(above), sum(numbers), sum(numbers) / (len(numbers) or 1))
        if any(
            abs(float(value) - float(each)) < 0.05
            for value in numerals.readings(cell).values()
            for each in figures
        ):
            return True
    return False


def _names_a_total(text: str, table: Table) -> bool:
    """`Total: 24 pupils` does, and `Total Quality Management` does not."""
    first, *rest = words(text[:200]) or [""]
    counted = headings.things_in(table) | {fold(column.name) for column in table.columns}
    return fold(text) in _TOTALS or (first in _TOTALS and all(w.isdigit() or w in counted for w in rest))


def _is_sentence(text: str) -> bool:
    """Longer or less regular than a name."""
    parts = [part for part in text.split() if part not in _PARTICLES]
    is_name = len(parts) <= _LONGEST_NAME and all(_CAPITALISED.match(without_accents(part)) for part in parts)
    return ": " in text or (len(words(text)) > 2 and not is_name)


def _may_be_a_name(text: str) -> bool:
    """A few words that were typed without capitals."""
    return text.islower() and 2 < len(text.split()) <= _LONGEST_NAME and text.replace(" ", "").isalpha()
