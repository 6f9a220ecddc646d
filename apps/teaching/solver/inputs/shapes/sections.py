"""One table for courses and workload, with a row for each section or for each class type."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.values.numerals import readings
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import category_key, fold, shortened
from apps.teaching.solver.inputs.columns import PROFESSOR
from apps.text import _

_SECTION = {
    "section",
    "sec",
    "sectionno",
    "sectionnumber",
    "crn",
    "group",
    "groupe",
    "gruppe",
    "parallelgruppe",
}
_STUDENTS = ("first_attempt", "repeaters", "enrolled")
_APART = ("semester", "campus")
"""A course has one of each, so a code that comes with several stands for several courses."""
_USUAL_TYPE = "lecture"

Line = tuple[int, list[str]]


def split_workload(sheet: Sheet, context: Context) -> list[Sheet]:
    own = {name: at[0] for name, at in headings.match(context.schema["courses"], sheet.header).items()}
    work = {name: at[0] for name, at in headings.match(context.schema["workload"], sheet.header).items()}
    if not own.keys() & {"id", "name"} and "course" in work:
        own["name"] = work["course"]
        sheet = sheet.with_column(own["name"], sheet.column(own["name"]), "name")
    work = {name: at for name, at in work.items() if at not in own.values()}
    sections = [p for p, heading in enumerate(sheet.header) if fold(heading) in _SECTION]
    key = own.get("id", own.get("name"))
    if (
        key is None
        or not work.keys() & {"credits", "hours_per_week"}
        or ("workload" in context.given and not context.is_trial)
    ):
        return [sheet]
    repeats = len(set(sheet.column(key))) < len(sheet.rows)
    if not (sections or repeats or work.keys() & {"sections", "type"}) and context.stored["workload"]:
        return [sheet]  # a course list's own credits must not replace a workload that was entered
    sheet = _coded_apart(sheet, own)
    courses = defaultdict(list)
    for line in sheet.rows:
        courses[category_key(line[1][key]) or line[0]].append(line)
    is_counted = "sections" not in work and bool(sections or repeats or "seat_limit" not in work)
    figures = [name for name in work if name not in ("type", "course")]
    teachers = headings.positions_of(PROFESSOR, sheet.header)[:1]
    rule = _role_of_teachers(sheet, teachers[0], context) if teachers else None
    rows, workload, staffed = [], [], []
    for lines in courses.values():
        course = Placed(lines[0][1][key], sheet.header[key], target=lines[0][0])
        rows.append(_as_one(lines, own, work.get("type"), by_section=is_counted))
        for type, alike in _class_types(lines, work, figures, merged=is_counted):
            number, cells = alike[0]
            workload.append(
                (number, [course, type, *(cells[work[n]] for n in figures), *[str(len(alike))][:is_counted]])
            )
            taught = Counter(each[teachers[0]] for _number, each in alike if rule and each[teachers[0]])
            staffed += [
                (number, [Placed(who, sheet.header[teachers[0]]), course, type, str(count)])
                for who, count in taught.items()
            ]
    if is_counted:
        context.remarks.note(sheet.source, _("Each row is one section."))
    header = ["course", "type", *(sheet.header[work[name]] for name in figures), *["sections"][:is_counted]]
    sheets = [
        Sheet(sheet.source, sheet.name, sheet.header, rows).without({*work.values(), *sections, *teachers}),
        Sheet(sheet.source, "workload", header, sorted(workload, key=lambda line: line[0])),
    ]
    names = ["professor", "course", "type", "sections"]
    if rule == "last_year":
        sheets.append(Sheet(sheet.source, "last_year", names, staffed))
    elif rule == "require":
        sheets.append(
            Sheet(sheet.source, "rules", ["rule", *names], [(n, [rule, *cells]) for n, cells in staffed])
        )
    return sheets


def _coded_apart(sheet: Sheet, own: dict[str, int]) -> Sheet:
    """`PH1` in autumn and in spring becomes `PH1 (autumn)` and `PH1 (spring)`."""
    key = own.get("id", own.get("name", 0))
    for position in (own[name] for name in _APART if name in own):
        pairs = list(zip(sheet.column(key), sheet.column(position), strict=True))
        variants = Counter(
            code for code, _value in {(code, category_key(value)) for code, value in pairs if value}
        )
        codes = (f"{code} ({value})" if variants[code] > 1 and value else code for code, value in pairs)
        sheet = sheet.with_column(key, codes)
    return sheet


def _as_one(lines: Sequence[Line], own: dict[str, int], type_at: int | None, *, by_section: bool) -> Line:
    """Each student is in one section of each class type."""
    cells = [
        next(filter(None, texts), "") for texts in zip(*(cells for _number, cells in lines), strict=True)
    ]
    types = [("" if type_at is None else each[type_at], each) for _number, each in lines]
    for position in (own[name] for name in _STUDENTS if name in own and by_section):
        counts = [readings(each[position]) for type, each in types if type == types[0][0] and each[position]]
        if len(counts) > 1 and all(counts):
            cells[position] = str(sum(max(each.values()) for each in counts))
    return lines[0][0], cells


def _class_types(
    lines: Sequence[Line], work: dict[str, int], figures: Sequence[str], *, merged: bool
) -> list[tuple[str, list[Line]]]:
    """Sections of one type that are worth different credits are not interchangeable, and so are numbered."""
    worth = [work[name] for name in figures if name in ("credits", "hours_per_week", "weeks")]
    groups = defaultdict(list)
    for line in lines:
        type = (line[1][work["type"]] if "type" in work else "") or _USUAL_TYPE
        values = tuple(min(readings(line[1][p]).values(), default=line[1][p]) for p in worth)
        groups[category_key(type), values if merged else line[0]].append((type, line))
    kinds, seen = Counter(type for type, _values in groups), Counter[str]()
    named = []
    for (key, _values), alike in groups.items():
        seen[key] += 1
        type = f"{alike[0][0]} {seen[key]}" if merged and kinds[key] > 1 else alike[0][0]
        named.append((type, [line for _type, line in alike]))
    return named


def _role_of_teachers(sheet: Sheet, position: int, context: Context) -> str | None:
    if not (example := next(filter(None, sheet.column(position)), "")):
        return None
    heading = sheet.header[position]
    doubt = Fault(
        _("What does “{value}” beside a section mean?", value=shortened(example)),
        sheet.source,
        column=heading,
    )
    options = {
        "last_year": _("They taught it last year"),
        "require": _("They must teach it"),
        "leave-out": _("Leave it out"),
    }
    chosen = context.remarks.ask(f"column:{heading}", doubt, options, lasting=True)
    return None if chosen == "leave-out" else chosen
