"""Moves `B or C` out of a course's prerequisites, into rows of the table `one_of`."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Container

from apps.curriculum.solver.inputs.columns import ID, NAME, PREREQUISITES
from apps.sheets.dataset import Sheet
from apps.sheets.matching.headings import positions_of
from apps.sheets.values.spelling import Placed, whole

_OR = re.compile(r"(?<=\s)(?:or|ou|oder)(?=\s)", re.IGNORECASE)


def split_alternatives(sheet: Sheet) -> list[Sheet]:
    """Leaves alone what is itself an id or a name, such as a course called “Sink or swim”."""
    needs = positions_of(PREREQUISITES, sheet.header)
    labels = [*_id_positions(sheet), *positions_of(NAME, sheet.header)]
    if not needs or not labels or not any(_OR.search(cells[needs[0]]) for _number, cells in sheet.rows):
        return [sheet]
    at, heading = needs[0], sheet.header[needs[0]]
    known = {whole(cells[position]).casefold() for _number, cells in sheet.rows for position in labels}
    rows, options = [], []
    for number, cells in sheet.rows:
        plain, groups = _parse(cells[at], known)
        course = next((cells[position] for position in labels if cells[position]), "")
        rows.append((number, [*cells[:at], "|".join(plain), *cells[at + 1 :]]))
        for group, alternatives in enumerate(groups, 1):
            options += [(number, [course, str(group), Placed(each, heading)]) for each in alternatives]
    courses = dataclasses.replace(sheet, rows=rows)
    if not options:
        return [courses]
    return [courses, Sheet(sheet.source, "one_of", ["course", "group", heading], options)]


def _id_positions(sheet: Sheet) -> list[int]:
    spelt_out = dataclasses.replace(ID, aliases=(*ID.aliases, "course id", "course code"))
    return positions_of(spelt_out, sheet.header)


def _parse(cell: str, known: Container[str]) -> tuple[list[str], list[list[str]]]:
    """The plain prerequisites, and the groups of alternatives."""
    plain, groups = [], []
    for part in _parts(cell, known):
        bare = part[1:-1] if part.startswith("(") and part.endswith(")") else part
        options = list(dict.fromkeys(option.strip() for option in _OR.split(bare)))
        if part.casefold() in known or not _OR.search(bare):
            plain.append(part)
        else:
            groups.append(options)
    return plain, groups


def _parts(cell: str, known: Container[str]) -> list[str]:
    """Commas separate too, where that leaves only known courses."""
    parts = []
    for part in filter(None, map(str.strip, re.split(r"[|;\n]", cell))):
        pieces = [piece.strip() for piece in part.split(",")]
        unknown = (piece for piece in pieces if piece.casefold() not in known)
        named = (option.strip(" ()").casefold() for piece in unknown for option in _OR.split(piece))
        separate = part.casefold() not in known and all(option in known for option in named)
        parts += pieces if separate else [part]
    return parts
