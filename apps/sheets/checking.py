"""Finds the faults between typed values: repeated keys, references to nothing, and a kind's own checks."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from operator import itemgetter
from typing import Any

from apps.sheets.dataset import Dataset, Fault, Row
from apps.sheets.naming import shown
from apps.sheets.schema import Column, Schema, Table
from apps.sheets.values.cells import Reference, item_of
from apps.text import Ref, Sayable, Text, _, refs


def faults_in(
    schema: Schema, dataset: Dataset, elsewhere: Mapping[str, Collection[str]] | None = None
) -> list[Fault]:
    """Every fault of a dataset. `elsewhere` has, by table, the ids of rows that exist besides its own."""
    faults: list[Fault] = []
    unsound: list[Row] = []
    for table in schema.tables:
        rows = dataset[table.name]
        dangling = _dangling(schema, table, dataset, elsewhere or {})
        for found in (duplicates(table, rows), dangling, row_faults(table, rows)):
            for row, fault in found:
                unsound.append(row)
                faults.append(fault)
    return faults + schema_faults(schema, dataset, unsound)


def key_of(table: Table) -> Callable[[Row], Any]:
    return itemgetter(*table.key) if table.key else id


def references(table: Table) -> Iterator[tuple[Column, str]]:
    """The columns that refer to rows, each with the table that it refers to."""
    for column in table.columns:
        item = item_of(column.cell)
        if isinstance(item, Reference):
            yield column, item.table


def duplicates(table: Table, rows: Iterable[Row]) -> Iterator[tuple[Row, Fault]]:
    key = key_of(table)
    seen: dict[Any, Row] = {}
    for row in rows:
        first = seen.setdefault(key(row), row)
        if first is not row:
            value = ", ".join(filter(None, (table.column(name).cell.format(row[name]) for name in table.key)))
            message = _repeated(table, first, row, _key_in_words(table, row))
            yield row, row.fault("id" if table.has_ids else "", message, value)


def row_faults(table: Table, rows: Iterable[Row]) -> Iterator[tuple[Row, Fault]]:
    if table.check:
        yield from ((row, fault) for row in rows for fault in table.check(row))


def schema_faults(schema: Schema, dataset: Dataset, unsound: list[Row]) -> list[Fault]:
    """The kind's check of the sound rows, less the faults that the others' absence may have caused."""
    if not schema.check:
        return []
    if not unsound:
        return list(schema.check(dataset))
    sound, touched = _without(schema, dataset, set(map(id, unsound)))
    if any(dataset[name] and not rows for name, rows in sound.tables.items()):
        return []
    ids = {ref.id for ref in touched}
    for table in (each for each in schema.tables if len(each.key) == 1):
        ids |= {row[table.key[0]] for row in dataset[table.name]} - {
            row[table.key[0]] for row in sound[table.name]
        }
    return [
        fault
        for fault in schema.check(sound)
        if not touched & set(refs(fault.message))
        and not ids & {value for value in fault.message.values.values() if isinstance(value, str)}
    ]


def _without(schema: Schema, dataset: Dataset, unsound: set[int]) -> tuple[Dataset, set[Ref]]:
    """Drops these rows and all that refer to them. Also gives the rows that are gone or lose a referrer."""
    sound = Dataset({}, dataset.columns, dataset.settings)
    gone: set[Ref] = set()
    bereft: set[Ref] = set()
    for table in (table for table in schema.tables if table.name in dataset.tables):
        links = list(references(table))
        rows = dataset[table.name]
        while dropped := [
            r for r in rows if id(r) in unsound or (gone and not gone.isdisjoint(targets(r, links)))
        ]:
            unsound |= set(map(id, dropped))
            rows = [row for row in rows if id(row) not in unsound]
            gone |= {Ref(table.name, row["id"]) for row in dropped if table.has_ids}
            bereft |= {target for row in dropped for target in targets(row, links)}
        sound.tables[table.name] = rows
    return sound, gone | bereft


def targets(row: Row, links: Iterable[tuple[Column, str]]) -> Iterator[Ref]:
    for column, target in links:
        value = row[column.name]
        yield from (Ref(target, each) for each in (value if isinstance(value, tuple) else [value]) if each)


def _dangling(
    schema: Schema, table: Table, dataset: Dataset, elsewhere: Mapping[str, Collection[str]]
) -> Iterator[tuple[Row, Fault]]:
    things = {each.name: each.singular for each in schema.tables}
    for column, target in references(table):
        known = {None, "", *elsewhere.get(target, ()), *(row["id"] for row in dataset[target])}
        for row in dataset[table.name]:
            value = row[column.name]
            for each in value if isinstance(value, tuple) else [value]:
                if each not in known:
                    message = _(
                        "There is no {thing} “{value}”.", thing=things.get(target, target), value=each
                    )
                    yield row, row.fault(column.name, message, each)


def _key_in_words(table: Table, row: Row) -> Sayable:
    """A file that goes by names may never have shown the ids."""
    filled = (name for name in table.key if row[name] not in (None, ""))
    return tuple(shown(table.column(name).cell, row[name]) for name in filled)


def _repeated(table: Table, first: Row, row: Row, value: Sayable) -> Text:
    columns = tuple(row.origin.headings.get(name) or table.column(name).label for name in table.key)
    if not (first.number and row.number):
        return _("Another row has the same {columns}: “{value}”.", columns=columns, value=value)
    if first.number == row.number:
        return _("This row gives the same {columns} twice: “{value}”.", columns=columns, value=value)
    return _(
        "Rows {first} and {second} have the same {columns}: “{value}”.",
        first=str(first.number),
        second=str(row.number),
        columns=columns,
        value=value,
    )
