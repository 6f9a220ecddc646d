"""Forms that edit what is stored, and may be sent long after they were opened."""

from __future__ import annotations

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms

from apps.sheets.dataset import BadInput
from apps.text import say


class Overtaken(BadInput):
    """Somebody else has changed the same fields meanwhile. Each fault names one, and tells its value."""


class EditForm(forms.Form):
    """A field that was left as the page showed it follows what a colleague has saved since.

    The fields' initial values must be those that are stored now, and the page must render `shown`.
    """

    shown = forms.JSONField(widget=forms.HiddenInput, required=False)

    seen: dict[str, str]
    """Once it is valid: for each field that the user has changed, what the page showed there."""

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        return self._stored() if field_name == "shown" else super().get_initial_for_field(field, field_name)

    def clean(self) -> dict[str, Any] | None:
        sent, stored = self.cleaned_data.pop("shown", None), self._stored()
        self._shown, self.seen = stored | (sent if isinstance(sent, dict) else {}), {}
        for name, value in self.cleaned_data.items():
            if comparable(value) != self._shown[name] and not self.fields[name].disabled:
                self.seen[name] = self._shown[name]
            elif comparable(value) != stored[name]:
                self.cleaned_data[name] = self[name].initial
        return super().clean()

    def add_faults(self, error: BadInput, field_names: Mapping[str, str] | None = None) -> None:
        """`field_names` has those that are not their column's. An overtaken one is saved next time."""
        for fault in error.faults:
            name = (field_names or {}).get(fault.column, fault.column)
            self.add_error(name if name in self.fields else None, say(fault.message))
            if isinstance(error, Overtaken) and name in self.fields:
                self._shown[name] = comparable(self[name].initial)
        sent: Any = self.data
        self.data = sent = sent.copy()
        sent[self.add_prefix("shown")] = json.dumps(self._shown)

    def _stored(self) -> dict[str, str]:
        return {name: comparable(self[name].initial) for name in self.fields if name != "shown"}


def comparable(value: Any) -> str:
    """The same text for a stored value and for that value when it comes back from the page."""
    if isinstance(value, tuple | list):
        return "|".join(sorted(map(comparable, value)))
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return "" if value is None or value is False else str(value).replace("\r\n", "\n")
