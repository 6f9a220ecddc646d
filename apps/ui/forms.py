"""Form fields for cell types, so that a value typed on a page is held to the same rules as one in a file."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from html import escape
from typing import Any, cast

from django import forms
from django.forms.renderers import TemplatesSetting
from django.forms.utils import flatatt
from django.http import HttpRequest, QueryDict
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from apps.sheets.values import cells
from apps.sheets.values.cells import Cell, Unreadable
from apps.sheets.values.dates import as_end
from apps.text import Text, _
from apps.ui.moments import DayAndTime
from apps.ui.numbers import NumberBox, read_number, show_number

Choices = Sequence[tuple[str, str]]

PAGE_KEY = "once"
"""The hidden field that holds a form's one-time key. `{% csrf_token %}` renders it."""

_LARGEST = 10**15
_KEPT = ("label", "help_text", "initial", "required", "disabled")
"""What a field takes over from the one that it stands in for."""


def posted(request: HttpRequest) -> QueryDict | None:
    """What binds a form: nothing for a page that is only opened, and even an empty post otherwise."""
    return request.POST if request.method == "POST" else None


class CellField(forms.CharField):
    def __init__(self, cell: Cell, blank: Any, **options: Any) -> None:
        super().__init__(widget=_widget(cell), **options)
        self.cell, self.blank = cell, blank

    def prepare_value(self, value: Any) -> Any:
        if isinstance(self.widget, NumberBox):
            return show_number(self.widget.cell, value)
        if isinstance(self.cell, cells.End) and isinstance(value, datetime):
            value = as_end(value)
            if not isinstance(value, datetime):
                return value.isoformat()
        if isinstance(value, datetime):
            return value.isoformat(timespec="seconds" if value.second else "minutes")
        return value if isinstance(value, str) else self.cell.format(value)

    def clean(self, value: Any) -> Any:
        text = super().clean(value).replace("\r\n", "\n")
        try:
            if not text:
                return self.blank
            if isinstance(self.widget, NumberBox):
                return read_number(self.widget.cell, value if isinstance(value, str) else text)
            if isinstance(self.cell, cells.Moment):
                return self.cell.read(text, None, timezone.get_current_timezone())
            return self.cell.parse(text)
        except Unreadable as error:
            raise forms.ValidationError(str(error.message)) from error


class _NumberField(CellField):
    """Stands in for one of Django's number fields, which goes on to check the number that was read."""

    def __init__(self, field: forms.IntegerField) -> None:
        low: Any = -_LARGEST if field.min_value is None else field.min_value
        high: Any = _LARGEST if field.max_value is None else field.max_value
        cell: Cell = cells.Integer(low, high)
        if isinstance(field, forms.DecimalField | forms.FloatField):
            places = getattr(field, "decimal_places", None)
            cell = cells.Number(Decimal(str(low)), Decimal(str(high)), 15 if places is None else places)
        super().__init__(cell, None, **{name: getattr(field, name) for name in _KEPT})
        self.widget.attrs |= {k: v for k, v in field.widget.attrs.items() if k not in ("min", "max", "step")}
        self.checks = field

    def clean(self, value: Any) -> Any:
        return self.checks.clean(super().clean(value))


class _AddressField(CellField):
    """Stands in for Django's email field, in allauth's forms too. Accounts go by addresses in lower case."""

    def __init__(self, field: forms.EmailField) -> None:
        super().__init__(cells.Email(), "", **{name: getattr(field, name) for name in _KEPT})
        self.widget = field.widget

    def clean(self, value: Any) -> Any:
        return super().clean(value).lower()


class BoundField(forms.BoundField):
    """Every field of every form comes through here, so all read numbers and addresses as tables do."""

    def __init__(self, form: forms.BaseForm, field: forms.Field, name: str) -> None:
        if isinstance(field, forms.IntegerField) and isinstance(field.widget, forms.NumberInput):
            field = form.fields[name] = _NumberField(field)
        elif isinstance(field, forms.EmailField):
            field = form.fields[name] = _AddressField(field)
        super().__init__(form, field, name)


class Renderer(TemplatesSetting):
    form_template_name = "ui/form.html"
    field_template_name = "ui/field.html"
    bound_field_class = BoundField


class LongSelect(forms.Select):
    """Django renders a template for each option, which takes a second for some thousand."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = self.format_value(value)
        options = "".join(
            f'<option value="{escape(str(key))}"{" selected" * (str(key) in chosen)}>{escape(label)}</option>'
            for key, label in cast(Choices, self.choices)
        )
        own = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, own, mark_safe(options))


class SeveralField(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple(attrs={"class": "options"})

    def clean(self, value: Any) -> tuple[str, ...]:
        return tuple(dict.fromkeys(super().clean(value)))


def field_for(
    cell: Cell, label: Text, help: Text | None, *, blank: Any, required: bool = False, choices: Choices = ()
) -> forms.Field:
    """`blank` is the value of an empty field, and `choices` are the rows that a reference may name."""
    common: dict[str, Any] = {"label": str(label), "help_text": str(help or ""), "required": required}
    match cell:
        case cells.YesNo():
            return forms.BooleanField(**common | {"required": False})
        case cells.Choice(labels):
            named = [(key, str(text)) for key, text in labels.items()]
            return forms.TypedChoiceField(
                choices=named if blank else [("", ""), *named], empty_value=blank, **common
            )
        case cells.Reference(nobody=nobody):
            common["required"] = required and not nobody
            offered = [("", nobody or ""), *choices]
            return forms.TypedChoiceField(choices=offered, empty_value=None, widget=LongSelect, **common)
        case cells.ListOf(cells.Reference()):
            return SeveralField(choices=choices, **common)
        case cells.ListOf():
            common["help_text"] += " " + str(_("Put | between several."))
    return CellField(cell, blank, **common)


def _widget(cell: Cell) -> forms.Widget:
    match cell:
        case cells.Date():
            return forms.TextInput({"type": "date"})
        case cells.DateTime():
            return DayAndTime(ends=isinstance(cell, cells.End))
        case cells.Email():
            return forms.EmailInput()
        case cells.Words(max_length=None):
            return forms.Textarea({"rows": 3})
        case cells.Quantity():
            return NumberBox(cell)
    return forms.TextInput()
