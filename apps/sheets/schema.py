"""The description of a kind's tables, from which files, forms and lists all follow."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Any

from apps.sheets.dataset import Dataset, Fault, File, Row, Sheet
from apps.sheets.readers import Reader
from apps.sheets.values.cells import Cell
from apps.text import Sayable, Text, _

if TYPE_CHECKING:
    from apps.sheets.matching.context import Context

EXTRAS = "extras"
"""Where a row keeps the columns that its table does not name, as text by heading. They are for staff."""


@dataclass(frozen=True)
class Column:
    name: str
    cell: Cell
    label: Text
    help: Text | None = None
    required: bool = False
    """Whether every row needs a value. An `id` never is: rows without one are matched by name."""
    default: Any = None
    aliases: tuple[str, ...] = ()
    example: str = ""
    personal: bool = False
    """Names, contacts and notes: the solver never sees them, and snapshots leave them out."""
    readers: tuple[Reader, ...] = ()
    """Who may read it besides staff. Whatever is made for them takes its values through `Table.shown_to`."""
    gathers: Callable[[str], bool] | None = None
    """For free text: says which freely worded headings mean it. Several of them are joined."""
    may_be_absent: bool = False
    """For a list of references: whether one to somebody who is not in the table is only warned of."""
    swap_matters: Callable[[Context, date, date], bool] | None = None
    """For a date: whether the plan may depend on which of the two is meant. If it is not given, it may."""
    since_format_1: bool = True
    """Otherwise seeds and fingerprints leave it out while it is empty, and so stay what they were."""

    @property
    def blank(self) -> Any:
        """The value of a cell that is empty or missing."""
        return self.cell.empty if self.default is None else self.default


def read_by(reader: Reader, *columns: Column) -> tuple[Column, ...]:
    """These columns with one more reader, for a table whose columns all have the same."""
    return tuple(replace(column, readers=(*column.readers, reader)) for column in columns)


@dataclass(frozen=True)
class Table:
    name: str
    label: Text
    singular: Text
    """One row, as it is called within a sentence: "child"."""
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ("id",)
    """The columns that no two rows share. Only tables keyed by `id` can be referred to."""
    help: Text | None = None
    required: bool = True
    aliases: tuple[str, ...] = ()
    extras: bool = False
    """Whether further columns are kept, under `EXTRAS`."""
    reshape: Callable[[Sheet, Context], Sheet] | None = None
    """Rewrites another layout, such as a matrix, as rows of these columns."""
    check: Callable[[Row], Iterable[Fault]] | None = None
    """Finds faults between the cells of one row, once each cell has been read."""
    title: Callable[[Row], Sayable] | None = None
    """What to call a row, where its name does not do."""
    split: Callable[[Sheet, Context], Sequence[Sheet]] | None = None
    """After `reshape`: gives the sheet itself, then sheets of rows to add to the later tables they name."""
    skips_unknown: bool = False
    """Whether a row that refers to something unknown is left out with a warning, as in last year's plan."""
    identity: tuple[str, ...] = ()
    """The columns by which a row is known again besides its id and its name, or in place of a name."""
    renamable: str = ""
    """In a table without ids, the column of its key that is a name, which a file may have changed."""
    implied: bool = False
    """Whether, as long as it has no rows, each name that other tables mention makes one."""
    wide_headings: tuple[tuple[str, Text], ...] = ()
    """Headings that `reshape` understands, with their labels. A file's own can be mapped to these too."""
    answered_by: str = ""
    """The table of the people whom a form's export for this one may list too."""
    includes: str = ""
    """A later table that `split` can fill, so that a sheet which looks like that one may hold both."""
    settle: Callable[[list[Row], Context], list[Row]] | None = None
    """Once the cells are read: gives the rows that count, and asks about those that look wrong."""
    superseded: Callable[[Context, Dataset], Iterable[Row]] | None = None
    """Gives the round's rows that the files seem to replace by others. The user may have them removed."""
    read_back: Callable[[Sequence[Row]], Text] | None = None
    """Says in a sentence what the rows hold that agree in their first column."""
    since_format_1: bool = True
    """Otherwise seeds and fingerprints leave it out while it is empty, as they do such a column."""

    @property
    def has_ids(self) -> bool:
        return self.key == ("id",)

    def column(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    def telling_columns(self, rows: Sequence[Row]) -> list[Column]:
        """Those by which a solver could tell these rows from others."""
        impersonal = (column for column in self.columns if not column.personal)
        return [c for c in impersonal if c.since_format_1 or any(row[c.name] != c.blank for row in rows)]

    def columns_for(self, reader: Reader) -> list[Column]:
        return [column for column in self.columns if reader in column.readers]

    def shown_to(self, reader: Reader, values: Mapping[str, Any]) -> Row:
        """A row that has only those of the values which this reader may read. The rest is blank."""
        return self.row(**{column.name: values[column.name] for column in self.columns_for(reader)})

    def row(self, **values: Any) -> Row:
        """A row with these values, and blanks for the rest."""
        row = Row({column.name: column.blank for column in self.columns})
        if self.extras:
            row[EXTRAS] = {}
        row.update(values)
        return row

    def example(self) -> Row:
        return self.row(**{c.name: c.cell.parse(c.example) for c in self.columns if c.example})

    def title_of(self, row: Row) -> Sayable:
        if self.title:
            return self.title(row)
        name: str = row.get("name", "")
        return name or _("{thing} {id}", thing=self.singular, id=row["id"])


@dataclass(frozen=True)
class Converted:
    """A file of another format, as sheets of the schema's tables and the settings that it carries."""

    sheets: Sequence[Sheet]
    settings: dict[str, str]
    warnings: Sequence[Fault] = ()
    against: Callable[[Dataset], Converted] | None = None
    """The same for a round with these tables, where the format cannot say all that they hold."""


@dataclass(frozen=True)
class Schema:
    tables: tuple[Table, ...]
    """A table refers only to itself and to tables before it."""
    check: Callable[[Dataset], Iterable[Fault]] | None = None
    """Finds faults between rows. It sees the rows whose cells and references are all sound."""
    main: str | None = None
    """The table that a lone file holds when nothing else tells."""
    formats: tuple[Callable[[File], Converted | None], ...] = ()
    """Readers of other formats. Each gives None for a file that is not its own."""
    beside: tuple[Table, ...] = ()
    """Tables that are not read but referred to, as a plan refers to a kind's."""

    def __getitem__(self, name: str) -> Table:
        return {table.name: table for table in self.tables}[name]

    def telling_tables(self, dataset: Dataset) -> list[Table]:
        return [table for table in self.tables if table.since_format_1 or dataset[table.name]]

    def table_of(self, row: Row) -> Table:
        return next(t for t in self.tables if {column.name for column in t.columns} == row.keys() - {EXTRAS})
