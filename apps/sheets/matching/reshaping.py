"""Ready-made values for `Table.reshape`: they rewrite wide layouts as one row for each filled cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from apps.sheets.dataset import Sheet
from apps.sheets.formats import limits
from apps.sheets.matching.headings import gist, positions_of, things_called
from apps.sheets.matching.joining import with_full_names
from apps.sheets.schema import Column
from apps.sheets.values.numerals import readings
from apps.sheets.values.spelling import Placed, fold, whole, words
from apps.text import _

Reshape = Callable[[Sheet], Sheet]

CHOICE_HEADINGS = tuple((f"choice {rank}", _("Choice {rank}", rank=rank)) for rank in range(1, 7))
"""The `Table.wide_headings` that go with `ranked_choices`."""

_CHOICE = (
    "choice|wish|preference|priority|rank|option|choix|voeu|vœu|souhait|priorite|wahl|wunsch|prioritat|prio"
)
_ORDINALS = (
    "first|premier|premiere|erst|erste|erster",
    "second|seconde|deuxieme|zweit|zweite|zweiter",
    "third|troisieme|dritt|dritte|dritter",
    "fourth|quatrieme|viert|vierte|vierter",
    "fifth|cinquieme|funft|funfte|funfter",
    "sixth|sixieme|sechst|sechste|sechster",
)
_RANKS: list[tuple[re.Pattern[str], int | None]] = [
    *((re.compile(rf"\b(?:{ordinals}) ?(?:{_CHOICE})\b"), n) for n, ordinals in enumerate(_ORDINALS, 1)),
    (re.compile(rf"\b([0-9]{{1,2}})(?:st|nd|rd|th|er|ere|re|e|eme) (?:{_CHOICE})\b"), None),
    (re.compile(rf"\b(?:{_CHOICE}) ?(?:no |nr |n )?([0-9]{{1,2}})\b"), None),
    (re.compile(rf"\b([0-9]{{1,2}}) ?(?:{_CHOICE})\b"), None),
]
_DATE = re.compile(r"[0-9]{1,4}(?:[./-][0-9]{1,4}){1,2}")
_NO_CHOICE = {"", "none", "nothing", "nochoice", "na", "aucun", "aucune", "rien", "kein", "keine", "nichts"}
_PERSON = ("id", "name", "nom", "fullname")
_ABOUT_THE_ANSWER = {
    *("timestamp", "horodateur", "zeitstempel", "starttime", "heurededebut", "startzeit"),
    *("email", "emailaddress", "adresseemail", "courriel", "emailadresse"),
    *("comment", "comments", "remarks", "commentaire", "commentaires", "remarques", "bemerkungen"),
}
_COMPLETED = {"completiontime", "heuredefin", "fertigstellungszeit"}
"""A form with this column numbers its answers in a column `ID`, which is nobody's id."""
_ROW_OF_QUESTION = re.compile(r"[^\[\]]*\[(.+)\]")
_DASHES = ("-", "–", "—")


def ranked_choices(who: Column, choice: str, rank: str) -> Reshape:
    """Reads a row for each person with headings such as `choice 1` or `Lundi 2e choix`.

    Gives the columns `who`, `choice` and `rank`. A form's grid of ranks works too. Any other sheet is left
    alone.
    """

    things = things_called([who.name, *who.aliases])

    def reshape(sheet: Sheet) -> Sheet:
        if not any(map(rank_in, sheet.header)):
            asked = _from_a_form(sheet, who)
            return sheet if asked is sheet else _ranks_in_cells(asked, choice, rank)
        sheet, person = _with_person(sheet, who, things)
        ranked = {p: found for p, heading in enumerate(sheet.header) if (found := rank_in(heading))}
        # The other columns stay, so that they can be mapped by hand or reported as unused.
        kept = [p for p in range(len(sheet.header)) if p not in ranked]
        _check_size(sheet, ranked, len(kept))
        rows = []
        for number, cells in sheet.rows:
            front = [Placed(cells[p], sheet.header[p]) if p == person else cells[p] for p in kept]
            for p, (place, day) in ranked.items():
                if fold(cells[p]) not in _NO_CHOICE:
                    heading = sheet.header[p]
                    rows.append((number, [*front, Placed(cells[p], heading, day), Placed(place, heading)]))
        header = [who.name if p == person else sheet.header[p] for p in kept]
        return Sheet(sheet.source, sheet.name, [*header, choice, rank], rows)

    return reshape


def grid(
    down: Column, across: Column, value: Column, *, skip: Collection[str] = (), keep: Sequence[Column] = ()
) -> Reshape:
    """Reads a grid with `down` in its first column and `across` in its header.

    A corner that names `across` turns the grid round. Columns for `keep` hold for their whole row. Empty
    cells and those in `skip` give no row. A sheet with a heading for `value` is left alone.
    """

    def reshape(given: Sheet) -> Sheet:
        sheet = _with_person(_from_a_form(given, down), down, ())[0]
        header = sheet.header
        used = [p for p, heading in enumerate(header) if heading or any(row[p] for _n, row in sheet.rows)]
        used = [p for p in used if fold(header[p]) not in _ABOUT_THE_ANSWER]
        if len(used) < 2:
            return given
        corner, *rest = used
        # A course may be called `A` or `DE`, which are words for columns too.
        labels = {cells[corner].casefold() for _number, cells in sheet.rows}
        wording = [
            heading if p in rest and heading.casefold() not in labels else ""
            for p, heading in enumerate(header)
        ]
        turned = positions_of(across, [header[corner]]) and not positions_of(down, [header[corner]])
        side, top = (across, down) if turned else (down, across)
        kept = [p for column in keep for p in positions_of(column, wording)]
        titles = {p: Placed(header[p], header[p]) for p in rest if p not in kept and not _is_aside(header[p])}
        long = positions_of(value, [header[corner], *wording]) or positions_of(top, wording)
        if long or not _holds_numbers(sheet, titles):
            return given
        _check_size(sheet, titles, len(kept))
        rows = []
        for number, cells in sheet.rows:
            front = [Placed(cells[corner], header[corner]), *(cells[p] for p in kept)]
            for p, title in titles.items():
                if cells[p] and cells[p] not in _DASHES and whole(cells[p]) not in skip:
                    rows.append((number, [*front, title, Placed(cells[p], header[p])]))
        return Sheet(
            sheet.source, sheet.name, [side.name, *(header[p] for p in kept), top.name, value.name], rows
        )

    return reshape


def rank_in(heading: str) -> tuple[str, str] | None:
    """The rank that a heading names, and the rest of its words."""
    heading = heading[:300]
    text = " ".join(words(_DATE.sub(" ", heading)))
    for pattern, place in _RANKS:
        if found := pattern.search(text):
            rest = [text[: found.start()], text[found.end() :], *_DATE.findall(heading)]
            return str(place or found[1]), " ".join(" ".join(rest).split())
    return None


def _is_aside(heading: str) -> bool:
    return fold(heading) in (*_PERSON, "total")


def _holds_numbers(sheet: Sheet, positions: Collection[int]) -> bool:
    texts = [
        cells[p] for _number, cells in sheet.rows[:50] for p in positions if cells[p] not in ("", *_DASHES)
    ]
    return sum(bool(readings(text)) for text in texts) * 2 >= len(texts)


def _check_size(sheet: Sheet, positions: Collection[int], kept: int) -> None:
    filled = sum(1 for _number, cells in sheet.rows for p in positions if cells[p])
    limits.check_shape(sheet.source, filled, kept + 3)


def _with_person(sheet: Sheet, who: Column, things: Collection[str]) -> tuple[Sheet, int | None]:
    """With first and last names joined, and with the position of the column that says who answered."""

    def position(spellings: Sequence[str]) -> int | None:
        gists = [gist(heading, things) for heading in sheet.header]
        return next((gists.index(word) for word in spellings if word in gists), None)

    named = next(iter(positions_of(who, sheet.header)), None)
    if named is None or gist(sheet.header[named], things) in _PERSON[1:]:
        sheet = with_full_names(sheet, position(_PERSON[1:]) if named is None else named, things)
    numbered = not _COMPLETED.isdisjoint(map(fold, sheet.header))
    return sheet, next(iter(positions_of(who, sheet.header)), position(_PERSON[numbered:]))


def _from_a_form(sheet: Sheet, who: Column) -> Sheet:
    """A form's grid question, with headings such as `How keen are you? [Algebra]`, as a plain grid."""
    asked = {
        p: found[1] for p, h in enumerate(sheet.header) if (found := _ROW_OF_QUESTION.fullmatch(h[:500]))
    }
    if len(asked) < 2 or len({sheet.header[p].partition("[")[0] for p in asked}) == len(asked):
        return sheet
    rest = [p for p in range(len(sheet.header)) if p not in asked]
    people, person = _with_person(_only(sheet, rest), who, things_called([who.name, *who.aliases]))
    if person is None:
        return sheet
    pairs = zip(people.rows, sheet.rows, strict=True)
    rows = [(number, [own[person], *(cells[p] for p in asked)]) for (number, own), (_same, cells) in pairs]
    return replace(sheet, header=[who.name, *asked.values()], rows=rows)


def _ranks_in_cells(sheet: Sheet, choice: str, rank: str) -> Sheet:
    """From a person and then a column for each thing to choose, with cells such as `2` or `2nd choice`."""
    (who, *titles), rows = sheet.header, []
    _check_size(sheet, range(1, len(sheet.header)), 1)
    for number, (person, *cells) in sheet.rows:
        for title, cell in zip(titles, cells, strict=True):
            if fold(cell) not in _NO_CHOICE:
                place = (rank_in(cell) or [cell])[0]
                rows.append((number, [person, Placed(title, title), Placed(place, title)]))
    return replace(sheet, header=[who, choice, rank], rows=rows)


def _only(sheet: Sheet, positions: Sequence[int]) -> Sheet:
    rows = [(number, [cells[p] for p in positions]) for number, cells in sheet.rows]
    return replace(sheet, header=[sheet.header[p] for p in positions], rows=rows)
