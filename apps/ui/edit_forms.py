"""Forms that edit what is stored, and may be sent long after they were opened."""

from __future__ import annotations

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms

from apps.sheets.dataset import BadInput
from apps.text import Sayable, Text, _, say
from apps.ui.forms import BoundField


class _EditedField(BoundField):
    form: EditForm

    def value(self) -> Any:
        """When the page comes back, what the user left alone is shown as it is stored now."""
        if self.form.is_bound and self.form.errors:
            if self.name == "shown":
                return json.dumps(self.form.showing)
            if self.name in self.form.left_alone:
                return self.field.prepare_value(self.initial)
        return super().value()


class EditForm(forms.Form):
    """Changes to different fields both land. The second to change the same field is told, and may insist.

    The fields' initial values must be those that are stored now, and the page must render `shown`.
    """

    bound_field_class = _EditedField
    shown = forms.JSONField(widget=forms.HiddenInput, required=False)

    seen: dict[str, str]
    """For each field that the user has changed, what the page showed there."""
    left_alone: set[str]
    """The other fields. Their cleaned values are those that are stored now."""
    showing: dict[str, str]
    """What the page shows if it comes back."""

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        return self._stored() if field_name == "shown" else super().get_initial_for_field(field, field_name)

    def clean(self) -> dict[str, Any] | None:
        sent, stored = self.cleaned_data.pop("shown", None), self._stored()
        shown = sent if isinstance(sent, dict) else stored
        self.left_alone = {name for name in stored if self._is_as_shown(name, shown, stored)}
        self.seen = {name: shown.get(name, stored[name]) for name in stored if name not in self.left_alone}
        self.showing = stored | self.seen
        for name in self.left_alone:
            if self.errors.pop(name, None) or comparable(self.cleaned_data[name]) != stored[name]:
                self.cleaned_data[name] = self[name].initial
        for name in self.seen.keys() & self.cleaned_data.keys():
            if is_overtaken(stored[name], self.seen[name], self.cleaned_data[name]):
                self.add_error(name, say(changed_meanwhile(_in_words(self[name]))))
                self.showing[name] = stored[name]
        return super().clean()

    def add_faults(self, error: BadInput) -> None:
        for fault in error.faults:
            name = self.field_of(fault.column)
            self.add_error(name if name in self.fields else None, say(fault.message))

    def field_of(self, column: str) -> str:
        return column

    def _is_as_shown(self, name: str, shown: Mapping[str, str], stored: Mapping[str, str]) -> bool:
        if name in self.cleaned_data:
            came_later = name not in shown and not self[name].data
            is_same = comparable(self.cleaned_data[name]) == shown.get(name, stored[name])
            return is_same or came_later or self.fields[name].disabled
        # A choice that has been renamed or removed since is no fault of the user's.
        return comparable(self[name].data) == shown.get(name) != stored[name]

    def _stored(self) -> dict[str, str]:
        return {name: comparable(self[name].initial) for name in self.fields if name != "shown"}


def is_overtaken(stored: Any, seen: Any, new: Any) -> bool:
    return comparable(stored) not in (comparable(seen), comparable(new))


def changed_meanwhile(value: Sayable) -> Text:
    if value in (None, "", ()):
        return _("Somebody has emptied this since the page was opened. Save again to keep what you typed.")
    return _(
        "Somebody has changed this to “{value}” since the page was opened. If you save again, that is lost.",
        value=value,
    )


def _in_words(field: forms.BoundField) -> Sayable:
    """A field's stored value."""
    if isinstance(field.field, forms.BooleanField):
        return _("yes") if field.initial else _("no")
    if isinstance(field.field, forms.ChoiceField):
        labels: Any = field.field.choices
        chosen = field.initial if isinstance(field.initial, tuple | list) else [field.initial]
        return tuple(str(label) for key, label in labels if key != "" and str(key) in map(str, chosen))
    return None if field.initial is None else str(field.field.prepare_value(field.initial))


def comparable(value: Any) -> str:
    """The same text for a stored value and for that value when it comes back from the page."""
    if isinstance(value, tuple | list):
        return "|".join(sorted(map(comparable, value)))
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return "" if value is None or value is False else str(value).replace("\r\n", "\n")
