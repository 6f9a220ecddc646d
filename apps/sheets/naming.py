"""What rows and values are called in messages."""

from __future__ import annotations

from datetime import datetime
from functools import cache
from typing import cast

from apps.sheets.dataset import Dataset, Row
from apps.sheets.schema import Schema
from apps.sheets.values.cells import Cell, Choice, End, ListOf, Reference
from apps.sheets.values.dates import as_end
from apps.text import Names, Ref, Sayable


def names_in(schema: Schema, dataset: Dataset) -> Names:
    """Calls each row by its title, and a row that the dataset lacks by its id."""
    tables = {table.name: table for table in schema.tables if table.has_ids}

    @cache
    def rows_of(table: str) -> dict[str, Row]:
        return {row["id"]: row for row in dataset[table]} if table in tables else {}

    def name_of(ref: Ref) -> Sayable:
        row = rows_of(ref.table).get(ref.id)
        return ref.id if row is None else tables[ref.table].title_of(row)

    return name_of


def shown(cell: Cell, value: object) -> Sayable:
    """A cell's value as people read it."""
    match cell, value:
        case Reference(table, nobody), _:
            return nobody if value is None else Ref(table, str(value))
        case ListOf(item), tuple():
            return tuple(shown(item, each) for each in value)
        case Choice(labels), str():
            return labels.get(value, value)
        case End(), datetime():
            return as_end(value)
    return cast(Sayable, value)
