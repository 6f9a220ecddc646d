"""Between a round's models and plain rows."""

from __future__ import annotations

import keyword
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar
from uuid import UUID

from django.db import models
from django.http import Http404

from apps.edits.reading import one_moment
from apps.rounds.kinds import kind_of
from apps.rounds.models import EnteredBy, Entity, Round
from apps.sheets.dataset import Dataset, Row
from apps.sheets.schema import EXTRAS, Column, Table
from apps.sheets.values.cells import ListOf, Number, Reference

Ids: TypeAlias = Literal["key", "code"]
"""Rows go by their permanent keys inside Placet, and by the users' own ids in files and forms."""
Cells: TypeAlias = dict[str, Sequence[Any]]
RowT = TypeVar("RowT", bound=Row)
T = TypeVar("T")

BATCH = 5_000
"""So many rows go into one statement."""
FEW = 200
"""Up to so many rows are looked up one by one. For more, reading their whole table is as quick."""
KEY_PATTERN = re.compile("[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")
"""A permanent key as text."""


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


class _IdMap:
    """The ids of one table's rows and their primary keys, read when they are first needed."""

    def __init__(self, rows: models.QuerySet[Any], field: Ids) -> None:
        self._rows, self._field, self._is_whole = rows, field, False
        self.ids: dict[int, str] = {}
        self.pks: dict[str, int] = {}

    def read(
        self, *, pks: Collection[int | None] | None = None, ids: Collection[str | None] | None = None
    ) -> None:
        """Reads at least these rows, or all if none are named."""
        if self._is_whole:
            return
        if pks is not None and len(pks) <= FEW:
            self._look_up("pk", {pk for pk in pks if pk and pk not in self.ids})
        elif ids is not None and len(ids) <= FEW:
            self._look_up(self._field, {id for id in ids if id and id not in self.pks and self._can_be(id)})
        else:
            self._is_whole, self.ids, self.pks = True, {}, {}
            self.note(self._rows.values_list("pk", self._field))

    def _look_up(self, field: str, values: Collection[int | str]) -> None:
        if values:
            self.note(self._rows.filter(**{f"{field}__in": values}).values_list("pk", self._field))

    def note(self, pairs: Iterable[tuple[int, Any]]) -> None:
        found = {pk: str(id) for pk, id in pairs}
        self.ids |= found
        self.pks |= {id: pk for pk, id in found.items()}

    def _can_be(self, id: str) -> bool:
        """The database would refuse to look for anything else."""
        return bool(KEY_PATTERN.fullmatch(id)) if self._field == "key" else "\0" not in id


class Store:
    """One round's tables. It remembers the ids that it has read, so keep it for one request at most."""

    def __init__(self, round: Round, ids: Ids = "key") -> None:
        self.round, self.ids = round, ids
        self.kind = kind_of(round)
        self.schema = self.kind.planner.schema
        self._ids: dict[str, _IdMap] = {}

    def query(self, table: str) -> models.QuerySet[Any]:
        return self.kind.models[table].objects.filter(round=self.round).order_by("pk")

    def alike(self, table: Table, rows: Sequence[Row]) -> models.QuerySet[Any]:
        """At least the stored rows that have the key of one of these."""
        query = self.query(table.name)
        for column in map(table.column, table.key):
            field, values = field_name(column), {row[column.name] for row in rows}
            if column.name == "id":
                field, values = "pk", set(map(self.pks_of(table.name, values).get, values))
            elif None in values:
                continue
            elif isinstance(column.cell, Reference):
                values = set(map(self.pks_of(column.cell.table, values).get, values))
            query = query.filter(**{f"{field}__in": values})
        return query

    def ids_of(self, table: str, pks: Collection[int | None] | None = None) -> Mapping[int, str]:
        """Each row's id, by its primary key. Given `pks`, it may lack other rows."""
        known = self._id_map(table)
        known.read(pks=pks)
        return known.ids

    def pks_of(self, table: str, ids: Collection[str | None] | None = None) -> Mapping[str, int]:
        """The other way round."""
        known = self._id_map(table)
        known.read(ids=ids)
        return known.pks

    def remember(self, table: str, records: Iterable[Entity]) -> None:
        """Spares looking up rows that the caller has read under the lock."""
        self._id_map(table).note((each.pk, getattr(each, self.ids)) for each in records)

    def forget(self, table: str) -> None:
        self._ids.pop(table, None)

    @cached_property
    def dataset(self) -> Dataset:
        with one_moment():
            tables = {table.name: self.cells(table, self.query(table.name)) for table in self.schema.tables}
        return Dataset({name: _rows(Row, cells) for name, cells in tables.items()})

    def rows(
        self, table: Table, query: models.QuerySet[Any] | None = None, *, few: bool = False
    ) -> list[Stored]:
        """All of a table's rows, or those of a query on its model."""
        query = self.query(table.name) if query is None else query
        own = [name for name in ("pk", "entered_by", "key") if hasattr(query.model, name)]
        cells = self.cells(table, query, *own, few=few)
        places = {name: cells.pop(f".{name}") for name in own}
        rows = _rows(Stored, cells)
        for name, values in places.items():
            for row, value in zip(rows, values, strict=True):
                setattr(row, name, value)
        return rows

    def row(self, table: Table, pk: int) -> Stored:
        for row in self.rows(table, self.query(table.name).filter(pk=pk), few=True):
            return row
        raise Http404

    def cells(self, table: Table, query: models.QuerySet[Any], *more: str, few: bool = False) -> Cells:
        """Column by column, which is much the quickest. `more` fields come with a dot before their names.

        For `few` rows, only the ids that they refer to are read.
        """
        fields = {column.name: self._field(column) for column in table.columns}
        fields |= {EXTRAS: EXTRAS} if table.extras else {}
        fields |= {f".{name}": name for name in more}
        read = list(zip(*query.values_list(*fields.values()), strict=True)) or [()] * len(fields)
        cells: Cells = dict(zip(fields, read, strict=True))
        for column in table.columns:
            if convert := self._converter(column, query, cells[column.name], few):
                cells[column.name] = list(map(convert, cells[column.name]))
        if table.extras:
            cells[EXTRAS] = list(map(dict, cells[EXTRAS]))
        return cells

    def _field(self, column: Column) -> str:
        return self.ids if column.name == "id" else "pk" if many_to_many(column) else field_name(column)

    def _id_map(self, table: str) -> _IdMap:
        if table not in self._ids:
            self._ids[table] = _IdMap(self.query(table), self.ids)
        return self._ids[table]

    def _converter(
        self, column: Column, query: models.QuerySet[Any], cells: Sequence[Any], few: bool
    ) -> Callable[[Any], Any] | None:
        if reference := many_to_many(column):
            through, source, target = links_of(query.model, column)
            links = through.objects.filter(**{f"{source}__in": query.values("pk")}).order_by("pk")
            pairs, listed = list(links.values_list(source, target)), defaultdict(list)
            ids = self.ids_of(reference.table, {other for _pk, other in pairs} if few else None)
            for pk, other in pairs:
                listed[pk].append(ids[other])
            return lambda pk: tuple(listed[pk])
        if column.name == "id":
            return str
        match column.cell:
            case Reference(table):
                return self.ids_of(table, set(cells) if few else None).get
            case ListOf():
                return tuple
            case Number():
                return lambda value: None if value is None else Decimal(f"{value.normalize():f}")
        return None


def values_for(store: Store, table: Table, rows: Sequence[Any]) -> list[dict[str, Any]]:
    """Each row as the arguments of its model, without the many-to-many columns."""
    # Further columns are kept as pairs, since PostgreSQL would reorder the keys of an object.
    values: list[dict[str, Any]] = [{EXTRAS: [*row[EXTRAS].items()]} if table.extras else {} for row in rows]
    for column in table.columns:
        name, cells = field_name(column), [row[column.name] for row in rows]
        if isinstance(column.cell, Reference):
            name, cells = f"{name}_id", list(map(store.pks_of(column.cell.table, set(cells)).get, cells))
        if not many_to_many(column) and (column.name != "id" or store.ids == "code"):
            for arguments, cell in zip(values, cells, strict=True):
                arguments[name] = cell
    return values


def batches(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))


def _rows(make: type[RowT], cells: Cells) -> list[RowT]:
    return [make(zip(cells, values, strict=False)) for values in zip(*cells.values(), strict=True)]
