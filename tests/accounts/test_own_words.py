"""Nothing about signing in is left to allauth's pages, mails or catalogues."""

import gettext
import html
import re
from pathlib import Path

import allauth
import pytest
from django.conf import settings
from django.test import Client
from django.urls import reverse

from apps.accounts.models import User
from apps.accounts.services import add_member, found_organisation
from tests.accounts.authenticator import ASKED, give_second_factor, mailed_code, shown_code
from tests.pages import form_on
from tests.support import words_on

ALLAUTH = Path(allauth.__file__).parent
PASSWORD = {"login": "olga@example.org", "password": "a long password"}
UNEQUAL = {"password1": "another long one", "password2": "a third long one"}
EQUAL = dict.fromkeys(UNEQUAL, "another long one")


def tour(owner, organisation, mailbox):
    """Every page, with what can go wrong on it."""

    def visit(name, *posts):
        address = name if name.startswith("/") else reverse(name)
        yield (page := client.get(address, follow=True))
        for data in posts:
            yield client.post(page.request["PATH_INFO"], data, follow=True)

    client = Client(headers={"Accept-Language": owner.language})
    yield from visit("account_signup")
    yield from visit("account_inactive")
    yield from visit("account_reset_password", {"email": "no"}, {"email": owner.email})
    link = re.search(r"/accounts/password/reset/key/\S+", mailbox[-1].body)[0]
    yield from visit(link, UNEQUAL, EQUAL)
    yield from visit(link)
    yield from visit("account_login", PASSWORD)
    yield from visit("account_request_login_code", {"email": owner.email})
    yield from visit("account_confirm_login_code", {"code": "x"}, {"code": mailed_code(mailbox[-1])})
    changes = EQUAL | {"oldpassword": EQUAL["password1"]}
    yield from visit("account_change_password", UNEQUAL | {"oldpassword": "x"}, changes)
    yield from visit("account_reauthenticate", {"password": "x"}, {"password": EQUAL["password1"]})
    yield from visit("mfa_activate_totp", {"code": "1"})
    give_second_factor(owner)
    yield from visit("mfa_reauthenticate", {"code": "1"})
    yield from visit("mfa_generate_recovery_codes", {})
    yield from visit("account_logout", {})
    yield from visit("account_login", PASSWORD | {"password": EQUAL["password1"]})
    yield from visit(ASKED, {"code": "1"}, {"code": shown_code()})
    yield from visit("mfa_reauthenticate", {"code": shown_code(seconds_ahead=30)})
    yield from visit("mfa_deactivate_totp", {})
    yield from visit("account_logout", {})
    other = add_member(organisation=organisation, email="ada@example.org").user
    client.post(reverse("account_request_login_code"), {"email": other.email})
    client.post(reverse("account_confirm_login_code"), {"code": mailed_code(mailbox[-1])})
    yield (asking := client.get(reverse("account_request_reauthentication_code")))
    yield client.post(asking.request["PATH_INFO"], form_on(asking).data(), follow=True)
    yield from visit("account_set_password", UNEQUAL, EQUAL)


def sentences_of(folder, language):
    catalogue = gettext.translation("django", folder / "locale", [language])._catalog
    return {text for text in catalogue.values() if text.count(" ") >= 2}


@pytest.mark.parametrize("language", ["fr", "de"])
def test_every_page_and_mail_about_signing_in_is_placets_own(language, owner, organisation, mailoutbox):
    owner.language = language
    owner.save()
    pages = list(tour(owner, organisation, mailoutbox))
    templates = {each.origin.name for page in pages for each in page.templates}
    assert {page.status_code for page in pages} == {200}
    assert [each for each in templates if each.startswith(str(ALLAUTH))] == []
    own = Path(settings.BASE_DIR, "templates")
    unvisited = {str(each) for folder in ("account", "mfa") for each in (own / folder).rglob("*.html")}
    assert unvisited - templates == set()

    read = html.unescape(" ".join([*(p.text for p in pages), *(m.subject + m.body for m in mailoutbox)]))
    for sentence in sorted(sentences_of(settings.BASE_DIR, language), key=len, reverse=True):
        read = read.replace(sentence, "")
    assert [each for each in sentences_of(ALLAUTH, language) if each in read] == []
    assert "Kürzel" not in read


@pytest.mark.parametrize(
    ("language", "familiar"), [("de", r"\b(du|dein\w*|dir|dich)\b"), ("fr", r"\b(tu|ta|tes|toi)\b")]
)
def test_the_catalogues_address_nobody_familiarly(language, familiar):
    sentences = sentences_of(settings.BASE_DIR, language)
    assert [each for each in sentences if re.search(familiar, each, re.IGNORECASE)] == []


@pytest.mark.parametrize("asking", ["account_request_login_code", "account_reset_password"])
def test_a_mail_names_its_readers_organisations_and_not_the_host(asking, client, organisation, mailoutbox):
    owner = User.objects.get()
    found_organisation(name="Rock & Roll", owner=owner)
    found_organisation(name="Elsewhere", owner=User.objects.create_user("else@example.org"))
    client.post(reverse(asking), {"email": owner.email})
    [mail] = mailoutbox
    assert mail.subject.endswith(" for Lakeside and Rock & Roll")
    assert "Lakeside and Rock & Roll:" in mail.body
    assert "testserver" not in re.sub(r"http\S+", "", mail.body)


def test_the_page_that_asks_for_the_code_does_not_tell_who_has_an_account(owner):
    def answer(email):
        page = Client().post(reverse("account_request_login_code"), {"email": email}, follow=True)
        return words_on(page).replace(email, "")

    assert answer(owner.email) == answer("nobody@example.org")
