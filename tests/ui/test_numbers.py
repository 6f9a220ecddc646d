import re
from decimal import Decimal
from html.parser import HTMLParser
from itertools import product

import pytest
from django import forms
from django.conf import settings
from django.urls import reverse
from django.utils import translation

from apps.engine.kinds import planner_of
from apps.sheets.values.cells import Integer, Number, Quantity
from apps.ui.forms import CellField
from apps.ui.numbers import NumberBox
from tests.access.pages import OPEN_TO
from tests.access.test_every_page import kind_of_page
from tests.access.world import World, routes

LANGUAGES = [code for code, _name in settings.LANGUAGES]
FIELDS = {
    "fee": lambda: CellField(Number(places=2), None),
    "price": lambda: CellField(Number(), None),
    "seats": lambda: CellField(Integer(), None),
    "Django's decimal": lambda: forms.DecimalField(decimal_places=2),
    "Django's integer": lambda: forms.IntegerField(min_value=1, max_value=5000),
}


class Inputs(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.all = []
        self.feed(str(html))

    def handle_starttag(self, tag, attributes):
        if tag == "input":
            self.all.append(dict(attributes))

    @property
    def sent(self):
        return {each["name"]: each.get("value", "") for each in self.all}


def form_with(field, data=None, initial=None):
    form = forms.Form(data, initial={"number": initial})
    form.fields["number"] = field
    return form


def shown(field, language, **given):
    with translation.override(language):
        return Inputs(form_with(field, **given)).sent


def saved(field, language, data):
    with translation.override(language):
        form = form_with(field, data)
        return form.cleaned_data["number"] if form.is_valid() else form.errors["number"][0]


@pytest.mark.parametrize(
    ("language", "field", "text", "number"),
    [
        ("de", "fee", "1.000", "1000"),
        ("de", "fee", "1.234,50", "1234.5"),
        ("de", "fee", "25.50", "25.5"),
        ("de", "price", "1,125", "1.125"),
        ("de", "seats", "2.000", "2000"),
        ("de", "Django's integer", "1.000", "1000"),
        ("fr", "fee", "25,50", "25.5"),
        ("fr", "fee", "1\u202f000,5", "1000.5"),
        ("fr", "price", "1,125", "1.125"),
        ("fr", "Django's decimal", "-25,50", "-25.5"),
        ("en-gb", "fee", "1,000", "1000"),
        ("en-gb", "fee", "25,50", "25.5"),
        ("en-gb", "price", "1.125", "1.125"),
    ],
)
def test_a_number_is_read_as_the_language_writes_it(language, field, text, number):
    assert saved(FIELDS[field](), language, {"number": text}) == Decimal(number)


@pytest.mark.parametrize(
    ("language", "field", "text"),
    [
        ("de", "fee", "1,000"),
        ("de", "seats", "1,500"),
        ("fr", "fee", "25,505"),
        ("fr", "price", "1.000"),
        ("fr", "Django's integer", "1.000"),
        ("en-gb", "fee", "1.000"),
    ],
)
def test_a_number_with_two_likely_meanings_is_asked_about(language, field, text):
    question = saved(FIELDS[field](), language, {"number": text})
    assert text in question
    assert re.sub("[.,]", "", text) in question


def test_a_thousand_that_is_too_much_is_not_taken_for_one():
    assert "100" in saved(CellField(Number(maximum=100), None), "de", {"number": "1.000"})


def test_a_page_that_was_typed_in_before_a_switch_keeps_its_language():
    page = shown(FIELDS["price"](), "de") | {"number": "2.500"}
    assert saved(FIELDS["price"](), "en-gb", page) == 2500
    again = shown(FIELDS["price"](), "en-gb", data=page)
    assert saved(FIELDS["price"](), "en-gb", again) == 2500


@pytest.mark.parametrize("kind", settings.KINDS)
def test_what_any_column_or_setting_shows_saves_back_in_any_language(kind):
    planner = planner_of(kind)
    described = [*planner.settings.describe(), *(c for table in planner.schema.tables for c in table.columns)]
    cells = {each.cell for each in described if isinstance(each.cell, Quantity)}
    values = [Decimal(text) for text in ("1", "0.5", "1.125", "12.25", "1000", "1125", "1234.567")]
    for cell, opened_in, sent_in in product(cells, LANGUAGES, LANGUAGES):
        for value in filter(cell.fits, values):
            page = shown(CellField(cell, None), opened_in, initial=value)
            assert page["number"] == str(value).replace(".", "." if opened_in == "en-gb" else ",")
            assert saved(CellField(cell, None), sent_in, page) == value


def addresses_in(world, kind):
    for name, parameters in routes():
        if name in OPEN_TO and kind_of_page(name) in (kind, None):
            yield world.address(name, parameters)
    for table in world.store.kind.models:
        yield reverse("add_row", args=[world.round.pk, table])


@pytest.mark.parametrize("kind", settings.KINDS)
def test_no_page_has_a_number_input_of_its_own(kind, owner, signed_in, monkeypatch):
    world, staff, boxes, strays = World(owner, kind), signed_in(owner), set(), set()
    render = NumberBox.render

    def noting(self, name, *args, **options):
        boxes.add(name)
        return render(self, name, *args, **options)

    monkeypatch.setattr(NumberBox, "render", noting)
    for address in addresses_in(world, kind):
        reply = staff.get(address)
        for each in Inputs(reply.text).all if reply.get("Content-Type", "").startswith("text/html") else ():
            has_decimals = each.get("type", "text") == "text" and re.fullmatch(
                r"-?\d+\.\d+", each.get("value") or ""
            )
            is_number = each.get("type") == "number" or each.get("inputmode") == "decimal" or has_decimals
            # A pupil's marks are the text of the school's own columns, and are stored as they are typed.
            if is_number and each["name"] not in boxes and not each["name"].startswith(("cell-", "extras-")):
                strays.add(f"{address}: {each['name']}")
    assert "run-time_limit" in boxes
    assert strays == set()
