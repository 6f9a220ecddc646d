"""A round's tables as they would be after some edits, so that these can be checked and shown first."""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from django.db import models
from django.http import Http404

from apps.engine.planner import Inputs
from apps.engine.settings import Settings
from apps.rounds.models import EnteredBy, Round
from apps.rounds.store import FEW, Ids, Store, Stored, field_name
from apps.rounds.tables.changes import Changes
from apps.sheets.checking import key_of, references
from apps.sheets.dataset import Dataset, Row
from apps.sheets.identity.numbering import followed
from apps.sheets.schema import EXTRAS, Column, Table


class Draft:
    """It reads only the rows that are asked for, and those that an edit affects."""

    def __init__(self, round: Round, ids: Ids = "code") -> None:
        self.store = Store(round, ids)
        self.schema = self.store.schema
        self.settings: dict[str, str] = {}
        """Those that are decided along with the tables."""
        self.keeps_doubts = False
        """For rows that are only copied or moved: they were accepted before, doubts and all."""
        self._before: dict[str, dict[int, Stored]] = {table.name: {} for table in self.schema.tables}
        self._after: dict[str, dict[int, Stored]] = {table.name: {} for table in self.schema.tables}
        self._read_whole: set[str] = set()

    def copy(self) -> Draft:
        other = copy.copy(self)
        other._before = {name: dict(rows) for name, rows in self._before.items()}
        other._after = {name: dict(rows) for name, rows in self._after.items()}
        other._read_whole = set(self._read_whole)
        return other

    # Reading. Rows are given as they would be.

    def rows(self, table: Table) -> list[Stored]:
        self.read(table.name)
        return list(self._after[table.name].values())

    def row(self, table: Table, pk: int) -> Stored:
        if pk not in self._before[table.name]:
            self.find(table, pk=pk)
        if pk not in self._after[table.name]:
            raise Http404
        return self._after[table.name][pk]

    def find(self, table: Table, *conditions: models.Q, **lookups: Any) -> list[Stored]:
        """The rows that match, as they are stored, a filter on the table's model."""
        found = self._read(table, self.store.query(table.name).filter(*conditions, **lookups))
        rows = self._after[table.name]
        return [rows[pk] for pk in found if pk in rows]

    def lacking_in(self, table: Table, rows: Iterable[Row]) -> list[Stored]:
        """Those whose key none of these rows has."""
        key = key_of(table)
        given = set(map(key, rows))
        return [row for row in self.rows(table) if key(row) not in given]

    def read(self, *tables: str) -> None:
        """Reads all the rows of these tables."""
        for name in tables:
            self._read(self.schema[name])
            self._read_whole.add(name)

    @property
    def dataset(self) -> Dataset:
        """The whole round."""
        self.read(*self._after)
        return self.after

    @property
    def before(self) -> Dataset:
        """The rows that were read, as they are stored."""
        return Dataset({name: list(rows.values()) for name, rows in self._before.items()})

    @property
    def after(self) -> Dataset:
        """The rows that were read or added, as they would be."""
        return Dataset({name: list(rows.values()) for name, rows in self._after.items()})

    def has_read(self, table: str) -> bool:
        return table in self._read_whole

    def unread_among(self, table: str, ids: Collection[str]) -> set[str]:
        """Those of the ids whose rows exist, and have not been read."""
        pks = self.store.pks_of(table, ids)
        return {id for id in ids if id in pks and pks[id] not in self._before[table]}

    # Editing

    def add(self, table: Table, row: Row, key: UUID | None = None) -> Stored:
        """Without a permanent `key`, it gets that of its like in another round, or a new one."""
        self._read_alike(table, [row])
        new = _new(row)
        new.key = key or new.key
        self._after[table.name][_slot(new)] = new
        return new

    def put(self, table: Table, rows: Sequence[Row]) -> None:
        """Adds these rows, or replaces those with the same key."""
        present, key, after = self._by_key(table, rows), key_of(table), self._after[table.name]
        for row in rows:
            if replaced := present.pop(key(row), None):
                del after[_slot(replaced)]
            new = _new(row, replaced)
            after[_slot(new)] = new

    def assign(self, table: Table, column: str, values: Mapping[tuple[Any, ...], Any]) -> None:
        """For a table that holds one value for each key. None removes the key's row."""
        rows = [
            table.row(**dict(zip(table.key, key, strict=True)), **{column: v}) for key, v in values.items()
        ]
        present, key = self._by_key(table, rows), key_of(table)
        for row in rows:
            old = present.get(key(row))
            if row[column] is None:
                self.remove(table, [old] if old else [])
            else:
                self._replace(table, old, _new(row, old))

    def edit(self, table: Table, row: Stored, values: Mapping[str, Any]) -> None:
        """Changes the fields that `values` names, further columns too, and no others."""
        new = row.but(dict(values))
        if EXTRAS in values:
            new[EXTRAS] = row[EXTRAS] | values[EXTRAS]
        if any(new[name] != row[name] for name in table.key):
            self._read_alike(table, [new])
        self._replace(table, row, new)
        if table.has_ids and new["id"] != row["id"]:
            self._follow(table, [row], {row["id"]: new["id"]})

    def edit_many(self, table: Table, values: Mapping[int, Mapping[str, Any]]) -> None:
        """The same for rows by their primary keys. They may take each other's ids."""
        if len(values) == 1:
            [(pk, own)] = values.items()
            self.edit(table, self.row(table, pk), own)
            return
        self.find(table, pk__in=values)
        key, new_keys = key_of(table), {}
        for pk, own in values.items():
            row = self.row(table, pk)
            self.edit(table, row, {name: value for name, value in own.items() if name not in table.key})
            if (new_key := key(row.but(dict(own)))) != key(row):
                new_keys[key(row)] = new_key
        if new_keys:
            self.rename(table, new_keys)

    def count_as_answers(self, table: Table, rows: Iterable[Stored]) -> None:
        """Makes rows a participant's own, which imports protect, even if none of their values changes."""
        for row in rows:
            new = row.but({})
            new.entered_by = EnteredBy.PARTICIPANT
            self._replace(table, row, new)

    def rename(self, table: Table, new_keys: Mapping[Any, Any]) -> None:
        """Gives many rows new keys at once, so that they may take each other's."""
        key = key_of(table)
        renamed = [row for row in self.rows(table) if key(row) in new_keys]
        for row in renamed:
            new = [new_keys[key(row)]] if table.has_ids else new_keys[key(row)]
            self._replace(table, row, row.but(dict(zip(table.key, new, strict=True))))
        if table.has_ids:
            self._follow(table, renamed, new_keys)

    def remove(self, table: Table, rows: Sequence[Stored]) -> None:
        """Also removes what cannot exist without these rows, unless a file has just brought it in."""
        for row in rows:
            self._after[table.name].pop(_slot(row), None)
        if not (rows and table.has_ids):
            return
        ids = {row["id"] for row in rows}
        for referrer, column in self._referrers(table, rows):
            name = column.name
            stored = [row for row in self._after[referrer.name].values() if row.number is None]
            if self._cascades(referrer, column):
                self.remove(referrer, [row for row in stored if row[name] in ids])
            else:
                before = self._before[referrer.name]
                kept = (r for r in self._after[referrer.name].values() if r.number and r.pk in before)
                for row in (*stored, *(r for r in kept if r.pk and r[name] == before[r.pk][name])):
                    self._replace(referrer, row, _without(row, name, ids))

    # What follows

    def changes(self) -> list[Changes]:
        """For each table that changes, in the schema's order."""
        return list(filter(None, map(self.changes_to, self.schema.tables)))

    def changes_to(self, table: Table) -> Changes:
        before, after = dict(self._before[table.name]), self._after[table.name].values()
        kept = [(before.pop(row.pk), row) for row in after if row.pk]
        changed = [(old, new) for old, new in kept if (old, old.entered_by) != (new, new.entered_by)]
        added = [row for row in after if not row.pk]
        return Changes(table, added, changed, list(before.values()), len(kept) - len(changed))

    @property
    def undecided(self) -> list[str]:
        return [name for name in self.store.round.undecided if name not in self.settings]

    def settings_after(self) -> Settings:
        """The round's settings as they would be. Those that are undecided follow the tables."""
        kind = self.store.kind
        self.read(*kind.checked_together)
        settings = kind.planner.settings.parse(self.store.round.settings | self.settings)
        guesses = kind.planner.guesses(Inputs(self.after, settings))
        return settings.guessing({name: guesses[name] for name in self.undecided})

    def _read(self, table: Table, query: models.QuerySet[Any] | None = None) -> list[int]:
        """Gives the primary keys of the query's rows. One that was read before stays as it was edited."""
        if table.name in self._read_whole:
            return [] if query is None else list(dict.fromkeys(query.values_list("pk", flat=True)))
        found = {_slot(row): row for row in self.store.rows(table, query, few=query is not None)}
        new = {pk: row for pk, row in found.items() if pk not in self._before[table.name]}
        self._before[table.name] |= new
        self._after[table.name] |= new
        return list(found)

    def _by_key(self, table: Table, rows: Sequence[Row]) -> dict[Any, Stored]:
        """At least those that have the key of one of these rows."""
        self._read_alike(table, rows)
        key = key_of(table)
        return {key(row): row for row in self._after[table.name].values()}

    def _read_alike(self, table: Table, rows: Sequence[Row]) -> None:
        if len(rows) > FEW:
            self.read(table.name)
        elif rows and table.name not in self._read_whole:
            self._read(table, self.store.alike(table, rows))

    def _replace(self, table: Table, old: Stored | None, new: Stored) -> None:
        if old is not None and not old.pk:
            del self._after[table.name][_slot(old)]
        self._after[table.name][_slot(new)] = new

    def _follow(self, table: Table, renamed: Sequence[Stored], new_ids: Mapping[str, str]) -> None:
        """Makes references use the new ids of their rows. They point where they did, so it is no change."""
        for referrer, column in self._referrers(table, renamed):
            rows = (*self._before[referrer.name].values(), *self._after[referrer.name].values())
            for row in {id(row): row for row in rows}.values():
                row[column.name] = followed(row[column.name], new_ids)

    def _referrers(self, table: Table, rows: Sequence[Stored]) -> Iterator[tuple[Table, Column]]:
        """The columns that refer to a table, each once its references to these rows have been read."""
        for referrer in self.schema.tables:
            for column in (column for column, target in references(referrer) if target == table.name):
                if len(rows) > FEW:
                    self.read(referrer.name)
                elif referrer.name not in self._read_whole:
                    self.find(referrer, **{f"{field_name(column)}__in": [row.pk for row in rows if row.pk]})
                yield referrer, column

    def _cascades(self, table: Table, column: Column) -> bool:
        field = self.store.kind.models[table.name]._meta.get_field(field_name(column))
        return isinstance(field, models.ForeignKey) and field.remote_field.on_delete is models.CASCADE


def _slot(row: Stored) -> int:
    """What a draft keeps a row under. A new one has no primary key yet."""
    return row.pk or -id(row)


def _new(row: Row, replaced: Stored | None = None) -> Stored:
    new = Stored(row)
    new.origin, new.number = row.origin, row.number
    if replaced:
        new.pk, new.key, new.entered_by = replaced.pk, replaced.key, replaced.entered_by
    elif isinstance(row, Stored):
        new.key = row.key
    return new


def _without(row: Stored, column: str, ids: set[str]) -> Stored:
    value = row[column]
    if isinstance(value, tuple):
        return row if ids.isdisjoint(value) else row.but({column: tuple(v for v in value if v not in ids)})
    return row.but({column: None}) if value in ids else row
