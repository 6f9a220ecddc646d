"""Reads files as the tables of a schema, or says everything that is wrong with them."""

from __future__ import annotations

import gc
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import tzinfo
from itertools import repeat
from typing import Any

from apps.sheets import checking
from apps.sheets.dataset import Dataset, Fault, File, Row
from apps.sheets.matching import numbering
from apps.sheets.matching.ambiguities import Ambiguities
from apps.sheets.matching.binding import Bound, bind, headings_in_question, left_aside
from apps.sheets.matching.column_values import UNKNOWN, Values
from apps.sheets.matching.conventions import UNREAD, Conventions
from apps.sheets.matching.directory import Directory
from apps.sheets.matching.named_ids import check_names_beside_ids
from apps.sheets.matching.pages import Page, converted_page, open_files
from apps.sheets.matching.recognition import Recognition, tables_named
from apps.sheets.matching.unread import Asking
from apps.sheets.matching.updating import identify, renamed_keys
from apps.sheets.remarks import Remarks
from apps.sheets.schema import EXTRAS, Column, Schema, Table
from apps.sheets.values.spelling import folded, whole
from apps.text import Ref, Sayable, _, say


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows form no cycles, and searching them for some again and again doubles the time of a long import."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read(
    schema: Schema,
    files: Sequence[File],
    *,
    existing: Dataset | None = None,
    table: str | None = None,
    day_first: bool | None = None,
    zone: tzinfo | None = None,
    mapping: Mapping[str, Mapping[str, str]] | None = None,
    meanings: Mapping[str, str] | None = None,
    leave_out: Collection[str] = (),
    last_numbers: Mapping[str, int] | None = None,
    at_table: Callable[[Table], None] = lambda table: None,
) -> Dataset:
    """The rows of these files. Raises `BadInput` with all of their faults.

    `existing` is what the round holds already. With it, any tables may be given, references also find
    its rows, and a column that a file lacks or leaves empty keeps its values.
    New rows are numbered on from the table's `last_numbers`. `table` says which table the file holds.
    `mapping` gives, for each table, the column that a heading stands for, and `meanings` the id that an
    ambiguous name means, by the key of its question. `at_table` is told which table is read next.
    `leave_out` names the files, sheets and headings that were asked about, and do not matter.
    `zone` is where the round takes place: times that name a zone are converted to it.
    """
    remarks = Remarks()
    pages, settings = open_files(schema, files, remarks, existing)
    recognition = Recognition(schema, mapping or {}, remarks, partial=existing is not None)
    found = recognition.one_table(pages, schema[table]) if table else recognition.all_tables(pages)
    # A table that is in a file which could not be opened is neither missing nor empty.
    all_opened = not remarks.faults
    absent = [each for each in schema.tables if each.name not in found]
    if all_opened and existing is None:
        remarks.extend(_missing(each, pages, found) for each in absent if each.required)
    if not found and not remarks.faults:
        remarks.fault(Fault(_("No file was given.")))
    bounds: list[Bound] = []
    for each in schema.tables:
        split_off = [sheet for bound in bounds for sheet in bound.split_off if sheet.name == each.name]
        with remarks.collecting():
            if each.name in found:
                bounds.append(bind(found[each.name], each, (mapping or {}).get(each.name, {}), remarks))
            bounds += [bind(converted_page(sheet), each, {}, remarks) for sheet in split_off]
    asking = Asking(remarks, leave_out)
    remarks.warnings += (warning for bound in bounds for warning in left_aside(bound, bounds, asking))
    remarks.questions.headings.extend(
        each for bound in bounds for each in headings_in_question(bound, bounds)
    )
    unread = found.keys() - {bound.table.name for bound in bounds}
    unread |= {each.name for each in absent if not all_opened or (each.required and existing is None)}
    dataset = Dataset(settings=settings, warnings=remarks.warnings, questions=remarks.questions)
    dataset.skipped = remarks.skipped
    dataset.files = [file.name for file in files if any(page.file == file.name for page in found.values())]
    reading = _Reading(schema, existing, dataset, remarks, unread, meanings or {}, last_numbers or {})
    reading.run(Conventions(bounds, remarks, day_first, zone), at_table)
    for passed in recognition.passed:
        asking.about_page(passed, reading.all_directories())
    if remarks.faults:
        raise remarks.refusal(reading.name_of)
    reading.give_ids_back()
    return dataset


def _missing(table: Table, pages: Sequence[Page], found: Mapping[str, Page]) -> Fault:
    if empty := [page for page in pages if not page.rows and tables_named(Schema((table,)), page.name)]:
        return Fault(_("The file is empty."), empty[0].source)
    message = _("The table “{name}” is missing. Add a file or a sheet of that name.", name=table.name)
    if unknown := tuple(page.source for page in pages if page.rows and page not in found.values()):
        message = _("{fault} Not recognised: {files}.", fault=message, files=unknown[:10])
    return Fault(message)


def _is_example(table: Table, rows: list[Row]) -> bool:
    """A short example, such as a first wish of child 1, may well be meant when other rows follow."""
    telling = len(rows) == 1 or any(column.example and column.name == "name" for column in table.columns)
    return telling and rows[0] == table.example()


class _Reading:
    """Turns texts into rows, table by table, so that each can refer to those before it."""

    def __init__(
        self,
        schema: Schema,
        existing: Dataset | None,
        dataset: Dataset,
        remarks: Remarks,
        unread: set[str],
        meanings: Mapping[str, str],
        last_numbers: Mapping[str, int],
    ) -> None:
        self.last_numbers = last_numbers
        self.given_back: dict[str, dict[str, str]] = {}
        self.schema = schema
        self.existing = replace(existing) if existing else Dataset()
        self.dataset = dataset
        self.remarks = remarks
        self.unread = unread
        self.ambiguities = Ambiguities(meanings, remarks, self.name_of)
        self.merged = Dataset(
            dict(self.existing.tables), dict(self.existing.columns), self.existing.settings | dataset.settings
        )
        self.unsound: dict[int, Row] = {}
        self.directories: dict[str, Directory] = {}
        self.numbered: dict[str, set[str]] = {}

    def run(self, conventions: Conventions, at_table: Callable[[Table], None]) -> None:
        values = Values(conventions, self.remarks, self._directory, self.ambiguities)
        values.learn_spellings(self.schema, self.existing)
        for bound in conventions.bounds:
            at_table(bound.table)
            self._read_table(bound, values)
        if not self.unread and not self.remarks.unmapped:
            self.remarks.extend(checking.schema_faults(self.schema, self.merged, list(self.unsound.values())))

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
            filter(None, (self._directory(table.name) for table in self.schema.tables if table.has_ids))
        )

    def _read_table(self, bound: Bound, values: Values) -> None:
        table = bound.table
        given = [column for column in table.columns if column.name in bound.texts]
        filled = [column for column in given if any(bound.texts[column.name])]
        self._imply_rows(bound)
        self._adopt_headings(bound)
        self.remarks.extend(check_names_beside_ids(bound, self._directory))
        inward = [c for c, target in checking.references(table) if target == table.name and c in given]
        rows = self._rows(bound, {c.name: values.column(bound, c) for c in given if c not in inward})
        if table.has_ids:
            self._identify(bound, rows, [c.name for c in filled if c not in inward and c.name != "id"])
        elif table.renamable:
            self._follow_new_words(bound, rows)
        self._complete(bound, rows, {column.name for column in filled})
        for column in (column for column in inward if column in filled):
            self._fill(rows, column, values.column(bound, column))
        self._warn_of_row_numbers(bound, rows)
        if bound.page.in_workbook and rows and _is_example(table, rows):
            message = _("This is the template’s example. Delete the row unless you mean it.")
            self.remarks.warnings.append(rows[0].fault("", message))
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
        found = identify(bound, rows, existing, columns, self.ambiguities, self.last_numbers.get(name, 0))
        self.numbered[name] = found.numbered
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

    def _warn_of_row_numbers(self, bound: Bound, rows: list[Row]) -> None:
        """If a file's id column was not recognised, numbers that refer to it find the wrong rows."""
        for column, target in checking.references(bound.table):
            numbered = self.numbered.get(target)
            if not numbered or column.name not in bound.texts:
                continue
            used = {ref.id for row in rows for ref in checking.targets(row, [(column, target)])} & numbered
            if text := next((text for text in bound.pieces(column) if whole(text) in used), None):
                message = _(
                    "“{value}” was taken to mean {name}: rows of “{table}” without an id count from 1.",
                    value=text,
                    name=say(Ref(target, whole(text)), self.name_of),
                    table=target,
                )
                self.remarks.warnings.append(
                    bound.fault(column.name, bound.first_with(column, text), message)
                )

    def _directory(self, name: str) -> Directory | None:
        if name in self.unread:
            return None
        if name not in self.directories:
            rows = {row["id"]: row for row in self.merged[name]}
            self.directories[name] = Directory(
                self.schema, name, rows, self.name_of, self.numbered.get(name, ())
            )
        return self.directories[name]

    def name_of(self, ref: Ref) -> Sayable:
        directory = self._directory(ref.table)
        row = directory.rows.get(ref.id) if directory else None
        if not (directory and row):
            return ref.id
        if not directory.table or id(row) in self.unsound:  # a title may need the value that is missing
            return str(row.get("name") or ref.id)
        return directory.table.title_of(row)
