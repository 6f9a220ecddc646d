"""A course's code, where it is not in a column of its own: split over two, or inside the name."""

from __future__ import annotations

import re
from collections.abc import Iterable

from apps.sheets.dataset import Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.shapes.codes import codes_of, subject_and_number
from apps.sheets.values.spelling import fold
from apps.text import _

_CODE = r"[A-Z]{2,8}[ -]?[0-9]{2,5}[A-Z]{0,2}"
_CODE_AND_NAME = (
    re.compile(rf"(?P<code>{_CODE})(?:\s*[-–—:.]\s*|\s+)(?P<name>.+)"),
    re.compile(rf"(?P<name>.+?)\s*[(\[](?P<code>{_CODE})[)\]]"),
)


def with_codes(sheet: Sheet, context: Context) -> Sheet:
    table = context.schema["courses"]
    subject, number = subject_and_number(sheet)
    found = headings.match(table, ["" if p == number else heading for p, heading in enumerate(sheet.header)])
    if number is not None and "id" in found and "catalogue_number" not in found:
        sheet = _renamed(sheet, {number: "catalogue_number", subject: "prefix"})
    elif (
        number is not None
        and subject is not None
        and "id" not in found
        and not _go_by_number(sheet, number, subject, found)
    ):
        codes = codes_of(sheet, subject, number, context)
        sheet = _renamed(sheet, {number: "catalogue_number", subject: "prefix"}).with_column(
            None, codes, "id"
        )
    elif number is None and "id" not in found and "name" in found:
        sheet = _out_of_names(sheet, found["name"][0], context)
    return sheet


def _go_by_number(sheet: Sheet, number: int, subject: int, found: dict[str, list[int]]) -> bool:
    """Whether the numbers are ids by themselves: all different, and never written after their subject."""
    subjects = "|".join(map(re.escape, set(sheet.column(subject)) - {""}))
    listed = (
        text for name, at in found.items() if name.endswith("requisites") for text in sheet.column(at[0])
    )
    is_an_id = fold(sheet.header[number]) in ("code", "no", "nr", "number", "coursenumber", "courseno")
    are_distinct = len(set(sheet.column(number))) == len(sheet.rows)
    return (
        is_an_id
        and are_distinct
        and not any(re.search(rf"(?i)(?:{subjects})[ -]?[0-9]", text) for text in listed)
    )


def _out_of_names(sheet: Sheet, at: int, context: Context) -> Sheet:
    """`NAV 101 Knots` and `Knots (NAV 101)`. A placeholder such as `Elective` has no code."""
    found = [
        next(filter(None, (shape.fullmatch(text) for shape in _CODE_AND_NAME)), None)
        for text in sheet.column(at)
    ]
    if 2 * sum(map(bool, found)) <= len(found):
        return sheet
    context.remarks.note(sheet.source, _("The codes are taken out of “{heading}”.", heading=sheet.header[at]))
    names: Iterable[str] = [
        each["name"] if each else text for each, text in zip(found, sheet.column(at), strict=True)
    ]
    return sheet.with_column(at, names).with_column(
        None, (each["code"] if each else "" for each in found), "id"
    )


def _renamed(sheet: Sheet, names: dict[int | None, str]) -> Sheet:
    return Sheet(sheet.source, sheet.name, [names.get(p, h) for p, h in enumerate(sheet.header)], sheet.rows)
