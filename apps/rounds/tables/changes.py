"""What some edits do to a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from apps.rounds.store import Stored
from apps.sheets.schema import Table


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
