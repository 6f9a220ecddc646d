"""What an import would do to a round."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from apps.rounds.imports.progress import Report, Step, unheard
from apps.rounds.imports.readers import ColumnReaders, readers_of
from apps.rounds.models import Import, Upload
from apps.rounds.selectors import settings_of
from apps.rounds.tables.answers import answers_lost, keep_answers
from apps.rounds.tables.changes import Changes, removable
from apps.rounds.tables.checking import doubts_about, faults_of, oddities_of
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.numbers import last_number
from apps.rounds.tables.promises import warnings_about_bookings
from apps.rounds.tables.selectors import plan_rows_lost
from apps.sheets.checking import key_of
from apps.sheets.dataset import BadInput, Dataset, Fault, File
from apps.sheets.naming import names_in
from apps.sheets.questions import Questions, Understanding
from apps.sheets.reading import read
from apps.sheets.remarks import said_once
from apps.text import Names, Text, _


class Clash(BadInput):
    """The files are sound, but need rows that they would remove."""


@dataclass(frozen=True)
class Preview:
    draft: Draft
    changes: Sequence[Changes]
    """For each table that the files hold or touch."""
    settings: Mapping[str, str]
    """The settings that the files would change."""
    warnings: Sequence[Fault]
    lacking: Sequence[tuple[Text, int]]
    """For each of the files' tables, how many of the round's rows it would replace and does not have."""
    questions: Questions
    plan_rows_lost: int
    readers: Sequence[ColumnReaders]
    understood: Sequence[Understanding]

    @property
    def changes_anything(self) -> bool:
        return any(self.changes) or bool(self.settings)

    @property
    def answers_lost(self) -> int:
        return answers_lost(self.draft.store.kind, self.changes)

    @property
    def names(self) -> Names:
        before, after = self.draft.before, self.draft.after
        both = {name: [*before[name], *rows] for name, rows in after.tables.items()}
        return names_in(self.draft.schema, Dataset(both))


def preview(upload: Import, *, replace: bool, report: Report = unheard) -> Preview:
    """With `replace`, rows that the files lack are removed, unless participants added them.

    Raises `BadInput` with every fault of the files.
    """
    report(Step.OPENING)
    files = [File(each.name, bytes(each.content)) for each in Upload.objects.filter(of=upload).order_by("pk")]
    draft = Draft(upload.round)
    given = read(
        draft.schema,
        files,
        existing=dataclasses.replace(draft.dataset, settings=upload.round.settings),
        table=upload.table or None,
        day_first=upload.day_first,
        zone=ZoneInfo(upload.round.time_zone),
        mapping=upload.mapping,
        meanings=upload.meanings,
        leave_out=upload.leave_out,
        last_numbers=_last_numbers(draft),
        at_table=lambda table: report(Step.READING, str(table.label)),
    )
    report(Step.COMPARING)
    draft.settings = given.settings
    tables = [table for table in draft.schema.tables if table.name in given.tables]
    for name, new_keys in given.renamed.items():
        draft.rename(draft.schema[name], new_keys)
    for table in tables:
        draft.put(table, given[table.name])
    if upload.keeps_answers:
        keep_answers(draft)
    for name, rows in given.removed.items():
        table = draft.schema[name]
        keys = set(map(key_of(table), rows))
        draft.remove(table, [row for row in draft.rows(table) if key_of(table)(row) in keys])
    draft.store.kind.follow_edits(draft)
    lacking = {table.name: removable(table, draft.lacking_in(table, given[table.name])) for table in tables}
    with_all_kept = draft.copy()
    for table in tables if replace else ():
        draft.remove(table, removable(table, draft.lacking_in(table, given[table.name])))
    if faults := faults_of(draft):
        raise (BadInput if faults_of(with_all_kept) else Clash)(
            said_once(faults, str), questions=given.questions
        )
    changes = [each for each in map(draft.changes_to, draft.schema.tables) if each or each.table in tables]
    now = settings_of(upload.round).texts()
    settings = {name: text for name, text in draft.settings_after().texts().items() if text != now[name]}
    missing = [(table.label, len(lacking[table.name])) for table in tables if lacking[table.name]]
    lost = plan_rows_lost(draft.store, changes)
    warnings = [
        *map(Fault, warnings_about_bookings(draft)),
        *map(_before_a_run, doubts_about(draft)),
        *oddities_of(draft),
        *given.warnings,
    ]
    readers = list(readers_of(draft, given))
    return Preview(
        draft, changes, settings, warnings, missing, given.questions, lost, readers, given.understood
    )


def _before_a_run(doubt: Fault) -> Fault:
    return dataclasses.replace(doubt, message=_("To settle before a run: {doubt}", doubt=doubt.message))


def _last_numbers(draft: Draft) -> dict[str, int]:
    numbered = (table for table in draft.schema.tables if table.has_ids)
    return {
        t.name: last_number(draft.store.round, t.name, (row["id"] for row in draft.rows(t))) for t in numbered
    }
