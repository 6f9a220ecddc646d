"""A plan as columns of cards."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from apps.engine.desk import Holder
from apps.engine.plans import PlanRow, Rows, Whole, in_words
from apps.engine.report.blocks import Marked
from apps.rounds.desk.pins import mark_of
from apps.rounds.lines import encode, pins_of, wholes_pinned
from apps.rounds.names import RoundNames
from apps.rounds.plans.comments import comments_on
from apps.rounds.plans.selectors import OpenPlan
from apps.sheets.values.cells import Reference
from apps.sheets.values.spelling import folded
from apps.text import Ref, Sayable, say
from apps.ui.listings import order

FULL = 75


@dataclass(frozen=True)
class Card:
    line: str
    label: Sayable
    note: Sayable
    pinned: bool
    broken: bool
    """Whether a broken rule names what is on it."""
    found: bool
    signal: Marked | None
    has_comment: bool


@dataclass(frozen=True)
class Column:
    holder: Holder
    cards: Sequence[Card]
    pinned: bool
    """As a whole."""
    seen: str
    their_note: str

    @property
    def filled(self) -> int:
        """The load bar's length in percent. What is expected or available lies at `FULL`."""
        has, room = self.holder.load or (0, 0)
        return min(100, round(FULL * has / room)) if room else 100 * bool(has)


@dataclass(frozen=True)
class Waiting:
    """A card that is in no column yet."""

    query: str
    label: Sayable
    note: Sayable


class Board:
    def __init__(self, plan: OpenPlan, names: RoundNames) -> None:
        self.plan, self.names = plan, names
        self.desk, self.table = plan.planner.desk, plan.planner.plan_table

    @cached_property
    def holders(self) -> Sequence[Holder]:
        """With one more for any row that sits where the problem has no place, such as a ninth term."""
        known = self.plan.holders
        strays = self.rows_by_holder.keys() - {holder.value for holder in known}
        return [*known, *(Holder(value, value, tone="bad") for value in sorted(strays))]

    @cached_property
    def rows_by_holder(self) -> dict[Any, list[PlanRow]]:
        grouped = defaultdict(list)
        for row in self.plan.rows:
            grouped[self.desk.holder_of(row)].append(row)
        return dict(grouped)

    @cached_property
    def pins(self) -> Rows:
        return pins_of(self.plan.store)

    @cached_property
    def wholes(self) -> frozenset[Whole]:
        return wholes_pinned(self.plan.store)

    @cached_property
    def blamed(self) -> set[Ref]:
        return {
            ref for found in self.plan.evaluation.broken.values() for each in found for ref in each.subjects
        }

    @cached_property
    def commented(self) -> list[Sayable]:
        return [each.topic for each in comments_on(self.plan.plan) if each.about and not each.resolved_at]

    @cached_property
    def notes(self) -> Mapping[str, str]:
        return self.plan.store.kind.notes(self.plan.store.round)

    def label(self, row: PlanRow) -> Sayable:
        return in_words(self.table, row, without=self.desk.holder)

    def matching(self, search: str) -> Sequence[Holder]:
        """The columns whose title, or one of whose cards, has all the words."""
        if not search:
            return self.holders
        return [
            holder
            for holder in self.holders
            if self._has(holder.label, search)
            or any(self._has(self.label(row), search) for row in self.rows_by_holder.get(holder.value, ()))
        ]

    def concerning(self, subject: Ref) -> Sequence[Holder]:
        """The columns in which somebody is or would like to be."""
        wished = [
            row
            for wish in self.desk.unmet(self.plan.problem, self.plan.arranged, subject)
            for row in wish.rows
        ]
        values = {self.desk.holder_of(row) for row in (*self.rows_about(subject), *wished)}
        return [holder for holder in self.holders if holder.value in values]

    def rows_about(self, subject: Ref) -> list[PlanRow]:
        position = {holder.value: n for n, holder in enumerate(self.holders)}
        rows = (row for row in self.plan.rows if subject.id in row)
        return sorted(
            rows, key=lambda row: (position[self.desk.holder_of(row)], order(self.label(row), self.names))
        )

    def column(self, holder: Holder, *, search: str = "", about: Collection[str] = ()) -> Column:
        rows = sorted(
            self.rows_by_holder.get(holder.value, ()), key=lambda row: order(self.label(row), self.names)
        )
        found = [bool(search and self._has(self.label(row), search)) or row[0] in about for row in rows]
        cards = [self.card(row, found=is_found) for row, is_found in zip(rows, found, strict=True)]
        pinned = self.is_pinned((self.desk.holder, str(holder.value)), rows)
        return Column(holder, cards, pinned, mark_of(rows), self.notes.get(str(holder.value), ""))

    def is_pinned(self, whole: Whole, rows: Sequence[PlanRow]) -> bool:
        """It may have been pinned in another plan, with other rows."""
        return whole in self.wholes and self.pins.issuperset(rows)

    def waiting(self, *, search: str = "", about: str | None = None) -> list[Waiting]:
        found = []
        for row, note in self.desk.waiting(self.plan.problem, self.plan.arranged):
            if (not about or about in row) and (not search or self._has(self.label(row), search)):
                cells = dict(self.desk.wholes_of((*row[:-1], min(1, row[-1])) if self.desk.amount else row))
                del cells[self.desk.holder]
                found.append(Waiting(urlencode(cells), self.label(row), note))
        return sorted(found, key=lambda each: order(each.label, self.names))

    def card(self, row: PlanRow, *, found: bool = False) -> Card:
        broken = any(ref in self.blamed for ref in self.refs(row) if ref.id != self.desk.holder_of(row))
        note = self.desk.card_note(self.plan.problem, row)
        signal = self.desk.signal(self.plan.problem, self.plan.arranged, row)
        has_comment = bool(self.commented) and (
            in_words(self.table, row) in self.commented or self.refs(row)[0] in self.commented
        )
        return Card(
            encode(self.table, row),
            self.label(row),
            note,
            row in self.pins,
            broken,
            found,
            signal,
            has_comment,
        )

    def refs(self, row: PlanRow) -> list[Ref]:
        cells = zip(self.table.columns, row, strict=True)
        return [
            Ref(column.cell.table, value) for column, value in cells if isinstance(column.cell, Reference)
        ]

    def _has(self, label: Sayable, search: str) -> bool:
        text = folded(say(label, self.names))
        return all(word in text for word in folded(search).split())
