"""What participants have entered, which no import changes unasked."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from apps.rounds.kinds import Kind
from apps.rounds.models import EnteredBy
from apps.rounds.store import Stored
from apps.rounds.tables.changes import Changes, removable
from apps.rounds.tables.drafts import Draft
from apps.sheets.schema import EXTRAS, Table


def answers_lost(kind: Kind, changes: Iterable[Changes]) -> int:
    """How many rows that participants entered would be removed, or lose a value."""
    return sum(
        sum(row.entered_by == EnteredBy.PARTICIPANT for row in each.removed)
        + sum(bool(overwritten(kind, each.table, old, new)) for old, new in each.changed)
        for each in changes
    )


def overwritten(kind: Kind, table: Table, old: Stored, new: Stored) -> dict[str, Any]:
    """The values of `old` that a participant may have entered, and that `new` no longer has."""
    if old.entered_by != EnteredBy.PARTICIPANT:
        return {}
    own = (c for c in table.columns if c.name not in table.key and old[c.name] not in (None, "", ()))
    is_listed = bool(removable(table, [old]))
    names = (c.name for c in own if not is_listed or c.name in kind.answered.get(table.name, ()))
    lost = {name: old[name] for name in names if old[name] != new[name]}
    further = {h: text for h, text in old.get(EXTRAS, {}).items() if text and new[EXTRAS].get(h) != text}
    return lost | ({EXTRAS: further} if further else {})


def keep_answers(draft: Draft) -> None:
    for each in draft.changes():
        for old, new in each.changed:
            if values := overwritten(draft.store.kind, each.table, old, new):
                draft.edit(each.table, new, values)
