"""Numbers in form fields, shown and read as the language of their page writes them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django import forms
from django.conf import settings
from django.utils import formats, translation
from django.utils.html import format_html
from django.utils.safestring import SafeString

from apps.sheets.values import numerals
from apps.sheets.values.cells import Number, Quantity, Unreadable, two_meanings

PAGE_LANGUAGE = "page_language"
"""The name under which a form says which language it was shown in. The reader may have switched since."""


class Typed(str):
    """The text of a number field, which knows the language of its page."""

    language: str | None

    @classmethod
    def of(cls, text: str, data: Mapping[str, Any]) -> Typed:
        typed, sent = cls(text), data.get(PAGE_LANGUAGE)
        typed.language = str(sent) if sent in dict(settings.LANGUAGES) else translation.get_language()
        return typed


class NumberBox(forms.TextInput):
    """A text input, since one of `type=number` goes by the browser's language and drops what it dislikes."""

    def __init__(self, cell: Quantity) -> None:
        # The keypads for decimals have no minus.
        super().__init__({"inputmode": "decimal"} if cell.minimum >= 0 else None)
        self.cell = cell

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Typed | None:
        text = data.get(name)
        return None if text is None else Typed.of(str(text), data)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, attrs, renderer)
        if not isinstance(self.cell, Number):  # no language reads a whole number as another one
            return box
        language = translation.get_language()
        return format_html('{}<input type="hidden" name="{}" value="{}">', box, PAGE_LANGUAGE, language)


def read_number(cell: Quantity, text: str) -> Any:
    """Any spelling that has one meaning is taken. Raises `Unreadable`.

    `1.000` has two. It is a thousand where the page's language groups digits so, and one where that
    language has a decimal point and the field takes three decimals. Otherwise the reader is asked.
    """
    language = text.language if isinstance(text, Typed) else None
    mark, grouping = (formats.get_format(f"{part}_SEPARATOR", language) for part in ("DECIMAL", "THOUSAND"))
    takes_thousandths = isinstance(cell, Number) and cell.places >= 3
    if grouping in text or (mark in text and takes_thousandths):
        return cell.read(text, mark)
    meanings = set(numerals.readings(text).values())
    if len(meanings) > 1 and cell.fits(max(meanings, key=abs)):
        raise Unreadable(two_meanings(text, meanings))
    return cell.read(text, "")


def show_number(cell: Quantity, value: Any) -> str:
    """What was typed stays as it is, unless the page comes back in another language."""
    if isinstance(value, Typed):
        if value.language == translation.get_language():
            return value
        try:
            value = read_number(cell, value)
        except Unreadable:
            return str(value)
    elif isinstance(value, str):
        return value
    return cell.format(value).replace(".", formats.get_format("DECIMAL_SEPARATOR"))
