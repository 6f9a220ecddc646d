"""What is wrong with a draft. Only what its own edits bring in is held against it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import Any

from apps.engine.planner import Doubt, Inputs
from apps.engine.settings import Settings
from apps.rounds.models import Round
from apps.rounds.names import described
from apps.rounds.selectors import settings_of
from apps.rounds.store import Stored
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.drafts import Draft
from apps.sheets.checking import faults_in, references, targets
from apps.sheets.dataset import Dataset, Fault
from apps.sheets.naming import names_in
from apps.sheets.remarks import named
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.cells import Quantity
from apps.text import Sayable, Text, _, say


def faults_of(draft: Draft) -> list[Fault]:
    changes = draft.changes()
    faults = [] if draft.keeps_doubts else list(chain(*map(_numbers_out_of_range, changes)))
    if affects_other_rows(draft, changes):
        faults = faults or _faults_across_rows(draft)
    else:
        faults = faults or _faults_of_single_rows(draft, changes)
    return with_names(draft, faults)


def doubts_about(draft: Draft) -> list[Fault]:
    """What would have to be settled before a run."""
    return with_names(draft, [doubt.fault for doubt in _doubts(draft, draft.settings_after())])


def oddities_of(draft: Draft) -> list[Fault]:
    """Those of the rows that the draft adds or changes."""
    found = list(draft.store.kind.oddities(draft))
    changes = draft.changes() if found else ()
    edited = {id(row) for each in changes for row in each.edited}
    return [fault for fault in found if id(fault.of) in edited]


def oddity_of(round: Round, table: Table, pk: int | None, column: str, value: Any) -> Text | None:
    """What would be odd about this value in one row. The column may be a further one."""
    is_own = any(each.name == column for each in table.columns)
    draft, values = Draft(round), {column: value} if is_own else {EXTRAS: {column: value}}
    if pk is None:
        draft.add(table, table.row(**values))
    else:
        draft.edit(table, draft.row(table, pk), values)
    return next((fault.message for fault in oddities_of(draft) if fault.column == column), None)


def affects_other_rows(draft: Draft, changes: Sequence[Changes]) -> bool:
    together = draft.store.kind.checked_together
    return bool(draft.settings) or any(each.table.name in together for each in changes)


def with_names(draft: Draft, faults: Sequence[Fault]) -> list[Fault]:
    if faults:
        draft.read(*(table.name for table in draft.schema.tables if table.has_ids))
    names = names_in(draft.schema, draft.after)
    return [named(fault, names) for fault in faults]


def _numbers_out_of_range(changes: Changes) -> Iterator[Fault]:
    """The rows of a file were held to their ranges as it was read."""
    columns = [(each.name, each.cell) for each in changes.table.columns if isinstance(each.cell, Quantity)]
    edited = [*changes.changed, *((changes.table.row(), row) for row in changes.added if row.number is None)]
    for old, new in edited:
        for name, cell in columns:
            if new[name] not in (None, old[name]):
                text = cell.format(new[name])
                if not cell.fits(Decimal(text)):
                    yield new.fault(name, cell.refusal(text, [Decimal(text)]))


def _faults_of_single_rows(draft: Draft, changes: Sequence[Changes]) -> list[Fault]:
    schema, unread = replace(draft.schema, check=None), _unread_targets(draft)
    found = _brought_in(draft, None, lambda dataset, _settings: faults_in(schema, dataset, unread))
    if found or not any(each.table.name in draft.store.kind.checked_by_row for each in changes):
        return found
    return _unplannable(draft, settings_of(draft.store.round))


def _faults_across_rows(draft: Draft) -> list[Fault]:
    draft.read(*(draft.store.kind.checked_by_row if draft.settings else ()))
    settings, unread = draft.settings_after(), _unread_targets(draft)
    found = _brought_in(draft, settings, lambda dataset, _settings: faults_in(draft.schema, dataset, unread))
    return found or _unplannable(draft, settings) or _values_that_match_nothing(draft, settings)


def _unplannable(draft: Draft, settings: Settings) -> list[Fault]:
    """A setting that new tables no longer fit is left to the data check, or no new list could come in."""
    if draft.keeps_doubts:
        return []
    store = draft.store
    found = _brought_in(draft, settings, partial(store.kind.faults, store.round))
    return [_naming_its_row(draft, fault) for fault in found if fault.of or fault.column in draft.settings]


def _brought_in(
    draft: Draft, settings: Settings | None, faults: Callable[[Dataset, Any], Iterable[Fault]]
) -> list[Fault]:
    def identity(fault: Fault) -> object:
        pk = getattr(fault.of, "pk", None)
        return pk, say(fault.message), None if pk else fault.row

    found = list(faults(draft.after, settings))
    known = set(map(identity, faults(draft.before, settings_of(draft.store.round)))) if found else set()
    return [fault for fault in found if identity(fault) not in known]


def _naming_its_row(draft: Draft, fault: Fault) -> Fault:
    """A row of a file has its number. Any other may be one that the user is not looking at."""
    if fault.of is None or fault.row:
        return fault
    table = draft.schema.table_of(fault.of)
    return replace(fault, message=_("{row}: {fault}", row=described(table, fault.of), fault=fault.message))


def without_its_row(fault: Fault) -> Sayable:
    """The message, for a page that names the row itself."""
    return fault.message.values["fault"] if fault.message.template == "{row}: {fault}" else fault.message


def _unread_targets(draft: Draft) -> dict[str, set[str]]:
    """By table, the ids of the rows that the draft refers to without having read them."""
    wanted, rows = defaultdict(set), draft.after
    for table in draft.schema.tables:
        if links := [(column, target) for column, target in references(table) if not draft.has_read(target)]:
            for target in (target for row in rows[table.name] for target in targets(row, links)):
                wanted[target.table].add(target.id)
    return {table: draft.unread_among(table, ids) for table, ids in wanted.items()}


def _values_that_match_nothing(draft: Draft, settings: Settings) -> list[Fault]:
    """Those that are entered just now. Any other doubt waits for the data check."""
    if draft.keeps_doubts:
        return []
    stored = {
        (t, row.pk): row for t, rows in draft.before.tables.items() for row in rows if isinstance(row, Stored)
    }

    def is_entered(doubt: Doubt) -> bool:
        if not (doubt.value and isinstance(doubt.row, Stored)):
            return False
        old = stored.get((doubt.table, doubt.row.pk))
        return old is None or old[doubt.column] != doubt.row[doubt.column]

    return [doubt.fault for doubt in _doubts(draft, settings) if is_entered(doubt)]


def _doubts(draft: Draft, settings: Settings) -> Iterable[Doubt]:
    return draft.store.kind.planner.doubts(Inputs(draft.after, settings))
