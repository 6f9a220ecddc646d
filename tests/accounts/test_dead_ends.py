"""Pages that were left open for too long, and addresses that only take forms."""

import time
from urllib.parse import parse_qs, urlsplit

import pytest
from django.urls import reverse

from tests.accounts.authenticator import ASKED, give_second_factor, is_signed_in, mailed_code, shown_code
from tests.pages import _Parser
from tests.support import round_with, words_on

ASK, CONFIRM = "/accounts/login/code/", "/accounts/login/code/confirm/"
PASSWORD = {"login": "olga@example.org", "password": "a long password"}


@pytest.fixture
def wait(monkeypatch):
    now = time.time
    return lambda minutes: monkeypatch.setattr(time, "time", lambda: now() + 60 * minutes)


def onward(address):
    return urlsplit(address).path, parse_qs(urlsplit(address).query)["next"]


def switch_on(page, language):
    [form] = (each for each in _Parser(page).forms if each.address == "/language/")
    return page.client.post(form.address, form.data({"language": language}), follow=True)


def test_a_page_that_polls_sends_the_whole_browser_to_sign_in_and_back_to_itself(client, owner):
    polling = {"HX-Request": "true", "HX-Current-URL": "http://testserver/rounds/1/runs/2/?a=b"}
    reply = client.get("/accounts/profile/", headers=polling)
    assert (reply.status_code, reply.content) == (200, b"")
    assert onward(reply["HX-Redirect"]) == ("/accounts/login/", ["/rounds/1/runs/2/?a=b"])
    assert client.post(reply["HX-Redirect"], PASSWORD).url == "/rounds/1/runs/2/?a=b"


def test_a_page_that_is_typed_into_stays_and_takes_nothing_of_the_sign_in_page(client, owner):
    typing = {"HX-Request": "true", "HX-Current-URL": "http://testserver/accounts/profile/"}
    reply = client.post("/accounts/profile/", {"name": "O"}, headers=typing, follow=True)
    assert (reply.get("HX-Redirect"), reply["HX-Reswap"]) == (None, "none")


def test_a_form_sent_after_signing_in_has_run_out_leads_back_to_its_page(client, organisation):
    round = round_with(organisation, "classes")
    outbox = reverse("outbox", args=[round.pk])
    reply = client.post(
        reverse("discard_mail", args=[round.pk]), headers={"Referer": f"http://testserver{outbox}"}
    )
    assert onward(reply.url) == ("/accounts/login/", [outbox])


def test_a_code_that_is_too_old_says_so_and_a_new_one_leads_where_it_would_have(
    client, owner, mailoutbox, wait
):
    client.post(ASK, {"email": owner.email})
    wait(16)
    page = client.post(CONFIRM, {"code": mailed_code(mailoutbox[0]), "next": "/there/"}, follow=True)
    assert "This code is too old. Please ask for a new one." in words_on(page)
    assert onward(page.redirect_chain[-1][0]) == (ASK, ["/there/"])
    assert not is_signed_in(client)


def test_a_code_that_was_guessed_at_too_often_is_not_called_old(client, owner):
    client.post(ASK, {"email": owner.email})
    *_earlier, page = (client.post(CONFIRM, {"code": "x"}, follow=True) for _try in range(3))
    assert ("too many tries" in words_on(page), "too old" in words_on(page)) == (True, False)


def test_a_second_factor_that_comes_too_late_says_so(client, owner, wait):
    give_second_factor(owner)
    client.post("/accounts/login/", PASSWORD)
    wait(16)
    assert "took too long" in words_on(client.post(ASKED, {"code": shown_code()}, follow=True))


def test_switching_the_language_on_a_refusal_leads_to_the_page_of_the_form(staff, organisation):
    round = round_with(organisation, "classes")
    outbox, discard = reverse("outbox", args=[round.pk]), reverse("discard_mail", args=[round.pk + 1])
    for headers, back in (({"Referer": f"http://testserver{outbox}"}, outbox), ({}, "/")):
        refusal = staff.post(discard, headers=headers)
        page = switch_on(refusal, "fr")
        assert (refusal.status_code, page.status_code, page["Content-Language"]) == (404, 200, "fr")
        assert urlsplit(page.redirect_chain[0][0]).path == back


def test_an_address_that_takes_only_forms_says_so_on_a_page(staff):
    page = staff.get("/language/")
    assert (page.status_code, page["Allow"]) == (405, "POST")
    assert "This address cannot be opened like that." in words_on(page)
