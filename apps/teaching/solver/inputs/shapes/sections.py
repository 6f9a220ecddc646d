"""One table for courses and workload, with a row for each section or for each class type."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from apps.sheets.dataset import Fault, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.shapes.codes import codes_of, subject_and_number
from apps.sheets.values.numerals import readings
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import category_key, fold, shortened, words
from apps.teaching.solver.inputs.columns import PROFESSOR
from apps.text import _

_SECTION = {"section", "sec", "sectionno", "sectionnumber", "crn", "group", "groupe", "gruppe"}
_UNSTAFFED = {"", "tba", "tbd", "staff", "nn", "vacant", "open", "na"}
_STUDENTS = ("first_attempt", "repeaters", "enrolled")
_WORTH = ("credits", "hours_per_week", "weeks")
_APART = ("semester", "campus")
"""A course has one of each, so a code that comes with several stands for several courses."""
_USUAL_TYPE = "lecture"

Line: TypeAlias = tuple[int, list[str]]


def with_codes(sheet: Sheet, context: Context) -> Sheet:
    """Joins subject and number, unless the numbers all differ and so are ids by themselves."""
    subject, number = subject_and_number(sheet)
    if subject is None or number is None or len(set(sheet.column(number))) == len(sheet.rows):
        return sheet
    if headings.match(context.schema["courses"], sheet.header).get("id") != [number]:
        return sheet
    return sheet.with_column(number, codes_of(sheet, subject, number, context)).without([subject])


def split_workload(sheet: Sheet, context: Context) -> list[Sheet]:
    listing = _Listing(sheet, context)
    return listing.split() if listing.holds_workload else [sheet]


class _Listing:
    def __init__(self, sheet: Sheet, context: Context) -> None:
        self.context = context
        self.own = headings.positions(context.schema["courses"], sheet.header)
        work = headings.positions(context.schema["workload"], sheet.header)
        if not self.own.keys() & {"id", "name"} and "course" in work:
            self.own["name"] = work["course"]
            sheet = sheet.with_column(work["course"], sheet.column(work["course"]), "name")
        self.work = {
            name: at for name, at in work.items() if at not in self.own.values() and any(sheet.column(at))
        }
        self.figures = [at for name, at in self.work.items() if name not in ("course", "type")]
        self.labels = [p for p, heading in enumerate(sheet.header) if fold(heading) in _SECTION]
        self.teachers = headings.positions_of(PROFESSOR, sheet.header)[:1]
        self.key = self.own.get("id", self.own.get("name", 0))
        self.sheet = sheet
        self.lists_sections = bool(self.labels) or len(set(sheet.column(self.key))) < len(sheet.rows)
        self.is_counted = "sections" not in self.work and (
            self.lists_sections or "seat_limit" not in self.work
        )
        """Whether each row is one section."""

    @property
    def holds_workload(self) -> bool:
        if not (self.own.keys() & {"id", "name"} and self.work.keys() & {"credits", "hours_per_week"}):
            return False
        if "sections" not in self.work and any("sections" in words(each) for each in self.sheet.header):
            return False  # beside `Fall sections`, a row is not one section
        is_plain = not (self.lists_sections or self.work.keys() & {"sections", "type"})
        is_entered = is_plain and bool(
            self.context.stored["workload"]
        )  # which a course's credits must not replace
        return "workload" not in self.context.given and not is_entered

    def split(self) -> list[Sheet]:
        sheet = self.sheet
        courses, workload, staffed = [], list[Line](), list[Line]()
        for lines in self._by_course():
            course = Placed(lines[0][1][self.key], sheet.header[self.key], target=lines[0][0])
            courses.append(self._as_one(lines))
            for type, sections in self._class_types(lines):
                number, cells = sections[0]
                count = [str(len(sections))] if self.is_counted else []
                workload.append((number, [course, type, *(cells[p] for p in self.figures), *count]))
                staffed += [
                    (number, [who, course, type, str(n)]) for who, n in self._teaching(sections).items()
                ]
        header = ["course", "type", *(sheet.header[p] for p in self.figures)]
        if self.is_counted:
            header.append("sections")
            self.context.remarks.note(sheet.source, _("Each row is one section."))
        return [
            replace(sheet, rows=courses).without({*self.work.values(), *self.labels, *self.teachers}),
            Sheet(sheet.source, "workload", header, sorted(workload, key=lambda line: line[0])),
            *self._staffing(staffed),
        ]

    def _by_course(self) -> list[list[Line]]:
        """`PH1` in autumn and in spring becomes `PH1 (autumn)` and `PH1 (spring)`."""
        sheet = self.sheet
        for position in (self.own[name] for name in _APART if name in self.own):
            pairs = list(zip(sheet.column(self.key), sheet.column(position), strict=True))
            variants = Counter(
                code for code, _value in {(c, category_key(value)) for c, value in pairs if value}
            )
            sheet = sheet.with_column(
                self.key, (f"{c} ({value})" if variants[c] > 1 and value else c for c, value in pairs)
            )
        # A lab may have a title of its own. Otherwise two titles under one code are a fault.
        title = self.key if "type" in self.work else self.own.get("name", self.key)
        courses = defaultdict(list)
        for number, cells in sheet.rows:
            courses[category_key(cells[self.key]) or number, category_key(cells[title])].append(
                (number, cells)
            )
        return list(courses.values())

    def _as_one(self, lines: Sequence[Line]) -> Line:
        """Each student is in one section of each class type."""
        cells = [next(filter(None, texts), "") for texts in zip(*(each for _n, each in lines), strict=True)]
        sections = self._distinct([line for line in lines if self._type(line) == self._type(lines[0])])
        for position in (self.own[name] for name in _STUDENTS if name in self.own and self.is_counted):
            counts = [readings(each[position]) for _number, each in sections if each[position]]
            if len(counts) > 1 and all(counts):
                cells[position] = str(sum(max(each.values()) for each in counts))
        return lines[0][0], cells

    def _class_types(self, lines: Sequence[Line]) -> Iterator[tuple[str, list[Line]]]:
        """Sections of one type that are worth different credits cannot be exchanged, and so are numbered."""
        if not self.is_counted:
            yield from ((self._type(line), [line]) for line in lines)
            return
        types = defaultdict[str, defaultdict[object, list[Line]]](lambda: defaultdict(list))
        for line in lines:
            texts = (line[1][self.work[name]] for name in _WORTH if name in self.work)
            worth = tuple(min(readings(text).values(), default=text) for text in texts)
            types[category_key(self._type(line))][worth].append(line)
        for groups in types.values():
            for number, alike in enumerate(groups.values(), 1):
                type = self._type(alike[0])
                yield f"{type} {number}" if type and len(groups) > 1 else type, self._distinct(alike)

    def _type(self, line: Line) -> str:
        return line[1][self.work["type"]] if "type" in self.work else _USUAL_TYPE

    def _distinct(self, lines: Sequence[Line]) -> list[Line]:
        """A timetable has a row for each of a section's meetings."""
        firsts: dict[object, Line] = {}
        for number, cells in lines:
            label = tuple(cells[p] for p in self.labels)
            firsts.setdefault(label if any(label) else number, (number, cells))
        return list(firsts.values())

    def _teaching(self, sections: Sequence[Line]) -> Counter[str]:
        names = (Placed(cells[p], self.sheet.header[p]) for _number, cells in sections for p in self.teachers)
        return Counter(name for name in names if fold(name) not in _UNSTAFFED)

    def _staffing(self, lines: list[Line]) -> Iterator[Sheet]:
        if not lines:
            return
        source, heading = self.sheet.source, self.sheet.header[self.teachers[0]]
        doubt = Fault(
            _("What does “{value}” beside a section mean?", value=shortened(lines[0][1][0])),
            source,
            column=heading,
        )
        options = {
            "last_year": _("They taught it last year"),
            "require": _("They must teach it"),
            "leave-out": _("Leave it out"),
        }
        chosen = self.context.remarks.ask(f"column:{heading}", doubt, options, lasting=True)
        header = ["professor", "course", "type", "sections"]
        if chosen == "last_year":
            yield Sheet(source, "last_year", header, lines)
        elif chosen == "require":
            yield Sheet(source, "rules", ["rule", *header], [(n, [chosen, *cells]) for n, cells in lines])
