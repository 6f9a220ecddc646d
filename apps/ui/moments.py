"""A day and a time as two inputs, since browsers do not send a `datetime-local` without its time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext


class DayAndTime(forms.TextInput):
    """Its value is a day, with a `T` and the time after it if there is one."""

    template_name = "ui/day_and_time.html"

    def __init__(self, *, ends: bool) -> None:
        super().__init__({"type": "date"})
        self.ends = ends

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> str | None:
        day, time = data.get(name), data.get(f"{name}-time")
        return f"{day or ''}T{time}" if time and "T" not in (day or "") else day

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        day, _t, time = str(value or "").partition("T")
        empty = gettext("Without a time, the whole day is included.") if self.ends else ""
        return super().get_context(name, day, attrs) | {"time": time, "note": empty}
