"""What is wrong with a draft. Only what its own edits bring in is held against it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain

from apps.engine.planner import Doubt, Inputs
from apps.engine.settings import Settings
from apps.rounds.selectors import settings_of
from apps.rounds.store import Stored
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.drafts import Draft
from apps.sheets.checking import faults_in, references, targets
from apps.sheets.dataset import Dataset, Fault
from apps.sheets.naming import names_in
from apps.sheets.remarks import named
from apps.sheets.values.cells import Quantity


def faults_of(draft: Draft) -> list[Fault]:
    changes = draft.changes()
    faults = [] if draft.keeps_doubts else list(chain(*map(_numbers_out_of_range, changes)))
    if affects_other_rows(draft, changes):
        faults = faults or _faults_across_rows(draft)
    else:
        faults = faults or _faults_of_single_rows(draft)
    return with_names(draft, faults)


def doubts_about(draft: Draft) -> list[Fault]:
    """What would have to be settled before a run."""
    return with_names(draft, [doubt.fault for doubt in _doubts(draft, draft.settings_after())])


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


def _faults_of_single_rows(draft: Draft) -> list[Fault]:
    schema, unread = replace(draft.schema, check=None), _unread_targets(draft)
    found = faults_in(schema, draft.after, unread)
    return _except(found, faults_in(schema, draft.before, unread)) if found else []


def _faults_across_rows(draft: Draft) -> list[Fault]:
    settings, unread = draft.settings_after(), _unread_targets(draft)

    def faults(dataset: Dataset, settings: Settings) -> list[Fault]:
        return faults_in(draft.schema, dataset, unread) or list(draft.store.kind.faults(dataset, settings))

    found = faults(draft.after, settings)
    known = faults(draft.before, settings_of(draft.store.round)) if found else []
    return _except(found, known) or _values_that_match_nothing(draft, settings)


def _except(found: Iterable[Fault], known: Sequence[Fault]) -> list[Fault]:
    return [fault for fault in found if fault not in known]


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
