import io
import re

import pytest
from django.urls import reverse
from PIL import Image

from apps.accounts.models import Logo
from apps.holiday.catalogue.season import season_of
from tests.documents import picture_file
from tests.holiday.season import Parent, page, pay, set_season
from tests.support import uploads, words_on

ALL = ["Chess", "Helicopter", "Pony", "Pottery", "Sailing"]


@pytest.fixture
def catalogue(round):
    set_season(round, public=True)
    return season_of(round).get_absolute_url()


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({}, ALL),
        ({"q": "PÖNY"}, ["Pony"]),
        ({"q": "farm willow"}, ["Pony"]),
        ({"q": "Aviation"}, []),  # the provider is not shown there
        ({"age": "9", "day": "2047-10-14"}, ["Chess", "Pony"]),
        ({"day": "2047-10-16"}, ["Sailing"]),
        ({"place": "Library"}, ["Chess"]),
        ({"place": "Library", "q": "pony"}, []),
        ({"age": "old", "day": "never", "place": "Moon", "q": "\0"}, ALL),
    ],
)
def test_the_catalogue_is_searched_and_filtered(client, catalogue, query, found):
    listed = client.get(catalogue, query).context["paged"].items
    assert [str(options[0].activity) for options in listed] == found


def test_the_catalogue_carries_the_name_and_the_logo_that_an_owner_uploads(staff, client, round, catalogue):
    address = reverse("change_logo", args=[round.organisation_id])
    assert "Lakeside Autumn" in words_on(staff.get(catalogue))
    staff.post(address, {"logo": picture_file((2000, 500), (0, 0, 0, 0))})
    first = Logo.objects.get().get_absolute_url()
    assert first in client.get(catalogue).text
    shown = Image.open(io.BytesIO(client.get(first).content))
    assert (shown.size, shown.getpixel((0, 0))) == ((720, 180), (255, 255, 255))

    refused = staff.post(address, {"logo": uploads(logo="<svg/>")["uploads"][0]}, follow=True)
    assert ("is no picture" in words_on(refused), first in refused.text) == (True, True)
    staff.post(address, {"logo": picture_file()})
    assert client.get(first).status_code == 404
    staff.post(address, {"remove": ""})
    assert "/logos/" not in client.get(catalogue).text


def test_the_currency_stands_where_the_language_puts_it(staff, live):
    set_season(live, public=True, fee=40, currency="EUR")
    parent = Parent(live, "lia")
    pay(parent.family, 15)
    addresses = (parent.page("answer"), parent.page("bill"), page(live, "payments"), page(live, "providers"))
    for language, amount in (("en-gb", r"EUR \d+\.\d\d"), ("fr", r"\d+,\d\d EUR")):
        staff.post(reverse("switch_language"), {"language": language})
        for address in (*addresses, season_of(live).get_absolute_url()):
            words = words_on(staff.get(address))
            assert (
                len(re.findall(r"\d[.,]\d\d\b", words)) == len(re.findall(amount, words.replace("-", ""))) > 0
            )
