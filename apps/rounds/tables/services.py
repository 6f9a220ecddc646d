from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django.http import Http404

from apps.accounts.models import User
from apps.rounds.locking import locked, log
from apps.rounds.models import EnteredBy, Round
from apps.rounds.store import Store, Stored
from apps.rounds.tables.drafts import Changes, Draft
from apps.rounds.tables.saving import save
from apps.rounds.tables.selectors import touched
from apps.sheets.dataset import Dataset
from apps.sheets.matching.identities import number
from apps.sheets.schema import Table
from apps.text import _


def add_row(*, round: Round, table: Table, values: Mapping[str, Any], by: User) -> None:
    """Like the others here, it takes the users' own ids and raises `BadInput`."""
    with locked(round):
        draft, row = _draft_around(round, table, None, values), table.row(**values)
        if table.has_ids:
            number([row], draft.dataset[table.name])
        draft.add(table, row)
        save(draft, entered_by=EnteredBy.STAFF)
        log(round, by, _("Added a row to “{table}”.", table=table.label))


def edit_row(*, round: Round, table: Table, pk: int, values: Mapping[str, Any], by: User) -> None:
    with locked(round):
        draft = _draft_around(round, table, pk, values)
        draft.edit(table, row_in(draft, table, pk), values)
        if save(draft, entered_by=EnteredBy.STAFF):
            log(round, by, _("Changed a row of “{table}”.", table=table.label))


def delete_row(*, round: Round, table: Table, pk: int, by: User) -> None:
    with locked(round):
        save(without_row(round, table, pk), entered_by=EnteredBy.STAFF)
        log(round, by, _("Deleted a row of “{table}”.", table=table.label))


def fill(*, round: Round, dataset: Dataset) -> list[Changes]:
    """Adds a dataset's rows and settings, in place of those with the same keys."""
    with locked(round):
        draft = Draft(round)
        for name, rows in dataset.tables.items():
            draft.put(draft.schema[name], rows)
        draft.settings, draft.is_copy = dataset.settings, True
        return save(draft, entered_by=EnteredBy.FILE)


def without_row(round: Round, table: Table, pk: int) -> Draft:
    draft = _draft_around(round, table, pk, {})
    draft.remove(table, [row_in(draft, table, pk)])
    return draft


def row_in(draft: Draft, table: Table, pk: int) -> Stored:
    for row in draft.after[table.name]:
        if row.pk == pk:
            return row
    raise Http404


def _draft_around(round: Round, table: Table, pk: int | None, values: Mapping[str, Any]) -> Draft:
    store = Store(round, "code")
    return Draft(
        round, only={name: touched(store, store.schema[name], table, pk, values) for name in store.kind.bulky}
    )
