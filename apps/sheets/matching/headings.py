"""Finds out which of a table's columns each heading of a file stands for."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial

from apps.sheets.schema import Column, Table
from apps.sheets.values.cells import Reference
from apps.sheets.values.spelling import fold, words

_USUAL_WORDS = {
    "id": "identifier, identifiant, kennung, no, nr, number, numéro, nummer",
    "name": "full name, nom, nom complet, nom et prénom, prénom et nom, nom prénom, prénom nom, "
    "name vorname, vor- und nachname, bezeichnung",
    "email": "mail, email address, courriel, adresse e-mail, e-mail-adresse",
    "birthdate": "date of birth, dob, date de naissance, né(e) le, né le, née le, geburtsdatum, geburtstag",
    "begin": "start, start time, début, heure de début, date de début, beginn, anfang, startzeit, "
    "start date, from, de",
    "end": "end time, fin, heure de fin, date de fin, ende, endzeit, end date, to, until, à",
    "guardian_email": "email address, adresse e-mail, e-mail-adresse, mail",
    "guardian_phone": "phone number, parent phone number, mobile, numéro de téléphone, telefonnummer",
    "friends": "ami, amie, ami(e), copain, freund, freundin",
    "description": "beschreibung",
    "credits": "crédits, kreditpunkte",
    "semester": "semestre",
    "type": "typ",
    "rule": "règle, regel",
}
_LINKS = {"s", "of", "the", "your", "de", "du", "d", "l", "la", "votre", "des", "der", "ihres"}
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def spellings(column: Column) -> list[set[str]]:
    """A column's folded headings, from the surest to the least sure."""
    given = [*column.aliases, column.label.template, str(column.label)]
    usual = _USUAL_WORDS.get(column.name, "").split(", ")
    if isinstance(column.cell, Reference):
        usual += _with_words([column.name, *column.aliases], "id", "name", "nom", "code")
    return [set(map(fold, tier)) - {""} for tier in ([column.name], given, usual)]


def known_headings(table: Table) -> set[str]:
    return {word for column in table.columns for tier in _spellings_in(table, column) for word in tier}


def is_known(heading: str, known: set[str]) -> bool:
    return fold(heading) in known or _bare(heading) in known


def positions_of(column: Column, header: Sequence[str]) -> list[int]:
    """Where a header names this column."""
    known = set().union(*spellings(column))
    return [position for position, heading in enumerate(header) if is_known(heading, known)]


def positions(table: Table, header: Sequence[str]) -> dict[str, int]:
    """Where the header has each column first."""
    return {name: found[0] for name, found in match(table, header).items()}


def match(table: Table, header: Sequence[str]) -> dict[str, list[int]]:
    """The positions in the header of each column that it has. More than one is a clash, unless it gathers."""
    tiers = {column.name: _spellings_in(table, column) for column in table.columns if not column.gathers}
    found: dict[str, list[int]] = {}
    free = dict(enumerate(header))
    for simplified in (fold, _bare, partial(gist, things=things_in(table))):
        for tier in range(3):
            for name in [name for name in tiers if name not in found]:
                if at := [p for p, heading in free.items() if simplified(heading) in tiers[name][tier]]:
                    found[name] = at
                    free = {p: heading for p, heading in free.items() if p not in at}
    for position, heading in free.items():
        if column := _gathering(table, heading):
            found.setdefault(column.name, []).append(position)
    return found


def _gathering(table: Table, heading: str) -> Column | None:
    """Here every word counts: `Notes (internal)` is not `notes`."""
    columns = [column for column in table.columns if column.gathers]
    named = (column for column in columns if any(fold(heading) in tier for tier in spellings(column)))
    meant = (column for column in columns if column.gathers and column.gathers(heading))
    return next(named, None) or next(meant, None)


def things_in(table: Table) -> set[str]:
    """The words for a row of the table. One that only refers to others, such as a wish, has none."""
    return things_called([table.name, table.singular.template, *table.aliases]) if table.has_ids else set()


def things_called(names: Iterable[str]) -> set[str]:
    stems = {stem for name in map(fold, names) for stem in (name, name.removesuffix("s"))}
    stems |= {stem.removesuffix("er") for stem in stems}
    return {stem + ending for stem in stems for ending in ("", "s", "es")}


def gist(heading: str, things: Collection[str]) -> str:
    """Folded, without saying whose it is: `Child's date of birth`, `Prénom de l'enfant`."""
    parts = words(_REMARK.sub("", heading[:200]))
    if not any(part in things for part in parts):
        return "".join(part for part in parts if part != "s")
    while parts and (parts[0] in things or parts[0] in _LINKS):
        del parts[0]
    while parts and (parts[-1] in things or parts[-1] in _LINKS):
        del parts[-1]
    return "".join(parts)


def _spellings_in(table: Table, column: Column) -> list[set[str]]:
    """In a table of pupils, `pupil id` is the id."""
    tiers = spellings(column)
    if column.name in ("id", "name"):
        endings = ("id", "no", "nr", "number", "code") if column.name == "id" else ("name", "nom", "title")
        things = [table.name, table.singular.template, *table.aliases]
        tiers[-1] |= set(map(fold, _with_words(things, *endings)))
    return tiers


def _with_words(names: Iterable[str], *others: str) -> Iterator[str]:
    for name in names:
        for word in others:
            yield from (f"{name} {word}", f"{word} {name}", f"{name}’s {word}", f"{word} de l’{name}")


def _bare(heading: str) -> str:
    """Folded, without a remark such as `(CHF)`."""
    return fold(_REMARK.sub("", heading[:200]))
