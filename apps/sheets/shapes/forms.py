"""What the exports of online forms have in common: who answered, when, and questions that have rows."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from datetime import datetime

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.matching.context import Context
from apps.sheets.matching.directory import Directory
from apps.sheets.matching.headings import gist, positions_of, things_called
from apps.sheets.matching.joining import LAST_NAME, with_full_names
from apps.sheets.schema import Column
from apps.sheets.values import dates
from apps.sheets.values.spelling import fold, shortened, words
from apps.text import _

PERSON = ("id", "name", "nom", "fullname")
_COMPLETED = ("completiontime", "heuredefin", "fertigstellungszeit")
"""A form with this column numbers its answers in a column `ID`, which is nobody's id."""
_TIMESTAMPS = (
    *_COMPLETED,
    *("timestamp", "horodateur", "zeitstempel", "submitted", "submittedat", "submissiondate", "recordeddate"),
    *("starttime", "heurededebut", "startzeit", "lastmodifiedtime"),
)
_COMMENTS = {"comment", "comments", "remarks", "commentaire", "commentaires", "remarques", "bemerkungen"}
_SAMPLE_ROWS = 50
_IN_BRACKETS = re.compile(r"([^\[\]]*)\[(.+)\]", re.DOTALL)
_BEFORE_ROW = re.compile(r"\s[-–—]\s|[:?.]\s+|\.(?=\w)|\n")


def is_address(heading: str) -> bool:
    return not {"email", "mail", "courriel", "username"}.isdisjoint(words(heading[:200]))


def is_about_the_answer(heading: str) -> bool:
    return fold(heading) in (*_TIMESTAMPS, *_COMMENTS) or is_address(heading)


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


def without_respondent(sheet: Sheet, things: Collection[str]) -> Sheet:
    """Without the number of each answer, nor the `Name` of whoever filled it in beside the `Child's name`."""
    whose = [
        h
        for h in sheet.header
        if set(words(h)) & set(things) and gist(h, things) in ("", *PERSON[1:], *LAST_NAME)
    ]
    is_signed = any(gist(heading, things) or has_timestamps(sheet) for heading in whose)
    numbers = [p for p in bookkeeping(sheet) if fold(sheet.header[p]) == "id"]
    signed = [p for p, heading in enumerate(sheet.header) if is_signed and fold(heading) in PERSON[1:]]
    return sheet.without([*numbers, *signed]) if numbers or signed else sheet


def with_person(
    sheet: Sheet, who: Column, context: Context, *, is_grid: bool = False
) -> tuple[Sheet, int | None]:
    """With first and last names joined, and with the position of the column that says who answered.

    Where no heading tells, that is the first column whose cells are known people's names or addresses.
    """
    things: Collection[str] = () if is_grid else things_called([who.name, *who.aliases])
    sheet = without_respondent(sheet, things)

    def position(spellings: Sequence[str]) -> int | None:
        gists = [gist(heading, things) for heading in sheet.header]
        found = [gists.index(word) for word in spellings if word in gists]
        return next((p for p in found if any(sheet.column(p))), next(iter(found), None))

    named = next(iter(positions_of(who, sheet.header)), None)
    if named is None or gist(sheet.header[named], things) in PERSON[1:]:
        sheet = with_full_names(sheet, position(PERSON[1:]) if named is None else named, things)
    person = next(iter(positions_of(who, sheet.header)), position(PERSON))
    people = context.directory(getattr(who.cell, "table", ""))
    if people and (person is None or not any(sheet.column(person))) and not is_grid:
        naming = [p for p in range(len(sheet.header)) if _names_people(sheet, p, people)]
        person = _chosen_among(sheet, naming, context) if naming else person
    return sheet, person


def _chosen_among(sheet: Sheet, naming: Sequence[int], context: Context) -> int:
    ids = [shortened(heading) for heading in sheet.header]
    doubt = Fault(_("Which column says who answered?"), sheet.source)
    options, guess = {id: id for id in ids if id}, ids[naming[0]]
    chosen = context.remarks.ask(f"who:{sheet.source}", doubt, options, guess=guess)
    return ids.index(chosen) if chosen and chosen != guess else naming[0]


def _names_people(sheet: Sheet, position: int, people: Directory) -> bool:
    texts = [cells[position] for _number, cells in sheet.rows[:_SAMPLE_ROWS]]
    return 2 * sum(bool(text) and not text.isdigit() and people.knows(text) for text in texts) > len(texts)


def matrices_in(header: Sequence[str], knows: Callable[[str], bool] | None) -> dict[str, dict[int, str]]:
    """The questions with rows, as in `How keen are you? [Algebra]`: by wording, their rows by position."""
    questions: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for position, heading in enumerate(header):
        if parts := _question_and_row(heading[:500], knows):
            questions[parts[0].strip()][position] = parts[1].strip()
    for position, heading in enumerate(header):  # a row that is misspelt still belongs to its question
        for wording, rows in questions.items():
            if wording and position not in rows and heading.startswith(wording):
                rows[position] = heading.removeprefix(wording).strip(" -–—:?.[]\n")
    about_known = {q: rows for q, rows in questions.items() if knows and any(map(knows, rows.values()))}
    return about_known or {wording: rows for wording, rows in questions.items() if len(rows) > 1}


def _question_and_row(heading: str, knows: Callable[[str], bool] | None) -> tuple[str, str] | None:
    if knows and knows(heading):
        return None
    if found := _IN_BRACKETS.fullmatch(heading):
        return found[1], found[2]
    cuts = ((heading[: cut.start()], heading[cut.end() :]) for cut in _BEFORE_ROW.finditer(heading))
    return next((pair for pair in cuts if knows and knows(pair[1])), None)
