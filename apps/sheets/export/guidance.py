"""What a template tells those who fill it in: examples, notes and drop-down lists."""

from __future__ import annotations

from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from apps.sheets.checking import references, targets
from apps.sheets.dataset import Row
from apps.sheets.schema import Column, Schema, Table
from apps.sheets.values.cells import Cell, Choice, End, Integer, ListOf, Moment, Number, Reference, YesNo
from apps.text import Text, _, say

_LAST_ROW = 20_000
_NOTE_WIDTH, _NOTE_LINE, _NOTE_CHARACTERS = 300, 18, 42  # pixels, pixels, characters in a line


def examples(schema: Schema, table: Table) -> list[Row]:
    """The example row, and a copy of it for each further id that other tables' examples mention."""
    if any(column.required and not column.example for column in table.columns):
        return []
    first = table.example()
    mentioned = {
        ref.id
        for other in schema.tables
        for ref in targets(other.example(), references(other))
        if ref.table == table.name and ref.id != first["id"]
    }
    rows = [first]
    for id in sorted(mentioned):
        rows.append(Row(first, id=id))
        if first.get("name"):
            rows[-1]["name"] = say(_("Another {thing}", thing=table.singular))
    return rows


def annotate(sheet: Any, schema: Schema, table: Table) -> None:
    for x, column in enumerate(table.columns):
        paragraphs = [_note(column)]
        if x == 0:
            optional = (
                None if table.required else _("This sheet is optional: delete it if you do not need it.")
            )
            paragraphs.insert(0, _lines(table.help, optional, _("Replace the example with your own rows.")))
        note = "\n\n".join(paragraphs)
        lines = sum(len(line) // _NOTE_CHARACTERS + 1 for line in note.split("\n"))
        sheet.write_comment(
            0, x, note, {"width": _NOTE_WIDTH, "height": (lines + 1) * _NOTE_LINE, "font_size": 10}
        )
        if offered := _drop_down(schema, column.cell):
            # The list is an offer: names and other spellings are read too.
            sheet.data_validation(
                1, x, _LAST_ROW, x, {"validate": "list", "source": offered, "show_error": False}
            )


def _lines(*texts: Text | None) -> str:
    return "\n".join(say(text) for text in texts if text)


def _note(column: Column) -> str:
    need = _("Required.") if column.required else _("May be left empty.")
    if column.default is not None and not column.required:
        need = _("Empty means {value}.", value=column.cell.format(column.default))
    return _lines(column.label, column.help, _expected(column.cell), need)


def _expected(cell: Cell) -> Text | None:
    match cell:
        case Integer():
            return _("A whole number from {low} to {high}.", low=cell.minimum, high=cell.maximum)
        case Number():
            return _("A number from {low} to {high}.", low=cell.minimum, high=cell.maximum)
        case YesNo():
            return _("Yes or no.")
        case End():
            return _(
                "Written like {example}. Without a time, the whole day is included.", example=cell.example
            )
        case Moment():
            return _("Written like {example}.", example=cell.example)
        case Choice():
            return _("One of: {words}.", words=", ".join(cell.labels))
        case Reference():
            return _("An id or a name from the sheet “{table}”.", table=cell.table)
        case ListOf(item=Reference() as item):
            return _("Ids or names from the sheet “{table}”, with | between them.", table=item.table)
        case ListOf():
            return _("One or several, with | between them.")
        case _:
            return None


def _drop_down(schema: Schema, cell: Cell) -> list[str] | str | None:
    match cell:
        case YesNo():
            return [cell.format(True), cell.format(False)]
        case Choice():
            return list(cell.labels)
        case Reference() if any(table.name == cell.table for table in schema.tables):
            letter = xl_col_to_name([column.name for column in schema[cell.table].columns].index("id"))
            return f"={quote_sheetname(cell.table)}!${letter}$2:${letter}${_LAST_ROW + 1}"
        case _:
            return None
