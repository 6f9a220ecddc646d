from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Length, Lower

from apps.rounds.store import Store, field_name
from apps.rounds.tables.changes import Changes
from apps.sheets.schema import Column, Table
from apps.sheets.values.cells import Choice, ListOf, Reference, Words
from apps.sheets.values.spelling import search_pattern


def searched(store: Store, table: Table, search: str) -> QuerySet[Any]:
    """The rows in which every word occurs, or in the name of something that they refer to."""
    query = store.query(table.name)
    for word in search.split()[:10]:
        query = query.filter(_matching(store, table, table.columns, search_pattern(word[:100])))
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
