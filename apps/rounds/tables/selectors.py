from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Length, Lower

from apps.rounds.store import Store, field_name
from apps.rounds.tables.changes import Changes
from apps.sheets.naming import shown
from apps.sheets.schema import EXTRAS, Column, Table
from apps.sheets.values.cells import Choice, ListOf, Reference, Words
from apps.sheets.values.spelling import in_natural_order
from apps.text import say


def searched(store: Store, table: Table, search: str) -> QuerySet[Any]:
    """The rows in which every word occurs, or in the name of something that they refer to."""
    query = store.query(table.name)
    for word in search.split()[:10]:
        query = query.filter(_matching(store, table, table.columns, word[:100]))
    return query


def _matching(store: Store, table: Table, columns: Iterable[Column], word: str) -> Q:
    found = [Q(pk=None)]
    for column in columns:
        if isinstance(column.cell, Words | Choice):
            found.append(Q(**{f"{field_name(column)}__mentions": word}))
        elif isinstance(column.cell, Reference) and column.cell.table != table.name:
            target = store.schema[column.cell.table]
            naming = [c for c in target.columns if c.name in ("id", "name") or _names_its_row(c)]
            rows = store.query(target.name).filter(_matching(store, target, naming, word))
            found.append(Q(**{f"{field_name(column)}__in": rows}))
    return reduce(operator.or_, found)


def _names_its_row(column: Column) -> bool:
    return column.required and isinstance(column.cell, Reference)


def sortable(column: Column) -> bool:
    return not isinstance(column.cell, ListOf)


def ordered(store: Store, query: QuerySet[Any], column: Column, *, descending: bool) -> QuerySet[Any]:
    """As the database sorts, for programs that page through a whole table. Ids sort as numbers do."""
    order: list[Any] = []
    for field, each in _sorted_by(store, column):
        if each.name == "id":
            order += Length(field), field
        else:
            order.append(Lower(field) if isinstance(each.cell, Words) else field)
    query = query.order_by(*order, "pk")
    return query.reverse() if descending else query


def in_reading_order(
    store: Store, query: QuerySet[Any], column: Column, *, descending: bool
) -> Iterable[int]:
    """The rows' primary keys as people sort them. Words are sorted here, since databases differ."""
    field = field_name(column)
    if not isinstance(column.cell, Words | Choice | Reference):
        query = query.order_by(F(field).asc(nulls_first=True), "pk")
        return (query.reverse() if descending else query).values_list("pk", flat=True)
    if isinstance(column.cell, Reference):
        targets = store.query(column.cell.table).filter(pk__in=query.values(field))
        by = [(path.removeprefix(f"{field}__"), each) for path, each in _sorted_by(store, column)]
        places = {pk: place for place, pk in enumerate(_by_words(targets, by))}
        rows = sorted(query.values_list("pk", field), key=lambda row: places.get(row[1], -1))
        pks = [pk for pk, _target in rows]
    else:
        pks = _by_words(query, [(field, column)])
    return pks[::-1] if descending else pks


def _by_words(query: QuerySet[Any], by: Sequence[tuple[str, Column]]) -> list[int]:
    rows = list(query.values_list("pk", *(field for field, _column in by)))
    for at, (_field, column) in reversed(list(enumerate(by, 1))):
        keys = {word: in_natural_order(say(shown(column.cell, word))) for word in {row[at] for row in rows}}
        rows.sort(key=lambda row: keys[row[at]])
    return [row[0] for row in rows]


def _sorted_by(store: Store, column: Column, path: str = "") -> Iterator[tuple[str, Column]]:
    """The fields that decide a column's order. References go by the name of their row."""
    field = path + field_name(column)
    if isinstance(column.cell, Reference):
        target = store.schema[column.cell.table]
        naming = [c for c in target.columns if c.name == "name" or (_names_its_row(c) and not path)]
        for each in (*naming, target.column("id")):
            yield from _sorted_by(store, each, f"{field}__")
    else:
        yield field, column


def extra_headings(store: Store, table: Table) -> list[str]:
    extras = store.query(table.name).values_list(EXTRAS, flat=True) if table.extras else ()
    return list(dict.fromkeys(heading for row in extras for heading, _text in row))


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
