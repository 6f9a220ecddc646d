import html
import re
import runpy

import pytest
import requests
from django.test import Client

from apps.accounts.models import User
from tests.accounts.authenticator import ASKED, give_second_factor, is_signed_in, shown_code
from tests.accounts.identity_provider import CLIENT_ID, CLIENT_SECRET, IdentityProvider
from tests.support import words_on

FAILED = "Your provider did not sign you in"


@pytest.fixture
def configure(settings, monkeypatch):
    def from_variables(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"PLACET_OIDC_{name}", value)
        read = runpy.run_path(settings.BASE_DIR / "config/settings.py")
        settings.SOCIALACCOUNT_PROVIDERS = read["SOCIALACCOUNT_PROVIDERS"]

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return from_variables


@pytest.fixture
def provider(configure, owner):
    with IdentityProvider() as provider:
        provider.person = {"sub": "17", "email": "Olga@Example.org", "email_verified": True}
        configure(URL=provider.url, NAME="Lakeside ID", CLIENT_ID=CLIENT_ID, CLIENT_SECRET=CLIENT_SECRET)
        yield provider


def way_back(client, page="/accounts/login/"):
    """Presses the button, and gives the address to which the provider returns the browser."""
    button = re.search(r'href="([^"]+)">Sign in with Lakeside ID', client.get(page).text)
    there = client.get(html.unescape(button[1])).url
    return requests.get(there, allow_redirects=False, timeout=10).headers["Location"]


def test_an_invited_person_signs_in_reaches_their_page_and_keeps_their_password(client, provider, owner):
    back = way_back(client, "/accounts/login/?next=/accounts/profile/")
    assert back.startswith("http://testserver/accounts/oidc/callback/?")
    assert client.get(back).url == "/accounts/profile/"
    assert is_signed_in(client)
    assert User.objects.get().check_password("a long password")


def test_the_provider_does_not_replace_the_second_factor(client, provider, owner):
    give_second_factor(owner)
    assert client.get(way_back(client)).url == ASKED
    assert not is_signed_in(client)
    client.post(ASKED, {"code": shown_code()})
    assert is_signed_in(client)


@pytest.mark.parametrize(
    ("person", "token_claims", "reason"),
    [
        ({"email": "new@example.org"}, {}, "Nobody has invited new@example.org"),
        ({"email_verified": False}, {}, "has not confirmed your email address"),
        ({"email": None}, {}, "has not confirmed your email address"),
        ({}, {"aud": "another application"}, FAILED),
        ({}, {"iss": "somebody else"}, FAILED),
        ({}, {"exp": 1}, FAILED),
    ],
)
def test_whoever_is_not_vouched_for_is_told_why(client, provider, person, token_claims, reason):
    provider.person |= person
    provider.token_claims = token_claims
    assert reason in words_on(client.get(way_back(client), follow=True))
    assert not is_signed_in(client)
    assert User.objects.count() == 1


@pytest.mark.parametrize(("domains", "works"), [("school.test,example.org", True), ("school.test", False)])
def test_a_provider_that_confirms_no_addresses_is_believed_for_the_named_domains(
    client, provider, configure, domains, works
):
    del provider.person["email_verified"]
    configure(DOMAINS=domains)
    client.get(way_back(client))
    assert is_signed_in(client) == works


@pytest.mark.parametrize("denial", [False, "false"])
@pytest.mark.parametrize("answer", ["person", "token_claims"])
def test_the_named_domains_do_not_override_a_providers_no(client, provider, configure, answer, denial):
    del provider.person["email_verified"]
    getattr(provider, answer)["email_verified"] = denial
    configure(DOMAINS="example.org")
    assert "has not confirmed your email address" in words_on(client.get(way_back(client), follow=True))
    assert not is_signed_in(client)


def test_the_way_back_works_only_in_the_browser_that_set_out(client, provider):
    other = Client()
    assert FAILED in words_on(other.get(way_back(client), follow=True))
    assert not is_signed_in(other)


def test_cancelling_at_the_provider_leads_back_to_the_other_ways_in(client, provider):
    provider.person = {}
    assert FAILED in words_on(client.get(way_back(client), follow=True))


def test_a_provider_that_is_out_of_order_is_reported(client, provider):
    back = way_back(client)
    provider.away = True
    for address in (back, "/accounts/oidc/"):
        assert FAILED in words_on(client.get(address, follow=True))


def test_without_a_provider_there_is_no_button_and_no_page(client, owner):
    assert "Sign in with" not in words_on(client.get("/accounts/login/"))
    assert (
        client.get("/accounts/oidc/").status_code == client.get("/accounts/oidc/callback/").status_code == 404
    )
