from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from apps.edits.forms import EditForm
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.names import RoundNames
from apps.rounds.store import Store, Stored
from apps.rounds.tables.checking import faults_of, oddity_of
from apps.rounds.tables.columns import name_of_extra
from apps.rounds.tables.drafts import Draft
from apps.rounds.tables.places import places_of
from apps.rounds.tables.promises import warnings_about_bookings
from apps.rounds.tables.spellings import Spellings
from apps.sheets.checking import references
from apps.sheets.identity.numbering import followed
from apps.sheets.schema import EXTRAS, Table
from apps.sheets.values.spelling import whole
from apps.text import Text, _
from apps.ui.forms import field_for


class RowForm(EditForm):
    """Any row of any table. `names` and the values go by the users' own ids.

    The page names other rows by their keys, since the ids may be given out afresh while it is open.
    """

    def __init__(
        self,
        data: QueryDict | None,
        *,
        store: Store,
        table: Table,
        row: Stored,
        names: RoundNames,
        headings: Iterable[str],
        spellings: Spellings,
    ) -> None:
        super().__init__(data, about=store.round if row.pk else None, initial=dict(row))
        self.table, self._store, self._row, self._spellings = table, store, row, spellings
        targets = {column.name: target for column, target in references(table)}
        self._ids: dict[str, dict[str, str]] = {}
        for column in table.columns:
            choices = []
            if target := targets.get(column.name):
                keys = {id: str(key) for id, key in store.query(target).values_list("code", "key")}
                choices = [(keys[id], name) for id, name in names.choices(target) if id in keys]
                self.initial[column.name] = followed(row[column.name], keys)
                self._ids[column.name] = {key: id for id, key in keys.items()}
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
        self.words = spellings.in_use(table)
        for name in self.words:
            self.fields[name].widget.attrs["list"] = f"words-{name}"
        self.headings = {name_of_extra(heading): heading for heading in headings}
        for name, heading in self.headings.items():
            text = row[EXTRAS].get(heading, "")
            self.fields[name] = forms.CharField(label=heading, required=False, initial=text)
            if "\n" in text:  # a browser drops the line breaks of an ordinary field
                self.fields[name].widget = forms.Textarea({"rows": 3})

    @property
    def values(self) -> dict[str, Any]:
        return self._spellings.adopt(self.table, self._by_column(self.cleaned_data))

    @property
    def edits(self) -> dict[str, Any]:
        """Those of the `values` that the user has changed."""
        return self._spellings.adopt(self.table, self._by_column(self.changes))

    def clean(self) -> dict[str, Any] | None:
        for name in self.headings.keys() & self.cleaned_data.keys():
            if self.cleaned_data[name] != self[name].initial:
                self.cleaned_data[name] = whole(self.cleaned_data[name].replace("\r\n", "\n"))
        return super().clean()

    def name_of(self, column: str) -> str:
        return next((name for name, heading in self.headings.items() if heading == column), column)

    def place_of(self, name: str) -> str:
        return places_of(self._store, self.table, self._row, [self.headings.get(name, name)])[0]

    def oddity(self, name: str, value: Any) -> Text | None:
        if name in self.headings or (name in self.words and self.table.has_ids):
            return oddity_of(
                self._store.round, self.table, self._row.pk, self.headings.get(name, name), value
            )
        return None

    def consequences(self) -> Sequence[Text]:
        if not (self._row.pk and live_bookings(self._store.round).exists()):
            return ()
        draft = Draft(self._store.round)
        draft.edit(self.table, draft.row(self.table, self._row.pk), self.edits)
        draft.store.kind.follow_edits(draft)
        return () if faults_of(draft) else warnings_about_bookings(draft)

    def _by_column(self, by_field: Mapping[str, Any]) -> dict[str, Any]:
        values = {
            name: followed(value, self._ids[name]) if name in self._ids else value
            for name, value in by_field.items()
            if name not in self.headings
        }
        if self.table.extras:
            values[EXTRAS] = {h: by_field[name] for name, h in self.headings.items() if name in by_field}
        return values
