"""What a table's own ways of reading can know, and how they ask."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from apps.sheets.dataset import Dataset, Row, Sheet
from apps.sheets.matching import headings
from apps.sheets.matching.directory import Directory
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Schema, Table
from apps.sheets.values.spelling import whole

LABELS = ("id", "name", "email")
"""The columns by which a cell can mean a row."""


@dataclass(frozen=True)
class Context:
    schema: Schema
    remarks: Remarks
    stored: Dataset
    """What the round holds already."""
    directory: Callable[[str], Directory | None]
    """Finds the rows of an earlier table, if that could be read. A table with ids or dates is shaped before
    any is read, and so finds only the round's."""
    given: Collection[str] = ()
    """The tables that have a file or sheet of their own."""
    settings: dict[str, str] = field(default_factory=dict)
    """Takes the settings that follow from the files."""
    exports: Collection[str] = ()
    """The files and sheets that Placet wrote. What they hold was settled when it first came in."""
    is_trial: bool = False
    """Whether this only tests which table a sheet holds. A directory then has just ids and names."""
    so_far: Dataset = field(default_factory=Dataset)
    """The round's tables, with those that have been read merged in."""

    def rows(self, table: str) -> Collection[Row]:
        directory = self.directory(table)
        return directory.rows.values() if directory else ()

    def listed_in(self, sheet: Sheet, table: Table) -> Directory:
        """The ids and names of a sheet that is still to be read, and those of the round's rows."""
        found = headings.match(table, sheet.header)
        rows = {
            row["id"]: Row({each: row.get(each, "") for each in LABELS}) for row in self.stored[table.name]
        }
        without_id = set()
        for number, cells in sheet.rows:
            row = Row({each: cells[found[each][0]] if each in found else "" for each in LABELS})
            row["id"], row.number = whole(row["id"]), number
            if not row["id"]:
                row["id"] = f"row {number}"
                without_id.add(row["id"])
            rows[row["id"]] = row
        return Directory(table.name, None, rows, str, without_id)
