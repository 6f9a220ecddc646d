"""Builds formatted xlsx workbooks in which text stays text."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import Any

import xlsxwriter

from apps.sheets.values.cells import Cell, Date, DateTime, End, Quantity, YesNo

_ILLEGAL_IN_TITLE = re.compile(r"[\[\]:*?/\\\x00-\x1f]")
_LONGEST_TITLE = 31
_EXACT_DIGITS = 15
_NARROWEST, _WIDEST = 10, 50
_MEASURED_ROWS = 500


class Book:
    def __init__(self, category: str = "") -> None:
        self._out = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._out, {"in_memory": True})
        self._book.set_properties({"category": category} if category else {})
        self._titles: set[str] = set()
        add_format = self._book.add_format
        self._heading = add_format({"bold": True, "bottom": 1, "bg_color": "#EEF1F5", "num_format": "@"})
        self._text = add_format({"num_format": "@"})
        self._number = add_format()
        self._date = add_format({"num_format": "yyyy-mm-dd"})
        self._datetime = add_format({"num_format": "yyyy-mm-dd hh:mm"})

    def add(
        self, title: str, header: Sequence[str], rows: Sequence[Sequence[Any]], cells: Sequence[Cell] = ()
    ) -> Any:
        """Adds a worksheet and returns it. `cells` formats the columns for what will be typed into them."""
        sheet = self._book.add_worksheet(self._legal(title))
        for x, heading in enumerate(header):
            self._write_text(sheet, 0, x, str(heading), self._heading)
            cell = cells[x] if x < len(cells) else None
            lengths = [len(str(row[x])) for row in (header, *rows[:_MEASURED_ROWS]) if x < len(row)]
            width = max(*lengths, 16 if isinstance(cell, DateTime) else _NARROWEST)
            sheet.set_column(x, x, min(width + 3, _WIDEST), self._format_for(cell))
        for y, row in enumerate(rows, 1):
            for x, value in enumerate(row):
                self._write(sheet, y, x, value)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if header and len(rows) > 2:
            sheet.autofilter(0, 0, len(rows), len(header) - 1)
        return sheet

    def finish(self) -> bytes:
        self._book.close()
        return self._out.getvalue()

    def _format_for(self, cell: Cell | None) -> Any:
        # In the general format, an end that is typed without a time does not turn into 00:00.
        if cell is None or isinstance(cell, Quantity | End):
            return self._number
        return (
            self._datetime
            if isinstance(cell, DateTime)
            else self._date
            if isinstance(cell, Date)
            else self._text
        )

    def _write(self, sheet: Any, y: int, x: int, value: Any) -> None:
        match value:
            case None | "":
                pass
            case bool():
                sheet.write_string(y, x, YesNo().format(value), self._text)
            case int() | Decimal() if len(Decimal(value).as_tuple().digits) > _EXACT_DIGITS:
                sheet.write_string(y, x, f"{Decimal(value):f}", self._text)
            case int() | float() | Decimal() | Fraction() if math.isfinite(value):
                sheet.write_number(y, x, float(value), self._number)
            case date() if value.year > 1900:  # spreadsheets disagree about the days of 1900
                sheet.write_datetime(
                    y, x, value, self._datetime if isinstance(value, datetime) else self._date
                )
            case _:
                self._write_text(sheet, y, x, str(value), self._text)

    def _write_text(self, sheet: Any, y: int, x: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this in as markup
            sheet.write_rich_string(y, x, text[0], self._number, text[1:], style)
        else:
            sheet.write_string(y, x, text, style)

    def _legal(self, title: str) -> str:
        stem = _ILLEGAL_IN_TITLE.sub(" ", title).strip("' ") or "Sheet"
        if stem.lower() == "history":  # Excel keeps this name for itself
            stem += "_"
        endings = (f" ({n})" if n > 1 else "" for n in count(1))
        titles = (stem[: _LONGEST_TITLE - len(ending)].rstrip("' ") + ending for ending in endings)
        legal = next(each for each in titles if each.lower() not in self._titles)
        self._titles.add(legal.lower())
        return legal
