"""Reads files as the tables of a schema, or says everything that is wrong with them."""

from __future__ import annotations

import gc
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import tzinfo

from apps.sheets.assembly import Assembly
from apps.sheets.dataset import Dataset, Fault, File
from apps.sheets.matching.binding import Bound, bind
from apps.sheets.matching.column_values import Values
from apps.sheets.matching.context import Context
from apps.sheets.matching.conventions import Conventions
from apps.sheets.matching.examples import without_examples
from apps.sheets.matching.leftovers import headings_in_question, left_aside, recognised_headings
from apps.sheets.matching.pages import Page, converted_page, open_files
from apps.sheets.matching.recognition import Recognition, tables_named
from apps.sheets.matching.unread import Asking
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Schema, Table
from apps.sheets.understanding import understanding
from apps.sheets.values.cells import Moment, item_of
from apps.text import _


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
    A row without an id takes its name as one, unless `last_numbers` says where to number on in each table.
    `table` says which table the file holds, and `mapping`, for each table, the column that a heading stands
    for. `meanings` has the answers to questions, by their keys. `at_table` is told which table is read next.
    `leave_out` names the files, sheets and headings that were asked about, and do not matter.
    `zone` is where the round takes place: times that name a zone are converted to it.
    """
    remarks = Remarks(meanings or {})
    pages, settings = open_files(schema, files, remarks, existing)
    recognition = Recognition(schema, mapping or {}, remarks, existing)
    recognised = recognition.one_table(pages, schema[table]) if table else recognition.all_tables(pages)
    # A table that is in a file which could not be opened is neither missing nor empty.
    all_opened = not remarks.faults
    found = without_examples(recognised, schema, remarks)
    dataset = Dataset(
        settings=settings, warnings=remarks.warnings, skipped=remarks.skipped, questions=remarks.questions
    )
    dataset.files = [file.name for file in files if any(page.file == file.name for page in found.values())]
    assembly = Assembly(schema, existing, dataset, remarks, last_numbers)
    exports = {page.source for page in pages if page.is_export}
    context = Context(
        schema,
        remarks,
        assembly.existing,
        assembly.directory,
        found.keys(),
        settings,
        exports,
        so_far=assembly.merged,
    )
    binder = _Binder(found, mapping or {}, context)
    early = [bound for each in schema.tables if _is_bound_early(each) for bound in binder.bounds_of(each)]
    absent = [each for each in schema.tables if each.name not in found and not binder.split_off(each)]
    needed = [each for each in absent if each.required and existing is None]
    assembly.unread.update(each.name for each in (needed if all_opened else absent))
    remarks.extend(_missing(each, pages, recognised) for each in needed if all_opened)
    if not found and not remarks.faults:
        remarks.fault(Fault(_("No file was given.")))
    values = Values(Conventions(early, context, day_first, zone), assembly.ambiguities)
    values.learn_spellings(schema, assembly.existing)
    for each in schema.tables:
        if not binder.bounds_of(each) and each.name in found:
            assembly.unread.add(each.name)
        for bound in binder.bounds_of(each):
            at_table(each)
            assembly.add(bound, values, context)
    assembly.offer_removals(context)
    assembly.check_whole()
    bounds, asking = (
        [bound for each in schema.tables for bound in binder.bounds_of(each)],
        Asking(remarks, leave_out),
    )
    for bound in bounds:
        remarks.warnings += left_aside(bound, bounds, asking, context)
        remarks.questions.headings.extend(headings_in_question(bound, bounds))
        remarks.questions.recognised.extend(recognised_headings(bound))
    assembly.leave_out({each.name for each in remarks.questions.unread if each.left_out})
    for passed in recognition.passed:
        asking.about_page(passed, assembly.all_directories())
    if remarks.faults:
        raise remarks.refusal(assembly.name_of)
    dataset.understood = list(understanding(bounds, dataset, remarks, assembly.name_of))
    assembly.give_ids_back()
    return dataset


def _is_bound_early(table: Table) -> bool:
    """All dates settle each other's order. The other tables wait for the rows that their shape is told by."""
    return table.has_ids or any(isinstance(item_of(column.cell), Moment) for column in table.columns)


class _Binder:
    """Lines each table up with its page, and with what earlier tables have split off for it, once."""

    def __init__(
        self, pages: Mapping[str, Page], mapping: Mapping[str, Mapping[str, str]], context: Context
    ) -> None:
        self._pages, self._mapping, self._context = pages, mapping, context
        self._bounds: dict[str, list[Bound]] = {}

    def split_off(self, table: Table) -> list[Page]:
        return [
            converted_page(sheet, bound.page.decimal_mark)
            for bounds in self._bounds.values()
            for bound in bounds
            for sheet in bound.split_off
            if sheet.name == table.name
        ]

    def bounds_of(self, table: Table) -> list[Bound]:
        if table.name not in self._bounds:
            own = self._pages.get(table.name)
            bounds = []
            for page in filter(None, [own, *self.split_off(table)]):
                with self._context.remarks.collecting():
                    mapping = self._mapping.get(table.name, {}) if page is own else {}
                    bounds.append(bind(page, table, mapping, self._context))
            self._bounds[table.name] = bounds
        return self._bounds[table.name]


def _missing(table: Table, pages: Sequence[Page], found: Mapping[str, Page]) -> Fault:
    if empty := [page for page in pages if not page.rows and tables_named(Schema((table,)), page.name)]:
        return Fault(_("The file is empty."), empty[0].source)
    message = _("The table “{name}” is missing. Add a file or a sheet of that name.", name=table.name)
    if unknown := tuple(page.source for page in pages if page.rows and page not in found.values()):
        message = _("{fault} Not recognised: {files}.", fault=message, files=unknown[:10])
    return Fault(message)
