"""A double click, a reload or a client's retry does a thing once."""

import re
import time
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from apps.api.models import Token
from apps.edits import middleware, receipts
from apps.edits.models import Receipt, sweep_edits
from apps.holiday.catalogue.season import season_of
from apps.holiday.models import Child, Entry, Season
from apps.rounds.models import Import, Phase, Round, Run
from tests.holiday.season import TABLES, WISHES, child, page
from tests.pages import form_on
from tests.support import round_with, uploads, words_on

LEA = {"name": "Léa Roy", "birthdate": "2019-01-01"}


@pytest.fixture
def round(organisation):
    return round_with(organisation, "holiday", **TABLES, preferences=WISHES)


@pytest.fixture
def new_child(staff, round):
    return form_on(staff.get(reverse("add_row", args=[round.pk, "children"])))


@pytest.mark.parametrize(
    ("address", "typed", "model"),
    [
        (lambda r: reverse("add_row", args=[r.pk, "children"]), LEA, Child),
        (lambda r: page(r, "paper_form"), LEA, Child),
        (
            lambda r: reverse("new_round", args=[r.organisation_id, "holiday"]),
            {"name": "B", "time_zone": "UTC"},
            Round,
        ),
        (lambda r: reverse("new_run", args=[r.pk]), {"question-objective": "preferences"}, Run),
        (lambda r: page(r, "bill", child(r, "zoe").family.subject), {"amount": "20"}, Entry),
        (lambda r: reverse("tokens"), {"name": "Sync"}, Token),
    ],
)
def test_a_form_that_is_sent_twice_makes_one_thing(staff, round, address, typed, model):
    before, form = model.objects.count(), form_on(staff.get(address(round)), next(iter(typed)))
    first, second = form.send(typed), form.send(typed)
    assert model.objects.count() == before + 1
    assert (second.get("Location"), second.content) == (first.get("Location"), first.content)


def test_an_upload_is_a_repeat_only_with_the_same_file(staff, round):
    form = form_on(staff.get(reverse("upload", args=[round.pk])))
    led_to = [form.send(uploads(children=f"name\n{name}\n"))["Location"] for name in ("Ada", "Ada", "Ben")]
    assert (led_to[0] == led_to[1], Import.objects.count()) == (True, 2)


def test_going_back_and_typing_somebody_else_adds_them(new_child):
    new_child.send(LEA)
    new_child.send(LEA | {"name": "Max Roy"})
    assert Child.objects.filter(name__endswith="Roy").count() == 2


def test_a_late_repeat_is_told_that_nothing_was_done(staff, new_child, monkeypatch):
    new_child.send(LEA)
    later = time.time() + middleware.REPLAY_SECONDS
    monkeypatch.setattr(time, "time", lambda: later)
    assert "nothing was done a second time" in words_on(staff.get(new_child.send(LEA).url))
    assert Child.objects.filter(name="Léa Roy").count() == 1


def test_a_repeat_of_a_request_that_never_answered_does_nothing_and_says_so(staff, new_child, monkeypatch):
    new_child.send(LEA)
    Receipt.objects.update(answer=None)
    monkeypatch.setattr(receipts, "PATIENCE", 0.1)
    assert "Look whether that has worked" in words_on(staff.get(new_child.send(LEA).url))
    assert Child.objects.filter(name="Léa Roy").count() == 1


def test_a_form_that_was_refused_can_be_sent_again(new_child):
    Round.objects.update(phase=Phase.ARCHIVED)
    refused = new_child.send(LEA)
    assert (refused.status_code, "Léa Roy" in refused.text) == (409, True)
    Round.objects.update(phase=Phase.SETUP)
    assert new_child.send(LEA).status_code == 302


def test_an_answer_is_neither_stored_readably_nor_given_again_after_signing_out(staff, round):
    form = form_on(staff.get(reverse("tokens")), "name")
    secret = re.search(r"placet_[\w-]+", form.send(name="Sync").text)[0]
    assert secret not in str(list(Receipt.objects.values()))
    staff.post(reverse("account_logout"))
    assert form.send(name="Sync").url.startswith(reverse("account_login"))


@pytest.mark.parametrize("has_first_reply", [False, True])
def test_a_second_click_on_the_sign_in_code_leaves_the_parent_signed_in(round, mailoutbox, has_first_reply):
    season_of(round)
    Season.objects.update(public=True)
    browser = Client(enforce_csrf_checks=True)
    join = form_on(browser.get(reverse("holiday_public:join", args=[season_of(round).token])))
    form = form_on(browser.get(join.send(email="ayse@example.org").url))
    code, cookies = mailoutbox[0].body.split("\n\n")[1], {k: v.value for k, v in browser.cookies.items()}
    form.send(code=code)
    if not has_first_reply:
        browser.cookies.clear()
        browser.cookies.load(cookies)
    assert "Zoë" in words_on(browser.get(form.send(code=code)["Location"]))


def test_receipts_are_forgotten_after_a_day(new_child):
    new_child.send(LEA)
    sweep_edits()
    assert Receipt.objects.update(at=timezone.now() - timedelta(hours=25)) == 1
    sweep_edits()
    assert not Receipt.objects.exists()
