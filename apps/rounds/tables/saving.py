"""The one way in which a round's rows are written. `tests/write_guard.py` fails any other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from django.db.models import CharField
from django.db.models.functions import Cast

from apps.edits.authors import note, place
from apps.rounds.locking import changing, is_changing, locked
from apps.rounds.models import EnteredBy, Entity, Round
from apps.rounds.store import (
    BATCH,
    Ids,
    Store,
    Stored,
    batches,
    links_of,
    many_to_many,
    values_for,
)
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.checking import affects_other_rows, faults_of
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.numbers import remember_numbers
from apps.rounds.tables.places import places_changed
from apps.rounds.tables.promises import ending_what_is_lost
from apps.sheets.checking import key_of
from apps.sheets.dataset import BadInput
from apps.sheets.schema import Table
from apps.sheets.values.cells import Reference


@contextmanager
def editing(round: Round, entered_by: EnteredBy | None, *, ids: Ids = "key") -> Iterator[Draft]:
    """Takes the round's lock, gives a draft, and saves it at the end of the block."""
    with nullcontext() if is_changing(round) else locked(round):
        draft = Draft(round, ids)
        yield draft
        save(draft, entered_by)


def save(draft: Draft, entered_by: EnteredBy | None) -> list[Changes]:
    """Applies all of a draft, or raises `BadInput`. The round must not have changed since it was read.

    `entered_by` is None for edits that only follow from something else. Their rows stay whose they were.
    """
    draft.store.kind.follow_edits(draft)
    if faults := faults_of(draft):
        raise BadInput(faults)
    changes, store = draft.changes(), draft.store
    if affects_other_rows(draft, changes):
        _save_settings(draft)
    if not changes:
        return changes
    with (
        nullcontext() if is_changing(store.round) else changing(store.round),
        ending_what_is_lost(draft, changes),
    ):
        for each in changes:
            (_free_ids if each.table.has_ids else _free_keys)(store, each)
            _give_keys(store, each)
            _write(store, each.table, [*(new for _old, new in each.changed), *each.added], entered_by)
        note(places_changed(store, changes))
        for each in reversed(changes):  # last, so that no row that has moved on goes with its old parent
            _delete(store, each.table, each.removed if each.table.has_ids else ())
        store.kind.saved(store.round, {each.table.name: each for each in changes}, entered_by)
    return changes


def _save_settings(draft: Draft) -> None:
    round = draft.store.round
    if draft.settings or round.undecided:
        before, round.settings, round.undecided = (
            round.settings,
            draft.settings_after().texts(),
            draft.undecided,
        )
        note(place(round, name) for name, text in round.settings.items() if before.get(name) != text)
        round.save(update_fields=["settings", "undecided"])


def _free_keys(store: Store, changes: Changes) -> None:
    """Nothing refers to rows without ids. So they go first, and another row may take their key."""
    key = key_of(changes.table)
    moving = (old for old, new in changes.changed if key(old) != key(new))
    _delete(store, changes.table, [*changes.removed, *moving])


def _free_ids(store: Store, changes: Changes) -> None:
    """A row whose id passes to another has its permanent key in its place until its own turn comes."""
    taken = {row["id"] for row in changes.edited}
    giving_up = (*changes.removed, *(old for old, new in changes.changed if old["id"] != new["id"]))
    if store.ids == "key":
        return
    remember_numbers(store.round, changes.table.name, taken | {row["id"] for row in giving_up})
    if pks := [row.pk for row in giving_up if row["id"] in taken]:
        for batch in batches(pks):
            store.query(changes.table.name).filter(pk__in=batch).update(code=Cast("key", CharField()))


def _delete(store: Store, table: Table, rows: Sequence[Stored]) -> None:
    for batch in batches([row.pk for row in rows]):
        store.query(table.name).filter(pk__in=batch).delete()


def _write(store: Store, table: Table, rows: Sequence[Stored], entered_by: EnteredBy | None) -> None:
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
            pks = store.pks_of(reference.table, {other for row in rows for other in row[column.name]})
            pairs = dict.fromkeys((row.pk, pks[other]) for row in rows for other in row[column.name])
            through.objects.bulk_create([through(**{source: a, target: b}) for a, b in pairs], BATCH)


def _upsert(store: Store, table: Table, rows: Sequence[Stored], entered_by: EnteredBy | None) -> None:
    """A row that a participant has entered stays theirs when staff correct it."""
    model: Any = store.kind.models[table.name]
    values = values_for(store, table, rows)
    fields = [*values[0], "entered_by"]
    records = []
    for row, arguments in zip(rows, values, strict=True):
        if row.key:
            arguments["key"] = row.key
        by = row.entered_by if row.entered_by == EnteredBy.PARTICIPANT else entered_by or row.entered_by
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
