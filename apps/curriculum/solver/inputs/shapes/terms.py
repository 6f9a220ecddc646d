"""Terms in words, and years beside semesters, as the numbers that the tables hold."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from apps.curriculum.solver.inputs.languages import words_for
from apps.sheets.dataset import Fault, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.joining import carried_on
from apps.sheets.schema import Table
from apps.sheets.values.semesters import semester_key
from apps.sheets.values.spelling import fold, whole, words
from apps.text import _, joined

_SEASONS = ("autumn", "winter", "spring", "summer")
_OF_THE_YEAR, _OF_THE_DEGREE = ("offered", "avoid"), ("term", "fixed_term", "earliest", "latest")
_YEAR, _TERM, _ANY, _FILLERS, _YEARS_BY_NAME = (
    set(map(fold, words_for(key))) for key in ("year", "term", "any_term", "fillers", "named_years")
)
_NUMBERS = {fold(word): number for number in range(1, 11) for word in words_for("ordinals", str(number))}
_SEASON_OF = {fold(word): season for season in _SEASONS for word in words_for("seasons", season)}
_INITIALS = {"F": "fall", "W": "winter", "S": "spring"}
_SEPARATOR = re.compile(
    r"[|;,/&+\n]|\s(?:and|or|et|ou|und|oder"
    rf"|{'|'.join(words_for('and') + words_for('or'))})\s",
    re.IGNORECASE,
)
_SCHOOL_YEAR = re.compile(r"\b((?:19|20)[0-9]{2}) ?[-–/] ?(?:20)?[0-9]{2}\b")
_CALENDAR = 1900


class When(NamedTuple):
    year: int | None
    term: int | str | None
    """A number, or one of `_SEASONS`."""
    is_calendar: bool = False
    """Whether the year begins in January, so that its spring comes before its autumn."""


def with_terms_as_numbers(sheet: Sheet, table: Table, context: Context) -> Sheet:
    found = headings.positions(table, sheet.header)
    year_at = next((p for p, h in enumerate(sheet.header) if fold(h) in _YEAR and "term" in found), None)
    lists = {found[n]: [_listed(text) for text in sheet.column(found[n])] for n in _OF_THE_YEAR if n in found}
    singles = {found[n]: list(map(_when, sheet.column(found[n]))) for n in _OF_THE_DEGREE if n in found}
    if year_at is not None:  # a year may stand only beside its first course
        years = carried_on(sheet.column(year_at))
        singles[found["term"]] = list(map(_in_year, singles[found["term"]], years))
    named = [each for cells in lists.values() for cell in cells for each in cell or ()]
    dated = [each for cells in singles.values() for each in cells if each]
    places = _places({each.term for each in (*named, *dated)}, {each.term for each in dated}, sheet, context)
    for position, cells in lists.items():
        pairs = zip(cells, sheet.column(position), strict=True)
        sheet = sheet.with_column(
            position, ("" if cell == [] else _of_the_year(cell, places) or text for cell, text in pairs)
        )
    for position, whens in singles.items():
        if position == found.get("term") and "offered" not in found and _are_seasons(whens):
            context.remarks.note(
                sheet.source,
                _(
                    "“{heading}” says in which term of the year a course can run.",
                    heading=sheet.header[position],
                ),
            )
            sheet = sheet.with_column(
                position, (_of_the_year(_listed(t), places) or t for t in sheet.column(position)), "offered"
            )
        else:
            numbers = _of_the_degree(whens, places, context)
            sheet = sheet.with_column(
                position,
                (str(n) if n else text for n, text in zip(numbers, sheet.column(position), strict=True)),
            )
    if year_at is not None and any(each and each.year for each in singles[found["term"]]):
        note = _(
            "The term follows from “{year}” and “{term}”.",
            year=sheet.header[year_at],
            term=sheet.header[found["term"]],
        )
        context.remarks.note(sheet.source, note)
        return sheet.without([year_at])
    return sheet


def _when(text: str) -> When | None:
    """Of `3`, `S3`, `Fall`, `Year 2, spring`, `Y2S1` or `Fall 2027`. None for anything else."""
    school_year = _SCHOOL_YEAR.search(text)
    parts = [
        part
        for word in words(_SCHOOL_YEAR.sub(r"\1", whole(text[:100])))
        for part in re.findall(r"[0-9]+|[^0-9]+", word)
    ]
    labels = [part in _YEAR for part in parts if part in _YEAR or part in _TERM]
    year, terms, numbers = None, list[int | str](), list[int]()
    for part in (part for part in parts if part not in _FILLERS and part not in _YEAR and part not in _TERM):
        number = int(part) if part.isdecimal() else _NUMBERS.get(part)
        if number and (number > _CALENDAR or part in _YEARS_BY_NAME):
            year = number
        elif number:
            numbers.append(number)
        elif (season := _SEASON_OF.get(part, semester_key(part))) in _SEASONS:
            terms.append(season)
        else:
            return None
    if year is None and numbers and (True in labels or terms):
        year = numbers.pop(-1 if labels[:1] == [False] and len(numbers) > 1 else 0)
    terms += numbers
    is_calendar = bool(year and year > _CALENDAR and not school_year)
    return (
        When(year, terms[0] if terms else None, is_calendar) if len(terms) < 2 and (year or terms) else None
    )


def _in_year(when: When | None, text: str) -> When | None:
    year = _when(f"year {text}") if text else None
    return (
        when._replace(year=year.year, is_calendar=year.is_calendar)
        if when and year and not when.year
        else when
    )


def _listed(text: str) -> list[When] | None:
    """Nothing for any term, and None for what cannot be read."""
    if fold(text) in _ANY:
        return []
    pieces = [_INITIALS.get(piece, piece) for each in _SEPARATOR.split(text) if (piece := each.strip())]
    whens = [
        each for piece in pieces for each in ([_when(piece)] if _when(piece) else map(_when, piece.split()))
    ]
    return (
        None if not all(each and each.term and not each.year for each in whens) else list(filter(None, whens))
    )


def _are_seasons(whens: Iterable[When | None]) -> bool:
    known = list(filter(None, whens))
    return bool(known) and all(isinstance(each.term, str) and not each.year for each in known)


def _places(
    named: set[int | str | None], planned: set[int | str | None], sheet: Sheet, context: Context
) -> dict[str, int]:
    """The term of the year that each season is. A summer beside autumn and spring is seldom a full term."""
    seasons = [season for season in _SEASONS if season in named]
    if not seasons:
        return {}
    usual = next(
        (
            pair
            for pair in (["autumn", "spring"], ["winter", "summer"], ["autumn", "winter"])
            if set(seasons) <= set(pair)
        ),
        None,
    )
    if not usual and "summer" in seasons:
        doubt = Fault(_("Is the summer a term that plans may fill like any other?"), sheet.source)
        options = {"yes": _("Yes"), "no": _("No: plan without summers")}
        if (
            context.remarks.ask(
                "summer:courses", doubt, options, guess="yes" if "summer" in planned else None, lasting=True
            )
            != "yes"
        ):
            seasons.remove("summer")
    year = usual or list(dict.fromkeys(["autumn", *seasons]))
    if len(year) > 2:
        context.settings.setdefault("terms_per_year", str(len(year)))
    labels = {"autumn": _("autumn"), "winter": _("winter"), "spring": _("spring"), "summer": _("summer")}
    said = (
        _("{season} is term {number}", season=labels[season], number=n) for n, season in enumerate(year, 1)
    )
    context.remarks.note(sheet.source, _("Of each year, {terms}.", terms=joined(said, ", ")))
    return {season: number for number, season in enumerate(year, 1)}


def _of_the_year(whens: list[When] | None, places: Mapping[str, int]) -> str:
    numbers = (places.get(each.term) if isinstance(each.term, str) else each.term for each in whens or ())
    return "|".join(map(str, dict.fromkeys(filter(None, numbers))))


def _of_the_degree(whens: list[When | None], places: Mapping[str, int], context: Context) -> list[int | None]:
    """Semesters beside years may count from 1 in each year, or through the whole degree."""
    pairs = []
    for each in whens:
        term = each and (places.get(each.term) if isinstance(each.term, str) else each.term)
        is_next_year = bool(each and each.is_calendar and isinstance(each.term, str) and term and term > 1)
        pairs.append(
            (
                each and each.year and each.year - is_next_year,
                term if each and (each.year or isinstance(each.term, int)) else None,
            )
        )
    dated = sorted({(year, term) for year, term in pairs if year and term})
    runs_through = len({year for year, _term in dated}) > 1 and [t for _y, t in dated] == sorted(
        {t for _y, t in dated}
    )
    is_numbered = not any(each and isinstance(each.term, str) for each in whens)
    if not dated or (runs_through and is_numbered and dated[-1][1] > 2):
        return [term for _year, term in pairs]
    stored = int(context.settings.get("terms_per_year") or context.stored.settings.get("terms_per_year") or 2)
    per_year = max(stored, *(term for _year, term in dated))
    if per_year > stored:
        context.settings["terms_per_year"] = str(per_year)
    first = dated[0][0] if dated[0][0] > _CALENDAR else 1
    return [term and (((year or first) - first) * per_year + term) for year, term in pairs]
