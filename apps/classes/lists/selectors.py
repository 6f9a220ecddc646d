from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from apps.classes.solver.inputs.columns import headings_of
from apps.classes.solver.inputs.groups import teaching_groups
from apps.classes.solver.inputs.tables import STUDENTS
from apps.classes.solver.inputs.traits import class_ref, class_refs, pupil_ref
from apps.rounds.names import RoundNames
from apps.rounds.plans.selectors import OpenPlan
from apps.sheets.dataset import Row
from apps.sheets.naming import shown
from apps.sheets.schema import EXTRAS
from apps.sheets.values.family_names import by_family_name
from apps.text import Sayable, _, say

_PRINTABLE = ("grade", "section", "teacher", "friends")


@dataclass(frozen=True)
class Printout:
    """One sheet of paper."""

    title: Sayable
    note: Sayable
    headings: Sequence[Sayable]
    rows: Sequence[Sequence[Sayable]]


class Printer:
    """The lists of a plan. They hold names only, apart from the columns that are asked for."""

    def __init__(self, plan: OpenPlan) -> None:
        self._plan, self._names = plan, RoundNames(plan.store.round)
        pupils = plan.inputs.dataset["students"]
        self._pupils = {row["id"]: row for row in pupils}
        self._own = headings_of(pupils)
        filled = [STUDENTS.column(name) for name in _PRINTABLE if any(row[name] for row in pupils)]
        self.columns: dict[str, Sayable] = {each.name: each.label for each in filled}
        self.columns |= {heading: heading for heading in self._own}

    def classes(self, columns: Sequence[str], *, by_name: bool) -> Iterator[Printout]:
        headings = [_("Name"), *(self.columns[each] for each in columns)]
        for row in self._plan.inputs.dataset["classes"]:
            if members := self._ordered(self._plan.arranged.members[row["id"]], by_name):
                lines = [self._line(pupil, columns) for pupil in members]
                yield Printout(class_ref(row["id"]), row["teacher"], headings, lines)

    def groups(self, columns: Sequence[str], *, by_name: bool) -> Iterator[Printout]:
        placement = self._plan.arranged
        headings = [_("Name"), *(self.columns[each] for each in columns), _("Class")]
        found = teaching_groups(self._plan.problem, placement)
        for (_grade, trait), alike in groupby(found, lambda group: (group.grade, group.trait)):
            for number, group in enumerate(alike, start=1):
                inside = {pupil for pupils in group.pupils.values() for pupil in pupils}
                members = self._ordered([pupil for pupil in self._pupils if pupil in inside], by_name)
                lines = [[*self._line(p, columns), class_ref(placement.class_of[p])] for p in members]
                title = _("{trait}, group {number}", trait=trait.label, number=number)
                yield Printout(title, _("From {places}", places=class_refs(group.pupils)), headings, lines)

    def _ordered(self, pupils: Sequence[str], by_name: bool) -> Sequence[str]:
        if not by_name:
            return pupils
        return sorted(pupils, key=lambda each: by_family_name(say(pupil_ref(each), self._names)))

    def _line(self, pupil: str, columns: Sequence[str]) -> list[Sayable]:
        return [pupil_ref(pupil), *(self._cell(self._pupils[pupil], each) for each in columns)]

    def _cell(self, row: Row, column: str) -> Sayable:
        if column in self._own:
            return str(row[EXTRAS].get(column, "")).replace("|", ", ")
        return shown(STUDENTS.column(column).cell, row[column])
