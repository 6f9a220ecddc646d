"""A table as its list shows it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from apps.edits.values import comparable
from apps.engine.report.blocks import Figure
from apps.rounds.kinds import kind_of
from apps.rounds.models import Round
from apps.rounds.names import PageNames, described
from apps.rounds.selectors import inputs_of
from apps.rounds.store import Store, Stored
from apps.rounds.tables import selectors
from apps.rounds.tables.columns import FurtherColumn, ReferringColumn, TypedColumn
from apps.sheets.dataset import Row
from apps.sheets.schema import Table
from apps.sheets.values.cells import Quantity, Reference, YesNo, item_of
from apps.text import say
from apps.ui.browsing import Browsing, Heading

MOST_EXTRAS_LISTED = 8


@dataclass(frozen=True)
class ShownCell:
    words: str
    numeric: bool
    typed: str | None = None
    """What an edit begins with, where that is not `words`."""
    compared: str | None = None
    """What tells the server which value the page showed, where that is not `typed`."""


@dataclass(frozen=True)
class Line:
    row: Stored
    title: str
    cells: Sequence[ShownCell]


class Grid:
    """It remembers names and ids, so make a new one after a change."""

    def __init__(self, round: Round, table: Table) -> None:
        self.table, self.store, self.names = table, Store(round, "code"), PageNames(round, "code")

    @cached_property
    def columns(self) -> dict[str, TypedColumn]:
        """All that can be edited, by name."""
        common = self.table, self.store, self.names
        columns = [
            (ReferringColumn if isinstance(item_of(each.cell), Reference) else TypedColumn)(each, *common)
            for each in self.table.columns
        ]
        columns += [FurtherColumn(each, *common) for each in selectors.extra_headings(self.store, self.table)]
        return {each.name: each for each in columns}

    @cached_property
    def listed(self) -> list[TypedColumn]:
        names = self.store.kind.listed.get(self.table.name)
        columns, own = list(self.columns.values()), len(self.table.columns)
        further = columns[own:][:MOST_EXTRAS_LISTED]
        return [each for each in columns[:own] if names is None or each.name in names] + further

    def found(self, browsing: Browsing) -> Iterable[int]:
        """The primary keys of the rows that the search finds, in the list's order."""
        query = selectors.searched(self.store, self.table, browsing.search)
        for each in filter(_sortable, self.listed):
            if each.name == browsing.sort:
                return selectors.in_reading_order(
                    self.store, query, each.column, descending=browsing.descending
                )
        return query.values_list("pk", flat=True)

    def rows(self, pks: Sequence[int]) -> list[Stored]:
        """Those that still exist, in the order given."""
        query = self.store.query(self.table.name).filter(pk__in=pks)
        found = {row.pk: row for row in self.store.rows(self.table, query, few=True)}
        return [found[pk] for pk in pks if pk in found]

    def title(self, row: Row) -> str:
        return say(described(self.table, row), self.names)

    def show(self, pks: Sequence[int], browsing: Browsing) -> tuple[list[Heading], list[Line]]:
        rows = self.rows(pks)
        figures = derived(self.store.round, self.table, rows)
        headings = [
            browsing.heading(each.name, each.label, numeric=_numeric(each))
            if _sortable(each)
            else Heading(each.label)
            for each in self.listed
        ]
        headings += [Heading(figure.label, numeric=True) for figure in max(figures, key=len, default=())]
        lines = []
        for row, own in zip(rows, figures, strict=True):
            cells = [_cell(each, row) for each in self.listed]
            cells += [ShownCell(say(figure.value, self.names), numeric=True) for figure in own]
            cells += [ShownCell("", numeric=True)] * (len(headings) - len(cells))
            lines.append(Line(row, self.title(row), cells))
        return headings, lines


def derived(round: Round, table: Table, rows: Sequence[Row]) -> list[Sequence[Figure]]:
    """For each row, the figures that follow from it."""
    derive = kind_of(round).derived(table.name)
    if derive is None:
        return [() for _row in rows]
    inputs = inputs_of(round, ids="code")
    return [derive(inputs, row) for row in rows]


def _sortable(column: TypedColumn) -> bool:
    return selectors.sortable(column.column) and not isinstance(column, FurtherColumn)


def _numeric(column: TypedColumn) -> bool:
    return isinstance(column.column.cell, Quantity)


def _cell(column: TypedColumn, row: Row) -> ShownCell:
    value, typed = column.value(row), column.as_typed(row)
    words = "" if isinstance(column.column.cell, YesNo) and not value else column.in_words(row)
    compared = comparable(value)
    return ShownCell(
        words, _numeric(column), None if typed == words else typed, None if compared == typed else compared
    )
