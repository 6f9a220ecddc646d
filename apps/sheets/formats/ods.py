"""Finds what calamine does not give of an ods workbook: formats, failed formulas, merged and hidden cells.

The libraries for this format hold the whole document in memory, where a long list does not fit under
the cap. An ods cell carries the text that it shows, so one pass with an XML parser is enough.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from xml.parsers import expat
from zipfile import ZipFile

from apps.sheets.formats.display import Display
from apps.sheets.values.formulas import ERROR, NO_RESULT

_CELLS = ("table:table-cell", "table:covered-table-cell")
_TIME = re.compile("[0-9] ?[:h] ?[0-9]{2}")
_DIGIT = re.compile("[0-9]")


def displays(content: bytes) -> Iterator[Display]:
    """The cells that show something other than their bare value, or that span several rows."""
    reader = _Reader()
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.texts.append
    with ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as xml:
        parser.ParseFile(xml)
    for display, rows, columns in reader.found:
        for row in range(display.row, display.row + rows):
            for column in range(display.column, display.column + columns):
                yield display._replace(row=row, column=column)


class _Reader:
    """Follows the parser through the sheets, rows and cells."""

    def __init__(self) -> None:
        self.found: list[tuple[Display, int, int]] = []
        """Each with the number of rows and of columns over which it is repeated."""
        self.texts: list[str] = []
        self._sheet = ""
        self._row = self._column = self._rows = 0
        self._cell: dict[str, str] = {}
        self._has_paragraph = self._is_hidden = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell, self._has_paragraph = attributes, False
            self.texts.clear()
        elif tag == "text:p":
            self._has_paragraph = True
        elif tag == "table:table-row":
            self._column, self._rows = 0, int(attributes.get("table:number-rows-repeated", 1))
            self._is_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table:table":
            self._sheet, self._row = attributes.get("table:name", ""), 0

    def end(self, tag: str) -> None:
        if tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            self._row += self._rows
        elif tag == "office:annotation":  # a comment, which comes before the cell's own text
            self.texts.clear()

    def _end_cell(self) -> None:
        cell, shown = self._cell, "".join(self.texts).strip()
        columns = int(cell.get("table:number-columns-repeated", 1))
        number_format = _number_format(cell.get("office:value-type"), shown)
        error = self._error(shown)
        spanned = 1
        if "table:number-rows-spanned" in cell and cell.get("table:number-columns-spanned", "1") == "1":
            spanned = int(cell["table:number-rows-spanned"])
        hidden = self._is_hidden and (self._has_paragraph or "office:value-type" in cell)
        if number_format or error or spanned > 1 or hidden:
            display = Display(self._sheet, self._row, self._column, number_format, error, spanned, hidden)
            self.found.append((display, self._rows, columns))
        self._column += columns

    def _error(self, shown: str) -> str:
        if self._cell.get("calcext:value-type") == "error" or ERROR.fullmatch(shown):
            return shown or NO_RESULT
        has_result = self._has_paragraph or "office:value-type" in self._cell
        return NO_RESULT if "table:formula" in self._cell and not has_result else ""


def _number_format(value_type: str | None, shown: str) -> str:
    """A format in Excel's notation that has the effect which the shown text reveals."""
    if value_type == "percentage":
        return "0%"
    if value_type == "date" and shown:
        return "d h:mm" if _TIME.search(shown) else "d"
    if value_type == "float" and shown.startswith("0"):
        return _DIGIT.sub("0", shown)
    return ""
