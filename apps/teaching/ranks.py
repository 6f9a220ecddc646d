"""A rank goes by a word. When that changes, the professors and bans that name it follow."""

from __future__ import annotations

from apps.rounds.tables.drafts import Draft
from apps.sheets.values.spelling import fold
from apps.teaching.solver.inputs.policy_tables import GROUP_BANS, RANKS
from apps.teaching.solver.inputs.tables import PROFESSORS


def follow_in_tables(draft: Draft) -> None:
    changed = draft.changes_to(RANKS).changed
    if renamed := {fold(old["rank"]): new["rank"] for old, new in changed if old["rank"] != new["rank"]}:
        for table, column in ((PROFESSORS, "rank"), (GROUP_BANS, "group")):
            for row in list(draft.rows(table)):
                if word := renamed.get(fold(row[column])):
                    draft.edit(table, row, {column: word})
