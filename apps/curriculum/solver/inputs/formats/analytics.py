"""Reads curricula and degree plans in the CSV format of Curricular Analytics."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from apps.curriculum.solver.inputs.formats.round_trip import as_the_round_has_it
from apps.curriculum.solver.inputs.settings import MOST_TERMS
from apps.sheets.dataset import BadInput, Fault, File, Sheet
from apps.sheets.formats.decoding import decode
from apps.sheets.formats.splitting import separator_of, split
from apps.sheets.formats.workbooks import is_workbook
from apps.sheets.schema import Converted
from apps.sheets.values.spelling import fold, shortened, whole
from apps.text import _

HEADER = (
    "Course ID",
    "Course Name",
    "Prefix",
    "Number",
    "Prerequisites",
    "Corequisites",
    "Strict-Corequisites",
    "Credit Hours",
    "Institution",
    "Canonical Name",
    "Term",
)
_KEYS = {"curriculum", "degreeplan", "institution", "degreetype", "systemtype", "cip"}
_PREAMBLE = 30
"""The rows within which the courses must begin."""

_Line = tuple[int, list[str]]


def read_analytics(file: File) -> Converted | None:
    if is_workbook(file):
        return None
    text, warnings = decode(file)
    if not any(word in fold(text[:2000]) for word in ("curriculum", "systemtype", "degreeplan")):
        return None
    lines = split(text, file.name, separator_of(text, set(map(fold, HEADER))))
    indent = min(
        (next(p for p, cell in enumerate(cells) if cell) for _n, cells in lines if any(cells)), default=0
    )
    lines = [(number, cells[indent:]) for number, cells in lines if any(cells)]
    start = next((n for n, line in enumerate(lines[:_PREAMBLE]) if _begins_courses(line)), 0)
    keys = {fold(cells[0]): (number, [*cells, ""][1]) for number, cells in lines[:start]}
    if not keys.keys() & _KEYS:
        return None
    sheet = _courses(file.name, lines[start:])
    converted = Converted([sheet], _settings(file.name, keys, sheet), warnings)
    return replace(converted, against=partial(as_the_round_has_it, converted))


def read_terms(file: File) -> Converted | None:
    """A degree plan as a plan's lines."""

    def lines(converted: Converted) -> Converted:
        [sheet] = converted.sheets
        at = [p for p, heading in enumerate(sheet.header) if fold(heading) in ("courseid", "term")]
        rows = [(number, [cells[p] for p in at]) for number, cells in sheet.rows]
        header = ["term" if fold(sheet.header[p]) == "term" else "course" for p in at]
        return Converted([Sheet(sheet.source, "plan", header, [row for row in rows if all(row[1])])], {})

    found = read_analytics(file)
    return found and replace(lines(found), against=lambda tables: lines(as_the_round_has_it(found, tables)))


def _begins_courses(line: _Line) -> bool:
    return _title(line) == "courses" or (_is_header(line) and "credithours" in map(fold, line[1]))


def _is_header(line: _Line) -> bool:
    return "courseid" in map(fold, line[1])


def _title(line: _Line) -> str:
    """The folded text of a row that has nothing but its first cell."""
    first, *rest = line[1]
    return "" if any(rest) else fold(first)


def _courses(source: str, lines: Sequence[_Line]) -> Sheet:
    """The courses and the additional courses as one sheet. Each has a header of its own."""
    spelt: dict[str, str] = {}
    found = []
    for number, cells in _records(source, lines):
        for heading in cells:
            spelt.setdefault(fold(heading), heading)
        found.append((number, {fold(heading): cell for heading, cell in cells.items()}))
    if not found:
        raise BadInput([Fault(_("The file lists no courses."), source, lines[0][0])])
    header = ["catalogue_number" if key == "number" else heading for key, heading in spelt.items()]
    return Sheet(
        source, "courses", header, [(n, [cells.get(key, "") for key in spelt]) for n, cells in found]
    )


def _records(source: str, lines: Sequence[_Line]) -> Iterator[tuple[int, dict[str, str]]]:
    header: list[str] = []
    reading, faults = True, []
    for line in lines:
        number, cells = line
        if (title := _title(line)) in ("courses", "additionalcourses") or title.endswith("learningoutcomes"):
            reading = title.endswith("courses")
        elif not reading or (title and not header) or (cells[0].startswith("#") and not _is_header(line)):
            continue
        elif _is_header(line):
            header = cells
        elif not header:
            raise BadInput(
                [Fault(_("A row of headings, with “Course ID”, must come first."), source, number)]
            )
        elif stray := next((c for p, c in enumerate(cells) if c and not "".join(header[p : p + 1])), None):
            message = _(
                "“{value}” stands under no heading. Is there a separator too many?", value=shortened(stray)
            )
            faults.append(Fault(message, source, number, value=stray))
        else:
            padded = cells + [""] * len(header)
            yield number, {heading: cell for heading, cell in zip(header, padded, strict=False) if heading}
    if faults:
        raise BadInput(faults)


def _settings(source: str, keys: Mapping[str, tuple[int, str]], sheet: Sheet) -> dict[str, str]:
    """A degree plan in which every course has a term lasts until the last of these."""
    number, system = keys.get("systemtype", (0, ""))
    quarters = fold(system).startswith("quarter")
    if system and not quarters and not fold(system).startswith("semester"):
        message = _("The system type is “semester” or “quarter”, but not “{value}”.", value=shortened(system))
        raise BadInput([Fault(message, source, number, value=system)])
    year = 3 if quarters else 2
    columns = [position for position, heading in enumerate(sheet.header) if fold(heading) == "term"]
    known = {str(term): term for term in range(1, MOST_TERMS + 1)}
    terms = [known.get(whole(cells[p]), 0) for _number, cells in sheet.rows for p in columns]
    length = {"terms": str(max(terms))} if terms and all(terms) else {}
    return length | {
        "degree": " ".join(keys.get("curriculum", (0, ""))[1].split())[:200],
        "terms_per_year": str(year),
        "quarter_system": "yes" if quarters else "no",
        "benchmark": "none",
    }
