"""Tells a table's rows from what people put between and below them: subtitles, totals, hidden rows."""

from __future__ import annotations

import re
from collections.abc import Iterator

from apps.sheets.dataset import Fault
from apps.sheets.formats.splitting import Rows
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.doubtful_rows import (
    GONE,
    LEAVE_OUT,
    are_kept,
    is_unused,
    unless_cancelled,
    unless_hidden,
    without_bare_numbers,
)
from apps.sheets.matching.joining import FIRST_NAME, LAST_NAME
from apps.sheets.matching.pages import Page
from apps.sheets.remarks import Remarks, quoted
from apps.sheets.schema import Table
from apps.sheets.values import numerals
from apps.sheets.values.spelling import fold, shortened, without_accents, words
from apps.text import _

_RULE = re.compile("[-=_`]{3,}")
_DASHES = {"", "-", "–", "—"}
_UNIT = re.compile(r"[-–]|\([^()]*\)|\[[^\[\]]*\]")
_TOTALS = {
    *("total", "totals", "grandtotal", "totaux", "totalgeneral", "sum", "summe", "gesamt", "gesamtergebnis"),
    *("average", "moyenne", "durchschnitt", "mittelwert", "count", "effectif", "anzahl"),
}
_PARTICLES = {
    *("al", "ap", "ben", "bin", "binti", "da", "das", "de", "del", "della", "den", "der", "di", "do", "dos"),
    *("du", "e", "el", "la", "las", "le", "los", "te", "ten", "ter", "van", "von", "y", "zu"),
}
_CAPITALISED = re.compile(r"(?:[a-z]{1,3}['’-])?[^\W\da-z][^\d]*$")
"""A word of a name: `Orr`, `d'Arc`, `al-Din`, `李`."""
_LONGEST_NAME = 5


def content_rows(page: Page, at: int, table: Table, context: Context) -> Rows:
    """The rows below the header at this index. Whatever else says something is left out with a warning."""
    header, remarks = page.rows[at][1], context.remarks
    rows = unless_hidden(
        page,
        [r for r in page.rows[at + 1 :] if any(r[1]) and (page.is_export or not _is_rule(r[1]))],
        remarks,
    )
    if page.converted:
        return [row for row in rows if row[1] != header]
    asides = {*_subtitles(rows, header), *_units(rows)}
    body = [row for index, row in enumerate(rows) if index not in asides and row[1] != header]
    found = headings.match(table, header)
    while len(header) > 1 and found.keys() & {"id", "name"} and body and is_unused(body[-1][1]):
        body.pop()
    has_names = "name" in found or any(fold(heading) in LAST_NAME | FIRST_NAME for heading in header)
    if "id" in found and has_names and not page.is_export:
        body = without_bare_numbers(page, body, found["id"][0], context.stored[table.name], remarks)
    if not page.is_export:
        tables = (table, *filter(lambda each: each.name == table.includes, context.schema.tables))
        body = unless_cancelled(
            page, header, body, set().union(*map(headings.known_headings, tables)), remarks
        )
        body = _without_block_titles(page, at, body, table, remarks) if table.has_ids else body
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


def _without_block_titles(page: Page, at: int, rows: Rows, table: Table, remarks: Remarks) -> Rows:
    """A lone text that opens a block of fuller rows, such as `Late arrivals` or `Year 2`, and is no name."""
    above = [page.rows[at][0], *(number for number, _cells in rows)]
    needs_more = any(column.required for column in table.columns)
    titles = {
        number: text
        for before, (number, cells), (_next, below) in zip(above, rows, rows[1:], strict=False)
        if (number > before + 1 or before == above[0] or needs_more)
        and sum(map(bool, cells)) == 1 < sum(map(bool, below))
        and not _is_name(text := next(filter(None, cells)))
        and (len(text.split()) > 1 or GONE.fullmatch(fold(text)))
    }
    if not titles or (len(titles) == 1 and min(titles) - 1 in above):
        return rows
    doubt = Fault(
        _(
            "These rows look like titles between blocks: {titles}. Do they count?",
            titles=quoted(titles.values()),
        ),
        page.source,
        min(titles),
    )
    if are_kept(f"titles:{page.label}", doubt, remarks):
        return rows
    kept, counts = [], True
    for number, cells in rows:
        if number in titles:
            doubt = Fault(
                _("Do the rows below “{value}” count?", value=shortened(titles[number])), page.source, number
            )
            is_gone = any(map(GONE.fullmatch, words(titles[number])))
            counts = not is_gone or are_kept(f"block:{page.label}.{number}", doubt, remarks)
        elif counts:
            kept.append((number, cells))
    return kept


def _is_rule(cells: list[str]) -> bool:
    return bool(_RULE.match(cells[0]) and _RULE.fullmatch("".join(cells))) or _DASHES.issuperset(cells)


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
    return ": " in text or (len(words(text)) > 2 and not _is_name(text))


def _is_name(text: str) -> bool:
    parts = [part for part in text.split() if part not in _PARTICLES]
    return len(parts) <= _LONGEST_NAME and all(_CAPITALISED.match(without_accents(part)) for part in parts)


def _may_be_a_name(text: str) -> bool:
    """A few words that were typed without capitals."""
    return text.islower() and 2 < len(text.split()) <= _LONGEST_NAME and text.replace(" ", "").isalpha()
