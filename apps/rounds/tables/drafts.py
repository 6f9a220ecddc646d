"""A round's tables as they would be after some edits, so that these can be checked and shown first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import models

from apps.engine.planner import Doubt, Inputs
from apps.engine.settings import Settings
from apps.rounds.models import Round
from apps.rounds.selectors import settings_of
from apps.rounds.store import Ids, Store, Stored, field_name
from apps.sheets.checking import faults_in, key_of, references
from apps.sheets.dataset import Dataset, Fault, Row
from apps.sheets.naming import names_in
from apps.sheets.remarks import named
from apps.sheets.schema import Column, Table


@dataclass(frozen=True)
class Changes:
    """What becomes of one table."""

    table: Table
    added: Sequence[Stored]
    changed: Sequence[tuple[Stored, Stored]]
    removed: Sequence[Stored]
    unchanged: int

    def __bool__(self) -> bool:
        return bool(self.added or self.changed or self.removed)


class Draft:
    def __init__(self, round: Round, ids: Ids = "code", only: Mapping[str, models.Q] | None = None) -> None:
        """Of a table in `only`, just those rows are read. The others stay as they are."""
        self.store = store = Store(round, ids)
        self.schema = store.schema
        self.before = {
            table.name: store.rows(
                table, store.query(table.name).filter((only or {}).get(table.name, models.Q()))
            )
            for table in self.schema.tables
        }
        self.after = {name: list(rows) for name, rows in self.before.items()}
        self.settings: dict[str, str] = {}
        """Those that are decided along with the tables."""
        self.is_copy = False
        """Whether the rows were accepted before, in another round, so that their doubts come along."""

    @property
    def dataset(self) -> Dataset:
        return _dataset(self.after)

    @property
    def undecided(self) -> list[str]:
        return [name for name in self.store.round.undecided if name not in self.settings]

    def settings_after(self) -> Settings:
        """The round's settings as they would be. Those that are undecided follow the tables."""
        planner = self.store.kind.planner
        settings = planner.settings.parse(self.store.round.settings | self.settings)
        guesses = planner.guesses(Inputs(self.dataset, settings))
        return settings.guessing({name: guesses[name] for name in self.undecided})

    def add(self, table: Table, row: Row) -> None:
        self.after[table.name].append(_new(row))

    def put(self, table: Table, rows: Iterable[Row]) -> list[Stored]:
        """Adds these rows, or replaces those with the same key. Gives the rows that none replaced."""
        key = key_of(table)
        others = {key(row): row for row in self.after[table.name]}
        given = [_new(row, others.pop(key(row), None)) for row in rows]
        self.after[table.name] = [*others.values(), *given]
        return list(others.values())

    def edit(self, table: Table, old: Stored, values: Mapping[str, Any]) -> None:
        new = old.but(dict(values))
        self.after[table.name] = [new if row is old else row for row in self.after[table.name]]
        if table.has_ids and new["id"] != old["id"]:
            self.follow(table, {old["id"]: new["id"]})

    def follow(self, table: Table, new_ids: Mapping[str, str], also: Dataset | None = None) -> None:
        """Makes references use the new ids of their rows. They point where they did, so it is no change."""
        for referrer, column in self._referrers(table):
            name = column.name
            rows = [
                *self.before[referrer.name],
                *self.after[referrer.name],
                *(also[referrer.name] if also else ()),
            ]
            for row in {id(row): row for row in rows}.values():
                value = row[name]
                row[name] = (
                    tuple(new_ids.get(v, v) for v in value)
                    if isinstance(value, tuple)
                    else new_ids.get(value, value)
                )

    def remove(self, table: Table, rows: Iterable[Stored]) -> None:
        """Also removes what cannot exist without these rows, unless a file has just given it."""
        gone = {id(row): row for row in rows}
        self.after[table.name] = [row for row in self.after[table.name] if id(row) not in gone]
        if not (gone and table.has_ids):
            return
        ids = {row["id"] for row in gone.values()}
        for referrer, column in self._referrers(table):
            name, kept = column.name, self.after[referrer.name]
            if self._cascades(referrer, column):
                self.remove(referrer, [row for row in kept if row[name] in ids and row.number is None])
            else:
                self.after[referrer.name] = [row if row.number else _without(row, name, ids) for row in kept]

    def faults(self) -> list[Fault]:
        """The faults that these edits would bring in."""
        found = self._faults(self.dataset, self.settings_after())
        known = self._faults(_dataset(self.before), settings_of(self.store.round)) if found else []
        return [fault for fault in found if fault not in known] or self._values_that_match_nothing()

    def doubts(self) -> list[Fault]:
        """What would have to be settled before a run."""
        return self._named(self.store.kind.planner.doubts(Inputs(self.dataset, self.settings_after())))

    def changes(self) -> list[Changes]:
        """For each table that changes, in the schema's order."""
        return list(filter(None, map(self.changes_to, self.schema.tables)))

    def changes_to(self, table: Table) -> Changes:
        before = {row.pk: row for row in self.before[table.name]}
        kept = [(before.pop(row.pk), row) for row in self.after[table.name] if row.pk]
        changed = [(old, new) for old, new in kept if old != new]
        added = [row for row in self.after[table.name] if not row.pk]
        return Changes(table, added, changed, list(before.values()), len(kept) - len(changed))

    def _values_that_match_nothing(self) -> list[Fault]:
        """Those that are entered just now. Any other doubt waits for the data check."""
        if self.is_copy:
            return []
        doubts = self.store.kind.planner.doubts(Inputs(self.dataset, self.settings_after()))
        stored = {(table, row.pk): row for table, rows in self.before.items() for row in rows}

        def is_entered(doubt: Doubt) -> bool:
            if not (doubt.value and isinstance(doubt.row, Stored)):
                return False
            old = stored.get((doubt.table, doubt.row.pk))
            return old is None or old[doubt.column] != doubt.row[doubt.column]

        return self._named(filter(is_entered, doubts))

    def _named(self, doubts: Iterable[Doubt]) -> list[Fault]:
        names = names_in(self.schema, self.dataset)
        return [named(doubt.fault, names) for doubt in doubts]

    def _faults(self, dataset: Dataset, settings: Settings) -> list[Fault]:
        kind, names = self.store.kind, names_in(self.schema, dataset)
        return faults_in(self.schema, dataset) or [named(f, names) for f in kind.faults(dataset, settings)]

    def _referrers(self, table: Table) -> Iterator[tuple[Table, Column]]:
        for referrer in self.schema.tables:
            yield from ((referrer, column) for column, target in references(referrer) if target == table.name)

    def _cascades(self, table: Table, column: Column) -> bool:
        field = self.store.kind.models[table.name]._meta.get_field(field_name(column))
        return isinstance(field, models.ForeignKey) and field.remote_field.on_delete is models.CASCADE


def _dataset(tables: Mapping[str, Sequence[Row]]) -> Dataset:
    return Dataset({name: list(rows) for name, rows in tables.items()})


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
