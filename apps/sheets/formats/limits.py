"""How much an import may hold, and the refusals past that."""

from __future__ import annotations

from apps.sheets.dataset import BadInput, Fault
from apps.text import Text, _

MEGABYTE = 1024 * 1024
FILE_BYTES = 50 * MEGABYTE
UNPACKED_BYTES = 200 * MEGABYTE
ROWS = 1_000_000
COLUMNS = 2_000
CELLS = 20_000_000
"""Rows × columns. A workbook is loaded as a full rectangle, however few of its cells are filled."""
FILES = 1_000


def refusal(source: str, message: Text, row: int | None = None) -> BadInput:
    return BadInput([Fault(message, source, row)])


def check_file(source: str, size: int) -> None:
    if size > FILE_BYTES:
        raise refusal(
            source, _("The file is larger than the limit of {limit} MB.", limit=FILE_BYTES // MEGABYTE)
        )


def check_unpacked(source: str, size: int, files: int = 1) -> None:
    if size > UNPACKED_BYTES:
        message = _(
            "Unpacked, this is larger than the limit of {limit} MB.", limit=UNPACKED_BYTES // MEGABYTE
        )
        raise refusal(source, message)
    if files > FILES:
        raise refusal(source, _("This holds more than the limit of {limit} files.", limit=FILES))


def check_shape(source: str, rows: int, columns: int) -> None:
    """`rows` counts the header, which the limit does not."""
    if rows > ROWS + 1:
        raise refusal(source, _("The table has more than the limit of {limit} rows.", limit=ROWS))
    if columns > COLUMNS:
        raise refusal(source, _("The table has more than the limit of {limit} columns.", limit=COLUMNS))
    check_cells(source, rows * columns)


def check_cells(source: str, cells: int) -> None:
    if cells > CELLS:
        raise refusal(source, _("The table spans more than the limit of {limit} cells.", limit=CELLS))
