"""What the exports of online forms have in common: who answered, when, and questions that have rows."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from datetime import datetime

from apps.sheets.dataset import Sheet
from apps.sheets.matching.headings import gist, positions_of, things_called
from apps.sheets.matching.joining import with_full_names
from apps.sheets.schema import Column
from apps.sheets.values import dates
from apps.sheets.values.spelling import fold

PERSON = ("id", "name", "nom", "fullname")
EMAIL = {"email", "emailaddress", "adresseemail", "courriel", "emailadresse", "username"}
_COMPLETED = ("completiontime", "heuredefin", "fertigstellungszeit")
"""A form with this column numbers its answers in a column `ID`, which is nobody's id."""
_TIMESTAMPS = (
    *_COMPLETED,
    *("timestamp", "horodateur", "zeitstempel", "submitted", "submittedat", "submissiondate", "recordeddate"),
    *("starttime", "heurededebut", "startzeit", "lastmodifiedtime"),
)
_COMMENTS = {"comment", "comments", "remarks", "commentaire", "commentaires", "remarques", "bemerkungen"}
_IN_BRACKETS = re.compile(r"([^\[\]]*)\[(.+)\]", re.DOTALL)
_BEFORE_ROW = re.compile(r"\s[-–—]\s|[:?.]\s+|\.(?=\w)|\n")


def is_about_the_answer(heading: str) -> bool:
    return fold(heading) in (*_TIMESTAMPS, *EMAIL, *_COMMENTS)


def has_timestamps(sheet: Sheet) -> bool:
    return any(fold(heading) in _TIMESTAMPS for heading in sheet.header)


def bookkeeping(sheet: Sheet) -> list[int]:
    """The columns that the form fills in by itself."""
    folded = list(map(fold, sheet.header))
    is_numbered = not set(_COMPLETED).isdisjoint(folded)
    return [
        p for p, heading in enumerate(folded) if heading in _TIMESTAMPS or (is_numbered and heading == "id")
    ]


def in_order_of_time(sheet: Sheet, indexes: Sequence[int]) -> list[int]:
    """These rows by their timestamps. Unless those can be read in one way only, a later row is later."""
    folded = list(map(fold, sheet.header))
    at = next((folded.index(word) for word in _TIMESTAMPS if word in folded), None)
    written = [] if at is None else [dates.understand(sheet.rows[index][1][at]) for index in indexes]
    orders = set()
    for moments in ([each.day_first for each in written], [each.month_first for each in written]):
        if moments and None not in moments:
            times = dict(zip(indexes, moments, strict=True))
            orders.add(tuple(sorted(indexes, key=lambda index: times[index] or datetime.min)))
    return list(orders.pop() if len(orders) == 1 else indexes)


def with_person(sheet: Sheet, who: Column, *, is_grid: bool = False) -> tuple[Sheet, int | None]:
    """With first and last names joined, and with the position of the column that says who answered."""
    things: Collection[str] = () if is_grid else things_called([who.name, *who.aliases])

    def position(spellings: Sequence[str]) -> int | None:
        gists = [gist(heading, things) for heading in sheet.header]
        found = [gists.index(word) for word in spellings if word in gists]
        return next((p for p in found if any(sheet.column(p))), next(iter(found), None))

    named = next(iter(positions_of(who, sheet.header)), None)
    if named is None or gist(sheet.header[named], things) in PERSON[1:]:
        sheet = with_full_names(sheet, position(PERSON[1:]) if named is None else named, things)
    numbered = not set(_COMPLETED).isdisjoint(map(fold, sheet.header))
    return sheet, next(iter(positions_of(who, sheet.header)), position(PERSON[numbered:]))


def matrix_in(header: Sequence[str], knows: Callable[[str], bool] | None) -> tuple[str, dict[int, str]]:
    """The wording of a question with rows, as in `How keen are you? [Algebra]`, and those rows by position.

    Several such questions count as one if each asks about known things.
    """
    questions: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for position, heading in enumerate(header):
        if parts := _question_and_row(heading[:500], knows):
            questions[parts[0].strip()][position] = parts[1].strip()
    for position, heading in enumerate(header):  # a row that is misspelt still belongs to its question
        for wording, rows in questions.items():
            if wording and position not in rows and heading.startswith(wording):
                rows[position] = heading.removeprefix(wording).strip(" -–—:?.[]\n")
    about_known = {q: rows for q, rows in questions.items() if knows and any(map(knows, rows.values()))}
    asked = about_known or {wording: rows for wording, rows in questions.items() if len(rows) > 1}
    return " ".join(asked), dict(sorted(pair for rows in asked.values() for pair in rows.items()))


def _question_and_row(heading: str, knows: Callable[[str], bool] | None) -> tuple[str, str] | None:
    if knows and knows(heading):
        return None
    if found := _IN_BRACKETS.fullmatch(heading):
        return found[1], found[2]
    cuts = ((heading[: cut.start()], heading[cut.end() :]) for cut in _BEFORE_ROW.finditer(heading))
    return next((pair for pair in cuts if knows and knows(pair[1])), None)
