"""Finds the formats, failed formulas and hidden rows of an xls workbook, which calamine does not give."""

from __future__ import annotations

import io
from collections.abc import Iterator

import xlrd

from apps.sheets.formats.display import Display
from apps.sheets.values.formulas import NO_RESULT

_NO_USER = ("", "None")
"""Programs that cannot calculate sign a workbook so, and store an empty text as each formula's result."""


def displays(content: bytes) -> Iterator[Display]:
    """The cells that have a number format or an error, and the first of each hidden row."""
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
            if row in sheet.rowinfo_map and sheet.rowinfo_map[row].hidden:
                yield Display(sheet.name, row, 0, row_is_hidden=True)
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    error = xlrd.error_text_from_code.get(cell.value, NO_RESULT)
                    yield Display(sheet.name, row, column, error=error)
                elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and book.user_name in _NO_USER:
                    yield Display(sheet.name, row, column, error=NO_RESULT)
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and (
                    code := formats.get(cell.xf_index)
                ):
                    yield Display(sheet.name, row, column, code)


def has_password(content: bytes) -> bool:
    try:
        next(displays(content), None)
    except xlrd.XLRDError as error:
        return "encrypted" in str(error)
    return False
