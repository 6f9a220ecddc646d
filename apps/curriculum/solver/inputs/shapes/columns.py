"""Brings each requisite into the column of its sort, wherever the list has it."""

from __future__ import annotations

import re
from collections import defaultdict

from apps.curriculum.solver.inputs.problem import REQUISITES
from apps.sheets.dataset import Fault, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.directory import Directory
from apps.sheets.shapes.relations import further_columns, items_in, names_rows
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import shortened, words
from apps.text import _

_LEAVE_OUT, _REVERSE = "leave-out", "unlocks"
_WORDS = {
    "corequisites": re.compile(r"\bco ?req|concurrent|same (term|semester)"),
    "prerequisites": re.compile(
        r"\bpre ?r?req|\b(requires?|required|needs?|depends?|builds on|after)\b|voraussetz|prealable"
    ),
}
_EXCLUDING = re.compile(r"anti|exclu|equiv|overlap|recommend|suggest|advis|\bfor\b|\bby\b")
_LABEL = re.compile(r"\b(pre-? ?or co-?req|pre-?req|co-?req|recommended)\w*(?:\(s\))?\s*:", re.IGNORECASE)
_MARKED = re.compile(
    r"([^,;|()]+?)\s*\((?:(?P<concurrent>(?:or |may be taken |can be taken )?concurrent(?:ly)?)"
    r"|recommended)\)",
    re.IGNORECASE,
)
_OR = re.compile(r"\bor\b", re.IGNORECASE)


def with_further_requisites(sheet: Sheet, context: Context) -> Sheet:
    """A column under any heading whose values are other courses."""
    table = context.schema["courses"]
    courses = context.listed_in(sheet, table)
    for heading in [sheet.header[p] for p in further_columns(sheet, table)]:
        position, wording = sheet.header.index(heading), " ".join(words(heading[:200]))
        guess = next(
            (
                name
                for name, pattern in _WORDS.items()
                if pattern.search(wording) and not _EXCLUDING.search(wording)
            ),
            None,
        )
        if not names_rows(sheet, position, courses, is_expected=guess is not None):
            continue
        example = shortened(next(filter(None, sheet.column(position))))
        doubt = Fault(
            _("This column names other courses, such as “{value}”. What are they?", value=example),
            sheet.source,
            column=heading,
        )
        options = {name: table.column(name).label for name in REQUISITES}
        options |= {_REVERSE: _("They have this course as a prerequisite"), _LEAVE_OUT: _("Leave it out")}
        meaning = context.remarks.ask(f"column:{heading}", doubt, options, guess=guess, lasting=True)
        texts = (
            _turned_round(sheet, position, courses, context)
            if meaning == _REVERSE
            else sheet.column(position)
        )
        sheet = sheet.without([position])
        if meaning and meaning != _LEAVE_OUT:
            sheet = _with_more(
                sheet, "prerequisites" if meaning == _REVERSE else meaning, texts, heading, context
            )
    return sheet


def with_labels_apart(sheet: Sheet, context: Context) -> Sheet:
    """`Prerequisite: A. Corequisite: B`, and `B (may be taken concurrently)`. What is only advised goes."""
    at = headings.positions(context.schema["courses"], sheet.header).get("prerequisites")
    if at is None or not any(_LABEL.search(text) or _MARKED.search(text[:2000]) for text in sheet.column(at)):
        return sheet
    before, beside = zip(*map(_by_sort, sheet.column(at)), strict=True)
    sheet = sheet.with_column(at, before)
    return (
        _with_more(sheet, "corequisites", list(beside), sheet.header[at], context) if any(beside) else sheet
    )


def _by_sort(text: str) -> tuple[str, str]:
    first, *rest = _LABEL.split(text)
    before, beside = [first], []
    for label, part in zip(rest[::2], rest[1::2], strict=True):
        if "co" in label.lower().removeprefix("reco"):
            beside.append(part)
        elif label.lower().startswith("pre"):
            before.append(part)

    def moved(found: re.Match[str]) -> str:
        lead, _and, course = found[1].rpartition(" and ")
        beside.extend([course.strip().removeprefix("and ")] if found["concurrent"] else [])
        return lead

    before = [
        part if _OR.search(_MARKED.sub(r"\1", part[:2000])) else _MARKED.sub(moved, part) for part in before
    ]
    one, other = ("|".join(filter(None, (part.strip(" .") for part in parts))) for parts in (before, beside))
    return one, other


def _turned_round(sheet: Sheet, position: int, courses: Directory, context: Context) -> list[str]:
    """For each row, the courses that name it in this column."""
    found = headings.match(context.schema["courses"], sheet.header)
    label, needs = (found.get("id") or found["name"])[0], defaultdict(list)
    for number, cells in sheet.rows:
        for item in items_in(cells[position], courses):
            rows = [courses.rows[ref.id].number for ref in courses.rows_called(item)]
            if len(rows) == 1 and rows[0]:
                needs[rows[0]].append(cells[label])
            else:
                message = _("“{value}” is not one course of this list.", value=shortened(item))
                context.remarks.fault(Fault(message, sheet.source, number, sheet.header[position], item))
    return ["|".join(needs[number]) for number, _cells in sheet.rows]


def _with_more(sheet: Sheet, name: str, texts: list[str], heading: str, context: Context) -> Sheet:
    at = headings.positions(context.schema["courses"], sheet.header).get(name)
    if at is None:
        return sheet.with_column(None, (Placed(text, heading) for text in texts), name)
    return sheet.with_column(
        at, ("|".join(filter(None, pair)) for pair in zip(sheet.column(at), texts, strict=True))
    )
