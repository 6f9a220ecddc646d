"""Curricular Analytics CSV: curricula and degree plans are read, and degree plans are written."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from apps.curriculum.solver.inputs.building import build
from apps.curriculum.solver.inputs.problem import REQUISITES
from apps.curriculum.solver.inputs.settings import MOST_TERMS
from apps.engine.planner import Inputs
from apps.engine.plans import Rows
from apps.sheets.dataset import BadInput, Fault, File, Sheet
from apps.sheets.export.writing import csv_bytes
from apps.sheets.formats.decoding import decode
from apps.sheets.formats.splitting import separator_of, split
from apps.sheets.formats.workbooks import is_workbook
from apps.sheets.schema import Converted
from apps.sheets.values.spelling import fold, shortened, whole
from apps.text import Names, _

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
    return Converted([sheet], _settings(file.name, keys, sheet), warnings)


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


def write_degree_plan(inputs: Inputs, rows: Rows, names: Names) -> bytes:
    """The format wants whole numbers as ids, so others are replaced and kept as the catalogue number.

    It has no alternative prerequisites either, so each group gives the one that the plan has first.
    """
    term: dict[str, int] = dict(rows)
    courses = sorted(inputs.dataset["courses"], key=lambda row: term.get(row["id"], MOST_TERMS + 1))
    ids = {row["id"]: row["id"] for row in inputs.dataset["courses"]}
    renumbered = not all(each.isascii() and each.isdigit() and not each.startswith("0") for each in ids)
    if renumbered:
        ids = {course: str(number) for number, course in enumerate(ids, 1)}
    needs = {row["id"]: {kind: list(row[kind]) for kind in REQUISITES} for row in courses}
    for group in build(inputs, rules=()).one_of:
        first = min(group.options, key=lambda option: term.get(option, MOST_TERMS + 1))
        needs[group.course]["prerequisites"].append(first)
    degree = inputs.settings.degree or str(_("Degree"))
    lines: list[Sequence[object]] = [
        ("Degree Plan", degree),
        ("Institution", ""),
        ("Degree Type", ""),
        ("System Type", "quarter" if inputs.settings.quarter_system else "semester"),
        ("CIP", ""),
        ("Courses",),
        HEADER,
    ]
    for row in courses:
        course = row["id"]
        number = row["catalogue_number"] or (course if renumbered else "")
        lists = (";".join(ids[other] for other in dict.fromkeys(each)) for each in needs[course].values())
        label = (ids[course], row["name"] or course, row["prefix"], number)
        lines.append((*label, *lists, row["credits"], "", "", term.get(course)))
    first_line, *rest = (
        [*line, *[""] * (len(HEADER) - len(line))] for line in (("Curriculum", degree), *lines)
    )
    return csv_bytes(list(map(str, first_line)), rest)
