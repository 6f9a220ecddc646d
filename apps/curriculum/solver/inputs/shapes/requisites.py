"""Turns a list's requisites into plain ones and rows of `one_of`, and asks about what is in doubt."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from apps.curriculum.solver.inputs.columns import COURSE, PREREQUISITES
from apps.curriculum.solver.inputs.problem import REQUISITES
from apps.curriculum.solver.inputs.shapes.sentences import (
    Joined,
    Needs,
    TooIntricate,
    in_words,
    needs_of,
    readings_of,
)
from apps.sheets.dataset import Dataset, Fault, Row, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.directory import Directory
from apps.sheets.remarks import quoted
from apps.sheets.shapes.codes import NUMBER, SUBJECT
from apps.sheets.values.cells import ListOf
from apps.sheets.values.formulas import ERROR
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import fold, shortened, whole
from apps.text import Ref, Text, _

_LIST = ListOf(COURSE)
_OWN_SUBJECT = re.compile(rf"({SUBJECT})[ -]?{NUMBER}")
_CODE = re.compile(rf"[^\W\d_]{{2,8}}[ -]?{NUMBER}")
_SIGN = re.compile(r"[,;|:/&+()]|\s(?:and|or)\s", re.IGNORECASE)


def split_alternatives(sheet: Sheet, context: Context) -> list[Sheet]:
    found = headings.positions(context.schema["courses"], sheet.header)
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
        self.find, self.may_be_outside = cache(self._find), cache(self._may_be_outside)

    def heading(self, position: int) -> str:
        first = next((cells[position] for _number, cells in self.sheet.rows), "")
        return first.heading if isinstance(first, Placed) else self.sheet.header[position]

    def column(self, position: int) -> Iterator[Needs]:
        for number, cells in self.sheet.rows:
            text = cells[position]
            place = Fault(
                _(
                    "“{value}” cannot be read as courses with “and” and “or”. Check its brackets, and take "
                    "remarks out.",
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

    def _may_be_outside(self, text: str) -> bool:
        """A slip for one of the list's courses is not, and nor is a sentence that names one."""
        if self.find(text) or ERROR.fullmatch(text) or "concurrent" in text.lower():
            return False
        if _OWN_SUBJECT.fullmatch(text):
            return True
        codes = (*(code[0] for code in _OWN_SUBJECT.finditer(text)), *_CODE.findall(text))
        return not any(map(self.find, codes)) and not self.courses.likely(text)

    def _needs(self, text: str, cells: Sequence[str], place: Fault) -> Needs:
        parts = _LIST.parts(text)
        if all(self.courses.has_id(part) for part in parts):
            return tuple((part,) for part in parts)
        own = _OWN_SUBJECT.fullmatch(cells[self._found["id"]]) if "id" in self._found else None
        readings = readings_of(text, self.find, own[1] if own else "")
        if len(readings) == 1:
            return needs_of(readings[0])
        options = {str(n): in_words(each) for n, each in enumerate(readings, 1)}
        message = _(
            "“{value}” can mean “{one}” or “{other}”. Which is meant?",
            value=shortened(text, 150),
            one=options["1"],
            other=options["2"],
        )
        chosen = self.remarks.ask(
            f"requisites:{text}", replace(place, message=message), options, lasting=True
        )
        return needs_of(readings[int(chosen or 1) - 1])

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
        if reader.may_be_outside(course)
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


def read_back(rows: Sequence[Row]) -> Text:
    groups = defaultdict(list)
    for row in rows[:20]:
        groups[row["group"]].append(row["prerequisite"])
    choices = in_words(
        Joined.of("and", (Joined.of("or", each) for each in groups.values())), partial(Ref, "courses")
    )
    return _("{course} needs {choices}", course=Ref("courses", rows[0]["course"]), choices=choices)


def no_longer_listed(context: Context, given: Dataset) -> Iterator[Row]:
    """The alternatives of courses whose prerequisites a file gives without any. An export has none."""
    if given["one_of"] or "prerequisites" not in given.columns.get("courses", ()):
        return iter(())
    listed = {row["id"] for row in given["courses"] if row.origin.source not in context.exports}
    return (row for row in context.stored["one_of"] if row["course"] in listed)
