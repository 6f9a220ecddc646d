"""Applies a conflict's remedy to the round."""

from __future__ import annotations

from django.core import signing
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.engine.conflicts import EditRow, EditSetting, Remedy, Unpin
from apps.engine.stored import remedy_from_json, remedy_to_json
from apps.rounds.desk.services import unpin
from apps.rounds.locking import log
from apps.rounds.models import EnteredBy, Round
from apps.rounds.services import change_settings
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.saving import editing
from apps.text import _
from apps.ui.refusals import Refused


def token_of(remedy: Remedy) -> str:
    """What a page sends back to have a remedy applied."""
    return signing.dumps(remedy_to_json(remedy), salt=__name__, compress=True)


def remedy_of(token: str) -> Remedy:
    return remedy_from_json(signing.loads(token, salt=__name__))


def apply_remedy(*, round: Round, remedy: Remedy, by: User) -> None:
    """Makes all of its edits, or none. Raises `BadInput` if they would leave a fault."""
    with editing(round, EnteredBy.STAFF) as draft:
        cells = {each.name: each.cell for each in draft.store.kind.planner.settings.describe()}
        settings = {e.name: cells[e.name].format(e.value) for e in remedy.edits if isinstance(e, EditSetting)}
        if settings:
            change_settings(round=round, texts=settings, by=by)
        if pins := [edit.row for edit in remedy.edits if isinstance(edit, Unpin)]:
            unpin(round=round, rows=pins, by=by)
        for edit in remedy.edits:
            if isinstance(edit, EditRow):
                _edit_row(draft, edit)
        log(round, by, _("Applied a remedy: {remedy}", remedy=remedy.message))


def _edit_row(draft: Draft, edit: EditRow) -> None:
    table = draft.schema[edit.table]
    rows = [row for row in draft.rows(table) if tuple(row[name] for name in table.key) == edit.key]
    if not rows:
        raise Refused(gettext("The data has changed, and this remedy no longer applies. Make a new plan."))
    if edit.values:
        draft.edit(table, rows[0], edit.values)
    else:
        draft.remove(table, rows)
