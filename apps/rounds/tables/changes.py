"""What some edits do to a table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from apps.rounds.models import EnteredBy
from apps.rounds.store import Stored
from apps.rounds.tables.numbers import SIGNED_UP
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

    @property
    def edited(self) -> list[Stored]:
        """The rows that are added or changed, as they would be."""
        return [*self.added, *(new for _old, new in self.changed)]

    def touch(self, *columns: str) -> bool:
        """Whether a row comes or goes, or one of these columns changes."""
        differ = (old[name] != new[name] for old, new in self.changed for name in columns)
        return bool(self.added or self.removed) or any(differ)


def removable(table: Table, rows: Iterable[Stored]) -> list[Stored]:
    """Those that a full list replaces. It cannot know of the rows that participants have added.

    Somebody from the list for whom a participant has only answered is the list's all the same.
    """

    def is_theirs(row: Stored) -> bool:
        return row.entered_by == EnteredBy.PARTICIPANT and (
            not table.has_ids or row["id"].startswith(SIGNED_UP)
        )

    return [row for row in rows if not is_theirs(row)]
