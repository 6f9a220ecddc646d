"""An import's preview or faults, put into words. A long import keeps this, and so is not read again."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field

from apps.engine.report.blocks import Listing, Marked
from apps.rounds.imports.preview import Clash, Preview, preview
from apps.rounds.imports.progress import Report, unheard
from apps.rounds.imports.readers import ColumnReaders
from apps.rounds.kinds import Kind
from apps.rounds.models import Import
from apps.rounds.names import described
from apps.rounds.store import Stored
from apps.rounds.tables.answers import overwritten
from apps.rounds.tables.changes import Changes
from apps.sheets.dataset import BadInput, Fault
from apps.sheets.naming import shown
from apps.sheets.questions import Questions, Understanding
from apps.sheets.schema import EXTRAS, Table
from apps.text import Names, Sayable, Text, _, say

MOST_LISTED = 2_000
"""Of a table's rows that are removed, of those that are changed, and of those that are added."""

_FORMAT = 5
_MARKS = {
    "removed": Marked(_("removed"), "bad"),
    "changed": Marked(_("changed"), "warning"),
    "overwritten": Marked(_("a participant’s entry is changed"), "bad"),
    "added": Marked(_("added"), "good"),
}


@dataclass(frozen=True)
class TableReview:
    name: str
    label: str
    added: int
    changed: int
    removed: int
    unchanged: int
    rows: Sequence[tuple[str, str, str]]
    """What becomes of a row, what it is called, and what is different."""

    @property
    def listing(self) -> Listing:
        cut = len(self.rows) < self.added + self.changed + self.removed
        return Listing(
            title=self.label,
            note=_("The first {most} of each sort of change are listed.", most=MOST_LISTED) if cut else None,
            columns=(_("Change"), _("Row"), _("What is different") if self.changed else None),
            rows=[(_MARKS[change], *texts) for change, *texts in self.rows],
        )


@dataclass(frozen=True)
class Review:
    revision: int
    replace: bool
    questions: Questions
    refusal: str = ""
    """Why a worker has just declined to apply the import."""
    faults: Sequence[tuple[str, int | None, str, str, str]] = ()
    """Each with its file, row, column, value and message."""
    needs_day_order: bool = False
    keeping_helps: bool = False
    """Whether the faults come from removing the rows that the files lack."""
    tables: Sequence[TableReview] = ()
    settings: dict[str, str] = field(default_factory=dict)
    """The new values, by the settings' labels."""
    warnings: Sequence[str] = ()
    lacking: dict[str, int] = field(default_factory=dict)
    """By their table's label, how many rows the files lack."""
    answers_lost: int = 0
    plan_rows_lost: int = 0
    readers: Sequence[ColumnReaders] = ()
    understood: Sequence[Understanding] = ()

    @property
    def changes_anything(self) -> bool:
        return any(table.rows for table in self.tables) or bool(self.settings)

    @property
    def only_asks(self) -> bool:
        """Whether each of its faults is a question, which an answer settles."""
        names = {each.value for each in self.questions.names}
        texts = {each.text for each in self.questions.readings if each.is_open}
        return bool(self.faults) and all(
            value in names or text in texts for *_place, value, text in self.faults
        )

    @property
    def removed(self) -> int:
        return sum(table.removed for table in self.tables)

    @property
    def readers_by_table(self) -> list[tuple[str, dict[str, list[str]]]]:
        """Each table's label, and the titles of its columns under the words for their readers."""
        tables: dict[str, dict[str, list[str]]] = {}
        for each in self.readers:
            tables.setdefault(each.table, {}).setdefault(each.in_words, []).append(each.title)
        return [(table.label, tables[table.name]) for table in self.tables if table.name in tables]

    def located_faults(self) -> list[Fault]:
        return [Fault(Text("{words}", {"words": f[4]}), f[0], f[1], f[2], f[3]) for f in self.faults]

    def packed(self) -> bytes:
        return json.dumps([_FORMAT, asdict(self)]).encode()


def stored_review(upload: Import) -> Review | None:
    """The review that a worker has left. One that another release wrote is made again."""
    format, stored = json.loads(bytes(upload.review)) if upload.review else (None, {})
    if format != _FORMAT:
        return None
    stored["tables"] = [TableReview(**each) for each in stored["tables"]]
    stored["readers"] = [ColumnReaders(**each) for each in stored["readers"]]
    stored["understood"] = [Understanding(**each) for each in stored["understood"]]
    stored["questions"] = Questions.from_json(stored["questions"])
    return Review(**stored)


def review_of(upload: Import, *, replace: bool, refusal: str = "", report: Report = unheard) -> Review:
    revision = upload.round.revision
    try:
        found = preview(upload, replace=replace, report=report)
    except BadInput as error:
        return Review(
            revision,
            replace,
            error.questions,
            refusal,
            faults=[(f.source, f.row, f.column, f.value, say(f.message)) for f in error.faults],
            needs_day_order=error.needs_day_order,
            keeping_helps=replace and isinstance(error, Clash),
        )
    names = found.names
    return Review(
        revision,
        replace,
        found.questions,
        refusal,
        tables=[_table_review(found.draft.store.kind, each, names) for each in found.changes],
        settings=dict(_settings(found)),
        warnings=list(map(str, found.warnings)),
        lacking={say(label): count for label, count in found.lacking},
        answers_lost=found.answers_lost,
        plan_rows_lost=found.plan_rows_lost,
        readers=found.readers,
        understood=found.understood,
    )


def receipt_for(done: Preview, *, replace: bool) -> Review:
    """What is kept of an import that has been applied: its counts, without the rows and the questions."""
    return Review(
        done.draft.store.round.revision,
        replace,
        Questions(),
        tables=[TableReview(c.table.name, say(c.table.label), *_counts(c), ()) for c in done.changes],
        settings=dict(_settings(done)),
        warnings=list(map(str, done.warnings)),
        answers_lost=done.answers_lost,
        plan_rows_lost=done.plan_rows_lost,
        readers=done.readers,
    )


def _settings(found: Preview) -> Iterator[tuple[str, str]]:
    for setting in found.draft.store.kind.planner.settings.describe():
        if setting.name in found.settings:
            yield say(setting.label), say(shown(setting.cell, setting.parse(found.settings[setting.name])))


def _table_review(kind: Kind, changes: Changes, names: Names) -> TableReview:
    table = changes.table

    def line(change: str, row: Stored, differences: Sayable = None) -> tuple[str, str, str]:
        return change, say(described(table, row), names), say(differences, names)

    def changed(old: Stored, new: Stored) -> tuple[str, str, str]:
        change = "overwritten" if overwritten(kind, table, old, new) else "changed"
        return line(change, new, tuple(_differences(table, old, new)))

    rows = [
        *(line("removed", row) for row in changes.removed[:MOST_LISTED]),
        *(changed(a, b) for a, b in changes.changed[:MOST_LISTED]),
        *(line("added", row) for row in changes.added[:MOST_LISTED]),
    ]
    return TableReview(table.name, say(table.label), *_counts(changes), rows)


def _counts(changes: Changes) -> tuple[int, int, int, int]:
    return len(changes.added), len(changes.changed), len(changes.removed), changes.unchanged


def _differences(table: Table, old: Stored, new: Stored) -> Iterator[Sayable]:
    cells: list[tuple[Sayable, Sayable, Sayable]] = [
        (column.label, shown(column.cell, old[column.name]), shown(column.cell, new[column.name]))
        for column in table.columns
    ]
    cells += [(heading, old[EXTRAS].get(heading, ""), text) for heading, text in new.get(EXTRAS, {}).items()]
    for label, before, after in cells:
        if before != after:
            yield _("{column}: “{before}” → “{after}”", column=label, before=before, after=after)
