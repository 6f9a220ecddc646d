"""Splits the text of a CSV file, or of cells pasted from a spreadsheet, into rows."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Container
from itertools import islice

from apps.sheets.formats import limits
from apps.sheets.values.formulas import ERROR, Failed
from apps.sheets.values.spelling import fold, tidy, unescaped
from apps.text import _

Rows = list[tuple[int, list[str]]]
"""The rows that hold something, each with its number as a spreadsheet shows it."""

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_GUARDED = re.compile(r'="([^"]*)"')  # how some systems keep a spreadsheet from dropping the zeros of 007
_QUOTED = re.compile(r'"[^"]*"')


def separator_of(text: str, headings: Container[str] = ()) -> str:
    """The separator that brings out most of the folded `headings`, and else the most even rows.

    Sniffers such as CleverCSV know no headings. Where each row holds a list, as in `Ada;Ben;Cleo`, or a
    `Byron, Ada` beside a `4,5`, they can take the marks within the cells for the separator.
    """
    if declared := _DECLARED.match(text):
        return declared[1]

    def merit(separator: str) -> tuple[int, int, int]:
        reader = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator)
        rows = [row for row in islice(reader, 200) if len(row) > 1]
        known = max((sum(fold(cell) in headings for cell in row) for row in rows[:30]), default=0)
        width, even = max(Counter(map(len, rows)).items(), key=lambda pair: pair[::-1], default=(0, 0))
        return known, len(rows) + even, width

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    if not merits["|"][0]:  # a bar is more often part of a list
        del merits["|"]
    best = max(merits, key=merits.__getitem__)
    return best if any(merits[best]) else ","


def split(text: str, source: str, separator: str | None = None) -> Rows:
    """The rows of a CSV text, with tidy cells. `source` names the file when `BadInput` is raised."""
    separator = separator or separator_of(text)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]  # spreadsheets do not show this line, so it has no number
    text = text[: _end_of_content(text, separator)]
    _check_size(text, source, separator)
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    cleaned = _Cleaned()
    rows: Rows = []
    number = widest = 0
    while True:
        number += 1
        start = lines.tell()
        try:
            cells = next(reader)
        except StopIteration:
            return rows
        except csv.Error:
            cells = _forgiven(text[start : lines.tell()], separator, source, number)
        if len(cells) > limits.COLUMNS and not any(cells[limits.COLUMNS :]):
            del cells[limits.COLUMNS :]
        cells = [cleaned[cell] for cell in cells]
        if any(cells):
            rows.append((number, cells))
            if len(cells) > widest or not number % 1024:
                widest = max(widest, len(cells))
                limits.check_shape(source, len(rows), widest)


class _Cleaned(dict[str, str]):
    """Cleans each distinct text once, and lets equal cells share their memory."""

    def __missing__(self, text: str) -> str:
        clean = tidy(text)
        if clean.startswith('="') and (guarded := _GUARDED.fullmatch(clean)):
            clean = guarded[1]
        self[text] = clean = Failed(clean) if ERROR.fullmatch(clean) else unescaped(clean)
        return clean


def _end_of_content(text: str, separator: str) -> int:
    """Where the empty rows begin that spreadsheets leave at the end, sometimes by the million."""
    last = len(text.rstrip(f"\r\n{separator}"))
    line_end = re.compile("[\r\n]").search(text, last)
    return line_end.start() if line_end else len(text)


def _check_size(text: str, source: str, separator: str) -> None:
    """Refuses by counting characters, before any memory goes into rows."""
    if max(map(text.count, ("\n", "\r", separator))) > limits.ROWS:
        exact = text.count('"') < limits.ROWS
        bare = _QUOTED.sub("x", text) if exact else text
        rows = max(bare.count("\n"), bare.count("\r")) + 1
        limits.check_shape(source, rows, 1)
        limits.check_cells(source, bare.count(separator) + rows)
        lines = (line.rstrip(separator) for line in re.split("[\r\n]", bare))
        widths = [line.count(separator) + 1 for line in lines if line]
        # Separators within quotes may have been counted, and then only a line far past the limit is refused.
        if exact or max(widths, default=0) > 50 * limits.COLUMNS:
            limits.check_shape(source, len(widths) if exact else 1, max(widths, default=0))


def _forgiven(record: str, separator: str, source: str, number: int) -> list[str]:
    """A quote in the middle of a cell does no harm. One that stays open swallows the rows after it."""
    line = record.rstrip("\r\n")
    if len(line) > csv.field_size_limit() and '"' not in line:
        raise limits.refusal(source, _("This row holds a cell that is far too long."), number)
    if line.count('"') % 2 or "\n" in line or "\r" in line or len(line) > csv.field_size_limit():
        raise limits.refusal(source, _("A quotation mark opens in this row and is not closed."), number)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
