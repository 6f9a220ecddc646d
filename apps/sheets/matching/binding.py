"""Lines a page up with a table: which cells belong to which column."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from apps.sheets.dataset import BadInput, Fault, Origin, Sheet, Unmapped
from apps.sheets.matching import headings
from apps.sheets.matching.context import Context
from apps.sheets.matching.id_column import with_id_column
from apps.sheets.matching.joining import joined
from apps.sheets.matching.layout import header_index, sheet_of
from apps.sheets.matching.mapping import Mapped, mapped, question, told_apart
from apps.sheets.matching.pages import Page
from apps.sheets.questions import Heading
from apps.sheets.remarks import Remarks
from apps.sheets.schema import Column, Table
from apps.sheets.values import dates, numerals
from apps.sheets.values.cells import ListOf, suggesting
from apps.sheets.values.formulas import NO_RESULT, Failed
from apps.sheets.values.placed import Placed
from apps.sheets.values.spelling import fold, shortened
from apps.text import Text, _


@dataclass
class Bound:
    """The texts of one table, column by column."""

    table: Table
    page: Page
    origin: Origin
    header_row: int | None
    numbers: list[int]
    texts: dict[str, list[str]]
    others: dict[str, list[str]] = field(default_factory=dict)
    """The columns that the table does not name, by heading."""
    split_off: Sequence[Sheet] = ()
    """Rows for other tables that this table's cells held."""
    in_question: list[Heading] = field(default_factory=list)
    """The headings that were mapped by hand or by a guess, and those that claim the same column."""
    failed: dict[int, list[str]] = field(default_factory=dict)
    """By the row's number, what its failed formulas show."""

    @property
    def missing(self) -> list[str]:
        return [c.name for c in self.table.columns if c.required and c.name not in self.texts]

    @property
    def is_reshaped(self) -> bool:
        return any(texts and isinstance(texts[0], Placed) for texts in self.texts.values())

    def heading(self, column: str, index: int) -> str:
        text = self.texts[column][index]
        return text.heading if isinstance(text, Placed) else self.origin.headings[column]

    def fault(self, column: str, index: int, message: Text) -> Fault:
        text, heading = self.texts[column][index], self.heading(column, index)
        in_header = isinstance(text, Placed) and text == heading
        number = self.header_row if in_header else self.numbers[index]
        return Fault(message, self.origin.source, number, heading, str(text))

    def has_failed_formula(self, column: str, index: int) -> bool:
        return any(error in self.texts[column][index] for error in self.failed.get(self.numbers[index], ()))

    def pieces(self, column: Column) -> Iterator[str]:
        """The texts of a column's values, one for each item of a list."""
        texts, cell = filter(None, self.texts[column.name]), column.cell
        return (part for text in texts for part in cell.parts(text)) if isinstance(cell, ListOf) else texts

    def first_with(self, column: Column, piece: str) -> int:
        texts = self.texts[column.name]
        return (
            texts.index(piece) if piece in texts else next(n for n, text in enumerate(texts) if piece in text)
        )

    def report_missing(self, remarks: Remarks) -> None:
        remarks.unmapped.append(Unmapped(self.table.name, tuple(self.missing), tuple(self.others)))
        for name in self.missing:
            message = _("The column “{name}” is missing.", name=name)
            remarks.fault(Fault(suggesting(message, name, self.others), self.origin.source, self.header_row))


def bind(page: Page, table: Table, mapping: Mapping[str, str], context: Context) -> Bound:
    """`mapping` names the columns of headings that were mapped by hand. An empty name leaves one out."""
    at, remarks = header_index(page, table, mapping), context.remarks
    by_hand = mapped(sheet_of(page, at, table, context), table, mapping, remarks)
    sheet = table.reshape(by_hand.sheet, context) if table.reshape else by_hand.sheet
    sheet, as_id = with_id_column(joined(sheet, table), table, remarks)
    sheet, *split_off = table.split(sheet, context) if table.split else [sheet]
    found = headings.match(table, sheet.header)
    columns = list(map(sheet.column, range(len(sheet.header))))
    header = [(by_hand.spelt | as_id).get(heading, heading) for heading in sheet.header]
    distinct = told_apart(header)
    bound = Bound(
        table,
        page,
        Origin(page.source, {name: header[first] for name, (first, *_rest) in found.items()}, tuple(header)),
        page.rows[at][0] or None,
        [number for number, _cells in sheet.rows],
        {name: columns[positions[0]] for name, positions in found.items()},
        split_off=split_off,
        in_question=by_hand.headings,
    )
    for name, (first, *rest) in found.items():
        if table.column(name).gathers:
            _gather(bound, name, [(sheet.header[p], distinct[p], columns[p]) for p in (first, *rest)])
        elif clashing := [header[p] for p in rest if any(columns[p]) and columns[p] != columns[first]]:
            message = _(
                "The headings “{first}” and “{second}” both mean “{name}”. Remove or rename one.",
                first=header[first],
                second=clashing[0],
                name=name,
            )
            remarks.fault(Fault(message, page.source, bound.header_row))
            if name not in by_hand.spelt:
                bound.in_question += (question(table, distinct[p], columns[p]) for p in (first, *rest))
    taken = {position for positions in found.values() for position in positions}
    _keep_others(bound, [(p, distinct[p], columns[p]) for p in range(len(header)) if p not in taken], remarks)
    remarks.extend(_failed_formulas(bound, by_hand))
    if not found and (reason := _headless(bound, header, columns)):
        raise BadInput([Fault(reason, page.source, bound.header_row)])
    return bound


def _gather(bound: Bound, name: str, columns: list[tuple[str, str, list[str]]]) -> None:
    """Joins `Allergies` and `Medicines`, each after its heading, and offers to read them otherwise.

    Each of the `columns` has its heading after mapping, its heading in the file, and its texts.
    """
    by_hand = iter([each.text for each in bound.in_question if each.column == name])
    filled = []
    for read_as, heading, texts in columns:
        if read_as == name and (mapped_heading := next(by_hand, None)):
            heading = mapped_heading
        elif len(columns) > 1 or fold(read_as) != fold(name):
            bound.in_question.append(replace(question(bound.table, heading, texts), guess=name))
        if any(texts):
            filled.append((heading, texts))
    if len(filled) == 1:
        bound.texts[name] = filled[0][1]
    elif filled:
        labelled = ([text and f"{heading}: {text}" for text in texts] for heading, texts in filled)
        bound.texts[name] = ["\n".join(filter(None, cells)) for cells in zip(*labelled, strict=True)]
    elif all(fold(read_as) != fold(name) for read_as, _heading, _texts in columns):
        del bound.texts[name]  # a guess is no reason to empty what the round holds


def _keep_others(bound: Bound, columns: list[tuple[int, str, list[str]]], remarks: Remarks) -> None:
    for position, heading, texts in columns:
        if heading:
            bound.others[heading] = texts
        elif any(texts):
            message = _(
                "Column {number} has no heading and was left out. It holds “{value}”.",
                number=position + 1,
                value=shortened(next(filter(None, texts))),
            )
            remarks.warnings.append(Fault(message, bound.origin.source, bound.header_row))


def _headless(bound: Bound, header: list[str], columns: list[list[str]]) -> Text | None:
    """Why a first row without any known heading is no header at all."""
    filled = {heading: texts for heading, texts in zip(header, columns, strict=True) if heading}
    if len(filled) == 1 and any(separator in min(filled) for separator in ",;\t"):
        return _("All values stand in one column. Split them into columns and save the file again.")
    if any(
        h in texts or numerals.readings(h) or dates.understand(h).day_first for h, texts in filled.items()
    ):
        names = [column.name for column in bound.table.columns]
        return _(
            "The headings are missing. Add a first row that names the columns: {names}.",
            names=", ".join(names),
        )
    return None


def _failed_formulas(bound: Bound, given: Mapped) -> Iterator[Fault]:
    """In a column of text, one would otherwise pass for a value. Those in unused columns do no harm."""
    unused = () if bound.table.extras else bound.others
    header = told_apart(given.spelt.get(heading, heading) for heading in given.sheet.header)
    for number, cells in given.sheet.rows:
        for heading, cell in zip(header, cells, strict=True) if Failed in map(type, cells) else ():
            if isinstance(cell, Failed) and heading and heading not in unused:
                bound.failed.setdefault(number, []).append(cell)
                yield Fault(_about_failure(cell), bound.origin.source, number, heading, str(cell))


def _about_failure(text: str) -> Text:
    if text == NO_RESULT:
        return _("This formula has never been calculated. Open the workbook in a spreadsheet, and save it.")
    return _(
        "“{value}” comes from a formula that has failed. Correct it, or type the value.", value=str(text)
    )
