"""Turns a list's requisites into plain ones and rows of `one_of`, and asks about what is in doubt."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from apps.curriculum.solver.inputs.columns import COURSE, PREREQUISITES
from apps.curriculum.solver.inputs.problem import REQUISITES
from apps.curriculum.solver.inputs.shapes.codes import NUMBER, SUBJECT
from apps.curriculum.solver.inputs.shapes.sentences import Needs, TooIntricate, readings_of
from apps.sheets.dataset import Fault, Row, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.directory import Directory
from apps.sheets.matching.joining import as_one_list
from apps.sheets.remarks import quoted
from apps.sheets.shapes.relations import further_columns, names_rows
from apps.sheets.values.cells import ListOf
from apps.sheets.values.formulas import ERROR
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import fold, shortened, whole, words
from apps.text import Ref, Sayable, Text, _, joined

_LIST = ListOf(COURSE)
_WORDS = {
    "corequisites": re.compile(r"\bco ?req|concurrent|same (term|semester)"),
    "prerequisites": re.compile(
        r"\bpre ?r?req|\b(requires?|required|needs?|depends?|builds on|after)\b|voraussetz|prealable"
    ),
}
_EXCLUDING = re.compile(r"anti|exclu|equiv|overlap|recommend|suggest|advis|\bfor\b|\bby\b")
_OWN_SUBJECT = re.compile(rf"({SUBJECT})[ -]?{NUMBER}")
_SIGN = re.compile(r"[,;|:/&+()]|\s(?:and|or)\s", re.IGNORECASE)
_LEAVE_OUT = "leave-out"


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
        options = {name: table.column(name).label for name in REQUISITES} | {_LEAVE_OUT: _("Leave it out")}
        meaning = context.remarks.ask(f"column:{heading}", doubt, options, guess=guess, lasting=True)
        if meaning in (None, _LEAVE_OUT):
            sheet = sheet.without([position])
        elif known := headings.match(table, sheet.header).get(str(meaning)):
            sheet = as_one_list(sheet, [*known, position])
        else:
            sheet = sheet.with_column(
                position, (Placed(text, heading) for text in sheet.column(position)), meaning
            )
    return sheet


def split_alternatives(sheet: Sheet, context: Context) -> list[Sheet]:
    found = {name: at[0] for name, at in headings.match(context.schema["courses"], sheet.header).items()}
    reader = _Reader(sheet, found, context)
    needs = {name: list(reader.column(found[name])) for name in REQUISITES if name in found}
    needs = _without_outsiders(needs, reader, found)
    options = []
    for name, cells in needs.items():
        heading = reader.heading(found[name])
        texts = []
        for (number, row), groups in zip(sheet.rows, cells, strict=True):
            listed = [group[0] for group in groups if len(group) == 1]
            choices = [group for group in groups if len(group) > 1]
            if choices and name != PREREQUISITES.name:
                message = _(
                    "Only prerequisites can have alternatives. Keep one of “{value}”.",
                    value=shortened(row[found[name]]),
                )
                context.remarks.fault(Fault(message, sheet.source, number, heading))
            elif choices:
                course = Placed(str(number), heading, target=number)
                options += [
                    (number, [course, str(n), Placed(each, heading)])
                    for n, group in enumerate(choices, 1)
                    for each in group
                ]
            texts.append(Placed(_LIST.format(listed), heading))
        sheet = sheet.with_column(found[name], texts)
    return (
        [sheet, Sheet(sheet.source, "one_of", ["course", "group", "prerequisite"], options)]
        if options
        else [sheet]
    )


class _Reader:
    def __init__(self, sheet: Sheet, found: dict[str, int], context: Context) -> None:
        self.sheet, self.remarks, self._found = sheet, context.remarks, found
        self.courses: Directory = context.listed_in(sheet, context.schema["courses"])
        self._by_code = {}
        if {"prefix", "catalogue_number", "id"} <= found.keys():
            codes = defaultdict(set)
            for _number, cells in sheet.rows:
                codes[fold(cells[found["prefix"]] + whole(cells[found["catalogue_number"]]))].add(
                    cells[found["id"]]
                )
            self._by_code = {code: min(ids) for code, ids in codes.items() if code and len(ids) == 1}
        self.find = cache(self._find)

    def heading(self, position: int) -> str:
        first = next((cells[position] for _number, cells in self.sheet.rows), "")
        return first.heading if isinstance(first, Placed) else self.sheet.header[position]

    def column(self, position: int) -> Iterator[Needs]:
        for number, cells in self.sheet.rows:
            text = cells[position]
            place = Fault(
                _(
                    "The brackets in “{value}” do not match, or it has too many alternatives.",
                    value=shortened(text),
                ),
                self.sheet.source,
                number,
                self.heading(position),
            )
            try:
                yield self._needs(text, cells, place) if text else ()
            except TooIntricate:
                self.remarks.fault(place)
                yield ()

    def _needs(self, text: str, cells: Sequence[str], place: Fault) -> Needs:
        parts = _LIST.parts(text)
        if all(self.courses.has_id(part) for part in parts):
            return tuple((part,) for part in parts)
        own = _OWN_SUBJECT.fullmatch(cells[self._found["id"]]) if "id" in self._found else None
        readings = readings_of(text, self.find, own[1] if own else "")
        if len(readings) == 1:
            return readings[0]
        options = {str(n): in_words(needs) for n, needs in enumerate(readings, 1)}
        message = _(
            "“{value}” can mean “{one}” or “{other}”. Which is meant?",
            value=shortened(text, 150),
            one=options["1"],
            other=options["2"],
        )
        chosen = self.remarks.ask(
            f"requisites:{text}", replace(place, message=message), options, lasting=True
        )
        return readings[int(chosen or 1) - 1]

    def _find(self, text: str) -> str | None:
        """A comma between two courses must not make them one name that is turned round."""
        if self.courses.has_id(whole(text)):
            return whole(text)
        called = [self.courses.rows[ref.id] for ref in self.courses.rows_called(text)] if text else []
        if _SIGN.search(text) and not any(
            fold(row["name"]) and fold(row["name"]) in fold(text) for row in called
        ):
            return None
        return text if called else self._by_code.get(fold(text))


def _without_outsiders(
    needs: dict[str, list[Needs]], reader: _Reader, found: dict[str, int]
) -> dict[str, list[Needs]]:
    """Unless the user takes them as done, they stay, and are faults like any other slip."""
    firsts = {
        course: (number, found[name])
        for name, cells in reversed(needs.items())
        for (number, _cells), groups in reversed(list(zip(reader.sheet.rows, cells, strict=True)))
        for group in groups
        for course in group
        if not reader.find(course) and not ERROR.fullmatch(course)
    }
    if not firsts:
        return needs
    outside = sorted(firsts, key=firsts.__getitem__)
    number, position = firsts[outside[0]]
    message = _("Are these courses outside the degree? {courses}.", courses=quoted(outside))
    options = {"done": _("Take them as done before entry")}
    if any(
        len(group) > 1 and not firsts.keys().isdisjoint(group)
        for cells in needs.values()
        for groups in cells
        for group in groups
    ):
        options["ignored"] = _("The same, but among alternatives only the degree’s own courses count")
    doubt = Fault(message, reader.sheet.source, number, reader.heading(position))
    if not (chosen := reader.remarks.offer("outside:courses", doubt, options)):
        return needs
    reader.remarks.warn(
        replace(
            doubt,
            message=_("Taken as done before entry: {courses}.", courses=tuple(map(shortened, outside[:100]))),
        )
    )

    def inside(groups: Needs) -> Needs:
        kept = (
            tuple(each for each in group if each not in firsts)
            for group in groups
            if chosen == "ignored" or firsts.keys().isdisjoint(group)
        )
        return tuple(filter(None, kept))

    return {name: list(map(inside, cells)) for name, cells in needs.items()}


def in_words(needs: Sequence[Sequence[Sayable]]) -> Text:
    choices = [_any_of(group) for group in needs]
    if len(needs) > 1:
        choices = [
            _("({choice})", choice=each) if len(group) > 1 else each
            for each, group in zip(choices, needs, strict=True)
        ]
    return joined([tuple(choices)], "")


def _any_of(options: Sequence[Sayable]) -> Sayable:
    first, *rest = options
    return _("{one} or {other}", one=first, other=_any_of(rest)) if rest else first


def read_back(rows: Sequence[Row]) -> Text:
    groups = defaultdict(list)
    for row in rows[:20]:
        groups[row["group"]].append(Ref("courses", row["prerequisite"]))
    return _(
        "{course} needs {choices}",
        course=Ref("courses", rows[0]["course"]),
        choices=in_words(list(groups.values())),
    )
