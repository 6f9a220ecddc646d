"""Children as lists and forms give them, and dates of birth that look wrong."""

from __future__ import annotations

import re
from datetime import date, timedelta

from apps.holiday.solver.inputs.ages import age_fit
from apps.holiday.solver.inputs.limits import as_held
from apps.holiday.solver.inputs.priorities import YES
from apps.sheets.dataset import Fault, Row, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.joining import joined
from apps.sheets.remarks import some_of
from apps.sheets.schema import Table
from apps.sheets.shapes.direction import says_one_is_best
from apps.sheets.shapes.forms import bookkeeping, without_respondent
from apps.sheets.shapes.ranks import ranks_in
from apps.sheets.shapes.repeats import each_person_once
from apps.sheets.values.spelling import whole
from apps.text import _, ngettext

YOUNGEST = timedelta(days=365)

_GRADE = re.compile(r"\b(grade|klasse)\b", re.IGNORECASE)
_LONG = 60
_YEARS = re.compile(
    r"([0-9]{1,2})(?:[.,][0-9]+| ?½| 1/2| ?(?:y|yrs?|years?|ans|jahre?|j)\b.*)?", re.IGNORECASE
)


def as_list(sheet: Sheet, context: Context) -> Sheet:
    table = context.schema["children"]
    if bookkeeping(sheet) or ranks_in(sheet.header):
        sheet = joined(without_respondent(sheet, headings.things_in(table)), table)
        sheet = each_person_once(
            _with_grade(sheet, table), table, ("birthdate", "age", "grade"), context.remarks
        )
        sheet = sheet.without(bookkeeping(sheet))
    sheet = _with_grade(sheet, table)
    found = headings.positions(table, sheet.header)
    if sheet.source in context.exports:
        return sheet
    if "age" in found:
        born = sheet.column(found["birthdate"]) if "birthdate" in found else [""] * len(sheet.rows)
        sheet = sheet.with_column(found["age"], map(_years, sheet.column(found["age"]), born))
    return _with_multipliers(sheet, found["priority"], context) if "priority" in found else sheet


def _with_grade(sheet: Sheet, table: Table) -> Sheet:
    """`Grade in fall` is the grade, where no other column is."""
    at = next(
        (p for p, heading in enumerate(sheet.header) if _GRADE.search(heading) and len(heading) < _LONG), None
    )
    if at is None or "grade" in headings.match(table, sheet.header):
        return sheet
    return sheet.with_column(at, sheet.column(at), "grade")


def _with_multipliers(sheet: Sheet, at: int, context: Context) -> Sheet:
    texts = list(map(whole, sheet.column(at)))
    levels = {int(text) for text in texts if text.isdecimal() and len(text) < 3} - {0}
    if levels == {1} and set(texts) <= {"0", "1", ""}:
        context.remarks.note(sheet.source, _("A priority of 1 among empty cells and zeros means yes."))
        return sheet.with_column(at, (str(YES) if text == "1" else "" for text in texts))
    if len(levels) < 2 or 1 not in levels:
        return sheet
    doubt = Fault(_("Which way do these priorities count?"), sheet.source, column=sheet.header[at])
    options = {"multiplies": _("More counts for more"), "ranks": _("1 is the highest")}
    guess = "ranks" if says_one_is_best(sheet.header[at]) else "multiplies"
    if (
        context.remarks.ask(f"numbers:{sheet.header[at]}", doubt, options, guess=guess, lasting=True)
        != "ranks"
    ):
        return sheet
    turned = {str(level): str(max(levels) + 1 + ("" in texts) - level) for level in levels}
    return sheet.with_column(at, (turned.get(text, text) for text in texts))


def _years(text: str, birthdate: str) -> str:
    """Beside a date of birth, nothing depends on an age that cannot be read."""
    if found := _YEARS.fullmatch(text):
        return found[1]
    return "" if birthdate and not text.isdigit() else text


def decides_a_limit(context: Context, one: date, other: date) -> bool:
    """A programme that is still to come may have any limit."""
    activities = {row["id"]: row for row in context.rows("activities")}
    for row in context.rows("occurrences"):
        if row["activity"] in activities and row["begin"]:
            held = as_held(activities[row["activity"]], row)
            if (
                len({age_fit(born, row["begin"], held["min_age"], held["max_age"]) for born in (one, other)})
                > 1
            ):
                return True
    return not context.rows("occurrences")


def ask_about_babies(rows: list[Row], context: Context) -> list[Row]:
    """A form's calendar opens on this year, and some parents leave it there."""
    first = min((row["begin"].date() for row in context.rows("occurrences") if row["begin"]), default=None)
    known = {(row["name"], row["birthdate"]) for row in context.stored["children"]}
    babies = [
        r
        for r in rows
        if first
        and r["birthdate"]
        and first - r["birthdate"] < YOUNGEST
        and (r["name"], r["birthdate"]) not in known
    ]
    if not babies or babies[0].origin.source in context.exports:
        return rows
    message = ngettext(
        "Born on {day}, the child in row {rows} would not be a year old when the programme begins. Is the "
        "year right?",
        "{count} children would not be a year old when the programme begins (rows {rows}). This one was born "
        "on {day}. Are the years right?",
        len(babies),
        day=babies[0]["birthdate"],
        rows=some_of([row.number for row in babies]),
    )
    options = {"right": _("Yes, keep it"), "unknown": _("No: take the age as not known")}
    if context.remarks.ask("born:children", babies[0].fault("birthdate", message), options) == "unknown":
        for row in babies:
            row["birthdate"] = None
    return rows
