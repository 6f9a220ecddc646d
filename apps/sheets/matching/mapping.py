"""Headings that were mapped to columns by hand, or left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.questions import Heading
from apps.sheets.remarks import LONGEST_KEY, Remarks
from apps.sheets.schema import Table
from apps.sheets.values.spelling import fold, shortened
from apps.text import Text, _


@dataclass(frozen=True)
class Mapped:
    sheet: Sheet
    """With the columns' own names in place of the mapped headings."""
    spelt: dict[str, str]
    """How the file spells those."""
    headings: list[Heading]


def heading_key(heading: str) -> str:
    """The same for all spellings of a heading, so that next year's file finds this year's mapping."""
    return (fold(heading) or heading)[:LONGEST_KEY]


def targets(table: Table) -> dict[str, Text]:
    """What a heading can be mapped to, each with its label."""
    return {column.name: column.label for column in table.columns} | dict(table.wide_headings)


def told_apart(header: Iterable[str]) -> list[str]:
    """The headings on one line each, and numbered where they repeat."""
    seen: Counter[str] = Counter()
    distinct = []
    for heading in (" ".join(heading.split()) for heading in header):
        seen[heading] += 1
        distinct.append(f"{heading} ({seen[heading]})" if heading and seen[heading] > 1 else heading)
    return distinct


def question(table: Table, heading: str, texts: Iterable[str], column: str | None = None) -> Heading:
    return Heading(table.name, heading, shortened(next(filter(None, texts), ""), 40), column)


def mapped(sheet: Sheet, table: Table, mapping: Mapping[str, str], remarks: Remarks) -> Mapped:
    known = {"", *targets(table)}
    wanted = {heading_key(heading): name for heading, name in mapping.items() if name in known}
    distinct = told_apart(sheet.header)
    chosen = {p: wanted[key] for p, key in enumerate(map(heading_key, distinct)) if key and key in wanted}
    if not chosen:
        return Mapped(sheet, {}, [])
    wide = dict(table.wide_headings)
    spelt = {name: sheet.header[p] for p, name in chosen.items() if name and name not in wide}
    overruling = {fold(name): heading for name, heading in spelt.items()}
    header = {}
    for p, heading in enumerate(sheet.header):
        if name := chosen.get(p):
            header[p] = f"{name} ({heading})" if name in wide else name  # its words may name a day
        elif name is None and fold(heading) in overruling:
            message = _("This was left out: “{other}” is read in its place.", other=overruling[fold(heading)])
            remarks.warnings.append(Fault(message, sheet.source, column=heading))
        elif name is None:
            header[p] = heading
    rows = [(number, [cells[p] for p in header]) for number, cells in sheet.rows]
    headings = [
        question(table, distinct[p], (cells[p] for _number, cells in sheet.rows), name)
        for p, name in chosen.items()
    ]
    return Mapped(replace(sheet, header=list(header.values()), rows=rows), spelt, headings)
