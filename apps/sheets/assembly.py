"""Turns texts into rows, table by table, so that each can refer to those before it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import repeat
from typing import Any

from apps.sheets import checking
from apps.sheets.dataset import Dataset, Fault, Origin, Row
from apps.sheets.identity import numbering
from apps.sheets.identity.named_ids import check_names_beside_ids
from apps.sheets.identity.updating import identify, renamed_keys
from apps.sheets.matching.ambiguities import Ambiguities
from apps.sheets.matching.binding import Bound
from apps.sheets.matching.column_values import UNKNOWN, Values
from apps.sheets.matching.context import Context
from apps.sheets.matching.conventions import UNREAD
from apps.sheets.matching.directory import Directory
from apps.sheets.remarks import Remarks
from apps.sheets.schema import EXTRAS, Column, Schema, Table
from apps.sheets.understanding import in_words
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import folded, whole
from apps.text import Ref, Sayable, _, ngettext, say


class Assembly:
    def __init__(
        self,
        schema: Schema,
        existing: Dataset | None,
        dataset: Dataset,
        remarks: Remarks,
        last_numbers: Mapping[str, int] | None,
    ) -> None:
        """It fills `dataset`. Without `last_numbers`, a row that has no id takes its name as one."""
        self.last_numbers = last_numbers
        self.given_back: dict[str, dict[str, str]] = {}
        self.schema = schema
        self.existing = replace(existing) if existing else Dataset()
        self.dataset = dataset
        self.remarks = remarks
        self.unread: set[str] = set()
        """The tables that are given or needed, and could not be read."""
        self.ambiguities = Ambiguities(remarks.answers, remarks, self.name_of)
        self.merged = Dataset(dict(self.existing.tables), dict(self.existing.columns))
        self.unsound: dict[int, Row] = {}
        self.directories: dict[str, Directory] = {}
        self.numbered: dict[str, set[str]] = {}

    def offer_removals(self, context: Context) -> None:
        """An import removes nothing by itself, so the guess is to keep what the files seem to replace."""
        for table in (
            each for each in self.schema.tables if self.existing[each.name] and not self.remarks.faults
        ):
            key = checking.key_of(table)
            given = set(map(key, self.dataset[table.name]))
            found = table.superseded(context, self.dataset) if table.superseded else ()
            if not (rows := {key(row): row for row in found if key(row) not in given}):
                continue
            message = ngettext(
                "Your files seem to replace this row of “{table}”: {row}.",
                "Your files seem to replace {count} rows of “{table}”, such as {row}.",
                len(rows),
                table=table.label,
                row=say(in_words(table, next(iter(rows.values()))), self.name_of),
            )
            options = {"keep": _("Keep what the round has too"), "remove": _("Remove what is replaced")}
            if self.remarks.ask(f"replaced:{table.name}", Fault(message), options, guess="keep") == "remove":
                self.dataset.removed[table.name] = list(rows.values())
                self.merged.tables[table.name] = [
                    row for row in self.merged[table.name] if key(row) not in rows
                ]
            elif f"replaced:{table.name}" not in self.remarks.answers:
                self.remarks.warn(
                    Fault(_("{fault} Unless you choose otherwise, both are kept.", fault=message))
                )

    def check_whole(self) -> None:
        if not self.unread and not self.remarks.unmapped:
            self.merged.settings = self.existing.settings | self.dataset.settings
            self.remarks.extend(checking.schema_faults(self.schema, self.merged, list(self.unsound.values())))

    def leave_out(self, headings: Collection[str]) -> None:
        """A further column that stayed would be taken for a category."""
        for table in (each for each in self.schema.tables if each.extras and headings):
            for row in self.dataset[table.name]:
                row[EXTRAS] = {
                    heading: text for heading, text in row[EXTRAS].items() if heading not in headings
                }

    def give_ids_back(self) -> None:
        """Until here the files' ids were needed, since their other tables refer to them."""
        for table, exchanged in self.given_back.items():
            self.dataset.tables = numbering.with_new_ids(self.schema, self.dataset.tables, table, exchanged)
            del self.dataset.renamed[table]
            message = _(
                "The round has given some of these ids to others, so it keeps its own. "
                "New rows get the next free numbers."
            )
            self.remarks.warnings.append(Fault(message, self.dataset[table][0].origin.source))

    def all_directories(self) -> list[Directory]:
        return list(
            filter(None, (self.directory(table.name) for table in self.schema.tables if table.has_ids))
        )

    def add(self, bound: Bound, values: Values, context: Context) -> None:
        table = bound.table
        given = [column for column in table.columns if column.name in bound.texts]
        filled = [column for column in given if any(bound.texts[column.name])]
        self._imply_rows(bound)
        self._adopt_headings(bound)
        self.remarks.extend(check_names_beside_ids(bound, context))
        inward = [c for c, target in checking.references(table) if target == table.name and c in given]
        rows = self._rows(bound, {c.name: values.column(bound, c) for c in given if c not in inward})
        if table.settle and not bound.missing:
            unsound = [row for row in rows if id(row) in self.unsound]
            settled = table.settle([row for row in rows if id(row) not in self.unsound], context)
            rows = sorted([*settled, *unsound], key=lambda row: row.number or 0) if unsound else settled
        if table.has_ids:
            self._identify(bound, rows, [c.name for c in filled if c not in inward and c.name != "id"])
        elif table.renamable:
            self._follow_new_words(bound, rows)
        self._complete(bound, rows, {column.name for column in filled})
        for column in (column for column in inward if column in filled):
            self._fill(rows, column, values.column(bound, column))
        for dataset in (self.dataset, self.merged):
            known = (*dataset.columns.get(table.name, ()), *(column.name for column in given))
            dataset.columns[table.name] = tuple(dict.fromkeys(known))
        self._check(table, self.dataset[table.name])

    def _adopt_headings(self, bound: Bound) -> None:
        """`MATHS` is the round's further column `Maths`."""
        if not bound.table.extras:
            return
        known = {heading for row in self.existing[bound.table.name] for heading in row.get(EXTRAS, ())}
        lacking = {tuple(folded(heading).split()): heading for heading in known - bound.others.keys()}
        bound.others = {
            heading if heading in known else lacking.pop(tuple(folded(heading).split()), heading): texts
            for heading, texts in bound.others.items()
        }

    def _check(self, table: Table, rows: list[Row]) -> None:
        sound = [row for row in rows if id(row) not in self.unsound]
        keyed = rows if table.has_ids else sound
        for row, fault in (*checking.duplicates(table, keyed), *checking.row_faults(table, sound)):
            self.unsound[id(row)] = row
            self.remarks.fault(fault)

    def _imply_rows(self, bound: Bound) -> None:
        for column, target in checking.references(bound.table):
            table = next((each for each in self.schema.tables if each.name == target and each.implied), None)
            if not table or self.merged[target] or column.name not in bound.texts:
                continue
            if rows := numbering.implied(table, bound.pieces(column)):
                self.dataset.tables[target] = self.merged.tables[target] = rows
                self.dataset.columns[target] = ("id", "name")
                self.directories.pop(target, None)

    def _rows(self, bound: Bound, columns: dict[str, list[Any]]) -> list[Row]:
        table = bound.table
        cells = {c.name: columns.get(c.name) or repeat(c.blank, len(bound.numbers)) for c in table.columns}
        if table.extras:
            others = [list(map(whole, texts)) for texts in bound.others.values()]
            cells[EXTRAS] = [
                {heading: texts[n] for heading, texts in zip(bound.others, others, strict=True)}
                for n in range(len(bound.numbers))
            ]
        rows = [Row(zip(cells, values, strict=True)) for values in zip(*cells.values(), strict=True)]
        for row, number in zip(rows, bound.numbers, strict=True):
            row.origin, row.number = bound.origin, number
        if bound.is_reshaped:
            _tell_places(bound, rows)
        for name, values in columns.items():
            if UNREAD in values:
                self._fill(rows, table.column(name), values)
        if table.skips_unknown:
            return [row for row in rows if UNKNOWN not in row.values()]
        return rows

    def _fill(self, rows: list[Row], column: Column, values: list[Any]) -> None:
        for row, value in zip(rows, values, strict=True):
            row[column.name] = column.blank if value is UNREAD else value
            if value is UNREAD:
                self.unsound[id(row)] = row

    def _identify(self, bound: Bound, rows: list[Row], columns: list[str]) -> None:
        name, existing = bound.table.name, self.existing[bound.table.name]
        self.remarks.warnings += numbering.nameless(rows) if "name" in bound.texts else ()
        if self.last_numbers is None and not existing:
            numbering.ids_from_names(rows)
        unlabelled = [row for row in rows if not row["id"]]
        found = identify(
            bound, rows, existing, columns, self.ambiguities, (self.last_numbers or {}).get(name, 0)
        )
        self.numbered[name] = {row["id"] for row in unlabelled}
        if rows and len(found.numbered) == len(rows):
            self.dataset.numbered.add(name)
        if not existing and len(found.numbered) < len(rows):
            for row in (row for row in rows if row["id"] in found.numbered):
                message = _("This row has no id, so it was given the id {id}.", id=row["id"])
                self.remarks.warnings.append(row.fault("id", message))
        if found.renamed:
            self.dataset.renamed[name] = found.renamed
            self._change_existing(
                numbering.with_new_ids(self.schema, self.existing.tables, name, found.renamed)
            )
        if found.given_back:
            self.given_back[name] = found.given_back

    def _follow_new_words(self, bound: Bound, rows: list[Row]) -> None:
        table, existing = bound.table, self.existing[bound.table.name]
        sound = [row for row in rows if id(row) not in self.unsound]
        if renamed := renamed_keys(bound, sound, existing, self.ambiguities):
            self.dataset.renamed[table.name] = renamed
            keys = (renamed.get(key, key) for key in map(checking.key_of(table), existing))
            changed = (dict(zip(table.key, key, strict=True)) for key in keys)
            self._change_existing({table.name: list(map(numbering.changed, existing, changed))})

    def _change_existing(self, tables: dict[str, list[Row]]) -> None:
        """For the tables that are still to be read."""
        self.existing.tables = self.existing.tables | tables
        self.merged.tables |= {name: rows for name, rows in tables.items() if name not in self.dataset.tables}
        self.directories.clear()

    def _complete(self, bound: Bound, rows: list[Row], filled: set[str]) -> None:
        """Takes the columns that the file does not fill from the rows that it replaces, and merges both."""
        table = bound.table
        key = checking.key_of(table)
        replaced = {key(row): row for row in self.existing[table.name]}
        lacking = [column.name for column in table.columns if column.name not in (*filled, *table.key)]
        empty = [heading for heading, texts in bound.others.items() if not any(texts)]
        in_use = {heading for row in replaced.values() for heading in row.get(EXTRAS, ())}
        all_known = bool(replaced and rows) and not set(bound.missing) & set(table.key)
        for row in rows if replaced else ():
            if old := replaced.get(key(row)):
                row.update((name, old[name]) for name in lacking if name in old)
                if table.extras:
                    given = row[EXTRAS] | {heading: old[EXTRAS].get(heading, "") for heading in empty}
                    row[EXTRAS] = old[EXTRAS] | {
                        h: text for h, text in given.items() if text or h in old[EXTRAS] or h not in in_use
                    }
            elif id(row) not in self.unsound:
                all_known = False
        if bound.missing and not all_known:
            bound.report_missing(self.remarks)
            self.unsound.update((id(row), row) for row in rows)
            if table.has_ids and "id" not in bound.texts:
                self.unread.add(table.name)
        rows = self.dataset.tables[table.name] = self.dataset[table.name] + rows
        keys = set(map(key, rows)) if replaced else set()
        self.merged.tables[table.name] = [row for old, row in replaced.items() if old not in keys] + rows
        self.directories.pop(table.name, None)

    def directory(self, name: str) -> Directory | None:
        if name in self.unread:
            return None
        if name not in self.directories:
            rows = {row["id"]: row for row in self.merged[name]}
            table = next((t for t in (*self.schema.tables, *self.schema.beside) if t.name == name), None)
            self.directories[name] = Directory(name, table, rows, self.name_of, self.numbered.get(name, ()))
        return self.directories[name]

    def name_of(self, ref: Ref) -> Sayable:
        directory = self.directory(ref.table)
        row = directory.rows.get(ref.id) if directory else None
        if not (directory and row):
            return ref.id
        if not directory.table or id(row) in self.unsound:  # a title may need the value that is missing
            return str(row.get("name") or ref.id)
        return directory.table.title_of(row)


def _tell_places(bound: Bound, rows: list[Row]) -> None:
    """A row that was made from a wide layout names the headings under which its values stood."""
    moved = {name: texts for name, texts in bound.texts.items() if isinstance(texts[0], Placed)}
    origins: dict[tuple[str, ...], Origin] = {}
    for index, row in enumerate(rows):
        headings = tuple(bound.heading(name, index) for name in moved)
        if headings not in origins:
            spelt = {**bound.origin.headings, **dict(zip(moved, headings, strict=True))}
            origins[headings] = replace(bound.origin, headings=spelt)
        row.origin = origins[headings]
