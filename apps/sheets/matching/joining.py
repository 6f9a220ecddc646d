"""Joins what files often keep in several columns: first and last name, day and time, numbered items."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from apps.sheets.dataset import Sheet
from apps.sheets.matching import headings
from apps.sheets.schema import Column, Table
from apps.sheets.values import dates
from apps.sheets.values.cells import DateTime, ListOf, Reference
from apps.sheets.values.spelling import fold

FIRST_NAME = {"firstname", "givenname", "forename", "prenom", "prenoms", "vorname"}
LAST_NAME = {"lastname", "surname", "familyname", "nomdefamille", "nachname", "familienname"}
_DAY = {"date", "day", "jour", "datum", "tag"}
_OWN_DAY = {
    "begin": {"startdate", "begindate", "datededebut", "datedebut", "startdatum", "anfangsdatum"},
    "end": {"enddate", "datedefin", "datefin", "enddatum"},
}
_OWN_TIME = {
    "begin": {"starttime", "begintime", "heurededebut", "heuredebut", "startzeit", "anfangszeit"},
    "end": {"endtime", "heuredefin", "heurefin", "endzeit"},
}
_SPAN = {"time", "times", "hours", "heure", "heures", "horaire", "horaires", "zeit", "uhrzeit"}
_NUMBER = re.compile(r"\s*(?:n°|no\.?|#)?\s*[0-9]{1,2}$|^[0-9]{1,2}\.?\s*")


def with_full_names(
    sheet: Sheet, name_at: int | None, things: Collection[str], heading: str = "name"
) -> Sheet:
    """One column of full names. Beside a `Prénom` or `Vorname`, the name at `name_at` is the last name.

    `things` are the words for whom a row is about, as in `Child's first name`.
    """
    first, last = (_position(sheet, spellings, things) for spellings in (FIRST_NAME, LAST_NAME))
    if name_at is not None and last is not None:
        # A form's own column `Name` is empty, or says who filled it in.
        says_whose = fold(sheet.header[last]) not in LAST_NAME
        if first is None or not (says_whose or not any(cells[name_at] for _number, cells in sheet.rows)):
            return sheet
        return _merged(sheet, [name_at, first, last], sheet.header[name_at], lambda parts: _spaced(parts[1:]))
    positions = [position for position in (first, name_at, last) if position is not None]
    if positions in ([], [name_at]):
        return sheet

    def full(parts: list[str]) -> str:
        already_full = name_at is not None and f" {parts[0]} " in f" {parts[-1]} " and " " in parts[-1]
        return parts[-1] if already_full else _spaced(parts)

    return _merged(sheet, positions, heading if name_at is None else sheet.header[name_at], full)


def last_names(sheet: Sheet, table: Table) -> list[str]:
    """Each row's family name, if the file has these in a column of their own."""
    first, last = (_position(sheet, each, headings.things_in(table)) for each in (FIRST_NAME, LAST_NAME))
    if last is None and first is not None:
        last = headings.positions(table, sheet.header).get("name")
    if first is None or last is None:
        return [] if last is None else sheet.column(last)
    pairs = zip(sheet.column(first), sheet.column(last), strict=True)
    return [f" {family} ".replace(f" {given} ", " ", 1).strip() or family for given, family in pairs]


def joined(sheet: Sheet, table: Table) -> Sheet:
    for column in table.columns:
        if column.name == "name":
            name_at = headings.positions(table, sheet.header).get("name")
            sheet = with_full_names(sheet, name_at, headings.things_in(table))
        elif isinstance(column.cell, ListOf) and isinstance(column.cell.item, Reference):
            sheet = _with_one_list(sheet, column)
        elif isinstance(column.cell, DateTime):
            sheet = _with_own_day(sheet, table, column)
    return _with_days(_with_begin_and_end(sheet, table), table)


def _with_one_list(sheet: Sheet, column: Column) -> Sheet:
    """`Friend 1` and `Friend 2` are the friends, and so are `Friend` and `Friend 2`."""
    positions = headings.positions_of(column, [_NUMBER.sub("", heading[:200]) for heading in sheet.header])
    if positions == headings.positions_of(column, sheet.header) and len(positions) < 2:
        return sheet
    return as_one_list(sheet, positions)


def as_one_list(sheet: Sheet, positions: Sequence[int], heading: str = "") -> Sheet:
    heading = heading or _NUMBER.sub("", sheet.header[positions[0]])
    return _merged(sheet, positions, heading, lambda parts: "|".join(filter(None, parts)))


def _with_own_day(sheet: Sheet, table: Table, column: Column) -> Sheet:
    """`Start date` beside `Start time`, or either of them beside `Start`."""

    def beside(taken: int | None) -> int | None:
        others = ["" if p == taken else heading for p, heading in enumerate(sheet.header)]
        return None if taken is None else headings.positions(table, others).get(column.name)

    day, time = (_position(sheet, own.get(column.name, ())) for own in (_OWN_DAY, _OWN_TIME))
    if day is not None:
        time = beside(day)
    else:
        day = beside(time)
    if day is None or time is None:
        return sheet
    return _merged(sheet, [day, time], sheet.header[time], lambda parts: _moment(*parts))


def _moment(day: str, time: str) -> str:
    return _spaced([dates.without_time(day), time]) if dates.is_time(time) else time or day


def _with_begin_and_end(sheet: Sheet, table: Table) -> Sheet:
    """A column `Time` of cells such as `9:00–12:00` holds both."""
    moments = [column.name for column in table.columns if isinstance(column.cell, DateTime)]
    at = _position(sheet, _SPAN)
    if at is None or len(moments) != 2 or headings.match(table, sheet.header).keys() & moments:
        return sheet
    rows = [(n, [*cells[:at], *dates.span(cells[at]), *cells[at + 1 :]]) for n, cells in sheet.rows]
    return replace(sheet, header=[*sheet.header[:at], *moments, *sheet.header[at + 1 :]], rows=rows)


def _with_days(sheet: Sheet, table: Table) -> Sheet:
    """Gives a bare time the day of a `date` column, or else the day on which its row begins.

    An end before the beginning is on the next day.
    """
    found = headings.match(table, sheet.header)
    moments = [found[c.name][0] for c in table.columns if isinstance(c.cell, DateTime) and c.name in found]
    times = set(filter(dates.is_time, {cells[p] for _number, cells in sheet.rows for p in moments}))
    if not times:
        return sheet
    day = _position(sheet, _DAY)

    def dated(cells: list[str]) -> list[str]:
        date = dates.without_time(cells[moments[0] if day is None else day])
        whole = {p: f"{date} {cells[p]}".strip() for p in moments if cells[p] in times}
        begin, end = moments[0], moments[-1]
        if date and end in whole and dates.is_overnight(cells[begin], cells[end]):
            whole[end] += dates.NEXT_DAY
        return [whole.get(p, text) for p, text in enumerate(cells) if p != day]

    header = [heading for p, heading in enumerate(sheet.header) if p != day]
    return Sheet(sheet.source, sheet.name, header, [(number, dated(cells)) for number, cells in sheet.rows])


def _merged(sheet: Sheet, positions: Sequence[int], heading: str, merge: Callable[[list[str]], str]) -> Sheet:
    """With one column in place of these, where the first of them stood."""

    def with_one(cells: list[str], text: str) -> list[str]:
        kept = [cell for position, cell in enumerate(cells) if position not in positions]
        return [*kept[: min(positions)], text, *kept[min(positions) :]]

    rows = [(number, with_one(cells, merge([cells[p] for p in positions]))) for number, cells in sheet.rows]
    return replace(sheet, header=with_one(sheet.header, heading), rows=rows)


def carried_on(cells: Iterable[str]) -> list[str]:
    """With each empty cell filled from the one before, as where cells were merged before they were saved."""
    filled = [""]
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled[1:]


def _spaced(parts: list[str]) -> str:
    return " ".join(filter(None, parts))


def _position(sheet: Sheet, spellings: Collection[str], things: Collection[str] = ()) -> int | None:
    """A heading that says whose it is comes before one that does not."""
    found = [p for p, heading in enumerate(sheet.header) if headings.gist(heading, things) in spellings]
    found.sort(key=lambda p: fold(sheet.header[p]) in spellings)
    return next(iter(found), next((p for p, h in enumerate(sheet.header) if fold(h) in spellings), None))
