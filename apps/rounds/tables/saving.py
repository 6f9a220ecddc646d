"""Writes a draft's changes to the database."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from apps.rounds.locking import changing
from apps.rounds.models import EnteredBy, Entity
from apps.rounds.store import Store, Stored, field_name, links_of, many_to_many
from apps.rounds.tables.drafts import Changes, Draft
from apps.sheets.dataset import BadInput
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.cells import Reference

T = TypeVar("T")
BATCH = 5_000


def save(draft: Draft, *, entered_by: EnteredBy) -> list[Changes]:
    """Applies all of a draft, or raises `BadInput`. Make the draft and save it within one `locked`."""
    if faults := draft.faults():
        raise BadInput(faults)
    _save_settings(draft)
    changes = draft.changes()
    if not changes:
        return changes
    store = draft.store
    with changing(store.round):
        for each in changes:
            _give_keys(store, each)
            _write(store, each.table, [*(new for _old, new in each.changed), *each.added], entered_by)
        for each in reversed(changes):  # last, so that no row that has moved on goes with its old parent
            for batch in batches([row.pk for row in each.removed]):
                store.query(each.table.name).filter(pk__in=batch).delete()
        for each in changes:
            store.kind.rows_changed(store.round, each, entered_by)
        store.kind.saved(store.round, [each.table.name for each in changes])
    return changes


def values_for(store: Store, table: Table, rows: Sequence[Any]) -> list[dict[str, Any]]:
    """Each row as the arguments of its model, without the many-to-many columns."""
    # Further columns are kept as pairs, since PostgreSQL would reorder the keys of an object.
    values: list[dict[str, Any]] = [{EXTRAS: [*row[EXTRAS].items()]} if table.extras else {} for row in rows]
    for column in table.columns:
        name, cells = field_name(column), [row[column.name] for row in rows]
        if isinstance(column.cell, Reference):
            name, cells = f"{name}_id", list(map(store.pks_of(column.cell.table).get, cells))
        if not many_to_many(column) and (column.name != "id" or store.ids == "code"):
            for arguments, cell in zip(values, cells, strict=True):
                arguments[name] = cell
    return values


def _save_settings(draft: Draft) -> None:
    round = draft.store.round
    if draft.settings or round.undecided:
        round.settings, round.undecided = draft.settings_after().texts(), draft.undecided
        round.save(update_fields=["settings", "undecided"])


def _write(store: Store, table: Table, rows: Sequence[Stored], entered_by: EnteredBy) -> None:
    if not rows:
        return
    _upsert(store, table, rows, entered_by)
    store.forget(table.name)
    inward = [c.name for c in table.columns if isinstance(c.cell, Reference) and c.cell.table == table.name]
    if linked := [row for row in rows if any(row[name] for name in inward)]:
        _upsert(store, table, linked, entered_by)  # only now do the rows that they point to exist
    model = store.kind.models[table.name]
    for column in table.columns:
        if reference := many_to_many(column):
            through, source, target = links_of(model, column)
            for batch in batches([row.pk for row in rows]):
                through.objects.filter(**{f"{source}__in": batch}).delete()
            pks = store.pks_of(reference.table)
            pairs = dict.fromkeys((row.pk, pks[other]) for row in rows for other in row[column.name])
            through.objects.bulk_create([through(**{source: a, target: b}) for a, b in pairs], BATCH)


def _upsert(store: Store, table: Table, rows: Sequence[Stored], entered_by: EnteredBy) -> None:
    """A row that a participant has entered stays theirs when staff correct it."""
    model: Any = store.kind.models[table.name]
    values = values_for(store, table, rows)
    fields = [*values[0], "entered_by"]
    records = []
    for row, arguments in zip(rows, values, strict=True):
        if row.key:
            arguments["key"] = row.key
        by = row.entered_by if row.entered_by == EnteredBy.PARTICIPANT else entered_by
        records.append(model(id=row.pk, round_id=store.round.pk, entered_by=by, **arguments))
    old, new = [r for r in records if r.pk], [r for r in records if not r.pk]
    model.objects.bulk_create(old, BATCH, update_conflicts=True, unique_fields=["id"], update_fields=fields)
    model.objects.bulk_create(new, BATCH)
    for row, record in zip(rows, records, strict=True):
        row.pk = record.pk


def _give_keys(store: Store, changes: Changes) -> None:
    """A new row takes the permanent key of its one like in the organisation's other rounds."""
    model = store.kind.models[changes.table.name]
    new = [row for row in changes.added if row.key is None]
    if not (new and issubclass(model, Entity) and model.identity):
        return
    taken = set(store.query(changes.table.name).values_list("key", flat=True))
    known: defaultdict[tuple[Any, ...], set[Any]] = defaultdict(set)
    others = model.objects.filter(round__organisation=store.round.organisation_id).exclude(round=store.round)
    for key, code, *identity in others.values_list("key", "code", *model.identity):
        known[_plain(code, *identity)].add(key)
        known[_plain(None, *identity)].add(key)
    for with_id in (True, False):
        for row in (row for row in new if row.key is None):
            identity = [row[name] for name in model.identity]
            keys = known[_plain(row["id"] if with_id else None, *identity)]
            if all(identity) and len(keys) == 1 and not keys & taken:
                [row.key] = keys
                taken |= keys


def _plain(*values: Any) -> tuple[Any, ...]:
    return tuple(value.casefold() if isinstance(value, str) else value for value in values)


def batches(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))
