"""The steps by which a list of courses becomes the table, and those that need no file of their own."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace

from apps.curriculum.solver.inputs.problem import REQUISITES
from apps.curriculum.solver.inputs.shapes.columns import with_further_requisites, with_labels_apart
from apps.curriculum.solver.inputs.shapes.requisites import split_alternatives
from apps.curriculum.solver.inputs.shapes.terms import with_terms_as_numbers
from apps.sheets.dataset import Fault, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.values.numerals import readings
from apps.sheets.values.spelling import category_key, shortened
from apps.text import _

_RANGE = re.compile(
    r"([0-9]+(?:[.,][0-9]+)?) ?(?:[-–—/]|to|or|à|ou|bis|oder) ?([0-9]+(?:[.,][0-9]+)?)(?: ?\w+\.?)?"
)


def split_courses(sheet: Sheet, context: Context) -> list[Sheet]:
    sheet = with_terms_as_numbers(sheet, context.schema["courses"], context)
    for step in (_with_one_figure, _each_course_once, with_further_requisites, with_labels_apart):
        sheet = step(sheet, context)
    return split_alternatives(sheet, context)


def lecturers_with_terms(sheet: Sheet, context: Context) -> Sheet:
    return with_terms_as_numbers(sheet, context.schema["lecturers"], context)


def _with_one_figure(sheet: Sheet, context: Context) -> Sheet:
    """A project of `2-3` credits counts for one of the two."""
    at = headings.positions(context.schema["courses"], sheet.header).get("credits")
    ranges = (
        {}
        if at is None
        else {
            n: found
            for n, cells in sheet.rows
            if (found := _RANGE.fullmatch(cells[at])) and not readings(cells[at])
        }
    )
    if at is None or not ranges:
        return sheet
    number, first = next(iter(ranges.items()))
    doubt = Fault(
        _("“{value}” is a range of credits. Which figure counts, here and in other ranges?", value=first[0]),
        sheet.source,
        number,
        sheet.header[at],
        first[0],
    )
    options = {
        "lowest": _("The lowest: {credits}", credits=first[1]),
        "highest": _("The highest: {credits}", credits=first[2]),
    }
    side = 2 if context.remarks.ask("credits:ranges", doubt, options, lasting=True) == "highest" else 1
    return sheet.with_column(at, (ranges[n][side] if n in ranges else cells[at] for n, cells in sheet.rows))


def _each_course_once(sheet: Sheet, context: Context) -> Sheet:
    """A list that goes programme by programme names a shared course in each. Other repeats stay faults."""
    found = headings.positions(context.schema["courses"], sheet.header)
    key, tracks = found.get("id", found.get("name")), found.get("curricula")
    if key is None or tracks is None:
        return sheet
    groups = defaultdict(list)
    for number, cells in sheet.rows:
        groups[cells[key] or number].append((number, cells))
    lists = {found[name] for name in ("curricula", *REQUISITES) if name in found}
    fixed = [p for name, p in found.items() if p not in lists and name not in ("term", "elective")]
    rows = []
    for lines in groups.values():
        columns = [
            list(dict.fromkeys(filter(None, texts)))
            for texts in zip(*(cells for _n, cells in lines), strict=True)
        ]
        agree = all(len(set(map(category_key, columns[p]))) < 2 for p in fixed)
        if len(lines) == 1 or len(columns[tracks]) < len(lines) or not agree:
            rows += lines
            continue
        rows.append(
            (
                lines[0][0],
                ["|".join(texts) if p in lists else next(iter(texts), "") for p, texts in enumerate(columns)],
            )
        )
        context.remarks.note(
            sheet.source, _("A course that is listed under several curricula is one course, in all of them.")
        )
        if "term" in found and len(columns[found["term"]]) > 1:
            message = _(
                "“{course}” has another term in each curriculum. A course has one, so today’s is taken to "
                "be {term}.",
                course=shortened(lines[0][1][key]),
                term=columns[found["term"]][0],
            )
            context.remarks.warn(Fault(message, sheet.source, lines[0][0], sheet.header[found["term"]]))
    return replace(sheet, rows=sorted(rows, key=lambda row: row[0]))
