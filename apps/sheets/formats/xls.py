"""Finds the number formats and the failed formulas of an xls workbook, which calamine does not give."""

from __future__ import annotations

import io
from collections.abc import Iterator

import xlrd

from apps.sheets.formats.display import NO_RESULT, Display


def displays(content: bytes) -> Iterator[Display]:
    """The cells that have a number format or an error."""
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # many systems export a container that is not quite in order
        logfile=io.StringIO(),
    )
    codes = {key: each.format_str for key, each in book.format_map.items() if each.format_str != "General"}
    formats = {style.xf_index: codes.get(style.format_key) for style in book.xf_list}
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    error = xlrd.error_text_from_code.get(cell.value, NO_RESULT)
                    yield Display(sheet.name, row, column, error=error)
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and (
                    code := formats.get(cell.xf_index)
                ):
                    yield Display(sheet.name, row, column, code)
