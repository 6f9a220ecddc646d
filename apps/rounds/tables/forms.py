from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from apps.rounds.names import RoundNames
from apps.sheets.checking import references
from apps.sheets.dataset import Fault, Row
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.spelling import category_key, whole
from apps.text import _, say
from apps.ui.edit_forms import EditForm
from apps.ui.forms import field_for


class RowForm(EditForm):
    """Any row of any table. `names` and the values go by the users' own ids.

    `words` are the categories in use, by column. They are suggested, and `ai` is taken to mean `AI`.
    """

    def __init__(
        self,
        data: QueryDict | None,
        *,
        table: Table,
        row: Row,
        names: RoundNames,
        headings: Iterable[str] = (),
        words: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        super().__init__(data, initial=dict(row))
        self.table = table
        targets = {column.name: target for column, target in references(table)}
        for column in table.columns:
            choices = names.choices(targets[column.name]) if column.name in targets else ()
            help, required = column.help, column.required
            if column.name == "id":
                required = bool(row["id"])
                help = (
                    help
                    if required
                    else _("The id that your own files use. Left empty, it is the next number.")
                )
            self.fields[column.name] = field_for(
                column.cell, column.label, help, blank=column.blank, required=required, choices=choices
            )
        self.words = words or {}
        for name in self.words:
            self.fields[name].widget.attrs["list"] = f"words-{name}"
        self.headings = {f"{EXTRAS}-{number}": heading for number, heading in enumerate(headings)}
        for name, heading in self.headings.items():
            self.fields[name] = forms.CharField(
                label=heading, required=False, initial=row[EXTRAS].get(heading, "")
            )

    @property
    def values(self) -> dict[str, Any]:
        values = {
            column.name: self.cleaned_data.get(column.name, column.blank) for column in self.table.columns
        }
        for name, words in self.words.items():
            values[name] = _spelled_like(words, values[name])
        if self.table.extras:
            values[EXTRAS] = {
                heading: whole(self.cleaned_data.get(name, "")) for name, heading in self.headings.items()
            }
        return values

    def add_faults(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            self.add_error(fault.column if fault.column in self.fields else None, say(fault.message))


def _spelled_like(words: Sequence[str], value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(_spelled_like(words, each) for each in value)
    alike = (word for word in words if category_key(word) == category_key(value))
    return value if not value or value in words else next(alike, value)
