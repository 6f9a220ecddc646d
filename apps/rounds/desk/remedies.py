"""Applies a conflict's remedy to the round."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from django.core import signing
from django.core.exceptions import BadRequest
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.engine import snapshots
from apps.engine.conflicts import EXCEPTION, EditRow, EditSetting, Remedy, Reopen, Unpin
from apps.engine.grounding import basis_of
from apps.engine.planner import Inputs
from apps.engine.stored import remedy_from_json, remedy_to_json
from apps.rounds.desk.pins import unpin
from apps.rounds.desk.waivers import withdraw
from apps.rounds.kinds import kind_of
from apps.rounds.lines import pins_of, waivers_of, wholes_pinned
from apps.rounds.locking import locked, log
from apps.rounds.models import EnteredBy, Round, Run
from apps.rounds.problems import cached_problem
from apps.rounds.runs.services import run_again
from apps.rounds.selectors import settings_of
from apps.rounds.services import change_settings
from apps.rounds.stopgaps import note_stopgap
from apps.rounds.store import Store
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.saving import editing
from apps.sheets.dataset import BadInput
from apps.sheets.values.cells import Quantity
from apps.text import _
from apps.ui.refusals import Refused


def token_of(remedy: Remedy) -> str:
    """What a page sends back to have a remedy applied."""
    return signing.dumps(remedy_to_json(remedy), salt=__name__, compress=True)


def remedy_of(token: str) -> Remedy:
    try:
        return remedy_from_json(signing.loads(token, salt=__name__))
    except signing.BadSignature as error:
        raise BadRequest from error


class Outdated(Refused):
    def __init__(self) -> None:
        super().__init__(
            gettext("The data has changed since this remedy was worked out, so it was not applied.")
        )


def resume_with(*, run: Run, remedy: Remedy, by: User) -> Run:
    """Applies a remedy that a run has offered, and starts that run again."""
    with locked(run.round):
        if run.revision != run.round.revision and _has_other_obstacles(run):
            raise Outdated
        apply_remedy(round=run.round, remedy=remedy, by=by, run=run)
        return run_again(run=run, by=by, settings=_settings_in(run.round, remedy))


def apply_checked(*, round: Round, remedy: Remedy, by: User) -> None:
    """Applies a remedy of the data check, if the check still offers it."""
    with locked(round):
        store = Store(round)
        obstacles = cached_problem(store, pins=pins_of(store)).obstacles
        if remedy.edits not in [offered.edits for each in obstacles for offered in each.remedies]:
            raise Outdated
        apply_remedy(round=round, remedy=remedy, by=by)


def apply_remedy(*, round: Round, remedy: Remedy, by: User, run: Run | None = None) -> None:
    """Makes all of its edits, or none. Raises `Outdated`, or `BadInput` if they would leave a fault.

    A setting in which the `run` differed from the round is left as the round has it.
    """
    own = run.own_settings if run else {}
    with editing(round, EnteredBy.STAFF) as draft:
        _refuse_if_outdated(Store(round), remedy, own)
        if settings := {name: text for name, text in _settings_in(round, remedy).items() if name not in own}:
            usual = settings_of(round).texts()
            change_settings(round=round, texts=settings, by=by)
            for name, text in () if kind_of(round).remedies_last else settings.items():
                note_stopgap(round, name, usual[name], text)
        for edit, basis in zip(remedy.edits, remedy.basis, strict=True):
            match edit:
                case EditRow():
                    _edit_row(round, draft, edit)
                case Unpin(row) if basis == EXCEPTION:
                    for stored, waiver in waivers_of(Store(round)).items():
                        if row in waiver.move.added:
                            withdraw(waiver=stored, by=by)
                case Unpin(row):
                    unpin(round=round, rows=[row], by=by)
                case Reopen(whole):
                    unpin(round=round, rows=(), wholes=[whole], by=by)
        log(round, by, _("Applied a remedy: {remedy}", remedy=remedy.message))


def _settings_in(round: Round, remedy: Remedy) -> dict[str, str]:
    cells = {each.name: each.cell for each in kind_of(round).planner.settings.describe()}
    return {e.name: cells[e.name].format(e.value) for e in remedy.edits if isinstance(e, EditSetting)}


def _refuse_if_outdated(store: Store, remedy: Remedy, own_settings: Mapping[str, str]) -> None:
    waivers = tuple(waivers_of(store).values())
    now = Inputs(store.dataset, settings_of(store.round), pins_of(store), None, wholes_pinned(store), waivers)
    expected = (
        own_settings.get(edit.name, basis) if isinstance(edit, EditSetting) else basis
        for edit, basis in zip(remedy.edits, remedy.basis, strict=False)
    )
    if list(expected) != [basis_of(store.kind.planner, now, edit) for edit in remedy.edits]:
        raise Outdated


def _has_other_obstacles(run: Run) -> bool:
    """A change to another row may have ended the shortage, or altered it."""
    store, inputs = Store(run.round), snapshots.unpack(bytes(run.snapshot))[1]
    planner, now = store.kind.planner, replace(inputs, dataset=store.dataset)
    try:
        if inputs.previous is not None:
            now = store.kind.for_repair(run.round, now)
        before, after = (
            [c.message for c in planner.obstacles(planner.build(each))] for each in (inputs, now)
        )
    except BadInput:
        return True
    return any(each not in after for each in before)


def _edit_row(round: Round, draft: Draft, edit: EditRow) -> None:
    table = draft.schema[edit.table]
    rows = [row for row in draft.rows(table) if tuple(row[name] for name in table.key) == edit.key]
    if not (rows and edit.values):
        draft.remove(table, rows)
        return
    for name, value in () if kind_of(round).remedies_last else edit.values.items():
        if isinstance(cell := table.column(name).cell, Quantity):
            usual = "" if rows[0][name] is None else cell.format(rows[0][name])
            note_stopgap(round, name, usual, cell.format(value), table=table.name, row=rows[0].pk or 0)
    draft.edit(table, rows[0], edit.values)
