"""Reads the sheets of an xlsx, xls or ods workbook as rows of text."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from typing import NamedTuple

from apps.sheets.dataset import File
from apps.sheets.formats import limits
from apps.sheets.formats.files import archive_of, is_zip
from apps.sheets.formats.splitting import Rows
from apps.text import _

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_TOO_LARGE = (b"memory allocation", b"MemoryError", b"limit exceeded")
_MOST_SECONDS = 120


class Worksheet(NamedTuple):
    name: str
    rows: Rows
    hidden: bool
    hidden_rows: frozenset[int]
    """The numbers of those that are hidden, by hand or by a filter."""
    is_export: bool
    """Whether Placet wrote it from a round's rows."""


def is_workbook(file: File) -> bool:
    return is_zip(file) or file.content.startswith(_COMPOUND_FILE)


def sheets_in(file: File) -> list[Worksheet]:
    """Raises `BadInput` for a workbook that cannot be read.

    Calamine sets memory aside for a sheet's whole rectangle and ends the process if it cannot, which a
    tiny file with one far-off cell can bring about. So it runs in a child process whose memory is capped.
    """
    damaged = limits.refusal(file.name, _("This cannot be read as a workbook. Save it again as xlsx or CSV."))
    if is_zip(file):
        with archive_of(file) as archive:
            if archive.testzip():  # also finds parts that are larger than they claim
                raise damaged
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", "apps.sheets.formats.spreadsheet"],
            input=file.content,
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            timeout=_MOST_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise damaged from None
    if any(sign in child.stderr for sign in _TOO_LARGE):
        message = _(
            "A sheet spans too many cells. The limits are {rows} rows, {columns} columns and {cells} cells. "
            "Delete whatever stands far below or beside the table.",
            rows=limits.ROWS,
            columns=limits.COLUMNS,
            cells=limits.CELLS,
        )
        raise limits.refusal(file.name, message)
    if child.returncode:
        raise damaged
    sheets: list[Worksheet]
    sheets, refusal = pickle.loads(child.stdout)
    if refusal:
        raise limits.refusal(file.name, refusal)
    return sheets
