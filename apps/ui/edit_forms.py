"""Forms that edit what is stored, and may be sent long after they were opened."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from django import forms


class EditForm(forms.Form):
    """A field that was left as the page showed it follows what a colleague has saved since.

    The fields' initial values must be those that are stored now, and the page must render `shown`.
    """

    shown = forms.JSONField(widget=forms.HiddenInput, required=False)

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        if field_name == "shown":
            return {name: _plain(self[name].initial) for name in self.fields if name != "shown"}
        return super().get_initial_for_field(field, field_name)

    def clean(self) -> dict[str, Any] | None:
        shown = self.cleaned_data.pop("shown", None)
        for name, value in self.cleaned_data.items() if isinstance(shown, dict) else ():
            stored = self[name].initial
            if _plain(value) == shown.get(name) != _plain(stored):
                self.cleaned_data[name] = stored
        return super().clean()


def _plain(value: Any) -> str:
    """The same text for a stored value and for that value when it comes back from the page."""
    if isinstance(value, tuple | list):
        return "|".join(sorted(map(_plain, value)))
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return "" if value is None or value is False else str(value).replace("\r\n", "\n")
