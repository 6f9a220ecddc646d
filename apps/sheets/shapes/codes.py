"""A course's code that is split into its subject and its number."""

from __future__ import annotations

import re

from apps.sheets.dataset import Sheet
from apps.sheets.matching.context import Context
from apps.sheets.values.spelling import fold, whole
from apps.text import _

SUBJECT = r"[^\W\d_]{2,8}(?:[ &][A-Z]{1,4}(?![a-z]))?"
NUMBER = r"[0-9]{1,5}[A-Za-z]{0,2}"

_SUBJECTS = {
    "subject",
    "subj",
    "subjectcode",
    "dept",
    "department",
    "prefix",
    "courseprefix",
    "subjectprefix",
}
_NUMBERS = {
    *("number", "no", "nr", "num", "code", "coursenumber", "courseno"),
    *("catalog", "catalognumber", "catalognbr", "cataloguenumber"),
}


def subject_and_number(sheet: Sheet) -> tuple[int | None, int | None]:
    """Their positions, where both the heading and the values fit."""
    return _first(sheet, _SUBJECTS, r"[A-Z][A-Z &]{1,9}|[^\W\d]{2,5}\.?"), _first(sheet, _NUMBERS, NUMBER)


def codes_of(sheet: Sheet, subject: int, number: int, context: Context) -> list[str]:
    note = _(
        "The code is “{subject}” and “{number}” together.",
        subject=sheet.header[subject],
        number=sheet.header[number],
    )
    context.remarks.note(sheet.source, note)
    return [f"{cells[subject]} {whole(cells[number])}".strip() for _row, cells in sheet.rows]


def _first(sheet: Sheet, spellings: set[str], shape: str) -> int | None:
    for position in (p for p, heading in enumerate(sheet.header) if fold(heading) in spellings):
        texts = {whole(text) for text in sheet.column(position) if text}
        if texts and 4 * sum(bool(re.fullmatch(shape, text)) for text in texts) > 3 * len(texts):
            return position
    return None
