"""A plan of any kind is a set of rows, and any change to one is a move."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

from apps.sheets.dataset import Row
from apps.sheets.naming import shown
from apps.sheets.schema import Column, Table
from apps.sheets.values.cells import Integer, Number
from apps.sheets.values.spelling import in_natural_order
from apps.text import Sayable, _, joined

PlanRow: TypeAlias = tuple[Any, ...]
"""The values of one line of `plan.csv`, in the order of the plan table's columns."""

Rows: TypeAlias = frozenset[PlanRow]

Whole: TypeAlias = tuple[str, str]
"""All the rows that have one value, such as a class or a person: the column's name and the cell's text."""


@dataclass(frozen=True)
class Move:
    removed: Rows = frozenset()
    added: Rows = frozenset()

    @classmethod
    def between(cls, before: Rows, after: Rows) -> Move:
        return cls(before - after, after - before)

    def apply(self, rows: Rows) -> Rows:
        return (rows - self.removed) | self.added

    def __bool__(self) -> bool:
        return bool(self.removed or self.added)


def rows_of(table: Table, lines: Iterable[Row]) -> Rows:
    """A plan from the lines of its table."""
    return frozenset(tuple(line[column.name] for column in table.columns) for line in lines)


def lines_of(table: Table, rows: Iterable[PlanRow]) -> list[Row]:
    """A plan as the lines of its table, in the order in which people count: 2 before 10."""
    names = [column.name for column in table.columns]
    order = cache(lambda value: (in_natural_order(str(value)), str(value)))
    ordered = sorted(rows, key=lambda row: list(map(order, row)))
    return [Row(zip(names, row, strict=True)) for row in ordered]


def cell_in_words(column: Column, value: Any) -> Sayable:
    if isinstance(column.cell, Integer):
        return _("{thing} {id}", thing=column.label, id=value)
    return shown(column.cell, value)


def in_words(table: Table, row: PlanRow, *, without: str = "") -> Sayable:
    """A row for people to read, less the column that its place on the page tells already."""
    cells = [pair for pair in zip(table.columns, row, strict=True) if pair[0].name != without]
    amounts = [value for column, value in cells if isinstance(column.cell, Number) and value != 1]
    words = joined([cell_in_words(*pair) for pair in cells if not isinstance(pair[0].cell, Number)], " · ")
    return _("{what} × {number}", what=words, number=amounts[0]) if amounts else words
