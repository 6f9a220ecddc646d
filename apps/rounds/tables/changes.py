"""What some edits do to a table, and when they clash with somebody else's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from apps.rounds.names import shown
from apps.rounds.store import Stored
from apps.sheets.dataset import BadInput, Fault
from apps.sheets.schema import EXTRAS, Table
from apps.ui.edit_forms import changed_meanwhile, is_overtaken


@dataclass(frozen=True)
class Changes:
    """What becomes of one table."""

    table: Table
    added: Sequence[Stored]
    changed: Sequence[tuple[Stored, Stored]]
    removed: Sequence[Stored]
    unchanged: int
    """Of the rows that were read."""

    def __bool__(self) -> bool:
        return bool(self.added or self.changed or self.removed)

    def touch(self, *columns: str) -> bool:
        """Whether a row comes or goes, or one of these columns changes."""
        differ = (old[name] != new[name] for old, new in self.changed for name in columns)
        return bool(self.added or self.removed) or any(differ)


class Overtaken(BadInput):
    """Somebody else has changed the same fields meanwhile. Each fault names one, and tells its value."""


def clashes(table: Table, row: Stored, values: Mapping[str, Any], seen: Mapping[str, Any]) -> Iterator[Fault]:
    """The fields that hold neither what their editor saw nor what the editor wants."""
    for column in table.columns:
        name = column.name
        if name in values and name in seen and is_overtaken(row[name], seen[name], values[name]):
            yield Fault(changed_meanwhile(shown(column.cell, row[name])), column=name)
    for heading, text in values.get(EXTRAS, {}).items():
        stored = row[EXTRAS].get(heading, "")
        if is_overtaken(stored, seen.get(EXTRAS, {}).get(heading, stored), text):
            yield Fault(changed_meanwhile(stored), column=heading)
