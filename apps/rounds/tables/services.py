"""Staff's edits of rows. They take the users' own ids, and raise `BadInput`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from apps.accounts.models import User
from apps.rounds.locking import log
from apps.rounds.models import EnteredBy, Round
from apps.rounds.tables.numbers import last_number
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import Dataset
from apps.sheets.identity.numbering import free_numbers
from apps.sheets.schema import Table
from apps.text import _


def add_row(*, round: Round, table: Table, values: Mapping[str, Any], by: User) -> None:
    with editing(round, EnteredBy.STAFF, ids="code") as draft:
        row = table.row(**values)
        if table.has_ids and not row["id"]:
            ids = [each["id"] for each in draft.rows(table)]
            row["id"] = next(free_numbers(set(ids), last_number(round, table.name, ids)))
        draft.add(table, row)
        log(round, by, _("Added a row to “{table}”.", table=table.label))


def edit_row(*, round: Round, table: Table, pk: int, values: Mapping[str, Any], by: User) -> None:
    edit_rows(round=round, table=table, values={pk: values}, by=by)


def edit_rows(*, round: Round, table: Table, values: Mapping[int, Mapping[str, Any]], by: User) -> None:
    """Changes all of these rows, or none. `values` go by primary key."""
    with editing(round, EnteredBy.STAFF, ids="code") as draft:
        draft.edit_many(table, values)
        count = len(draft.changes_to(table).changed)
        if count == 1:
            log(round, by, _("Changed a row of “{table}”.", table=table.label))
        elif count:
            log(round, by, _("Changed {count} rows of “{table}”.", count=count, table=table.label))


def delete_row(*, round: Round, table: Table, pk: int, by: User) -> None:
    with editing(round, EnteredBy.STAFF, ids="code") as draft:
        draft.remove(table, [draft.row(table, pk)])
        log(round, by, _("Deleted a row of “{table}”.", table=table.label))


def fill(*, round: Round, dataset: Dataset) -> None:
    """Adds a dataset's rows and settings, in place of those with the same keys."""
    with editing(round, EnteredBy.FILE, ids="code") as draft:
        for name, rows in dataset.tables.items():
            draft.put(draft.schema[name], rows)
        draft.settings, draft.keeps_doubts = dataset.settings, True
