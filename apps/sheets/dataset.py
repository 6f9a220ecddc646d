"""Tables of typed values, and the faults that can be found in them."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from apps.sheets.questions import Questions, Understanding
from apps.text import Text, _, say


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


@dataclass
class Sheet:
    """A table before its cells are understood: one CSV file, or one sheet of a workbook."""

    source: str
    """What messages call it: the file, with the sheet if there is one."""
    name: str
    """The sheet's name or the file's stem, by which the table is recognised."""
    header: list[str]
    rows: list[tuple[int, list[Any]]]
    """The rows below the header, each with its number as a spreadsheet shows it."""

    def column(self, position: int) -> list[str]:
        return [cells[position] for _number, cells in self.rows]

    def only(self, positions: Iterable[int]) -> Sheet:
        kept = list(positions)
        rows = [(number, [cells[p] for p in kept]) for number, cells in self.rows]
        return replace(self, header=[self.header[p] for p in kept], rows=rows)

    def without(self, positions: Container[int]) -> Sheet:
        return self.only(p for p in range(len(self.header)) if p not in positions)

    def with_column(self, position: int | None, texts: Iterable[str], heading: str | None = None) -> Sheet:
        """With these texts in place of a column's own. Without a position, they are a further column."""
        at = len(self.header) if position is None else position
        header = [*self.header[:at], self.header[at] if heading is None else heading, *self.header[at + 1 :]]
        pairs = zip(self.rows, texts, strict=True)
        rows = [(number, [*cells[:at], text, *cells[at + 1 :]]) for (number, cells), text in pairs]
        return replace(self, header=header, rows=rows)


@dataclass(frozen=True)
class Fault:
    message: Text
    source: str = ""
    row: int | None = None
    column: str = ""
    value: str = ""
    of: Row | None = field(default=None, compare=False, repr=False)
    """The row that has it, where that is known."""

    @property
    def place(self) -> str:
        parts = (
            self.source,
            say(_("row {number}", number=str(self.row))) if self.row else "",
            say(_("column {name}", name=self.column)) if self.column else "",
        )
        return ", ".join(filter(None, parts))

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else str(self.message)


@dataclass(frozen=True)
class Unmapped:
    """Required columns that a table's file lacks, and the file's headings that might be them."""

    table: str
    missing: tuple[str, ...]
    headings: tuple[str, ...]


class BadInput(Exception):
    """Input that cannot be used, with all of its faults and the questions that could settle some."""

    def __init__(
        self,
        faults: Iterable[Fault],
        *,
        unmapped: Iterable[Unmapped] = (),
        needs_day_order: bool = False,
        questions: Questions | None = None,
    ) -> None:
        self.faults = list(faults)
        self.unmapped = list(unmapped)
        self.needs_day_order = needs_day_order
        self.questions = questions or Questions()
        super().__init__("\n".join(map(str, self.faults)))


@dataclass(frozen=True)
class Origin:
    """The sheet that rows were read from, and how it spells its columns."""

    source: str = ""
    headings: Mapping[str, str] = field(default_factory=dict)
    header: tuple[str, ...] = ()
    """All of its headings, in their order."""


class Row(dict[str, Any]):
    """Typed values by column name, for every column of the table. A row knows where it was read."""

    origin = Origin()
    number: int | None = None

    def fault(self, column: str, message: Text, value: str = "") -> Fault:
        heading = self.origin.headings.get(column, column)
        return Fault(message, self.origin.source, self.number, heading, value, self)


@dataclass
class Dataset:
    tables: dict[str, list[Row]] = field(default_factory=dict)
    """The tables that were given. `dataset[name]` gives the others as empty."""
    columns: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The columns that each table's file had. The others hold their defaults."""
    settings: dict[str, str] = field(default_factory=dict)
    """Settings that the files carry themselves, as text by name."""
    warnings: list[Fault] = field(default_factory=list)
    """What was guessed or passed over in reading."""
    skipped: list[Fault] = field(default_factory=list)
    """Why rows were left out, in the tables that skip what is unknown."""
    files: list[str] = field(default_factory=list)
    """The names of the files that its tables were read from."""
    questions: Questions = field(default_factory=Questions)
    understood: list[Understanding] = field(default_factory=list)
    removed: dict[str, list[Row]] = field(default_factory=dict)
    """By table, the round's rows that the user wants replaced by those of the files."""
    numbered: set[str] = field(default_factory=set)
    """The tables whose rows had nothing to go by but their position."""
    renamed: dict[str, dict[Any, Any]] = field(default_factory=dict)
    """By table, the new keys of the round's rows that the files know under others."""

    def __getitem__(self, table: str) -> list[Row]:
        return self.tables.get(table, [])
