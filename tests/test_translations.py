"""The compiled catalogues. That they cover the whole source is checked by `.ci/translations`."""

import gettext
import re
from datetime import datetime
from decimal import Decimal

import pytest
from django.conf import settings
from django.utils import translation
from django.utils.formats import date_format

from apps.text import say


def holes(message):
    return set(re.findall(r"\{[^}]*\}|%\(\w+\)[sd]|</?\w+", message))


@pytest.mark.parametrize("language", ["fr", "de"])
def test_a_translation_asks_for_no_value_that_it_is_not_given_and_drops_none(language):
    catalogue = gettext.translation("django", settings.BASE_DIR / "locale", [language])._catalog
    del catalogue[""]
    assert len(catalogue) > 1000
    for source, translated in catalogue.items():
        if isinstance(source, str):
            assert holes(translated) == holes(source), source
        else:
            singular, _form = source
            counts = {hole for hole in holes(catalogue[singular, 1]) if re.search("count|number|total", hole)}
            assert holes(translated) - counts == holes(singular) - counts, singular


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en-gb", "1,234.5 and Mon 5 Jul 2027 09:30"),
        ("fr", "1\u00a0234,5 et lun 5 juillet 2027 09:30"),
        ("de", "1.234,5 und Mo, 5. Juli 2027, 09:30"),
    ],
)
def test_numbers_dates_and_lists_are_written_as_the_reader_writes_them(language, expected):
    with translation.override(language):
        assert say((Decimal("1234.5"), datetime(2027, 7, 5, 9, 30))) == expected


@pytest.mark.parametrize("language", ["en-gb", "fr", "de"])
def test_every_way_to_write_a_day_has_the_year_and_spells_the_month_alike(language):
    with translation.override(language):
        names = ("DATE", "DATETIME", "SLOT", "DAY")
        *short, long = (date_format(datetime(2027, 9, 6, 9, 30), f"{name}_FORMAT") for name in names)
        on_a_tab = date_format(datetime(2027, 9, 6), "SHORT_DAY_FORMAT")  # whose heading has the year
    assert on_a_tab.endswith(short[0].removesuffix(" 2027"))
    assert [each for each in short if short[0] not in each] == []
    assert (short[0][-5:], long[-5:]) == (" 2027", " 2027")
