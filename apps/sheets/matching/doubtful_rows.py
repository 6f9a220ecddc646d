"""Rows that may not be meant to count: hidden ones, cancelled ones, and those that have only a number."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from apps.sheets.dataset import Fault, Row
from apps.sheets.formats.splitting import Rows
from apps.sheets.matching.pages import Page
from apps.sheets.remarks import Remarks, some_of
from apps.sheets.values.cells import YesNo, is_yes_or_no
from apps.sheets.values.spelling import fold, shortened, words
from apps.text import _, ngettext

KEEP, LEAVE_OUT = "keep", "leave-out"

_SERIAL = re.compile(r"(\D{0,10})([0-9]{1,9})")
_UNTICKED = {"", "false", "faux", "falsch", "FALSE", "FAUX", "FALSCH"}
_STATUS = {"status", "statut", "etat", "enrolmentstatus", "enrollmentstatus", "registrationstatus"}
GONE = re.compile(
    r"cancell?ed|withdrawn|withdrew|leaving|leavers?|left|dropped|annulee?s?|desistee?s?|departs?|partie?s?"
    r"|abgesagt|abgemeldet|storniert|abgange?"
)


def are_kept(key: str, doubt: Fault, remarks: Remarks, guess: str | None = None) -> bool:
    """Asks whether some rows count. If a guess leaves them out, that is a warning too."""
    chosen = remarks.ask(
        key, doubt, {KEEP: _("Read it all the same"), LEAVE_OUT: _("Leave it out")}, guess=guess
    )
    if chosen == guess == LEAVE_OUT:
        remarks.warn(doubt)
    return chosen != LEAVE_OUT


def unless_hidden(page: Page, rows: Rows, remarks: Remarks) -> Rows:
    """A row may be hidden because somebody has left, or by a filter that was never taken off."""
    if not (hidden := [row for row in rows if row[0] in page.hidden_rows]):
        return rows
    message = ngettext(
        "Row {rows} is hidden: “{cells}”. Does it count?",
        "{count} rows are hidden ({rows}), such as “{cells}”. Do they count?",
        len(hidden),
        rows=some_of([number for number, _cells in hidden]),
        cells=shortened(" · ".join(filter(None, hidden[0][1]))),
    )
    if are_kept(f"hidden:{page.label}", Fault(message, page.source, hidden[0][0]), remarks):
        return rows
    return [row for row in rows if row[0] not in page.hidden_rows]


def without_bare_numbers(page: Page, rows: Rows, at: int, stored: Sequence[Row], remarks: Remarks) -> Rows:
    """Lists are often numbered further than they are filled."""
    known, bare = {row["id"] for row in stored}, set()
    for (_above, before), (number, cells) in pairwise(rows):
        own, previous = ("".join(each[at : at + 1]).rstrip(".") for each in (cells, before))
        if _is_next(own, previous) and own not in known and is_unused([*cells[:at], *cells[at + 1 :]]):
            bare.add(number)
    if not bare or is_unused([*rows[0][1][:at], *rows[0][1][at + 1 :]]):
        return rows
    message = ngettext(
        "Row {rows} holds nothing but its number, so it was left out.",
        "{count} rows hold nothing but their number, so they were left out: {rows}.",
        len(bare),
        rows=some_of(sorted(bare)),
    )
    if are_kept(f"empty:{page.label}", Fault(message, page.source, min(bare)), remarks, LEAVE_OUT):
        return rows
    return [row for row in rows if row[0] not in bare]


def _is_next(id: str, previous: str) -> bool:
    own, other = _SERIAL.fullmatch(id), _SERIAL.fullmatch(previous)
    return bool(own and other and own[1] == other[1] and int(own[2]) == int(other[2]) + 1)


def is_unused(cells: list[str]) -> bool:
    """Tick boxes are often drawn far below the last row."""
    return _UNTICKED.issuperset(cells)


def unless_cancelled(page: Page, header: list[str], rows: Rows, known: set[str], remarks: Remarks) -> Rows:
    """`Status` may say `cancelled`, and `Leaving?` may say `yes`. A `known` column is read instead."""
    gone: dict[int, tuple[str, str]] = {}
    for position, heading in enumerate(map(fold, header)):
        if heading not in known and (heading in _STATUS or GONE.fullmatch(heading)):
            cells = ((number, cells[position]) for number, cells in rows if position < len(cells))
            gone |= {number: (header[position], text) for number, text in cells if _says_gone(heading, text)}
    if not gone:
        return rows
    heading, text = gone[min(gone)]
    message = ngettext(
        "Row {rows} has “{value}” here. Does it count?",
        "{count} rows have words such as “{value}” here ({rows}). Do they count?",
        len(gone),
        value=shortened(text),
        rows=some_of(sorted(gone)),
    )
    if are_kept(f"cancelled:{page.label}", Fault(message, page.source, min(gone), heading), remarks):
        return rows
    return [row for row in rows if row[0] not in gone]


def _says_gone(heading: str, text: str) -> bool:
    if heading in _STATUS:
        return any(map(GONE.fullmatch, words(text[:100])))
    return is_yes_or_no(text) and YesNo().parse(text)
