"""Between the permanent keys that plans go by, and the ids that files and clients know."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from apps.engine.plans import PlanRow, lines_of
from apps.rounds.models import RemovedRow, Round
from apps.rounds.store import Store
from apps.sheets.checking import references


class OwnIds:
    """Reads a table's ids when the first of them is needed. Keep it for one request at most."""

    def __init__(self, round: Round) -> None:
        self._store = Store(round)
        self._plan_table = self._store.kind.planner.plan_table
        self._targets = {column.name: table for column, table in references(self._plan_table)}
        self._ids: dict[str, dict[str, str]] = {}
        self._keys: dict[str, dict[str, str]] = {}

    def ids(self, table: str) -> Mapping[str, str]:
        """By key."""
        if table not in self._ids:
            self._ids[table] = {
                str(key): id for key, id in self._store.query(table).values_list("key", "code")
            }
        return self._ids[table]

    def keys(self, table: str) -> Mapping[str, str]:
        """By id."""
        if table not in self._keys:
            self._keys[table] = {id: key for key, id in self.ids(table).items()}
        return self._keys[table]

    def own_row(self, row: PlanRow) -> PlanRow | None:
        """None if something in it has been deleted."""
        cells = zip(self._plan_table.columns, row, strict=True)
        own = tuple(
            self.ids(self._targets[c.name]).get(v) if c.name in self._targets else v for c, v in cells
        )
        return None if None in own else own

    def lasting_row(self, row: PlanRow) -> PlanRow:
        """For frozen versions and ended bookings. What has been deleted has its last id, or else its key."""
        cells = zip(self._plan_table.columns, row, strict=True)
        return tuple(
            self._lasting_id(self._targets[c.name], v) if c.name in self._targets else v for c, v in cells
        )

    def lasting_lines(self, rows: Iterable[PlanRow]) -> list[dict[str, Any]]:
        return list(lines_of(self._plan_table, map(self.lasting_row, rows)))

    def lines(self, rows: Iterable[PlanRow]) -> list[dict[str, Any]]:
        """A plan's rows by column, with the client's ids."""
        return list(lines_of(self._plan_table, filter(None, map(self.own_row, rows))))

    def row(self, line: Mapping[str, Any]) -> PlanRow:
        """The way back, for a line whose ids exist."""
        cells = ((column.name, line.get(column.name, column.blank)) for column in self._plan_table.columns)
        return tuple(self.keys(self._targets[name])[v] if name in self._targets else v for name, v in cells)

    def _lasting_id(self, table: str, key: str) -> str:
        return self.ids(table).get(key) or self._removed.get((table, key), key)

    @cached_property
    def _removed(self) -> dict[tuple[str, str], str]:
        rows = RemovedRow.objects.filter(round=self._store.round).values_list("table", "key", "code")
        return {(table, key): code for table, key, code in rows}
