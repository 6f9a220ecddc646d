"""Who will read each column that an import's files hold."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from apps.engine.planner import Inputs
from apps.rounds.tables.drafts import Draft
from apps.sheets.dataset import Dataset
from apps.sheets.readers import Reader
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.spelling import fold
from apps.text import _, say


@dataclass(frozen=True)
class ColumnReaders:
    table: str
    column: str | None
    """None for a further column."""
    title: str
    """The column's label, with the file's own headings where they are other words."""
    readers: Sequence[str]
    """The keys of those who read it besides staff."""
    in_words: str


def readers_of(draft: Draft, given: Dataset) -> Iterator[ColumnReaders]:
    """`given` is what the files hold, and `draft` the round with that put in."""
    for table in (each for each in draft.schema.tables if given[each.name]):
        for column in (each for each in table.columns if each.name in given.columns.get(table.name, ())):
            yield _told(table, column.name, _title(table, column.name, given), column.readers)
        if table.extras:
            inputs = Inputs(draft.dataset, draft.settings_after())
            chosen = draft.store.kind.readers_of_further_columns(draft.store.round, inputs)
            for heading in dict.fromkeys(heading for row in given[table.name] for heading in row[EXTRAS]):
                yield _told(table, None, heading, chosen.get(heading, ()))


def _told(table: Table, column: str | None, title: str, readers: Sequence[Reader]) -> ColumnReaders:
    words = (_("Staff"), *(each.label for each in readers)) if readers else _("Staff alone")
    return ColumnReaders(table.name, column, title, [each.key for each in readers], say(words))


def _title(table: Table, name: str, given: Dataset) -> str:
    label, own = say(table.column(name).label), (h for h in given.questions.headings if h.table == table.name)
    spelt = [given[table.name][0].origin.headings.get(name, name)]
    spelt += [each.text for each in own if (each.column or each.guess) == name]
    others = tuple(dict.fromkeys(spelt))
    if len(others) == 1 and fold(others[0]) in (fold(name), fold(label)):
        others = ()
    return say(_("{column} (from “{headings}”)", column=label, headings=others)) if others else label
