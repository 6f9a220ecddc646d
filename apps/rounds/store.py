"""Reads a round's models as plain rows."""

from __future__ import annotations

import keyword
from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar
from uuid import UUID

from django.db import models

from apps.rounds.kinds import kind_of
from apps.rounds.models import EnteredBy, Round
from apps.sheets.dataset import Dataset, Row
from apps.sheets.schema import EXTRAS, Column, Table
from apps.sheets.values.cells import ListOf, Number, Reference

Ids: TypeAlias = Literal["key", "code"]
"""Rows go by their permanent keys inside Placet, and by the users' own ids in files and forms."""
Cells: TypeAlias = dict[str, Sequence[Any]]
RowT = TypeVar("RowT", bound=Row)


class Stored(Row):
    """A row that knows its place in the database."""

    pk: int | None = None
    key: UUID | None = None
    entered_by: str = EnteredBy.STAFF

    def but(self, values: dict[str, Any]) -> Stored:
        """A copy with some other values."""
        copy = Stored(self | values)
        vars(copy).update(vars(self))
        return copy


def field_name(column: Column) -> str:
    if column.name == "id":
        return "code"
    return f"{column.name}_field" if keyword.iskeyword(column.name) else column.name


def many_to_many(column: Column) -> Reference | None:
    cell = column.cell
    return cell.item if isinstance(cell, ListOf) and isinstance(cell.item, Reference) else None


def links_of(model: type[models.Model], column: Column) -> tuple[Any, str, str]:
    """The model behind a many-to-many column, and its two foreign keys."""
    field: Any = model._meta.get_field(field_name(column))
    return field.remote_field.through, f"{field.m2m_field_name()}_id", f"{field.m2m_reverse_field_name()}_id"


class Store:
    """One round's tables. It remembers the ids that it has read, so keep it for one request at most."""

    def __init__(self, round: Round, ids: Ids = "key") -> None:
        self.round, self.ids = round, ids
        self.kind = kind_of(round)
        self.schema = self.kind.planner.schema
        self._ids: dict[str, dict[int, str]] = {}

    def query(self, table: str) -> models.QuerySet[Any]:
        return self.kind.models[table].objects.filter(round=self.round).order_by("pk")

    def ids_of(self, table: str) -> dict[int, str]:
        """Each row's id, by its primary key."""
        if table not in self._ids:
            self._ids[table] = {pk: str(id) for pk, id in self.query(table).values_list("pk", self.ids)}
        return self._ids[table]

    def pks_of(self, table: str) -> dict[str, int]:
        return {id: pk for pk, id in self.ids_of(table).items()}

    def forget(self, table: str) -> None:
        self._ids.pop(table, None)

    @cached_property
    def dataset(self) -> Dataset:
        tables = {table.name: self.cells(table, self.query(table.name)) for table in self.schema.tables}
        return Dataset({name: _rows(Row, cells) for name, cells in tables.items()})

    def rows(self, table: Table, query: models.QuerySet[Any] | None = None) -> list[Stored]:
        """All of a table's rows, or those of a query on its model."""
        query = self.query(table.name) if query is None else query
        own = [name for name in ("pk", "entered_by", "key") if hasattr(query.model, name)]
        cells = self.cells(table, query, *own)
        places = {name: cells.pop(f".{name}") for name in own}
        rows = _rows(Stored, cells)
        for name, values in places.items():
            for row, value in zip(rows, values, strict=True):
                setattr(row, name, value)
        return rows

    def cells(self, table: Table, query: models.QuerySet[Any], *more: str) -> Cells:
        """Column by column, which is much the quickest. `more` fields come with a dot before their names."""
        fields = {column.name: self._field(column) for column in table.columns}
        fields |= {EXTRAS: EXTRAS} if table.extras else {}
        fields |= {f".{name}": name for name in more}
        read = list(zip(*query.values_list(*fields.values()), strict=True)) or [()] * len(fields)
        cells: Cells = dict(zip(fields, read, strict=True))
        for column in table.columns:
            if convert := self._converter(column, query):
                cells[column.name] = list(map(convert, cells[column.name]))
        if table.extras:
            cells[EXTRAS] = list(map(dict, cells[EXTRAS]))
        return cells

    def _field(self, column: Column) -> str:
        return self.ids if column.name == "id" else "pk" if many_to_many(column) else field_name(column)

    def _converter(self, column: Column, query: models.QuerySet[Any]) -> Callable[[Any], Any] | None:
        if reference := many_to_many(column):
            through, source, target = links_of(query.model, column)
            ids, listed = self.ids_of(reference.table), defaultdict(list)
            links = through.objects.filter(**{f"{source}__in": query.values("pk")}).order_by("pk")
            for pk, other in links.values_list(source, target):
                listed[pk].append(ids[other])
            return lambda pk: tuple(listed[pk])
        if column.name == "id":
            return str
        match column.cell:
            case Reference(table):
                return self.ids_of(table).get
            case ListOf():
                return tuple
            case Number():
                return lambda value: None if value is None else Decimal(f"{value.normalize():f}")
        return None


def _rows(make: type[RowT], cells: Cells) -> list[RowT]:
    return [make(zip(cells, values, strict=False)) for values in zip(*cells.values(), strict=True)]
