"""A field's value as it is compared, and as the second to change it is told of it."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from apps.edits.models import LastEdit
from apps.text import Sayable, Text, _


def comparable(value: Any) -> str:
    """The same text for a stored value and for that value when it comes back from the page."""
    if isinstance(value, tuple | list):
        return "|".join(sorted(map(comparable, value)))
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return "" if value is None or value is False else str(value).replace("\r\n", "\n")


def in_words(field: forms.Field, value: Any) -> Sayable:
    if isinstance(field, forms.BooleanField):
        return _("yes") if value else _("no")
    if isinstance(field, forms.ChoiceField):
        labels: Any = field.choices
        chosen = set(map(str, value if isinstance(value, tuple | list) else [value]))
        return tuple(str(label) for key, label in labels if key != "" and str(key) in chosen)
    if isinstance(value, date):
        return value
    return None if value is None else str(field.prepare_value(value))


def changed_meanwhile(value: Sayable, edit: LastEdit | None) -> Text:
    who = str(edit.by) if edit and edit.by else _("Somebody")
    if value in (None, "", ()):
        return _(
            "{who} has emptied this since the page was opened. Save again to keep what you typed.", who=who
        )
    return _(
        "{who} has changed this to “{value}” since the page was opened. "
        "Save again to put yours in its place.",
        who=who,
        value=value,
    )
