"""Says how each file was understood, and reads a few of its rows back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from apps.sheets.dataset import Dataset, Row
from apps.sheets.matching.binding import Bound
from apps.sheets.naming import shown
from apps.sheets.questions import Understanding
from apps.sheets.remarks import Remarks
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.spelling import fold, shortened
from apps.text import Names, Sayable, Text, _, joined, ngettext, say

_MOST_FACTS = 6
_LONGEST_EXAMPLE = 300


def understanding(
    bounds: Sequence[Bound], dataset: Dataset, remarks: Remarks, names: Names
) -> Iterator[Understanding]:
    """One for each table of each file or sheet."""
    noted = {bound.origin.source: bound for bound in sorted(bounds, key=lambda each: not each.page.converted)}
    for bound in bounds:
        table, source = bound.table, bound.origin.source
        rows = [row for row in dataset[table.name] if row.origin.source == source]
        opening = ngettext(
            "{source} gives {count} row of “{table}”.",
            "{source} gives {count} rows of “{table}”.",
            len(rows),
            source=source,
            table=table.label,
        )
        sentences = [
            opening,
            *_other_words(bound),
            *(remarks.notes[source] if noted[source] is bound else ()),
        ]
        examples = (shortened(say(each, names), _LONGEST_EXAMPLE) for each in _examples(table, rows))
        yield Understanding(list(map(say, sentences)), list(dict.fromkeys(examples)))


def _other_words(bound: Bound) -> Iterator[Text]:
    columns = ((bound.table.column(name), heading) for name, heading in bound.origin.headings.items())
    pairs = tuple(
        _("“{heading}” as {column}", heading=shortened(heading), column=column.label)
        for column, heading in columns
        if fold(heading) not in (fold(column.name), fold(say(column.label))) and column.name in bound.texts
    )
    if pairs and not bound.page.converted:
        yield _("It reads {headings}.", headings=pairs)


def _examples(table: Table, rows: Sequence[Row]) -> Iterator[Text]:
    """The first row, one from the middle and the last, where a slip in the table's shape shows most."""
    first = table.columns[0].name
    for row in (rows[0], rows[len(rows) // 2], rows[-1]) if rows else ():
        if table.read_back:
            yield table.read_back([each for each in rows if each[first] == row[first]])
        else:
            yield in_words(table, row)


def in_words(table: Table, row: Row) -> Text:
    lead, *others = table.columns
    title = table.title_of(row) if table.has_ids or table.title else shown(lead.cell, row[lead.name])
    in_title = ("name", *table.key, *table.identity) if table.title and "name" not in row else ("name",)
    facts: list[tuple[Sayable, Sayable]] = [
        (column.label, shown(column.cell, row[column.name]))
        for column in others
        if column.name not in in_title and not column.personal and row[column.name] != column.blank
    ]
    facts += [(heading, shortened(text, 30)) for heading, text in row.get(EXTRAS, {}).items() if text]
    said = [_("{column} “{value}”", column=label, value=value) for label, value in facts[:_MOST_FACTS]]
    return _("{name}: {facts}", name=title, facts=joined(said, ", ")) if said else joined([title], "")
