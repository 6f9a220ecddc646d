"""Names the fields of a round's rows, for noting who changed each of them last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from apps.edits.authors import place
from apps.rounds.store import Store, Stored
from apps.rounds.tables.changes import Changes
from apps.sheets.checking import references, targets
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.cells import Reference
from apps.text import Ref


def places_of(store: Store, table: Table, row: Stored, columns: Sequence[str]) -> list[str]:
    """A row without an id goes by its key, with primary keys for references, since it comes and goes."""
    key = [row.pk] if table.has_ids else [_key_part(store, table, row, name) for name in table.key]
    return [place(store.kind.models[table.name], *key, column) for column in columns]


def places_changed(store: Store, changes: Sequence[Changes]) -> Iterator[str]:
    """Without the rows that come or go with a person or thing. No page can be about to change those."""
    passing = {
        Ref(each.table.name, row["id"])
        for each in changes
        for row in (*each.added, *each.removed)
        if each.table.has_ids
    }
    for each in changes:
        table = each.table
        for old, new in each.changed:
            before, after = (row | row.get(EXTRAS, {}) for row in (old, new))
            differing = [name for name in after if name != EXTRAS and before.get(name, "") != after[name]]
            yield from places_of(store, table, new, differing)
        values = [column.name for column in table.columns if column.name not in table.key]
        links = list(references(table))
        for row in () if table.has_ids else (*each.added, *each.removed):
            if not passing or passing.isdisjoint(targets(row, links)):
                yield from places_of(store, table, row, values)


def _key_part(store: Store, table: Table, row: Stored, name: str) -> object:
    cell, value = table.column(name).cell, row[name]
    return store.pks_of(cell.table, [value]).get(value) if isinstance(cell, Reference) else value
