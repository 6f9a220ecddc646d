"""Loads a workbook's cells as the text that its spreadsheet shows.

This runs as a program of its own, with the workbook on its input and the pickled outcome on its output.
"""

from __future__ import annotations

import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from apps.sheets.dataset import BadInput
from apps.sheets.formats import limits, ods, xls
from apps.sheets.formats.display import Display
from apps.sheets.formats.splitting import Rows
from apps.sheets.formats.workbooks import Worksheet
from apps.sheets.formats.xlsx import Xlsx
from apps.sheets.values.numerals import text_of
from apps.text import _

_MANIFEST = "META-INF/manifest.xml"
_MEMORY = 900 * limits.MEGABYTE


def load(content: bytes) -> Iterator[Worksheet]:
    """The sheets that hold something.

    Calamine gives the values of every format, fast enough that a sheet past the limits is refused at
    once. A reader for each format then adds how the cells are displayed.
    """
    is_export = False
    if not content.startswith(b"PK"):
        displays = xls.displays(content)
    elif "content.xml" in ZipFile(io.BytesIO(content)).namelist():
        displays = ods.displays(content)
    else:
        package = Xlsx(content)
        content, displays = package.with_usual_names(), package.displays()
        is_export = package.is_export
    sheets = _sheets(CalamineWorkbook.from_filelike(io.BytesIO(content)))
    for display in displays:
        if display.sheet in sheets:
            sheets[display.sheet].show(display)
    for name, sheet in sheets.items():
        yield Worksheet(name, sheet.numbered_rows(), sheet.hidden, frozenset(sheet.hidden_rows), is_export)


@dataclass
class _Sheet:
    hidden: bool
    width: int
    rows: dict[int, list[str]]
    """The rows that hold something, by their index from 0."""
    merged: list[tuple[int, int, int]]
    """The column, the first row and the last row of each cell that is merged downwards."""
    hidden_rows: set[int] = field(default_factory=set)

    def show(self, display: Display) -> None:
        y, x = display.row, display.column
        if display.error:  # calamine may have seen nothing there
            self.width = max(self.width, x + 1)
            row = self.rows.setdefault(y, [])
            limits.check_shape("", len(self.rows), self.width)
            row += [""] * (self.width - len(row))
        if x < len(self.rows.get(y, ())):
            self.rows[y][x] = display.text(self.rows[y][x])
        if display.row_is_hidden:
            self.hidden_rows.add(y + 1)
        if display.rows_spanned > 1:
            self.merged.append((x, y, y + display.rows_spanned - 1))

    def numbered_rows(self) -> Rows:
        """A cell merged over several rows, such as a professor's name, holds for each of them."""
        for row in self.rows.values():
            row += [""] * (self.width - len(row))
        last = max(self.rows, default=0)
        for x, top, bottom in self.merged:
            if top in self.rows and x < self.width:
                for y in range(top + 1, min(bottom, last) + 1):
                    if y in self.rows:
                        self.rows[y][x] = self.rows[top][x]
        return [(y + 1, row) for y, row in sorted(self.rows.items())]


def _sheets(book: CalamineWorkbook) -> dict[str, _Sheet]:
    """The bare values of the sheets that have any, by name. Raises `BadInput` past the limits."""
    sheets = {}
    cells = 0
    for about in book.sheets_metadata:
        sheet = book.get_sheet_by_name(about.name) if about.typ == SheetTypeEnum.WorkSheet else None
        if sheet and sheet.start and sheet.end:
            width = sheet.end[1] + 1
            cells += sheet.height * width
            limits.check_shape("", sheet.height, width)
            limits.check_cells("", cells)
            ranges = sheet.merged_cell_ranges or ()
            merged = [(left, top, bottom) for (top, left), (bottom, right) in ranges if left == right]
            hidden = about.visible != SheetVisibleEnum.Visible
            sheets[about.name] = _Sheet(hidden, width, _texts(sheet, width), merged)
    return sheets


def _texts(sheet: CalamineSheet, width: int) -> dict[int, list[str]]:
    """The rows that hold something, by their index from 0."""
    rows = {}
    shared: dict[tuple[type, object], str] = {}
    for y, values in enumerate(sheet.iter_rows()):
        if values.count("") < len(values):
            row = [""] * (width - len(values))  # the empty columns on the left
            for value in values:
                key = type(value), value
                row.append(shared[key] if key in shared else shared.setdefault(key, text_of(value)))
            if any(row):
                rows[y] = row
    return rows


def _has_password(content: bytes) -> bool:
    """Calamine tries each format on a stream in turn, and so cannot say why all of them failed."""
    if content.startswith(b"PK"):
        archive = ZipFile(io.BytesIO(content))
        return _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST)
    return "EncryptedPackage".encode("utf-16-le") in content or xls.has_password(content)


def main() -> None:
    content = sys.stdin.buffer.read()
    with suppress(ImportError, ValueError, OSError):  # not every system can cap memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    sheets, refusal = [], None
    try:
        sheets = list(load(content))
    except BadInput as bad:
        refusal = bad.faults[0].message
    except CalamineError:
        if not _has_password(content):
            raise
        refusal = _("The workbook has a password. Save it without one.")
    pickle.dump((sheets, refusal), sys.stdout.buffer)


if __name__ == "__main__":
    main()
