"""Writes tables as CSV files and workbooks that import again unchanged."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from apps.sheets.dataset import Row
from apps.sheets.export.book import Book
from apps.sheets.export.guidance import annotate, examples
from apps.sheets.formats.xlsx import EXPORT_MARK
from apps.sheets.schema import EXTRAS, Schema, Table
from apps.sheets.values.cells import Cell, DateTime, End, Moment, Number, Quantity, YesNo
from apps.sheets.values.dates import as_end
from apps.sheets.values.spelling import escaped

_NEGATIVE = re.compile(r"-(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]], *, bom: bool = False) -> bytes:
    """UTF-8 with commas. With `bom`, Excel shows accents correctly on a double click."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(_csv_text, header))
    writer.writerows(map(_csv_text, row) for row in rows)
    return out.getvalue().encode("utf-8-sig" if bom else "utf-8")


def table_csv(table: Table, rows: Sequence[Row], *, bom: bool = False) -> bytes:
    return csv_bytes(*_laid_out(table, rows), bom=bom)


def workbook(tables: Sequence[tuple[Table, Sequence[Row]]]) -> bytes:
    book = Book(EXPORT_MARK)
    for table, rows in tables:
        _add_table(book, table, rows)
    return book.finish()


def plain_workbook(sheets: Sequence[tuple[str, Sequence[str], Sequence[Sequence[Any]]]]) -> bytes:
    """A workbook of sheets given as title, header and rows."""
    book = Book()
    for title, header, rows in sheets:
        book.add(title, header, rows)
    return book.finish()


def template(schema: Schema) -> bytes:
    """A workbook to fill in: an example row, a note on each column, and drop-down lists."""
    book = Book()
    for table in schema.tables:
        annotate(_add_table(book, table, examples(schema, table)), schema, table)
    return book.finish()


def _add_table(book: Book, table: Table, rows: Sequence[Row]) -> Any:
    """An end at midnight is written as its last day, since not every format tells 00:00 from no time."""
    header, lines = _laid_out(table, rows)
    cells = [column.cell for column in table.columns]
    for x in (x for x, cell in enumerate(cells) if isinstance(cell, End)):
        for line in lines:
            line[x] = line[x] and as_end(line[x])
    return book.add(table.name, header, lines, cells=cells)


def _laid_out(table: Table, rows: Sequence[Row]) -> tuple[list[str], list[list[Any]]]:
    """The header and cells of a table: numbers and dates as such, and all else as text."""
    extras = list(dict.fromkeys(heading for row in rows for heading in row.get(EXTRAS, ())))
    cells = [
        [_stored(column.cell, row.get(column.name, column.blank)) for column in table.columns]
        + [row.get(EXTRAS, {}).get(heading, "") for heading in extras]
        for row in rows
    ]
    return [column.name for column in table.columns] + extras, cells


def _stored(cell: Cell, value: Any) -> Any:
    return value if isinstance(cell, Quantity | Moment) else cell.format(value)


def _csv_text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return YesNo().format(value)
        case int() | float() | Decimal():
            return Number().format(value)
        case datetime():
            return DateTime().format(value)
        case date():
            return value.isoformat()
        case _:
            text = str(value)
            return text if _NEGATIVE.fullmatch(text) else escaped(text)
