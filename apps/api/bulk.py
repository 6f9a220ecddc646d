"""Many rows at once: applied whole, or not at all, or only tried."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext

from apps.accounts.models import User
from apps.rounds.locking import locked, log
from apps.rounds.models import EnteredBy, Round
from apps.rounds.tables.answers import answers_lost
from apps.rounds.tables.changes import Changes, removable
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.saving import save
from apps.rounds.tables.selectors import plan_rows_lost
from apps.rounds.tables.spellings import Spellings
from apps.sheets.checking import key_of
from apps.sheets.dataset import BadInput, Fault, Row
from apps.sheets.schema import EXTRAS, Table
from apps.text import _
from apps.ui.refusals import Refused


@dataclass(frozen=True)
class Terms:
    replace: bool = False
    """Whether the rows that a given table lacks are removed, unless participants added them."""
    dry_run: bool = False
    overwrite_answers: bool = False
    revision: int | None = None
    """Of the round's tables, as the client last saw them."""


@dataclass(frozen=True)
class Outcome:
    applied: bool
    revision: int
    changes: Sequence[Changes]
    answers_lost: int
    plan_rows_lost: int


def write_rows(
    *,
    round: Round,
    rows: Mapping[str, Sequence[Row]],
    delete: Mapping[str, Sequence[Row]],
    terms: Terms,
    by: User,
) -> Outcome:
    """Adds or changes `rows` by their keys. A column that a row leaves out keeps its value.

    A dry run is the real thing rolled back, so the two cannot disagree.
    """
    with locked(round):
        expect_revision(round, terms.revision)
        seen, draft = round.revision, _drafted(round, rows, delete, replace=terms.replace)
        draft.read(*(each.table.name for each in draft.changes()))  # the reply counts the rows that stay
        touched = map(draft.changes_to, draft.schema.tables)
        changes = [each for each in touched if each or each.table.name in {*rows, *delete}]
        lost = answers_lost(draft.store.kind, changes), plan_rows_lost(draft.store, changes)
        if saved := save(draft, EnteredBy.FILE):
            log(round, by, _("Changed {tables}.", tables=tuple(each.table.label for each in saved)))
        if lost[0] and not (terms.overwrite_answers or terms.dry_run):
            raise Refused(gettext("Confirm that what participants entered may be overwritten."))
        transaction.set_rollback(terms.dry_run)
    return Outcome(not terms.dry_run, seen if terms.dry_run else round.revision, changes, *lost)


def expect_revision(round: Round, revision: int | None) -> None:
    if revision not in (None, round.revision):
        raise Refused(gettext("The round’s data has changed since that revision."))


def _drafted(
    round: Round, rows: Mapping[str, Sequence[Row]], delete: Mapping[str, Sequence[Row]], *, replace: bool
) -> Draft:
    draft, faults, lacking = Draft(round), list[Fault](), {}
    spellings = Spellings(draft.store)
    for table in (table for table in draft.schema.tables if table.name in {*rows, *delete}):
        key = key_of(table)
        stored = {key(row): row for row in draft.rows(table)}
        given = [spellings.adopt(table, row) for row in rows.get(table.name, ())]
        olds = [stored.get(key(table.row(**row))) for row in given]
        faults += (
            fault for row, old in zip(given, olds, strict=True) if not old for fault in _missing(table, row)
        )
        merged = [_merged(table, row, old) for row, old in zip(given, olds, strict=True)]
        others = draft.lacking_in(table, merged)
        draft.put(table, merged)
        doomed = {key(table.row(**spellings.adopt(table, row))) for row in delete.get(table.name, ())}
        replaced = removable(table, others) if replace and table.name in rows else []
        lacking[table.name] = [*replaced, *(row for row in others if key(row) in doomed)]
    if faults:
        raise BadInput(faults)
    for name, gone in lacking.items():
        pks, table = {row.pk for row in gone}, draft.schema[name]
        draft.remove(table, [row for row in draft.rows(table) if row.pk in pks])
        if table.extras:
            _even_out_extras(draft.rows(table))
    return draft


def _missing(table: Table, row: Row) -> Iterable[Fault]:
    absent = (column for column in table.columns if column.required and column.name not in row)
    return (row.fault(column.name, _("A new row needs this.")) for column in absent)


def _merged(table: Table, row: Row, old: Row | None) -> Row:
    base = old or table.row()
    merged = Row(base | row)
    merged.origin, merged.number = row.origin, row.number
    if table.extras:
        merged[EXTRAS] = base[EXTRAS] | row.get(EXTRAS, {})
    return merged


def _even_out_extras(rows: Sequence[Row]) -> None:
    """A new row has every further column that the others have, as it would in a file."""
    blanks = {heading: "" for row in rows for heading in row[EXTRAS]}
    for row in (row for row in rows if row.number):
        row[EXTRAS] = blanks | row[EXTRAS]
