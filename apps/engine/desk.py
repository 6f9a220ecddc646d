"""A plan as staff handle it: cards in columns. Each kind says what its cards and columns are."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar, Generic

from apps.engine.plans import Move, PlanRow, Rows, Whole, cell_in_words
from apps.engine.report.blocks import Marked, Tone
from apps.engine.rules import Amount, PlanT, ProblemT
from apps.sheets.dataset import Dataset
from apps.sheets.schema import Table
from apps.text import Ref, Sayable, Text

if TYPE_CHECKING:
    from apps.engine.planner import Inputs


@dataclass(frozen=True)
class Tally:
    """A running total at the foot of a column."""

    group: Sayable
    """Those of one group share a line."""
    label: Sayable
    value: Sayable
    ideal: Sayable = None
    tone: Tone = ""


@dataclass(frozen=True)
class Holder:
    """A column of the board: an occurrence, a professor, a class or a term."""

    value: Any
    label: Sayable
    note: Sayable = None
    tone: Tone = ""
    tallies: Sequence[Tally] = ()
    load: tuple[Amount, Amount] | None = None
    """What it has, and what it has room for or is expected to have."""


@dataclass(frozen=True)
class UnmetWish:
    label: Sayable
    rows: Rows
    """What a plan must have to grant it."""
    reason: Text | None = None
    """Why this plan does not, where that can be said wish by wish."""


class Desk(ABC, Generic[ProblemT, PlanT]):
    """Tells the review desk how to show a kind's plan, and turns what staff do with cards into moves."""

    table: ClassVar[Table]
    holder: ClassVar[str]
    """The column of the plan that changes when a card is moved."""
    amount: ClassVar[str | None] = None
    """The column that says how many of something a row gives, if rows can be split."""
    benefit: ClassVar[Text]
    """What `benefits` measures."""
    more_is_better: ClassVar[bool] = True
    fills_up: ClassVar[bool] = False
    """Whether a repair adds whatever fits, and so would give back what staff have taken away."""

    @abstractmethod
    def holders(self, problem: ProblemT, plan: PlanT) -> Sequence[Holder]: ...

    @abstractmethod
    def card_note(self, problem: ProblemT, row: PlanRow) -> Sayable:
        """What staff weigh before they move a card, in a few words."""

    @abstractmethod
    def signal(self, problem: ProblemT, plan: PlanT, row: PlanRow) -> Marked | None:
        """Whether a card is notably good or bad, with a word on why unless its note says so."""

    @abstractmethod
    def benefits(self, problem: ProblemT, plan: PlanT) -> Mapping[Ref, Amount]:
        """How well off each person or course is, to tell who gains and who loses by a change."""

    @abstractmethod
    def unmet(self, problem: ProblemT, plan: PlanT, subject: Ref) -> Iterable[UnmetWish]: ...

    @abstractmethod
    def options(self, problem: ProblemT, fits: Callable[[PlanRow], bool]) -> Iterable[PlanRow]:
        """Those of the rows that `fits` which a plan is allowed to have, the most wanted first."""

    @abstractmethod
    def waiting(self, problem: ProblemT, plan: PlanT) -> Iterable[tuple[PlanRow, Sayable]]:
        """Who or what still lacks a place: each as a row without a holder, and with a note."""

    def spelt(self, dataset: Dataset, rows: Rows) -> Rows:
        """Rows that somebody has typed, with their words as the tables have them."""
        return rows

    def forcing(self, inputs: Inputs, problem: ProblemT) -> Inputs:
        """Inputs under which every plan grants `inputs.forced`. A wish may ask for less than its rows do."""
        return replace(inputs, pins=inputs.pins - self.displaced(inputs.pins, inputs.forced) | inputs.forced)

    def whole(self, problem: ProblemT, plan: PlanT, move: Move) -> Move:
        """The move with all that belongs to it, such as a child's companions."""
        return move

    def holder_of(self, row: PlanRow) -> Any:
        return row[self._position(self.holder)]

    def adding(self, rows: Rows, row: PlanRow) -> Move:
        return Move.between(rows, self._give(rows, row))

    def removing(self, rows: Rows, row: PlanRow, amount: Decimal | None = None) -> Move:
        """Takes a row away. Of a row that can be split, it takes only `amount`, or else one."""
        return Move.between(rows, self._take(rows, row, self._part(row, amount)))

    def moving(self, rows: Rows, row: PlanRow, to: Any, amount: Decimal | None = None) -> Move:
        part = self._part(row, amount)
        return Move.between(rows, self._give(self._take(rows, row, part), self._with(part, self.holder, to)))

    def swapping(self, rows: Rows, one: PlanRow, other: PlanRow) -> Move:
        first, second = self._part(one), self._part(other)
        after = self._take(self._take(rows, one, first), other, second)
        for part, place in ((first, other), (second, one)):
            after = self._give(after, self._with(part, self.holder, self.holder_of(place)))
        return Move.between(rows, after)

    def key_of(self, row: PlanRow) -> PlanRow:
        return tuple(row[self._position(name)] for name in self.table.key)

    def place_of(self, row: PlanRow) -> PlanRow:
        """A row less its amount, which is always the last column."""
        return row[:-1] if self.amount else row

    def gives_something(self, row: PlanRow) -> bool:
        return not self.amount or row[-1] > 0

    def wholes_of(self, row: PlanRow) -> list[Whole]:
        return [(column.name, str(value)) for column, value in zip(self.table.columns, row, strict=False)]

    def whole_in_words(self, whole: Whole) -> Sayable:
        return cell_in_words(self.table.column(whole[0]), whole[1])

    def displaced(self, rows: Rows, by: Rows) -> Rows:
        """The rows that cannot stand beside some others: a pupil is in one class only."""
        keys = set(map(self.key_of, by))
        return frozenset(row for row in rows - by if self.key_of(row) in keys)

    def standing(self, move: Move, rows: Rows) -> Move:
        """As much of an earlier move as nothing in a plan has overtaken."""
        added = move.added & rows
        return Move(move.removed - rows - self.displaced(move.removed, rows - added), added)

    def with_holder(self, row: PlanRow, holder: Any) -> PlanRow:
        return self._with(row, self.holder, holder)

    def _part(self, row: PlanRow, amount: Decimal | None = None) -> PlanRow:
        if self.amount is None:
            return row
        return self._with(row, self.amount, min(row[self._position(self.amount)], amount or Decimal(1)))

    def _take(self, rows: Rows, row: PlanRow, part: PlanRow) -> Rows:
        if self.amount is None or part == row:
            return rows - {row}
        at = self._position(self.amount)
        return rows - {row} | {self._with(row, self.amount, row[at] - part[at])}

    def _give(self, rows: Rows, row: PlanRow) -> Rows:
        """Adds a row. It replaces one with the same key, or is added to it where rows can be split."""
        same = {other for other in rows if other[0] == row[0] and self.key_of(other) == self.key_of(row)}
        if self.amount:
            at = self._position(self.amount)
            row = self._with(row, self.amount, row[at] + sum(other[at] for other in same))
        return rows - same | {row}

    def _with(self, row: PlanRow, column: str, value: Any) -> PlanRow:
        at = self._position(column)
        return (*row[:at], value, *row[at + 1 :])

    def _position(self, column: str) -> int:
        return [each.name for each in self.table.columns].index(column)
