"""Between the permanent keys that plans go by, and the ids that a client knows."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from apps.engine.plans import PlanRow, lines_of
from apps.rounds.models import Round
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

    def lines(self, rows: Iterable[PlanRow]) -> list[dict[str, Any]]:
        """A plan's rows by column, with the client's ids."""
        return list(lines_of(self._plan_table, filter(None, map(self.own_row, rows))))

    def row(self, line: Mapping[str, Any]) -> PlanRow:
        """The way back, for a line whose ids exist."""
        cells = ((column.name, line.get(column.name, column.blank)) for column in self._plan_table.columns)
        return tuple(self.keys(self._targets[name])[v] if name in self._targets else v for name, v in cells)
