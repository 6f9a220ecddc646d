from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache

from django.apps import AppConfig
from django.db import models
from django.utils import formats, translation

from apps import text
from apps.ui.lookups import Mentions


class ReadersLanguage(text.Language):
    """Says texts, numbers and dates in the language that Django has activated."""

    def gettext(self, template: str) -> str:
        return translation.gettext(template)

    def ngettext(self, singular: str, plural: str, count: int) -> str:
        return translation.ngettext(singular, plural, count)

    def number(self, value: Decimal) -> str:
        return _number(str(value), translation.get_language())

    def moment(self, value: date | time) -> str:
        if isinstance(value, datetime):
            return _day(value.replace(tzinfo=None), "SLOT_FORMAT", translation.get_language())
        if isinstance(value, date):
            return _day(value, "DATE_FORMAT", translation.get_language())
        return f"{value:%H:%M}"


# A large table says the same few numbers and dates thousands of times.
@lru_cache(maxsize=4096)
def _number(digits: str, _language: str) -> str:
    return formats.number_format(Decimal(digits), force_grouping=True)


@lru_cache(maxsize=4096)
def _day(value: date, format: str, _language: str) -> str:
    return formats.date_format(value, format)


class UiConfig(AppConfig):
    name = "apps.ui"

    def ready(self) -> None:
        text.install(ReadersLanguage())
        for field in (models.CharField, models.TextField):
            field.register_lookup(Mentions, "mentions")
