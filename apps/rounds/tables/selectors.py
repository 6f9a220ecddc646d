from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Length, Lower

from apps.rounds.store import Store, field_name
from apps.rounds.tables.drafts import Changes
from apps.sheets.checking import references
from apps.sheets.schema import Column, Table
from apps.sheets.values.cells import Category, Choice, ListOf, Reference, Words, item_of


def searched(store: Store, table: Table, search: str) -> QuerySet[Any]:
    """The rows in which every word occurs, or in the name of something that they refer to."""
    query = store.query(table.name)
    for word in search.split()[:10]:
        # SQLite ignores the case of accented letters only in regular expressions.
        query = query.filter(_matching(store, table, table.columns, re.escape(word)))
    return query


def _matching(store: Store, table: Table, columns: Iterable[Column], pattern: str) -> Q:
    found = [Q(pk=None)]
    for column in columns:
        if isinstance(column.cell, Words | Choice):
            found.append(Q(**{f"{field_name(column)}__iregex": pattern}))
        elif isinstance(column.cell, Reference) and column.cell.table != table.name:
            target = store.schema[column.cell.table]
            naming = [c for c in target.columns if c.name in ("id", "name") or _names_its_row(c)]
            rows = store.query(target.name).filter(_matching(store, target, naming, pattern))
            found.append(Q(**{f"{field_name(column)}__in": rows}))
    return reduce(operator.or_, found)


def _names_its_row(column: Column) -> bool:
    return column.required and isinstance(column.cell, Reference)


def sortable(column: Column) -> bool:
    return not isinstance(column.cell, ListOf)


def ordered(store: Store, query: QuerySet[Any], column: Column, *, descending: bool) -> QuerySet[Any]:
    query = query.order_by(*_order(store, column), "pk")
    return query.reverse() if descending else query


def _order(store: Store, column: Column, path: str = "") -> Iterator[Any]:
    """References sort by the name of their row, and ids as numbers do."""
    field = path + field_name(column)
    if isinstance(column.cell, Reference):
        target = store.schema[column.cell.table]
        naming = [c for c in target.columns if c.name == "name" or (_names_its_row(c) and not path)]
        for each in (*naming, target.column("id")):
            yield from _order(store, each, f"{field}__")
    elif column.name == "id":
        yield from (Length(field), field)
    else:
        yield Lower(field) if isinstance(column.cell, Words) else field


def words_in_use(store: Store, table: Table, *, but: int | None = None) -> dict[str, list[str]]:
    """For each column of categories, what other rows say there and in the columns of its vocabulary."""

    def vocabulary(of: Table, column: Column) -> str | None:
        cell = item_of(column.cell)
        return (cell.vocabulary or f"{of.name}.{column.name}") if isinstance(cell, Category) else None

    wanted = {column.name: name for column in table.columns if (name := vocabulary(table, column))}
    words: dict[str | None, set[str]] = {name: set() for name in wanted.values()}
    for other in store.schema.tables:
        rows = store.query(other.name).exclude(pk=but if other is table else None).order_by()
        for column in (column for column in other.columns if vocabulary(other, column) in words):
            for value in rows.values_list(field_name(column), flat=True).distinct():
                words[vocabulary(other, column)].update(value if isinstance(value, list) else [value])
    return {column: sorted(filter(None, words[name])) for column, name in wanted.items()}


def touched(store: Store, among: Table, table: Table, pk: int | None, values: Mapping[str, Any]) -> Q:
    """The rows `among` a bulky table that matter when a row of `table` gets these values, or goes."""
    if among is not table:
        paths = _paths(store, among, table) if pk else ()
        return reduce(operator.or_, (Q(**{path: pk}) for path in paths), Q(pk=None))
    # The row itself, and those whose key it might repeat: they begin with the same reference.
    first = table.column(table.key[0])
    if first.name in values:
        return Q(pk=pk) | Q(**{f"{field_name(first)}__code": values[first.name]})
    return Q(**{f"{field_name(first)}__in": store.query(table.name).filter(pk=pk).values(field_name(first))})


def _paths(store: Store, source: Table, target: Table) -> Iterator[str]:
    """The lookups that lead from one table to another."""
    for column, name in references(source):
        if name == target.name:
            yield field_name(column)
        elif name != source.name:
            yield from (f"{field_name(column)}__{rest}" for rest in _paths(store, store.schema[name], target))


def plan_rows_lost(store: Store, changes: Iterable[Changes]) -> int:
    """How many rows of the round's plans would go with the rows that these changes remove."""
    removed = {each.table.name: {row.pk for row in each.removed} for each in changes}
    columns = [c for c in store.kind.planner.plan_table.columns if isinstance(c.cell, Reference)]
    gone = [removed.get(c.cell.table, set()) for c in columns if isinstance(c.cell, Reference)]
    if not any(gone):
        return 0
    lines = store.kind.line_model.objects.filter(plan__round=store.round).values_list(
        *map(field_name, columns)
    )
    return sum(any(pk in pks for pk, pks in zip(line, gone, strict=True)) for line in lines)
