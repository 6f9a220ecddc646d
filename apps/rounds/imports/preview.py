"""What an import would do to a round."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from apps.rounds.imports.progress import Report, Step, unheard
from apps.rounds.imports.readers import ColumnReaders, readers_of
from apps.rounds.models import EnteredBy, Import, Upload
from apps.rounds.selectors import settings_of
from apps.rounds.tables.changes import Changes
from apps.rounds.tables.checking import doubts_about, faults_of
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.selectors import plan_rows_lost
from apps.sheets.dataset import BadInput, Dataset, Fault, File, Row
from apps.sheets.naming import names_in
from apps.sheets.questions import Questions
from apps.sheets.reading import read
from apps.sheets.schema import Table
from apps.text import Names, _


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
    lacking: int
    """How many of the round's rows the files' tables do not have."""
    questions: Questions
    plan_rows_lost: int
    readers: Sequence[ColumnReaders]

    @property
    def changes_anything(self) -> bool:
        return any(self.changes) or bool(self.settings)

    @property
    def answers_lost(self) -> int:
        return answers_lost(self.changes)

    @property
    def names(self) -> Names:
        before, after = self.draft.before, self.draft.after
        both = {name: [*before[name], *rows] for name, rows in after.tables.items()}
        return names_in(self.draft.schema, Dataset(both))


def preview(upload: Import, *, replace: bool, report: Report = unheard) -> Preview:
    """With `replace`, rows that the files lack are removed, unless participants entered them.

    Raises `BadInput` with every fault of the files.
    """
    report(Step.OPENING)
    files = [File(each.name, bytes(each.content)) for each in Upload.objects.filter(of=upload).order_by("pk")]
    draft = Draft(upload.round)
    given = read(
        draft.schema,
        files,
        existing=draft.dataset,
        table=upload.table or None,
        day_first=upload.day_first,
        zone=ZoneInfo(upload.round.time_zone),
        mapping=upload.mapping,
        meanings=upload.meanings,
        leave_out=upload.leave_out,
        at_table=lambda table: report(Step.READING, str(table.label)),
    )
    report(Step.COMPARING)
    draft.settings = given.settings
    tables = [table for table in draft.schema.tables if table.name in given.tables]
    lacking = {}
    for table in tables:
        _follow_new_ids(draft, table, given)
        lacking[table.name] = draft.lacking_in(table, given[table.name])
        draft.put(table, given[table.name])
    with_all_kept = draft.copy()
    for table in tables if replace else ():
        draft.remove(table, [row for row in lacking[table.name] if row.entered_by != EnteredBy.PARTICIPANT])
    if faults := faults_of(draft):
        raise (BadInput if faults_of(with_all_kept) else Clash)(faults, questions=given.questions)
    changes = [each for each in map(draft.changes_to, draft.schema.tables) if each or each.table in tables]
    now = settings_of(upload.round).texts()
    settings = {name: text for name, text in draft.settings_after().texts().items() if text != now[name]}
    missing, lost = sum(map(len, lacking.values())), plan_rows_lost(draft.store, changes)
    warnings = [*map(_before_a_run, doubts_about(draft)), *given.warnings]
    readers = list(readers_of(draft, given))
    return Preview(draft, changes, settings, warnings, missing, given.questions, lost, readers)


def answers_lost(changes: Iterable[Changes]) -> int:
    """How many rows that participants entered would be changed or removed."""
    rows = (row for each in changes for row in (*each.removed, *(old for old, _new in each.changed)))
    return sum(row.entered_by == EnteredBy.PARTICIPANT for row in rows)


def _before_a_run(doubt: Fault) -> Fault:
    return dataclasses.replace(doubt, message=_("To settle before a run: {doubt}", doubt=doubt.message))


def _follow_new_ids(draft: Draft, table: Table, given: Dataset) -> None:
    """A row whose id is new is still the row of the same name, if the file has dropped that one's id."""
    if not table.has_ids:
        return
    old_ids, new_ids = ({row["id"] for row in rows} for rows in (draft.rows(table), given[table.name]))
    dropped = _by_name(row for row in draft.rows(table) if row["id"] not in new_ids)
    arrived = _by_name(row for row in given[table.name] if row["id"] not in old_ids)
    renamed = {dropped[name]: id for name, id in arrived.items() if name in dropped}
    if renamed:
        draft.rename(table, renamed, also=given)


def _by_name(rows: Iterable[Row]) -> dict[str, str]:
    """The id for each name that only one row has."""
    ids = defaultdict(list)
    for row in rows:
        ids[row.get("name", "").casefold()].append(row["id"])
    return {name: found[0] for name, found in ids.items() if name and len(found) == 1}
