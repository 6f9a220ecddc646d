"""A department's own grid of hours or credits, as a plan or as last year's distribution."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.directory import Directory
from apps.sheets.remarks import question_key, quoted
from apps.sheets.shapes.forms import with_person
from apps.sheets.shapes.grids import Grid, grid_in
from apps.sheets.values.numerals import Numeral, readings
from apps.sheets.values.placed import Placed
from apps.sheets.values.semesters import semester_key
from apps.sheets.values.spelling import is_nothing, shortened, singular, whole, words
from apps.teaching.solver.inputs import derived
from apps.teaching.solver.inputs.columns import COURSE, PROFESSOR, TYPE
from apps.teaching.solver.inputs.derived import Exact, Values, decimal, exact
from apps.teaching.solver.inputs.problem import grouped
from apps.teaching.solver.inputs.settings import TeachingSettings
from apps.teaching.solver.inputs.shapes.splits import (
    ClassType,
    Split,
    covering,
    in_proportion,
    is_about,
    splits_of,
)
from apps.text import Ref, Text, _

UNITS = {
    "credits": _("The cells hold credits."),
    "hours": _("The cells hold hours per week."),
    "semester-hours": _("The cells hold the hours of a whole semester."),
    "sections": _("The cells hold numbers of sections."),
}
_UNIT_WORDS = {
    "credits": {"credits", "ects", "kreditpunkte"},
    "hours": {"hours", "heures", "stunden", "sws"},
    "sections": {"sections", "groupes", "gruppen"},
}
_OF_LAST_YEAR = {"last", "previous", "precedente", "dernier", "vorjahr"}
_ASIDE = re.compile(
    r"((sub|grand|sous) ?)?(totals?|totaux)|sum|(zwischen|gesamt)?summe|gesamt|expected|needed"
    r"|required|target|difference|balance|uncovered|notes?|attendus?|ecart|solde"
    r"|soll|ist|differenz|saldo"
)
"""The first word of a row or column that is about neither a professor nor a course."""
_HOURS = re.compile(r" ?(?:h|hrs?|hours?|heures?|std|sws)\.?$", re.IGNORECASE)
_SPELT_OUT = re.compile(r"(?:([0-9]{1,3}(?:[.,][0-9]+)?) ?(?:[x×*] |[×*])? ?)?(\D.*)")
_MOST_OPTIONS, _MOST_SETTLED, _SAMPLE_ROWS = 12, 100, 50
_SETTINGS = TeachingSettings()
_ANY_TYPE = "lecture"


@dataclass(frozen=True, eq=False)
class Cell:
    number: int
    professor: Placed
    title: Placed
    course: str
    """Its id, or nothing if the title is not that of exactly one course."""
    type: str
    """The class type, if the cell is about just one."""
    text: Placed

    @property
    def amount(self) -> Exact | None:
        found = readings(_HOURS.sub("", self.text)).values()
        return exact(min(found)) if found and min(found) >= 0 else None

    @property
    def key(self) -> str:
        return question_key(f"cell:{self.professor}/{self.course}")


def plan_as_rows(sheet: Sheet, context: Context) -> Sheet:
    """A cell that can mean different sections is asked about."""
    return _as_rows(sheet, context, is_plan=True)


def last_year_as_rows(sheet: Sheet, context: Context) -> Sheet:
    """Only who had which course counts, and the sections may have changed since. So no cell is asked about.

    Such a grid looks just like one of ratings, and is taken for it unless its name tells.
    """
    if context.is_trial and _OF_LAST_YEAR.isdisjoint(words(sheet.source)):
        return sheet
    return _as_rows(sheet, context, is_plan=False)


def _as_rows(sheet: Sheet, context: Context, *, is_plan: bool) -> Sheet:
    if {"professor", "course"} <= headings.match(context.schema.tables[-1], sheet.header).keys():
        return sheet
    professors, courses = context.directory("professors"), context.directory("courses")
    if not (professors and courses and sheet.rows):
        return sheet
    types = {singular(row["type"]) for row in context.so_far["workload"]}
    groups = {semester_key(row[name]) for row in context.so_far["courses"] for name in ("area", "semester")}
    titled = cache(lambda title: _course_and_type(title, courses, types, groups))
    if not (grid := _grid(sheet, context, professors.knows, lambda title: bool(titled(title)[0]))):
        return sheet
    cells = list(_cells(grid, context, courses, titled))
    reading = _Reading(sheet, context, cells, is_plan)
    rows = [
        (cell.number, [cell.professor, cell.title, type, Numeral(f"{decimal(sections):f}")])
        for cell, types in reading.sections()
        for type, sections in types.items()
        if sections
    ]
    rows.sort(key=lambda row: row[0])
    return Sheet(sheet.source, sheet.name, ["professor", "course", "type", "sections"], rows)


def _grid(
    sheet: Sheet, context: Context, is_professor: Callable[[str], bool], is_course: Callable[[str], bool]
) -> Grid | None:
    """Either way round, and without its totals."""
    tables = (*context.schema.tables, *context.schema.beside)
    facts = set().union(*(headings.known_headings(t) for t in tables if t.name in ("professors", "courses")))

    def is_aside(label: str) -> bool:
        is_word = headings.is_known(label, facts) or _ASIDE.fullmatch(next(iter(words(label[:200])), ""))
        return bool(is_word) and not (is_professor(label) or is_course(label))

    sheet = _upright(with_person(sheet, PROFESSOR, context, is_grid=True)[0], is_professor, is_course)
    value = context.schema.tables[-1].column("sections")
    if not (grid := grid_in(sheet, context, PROFESSOR, COURSE, value, keep=(TYPE,))):
        return None
    titles = {p: title for p, title in grid.titles.items() if not is_aside(title)}
    rows = [row for row in grid.sheet.rows if not is_aside(row[1][grid.corner])]
    if aside := list(filter(is_aside, (*grid.titles.values(), *grid.sheet.column(grid.corner)))):
        context.remarks.note(sheet.source, _("These are passed over: {labels}.", labels=quoted(aside)))
    if rows and not rows[-1][1][grid.corner] and _last_adds_up([[c[p] for _n, c in rows] for p in titles]):
        rows.pop()
    if titles and not titles[max(titles)] and _last_adds_up([[c[p] for p in titles] for _n, c in rows]):
        del titles[max(titles)]
    return replace(grid, titles=titles, sheet=replace(grid.sheet, rows=rows)) if titles else None


def _upright(sheet: Sheet, is_professor: Callable[[str], bool], is_course: Callable[[str], bool]) -> Sheet:
    """Below any row of semesters or areas, with the names first, and a corner that says whose they are."""
    for at, header in enumerate([sheet.header, *(cells for _number, cells in sheet.rows[:2])]):
        courses, professors = (sum(map(each, filter(None, header))) for each in (is_course, is_professor))
        side, is_side = (COURSE, is_course) if professors > courses else (PROFESSOR, is_professor)
        below = replace(sheet, header=list(header), rows=sheet.rows[at:])
        free = [p for p, title in enumerate(header) if not (is_course(title) or is_professor(title))]
        known = {p: sum(map(is_side, filter(None, below.column(p)[:_SAMPLE_ROWS]))) for p in free}
        if max(courses, professors) > (at > 0) and any(known.values()):
            corner = max(known, key=lambda p: (known[p], not below.column(p)[0].isdigit()))
            below.header[corner] = side.name
            return below.only([corner, *(p for p in range(len(header)) if p != corner)])
    return sheet


def _last_adds_up(lines: Sequence[Sequence[str]]) -> bool:
    """Totals often have no label."""
    numbers = ([exact(min(readings(text).values(), default=0)) for text in line] for line in lines)
    return all(is_about(sum(rest), last, len(rest)) for *rest, last in numbers)


def _course_and_type(
    title: str, courses: Directory, types: Collection[str], groups: Collection[str]
) -> tuple[str, str]:
    """`Optics (lab)` names a course and a class type. Both are empty if there is no such course.

    An area or a semester from the row above may stand in front.
    """
    if courses.knows(title):
        return title, ""
    for cut in re.finditer(r"[\s(\[:/–-]+", title[:200]):
        front, rest = title[: cut.start()], title[cut.end() :]
        if singular(type := rest.rstrip(")]")) in types and courses.knows(front):
            return front, type
        if semester_key(front) in groups and (found := _course_and_type(rest, courses, types, ()))[0]:
            return found
    return "", ""


def _cells(
    grid: Grid, context: Context, courses: Directory, titled: Callable[[str], tuple[str, str]]
) -> Iterator[Cell]:
    @cache
    def meant(title: str) -> tuple[str, str, str]:
        name, type = titled(title)
        found = courses.rows_called(name) if name else []
        return name or title, found[0].id if len(found) == 1 else "", type

    for number, (side, *kept, top, text) in grid.as_rows("sections", context).rows:
        professor, title = (side, top) if grid.side is PROFESSOR else (top, side)
        name, course, type = meant(whole(title))
        cell = Cell(number, professor, Placed(name, title.heading), course, type or "".join(kept[:1]), text)
        if cell.amount != 0 and not is_nothing(text):
            yield cell


class _Reading:
    """Turns a grid's cells into sections."""

    def __init__(self, sheet: Sheet, context: Context, cells: Sequence[Cell], is_plan: bool) -> None:
        self.sheet, self.context, self.remarks, self.is_plan = sheet, context, context.remarks, is_plan
        self.cells = grouped(cells, lambda cell: cell.course)
        self.workloads = grouped(context.so_far["workload"], lambda row: row["course"])
        histories = grouped(context.so_far["history"], lambda row: row["course"])
        self.years = {row["id"]: row["year"] for row in context.so_far["courses"]}
        self.students = {
            row["id"]: derived.students(row, _SETTINGS)
            or derived.students(derived.suggested_forecast(histories[row["id"]]), _SETTINGS)
            for row in context.so_far["courses"]
        }

    def sections(self) -> Iterator[tuple[Cell, Mapping[str, Exact]]]:
        unit = self._unit()
        self.remarks.note(self.sheet.source, UNITS[unit])
        for course, cells in self.cells.items():
            if not (types := self._types(course, unit)):
                yield from ((cell, {cell.type or _ANY_TYPE: 1}) for cell in cells if self._passes(cell))
                continue
            for cell, split in zip(cells, self._settled(cells, types), strict=True):
                yield cell, {each.name: n for each, n in zip(types, split, strict=False)}

    def _size(self, workload: Values, unit: str) -> Exact:
        course, hours = workload["course"], exact(workload["hours_per_week"])
        factor = derived.credit_factor(
            workload,
            self.years.get(course, ""),
            self.students.get(course),
            self.context.so_far["credit_rules"],
        )
        sizes = {
            "credits": derived.section_credits(workload, _SETTINGS) * factor,
            "hours": hours,
            "semester-hours": hours * exact(workload["weeks"] or _SETTINGS.semester_weeks),
        }
        return sizes.get(unit, 1)

    def _types(self, course: str, unit: str) -> list[ClassType]:
        needs = ((row, derived.sections(row, self.students.get(course))) for row in self.workloads[course])
        return [
            ClassType(row["type"], self._size(row, unit), needed, max(needed, row["max_sections"] or 0))
            for row, needed in needs
        ]

    def _unit(self) -> str:
        """The one that the corner names. Else that in which most courses add up, then most cells fit."""

        def fit(unit: str) -> tuple[int, int]:
            courses = fitting = 0
            for course, cells in self.cells.items():
                types, amounts = self._types(course, unit), [cell.amount or 0 for cell in cells]
                needed = sum(each.size * each.needed for each in types)
                is_numbers = all(amounts)
                courses += is_numbers and is_about(sum(amounts), needed, len(cells))
                found = (splits_of(amount, types) for amount in set(amounts))
                fitting += sum(bool(splits) and not any(n % 1 for n in splits[0]) for splits in found)
            return courses, fitting

        fits, corner = {unit: fit(unit) for unit in UNITS}, words(self.sheet.header[0][:200])
        named = [unit for unit in UNITS if _UNIT_WORDS[unit.removeprefix("semester-")].intersection(corner)]
        best = [u for u in named or UNITS if fits[u] == max(fits[each] for each in named or UNITS)]
        sizes = {
            tuple(self._size(row, unit) for c in self.cells for row in self.workloads[c]) for unit in best
        }
        is_open = self.is_plan and len(sizes) > 1 and any(fits[best[0]])
        message = _("Do the cells hold credits, hours or sections? Write that word in the grid’s corner.")
        doubt, guess = Fault(message, self.sheet.source), None if is_open else best[0]
        return self.remarks.ask("unit", doubt, UNITS, guess=guess) or best[0]

    def _passes(self, cell: Cell) -> bool:
        """A cell of a course without class types. If there is no such course, its row will be told so."""
        courses = self.context.directory("courses")
        if self.context.is_trial or not (self.is_plan and courses and courses.knows(cell.title)):
            return True
        message = (
            _("{course} has no class types yet.", course=Ref("courses", cell.course))
            if cell.course
            else _("Several courses are called “{value}”. Write the code.", value=str(cell.title))
        )
        self.remarks.fault(self._at(cell, message))
        return False

    def _settled(self, cells: Sequence[Cell], types: Sequence[ClassType]) -> Iterator[Split]:
        """What is settled for one cell narrows down the others of its course."""
        options = [self._splits(cell, types) for cell in cells]
        for at, cell in enumerate(cells):
            if cell.key in self.remarks.answers and len(options[at]) > 1:
                chosen = self._asked(cell, options[at], types)
                options[at] = [chosen] if chosen else options[at]
        options = covering(options, types)
        for at, cell in enumerate(cells):
            if not options[at]:
                yield self._misfit(cell, types)
            elif len(options[at]) == 1:
                yield options[at][0]
            elif self._may_choose():
                options[at] = options[at][:1]
                options = covering(options, types) if at < _MOST_SETTLED else options
                yield options[at][0]
            else:
                yield self._asked(cell, options[at], types)

    def _splits(self, cell: Cell, types: Sequence[ClassType]) -> list[Split]:
        if cell.amount is not None:
            return splits_of(cell.amount, types, _type_meant(cell.type, types))
        counts: dict[str, Exact] = {each.name: 0 for each in types}
        for piece in re.split(r"[+;\n]|, ", cell.text[:200]):
            found = _SPELT_OUT.fullmatch(piece.strip())
            if not found or (type := _type_meant(found[2], types)) not in counts:
                return []
            counts[type] += exact(min(readings(found[1] or "1").values()))
        return [tuple(counts.values())]

    def _may_choose(self) -> bool:
        message = _("May Placet choose wherever a cell can mean different sections?")
        options = {"choose": _("Yes"), "ask": _("No")}
        return not self.is_plan or (
            self.remarks.offer("cells", Fault(message, self.sheet.source), options) == "choose"
        )

    def _asked(self, cell: Cell, splits: Sequence[Split], types: Sequence[ClassType]) -> Split:
        options = {_in_words(split, types): split for split in splits}
        message = _(
            "“{value}” for {professor} in {course} can mean: {options}. Write the right one in the cell.",
            value=str(cell.text),
            professor=str(cell.professor),
            course=str(cell.title),
            options=" / ".join(list(options)[:_MOST_OPTIONS]),
        )
        chosen = self.remarks.ask(cell.key, self._at(cell, message), {each: each for each in options})
        return options[chosen] if chosen else ()

    def _misfit(self, cell: Cell, types: Sequence[ClassType]) -> Split:
        only = _type_meant(cell.type, types)
        if not self.is_plan and (any(shares := in_proportion(cell.amount or 0, types, only))):
            return shares
        if not self.is_plan and cell.text.casefold() in ("x", "✓", "✔"):
            return (1,)
        message = _(
            "“{value}” for {professor} fits no sections of {course}. Correct it, or write the sections, "
            "as in “{example}”.",
            value=shortened(cell.text),
            professor=str(cell.professor),
            course=f"{cell.title} {cell.type}".strip(),
            example=_in_words((1,) * len(types), types),
        )
        if self.is_plan:
            self.remarks.fault(self._at(cell, message))
        else:
            self.remarks.warn(self._at(cell, _("{fault} The cell was left out.", fault=message)))
        return ()

    def _at(self, cell: Cell, message: Text) -> Fault:
        return Fault(message, self.sheet.source, cell.number, cell.text.heading, str(cell.text))


def _type_meant(word: str, types: Sequence[ClassType]) -> str:
    return next((each.name for each in types if singular(each.name) == singular(word)), word)


def _in_words(split: Split, types: Sequence[ClassType]) -> str:
    return " + ".join(f"{decimal(n):f} {each.name}" for each, n in zip(types, split, strict=True) if n)
