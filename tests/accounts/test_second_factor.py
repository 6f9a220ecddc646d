import re

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from apps.accounts.mail import write_to
from apps.accounts.services import add_member
from tests.accounts.authenticator import ASKED, give_second_factor, is_signed_in, mailed_code, shown_code
from tests.support import deliver_all, link_in, words_on

PASSWORD = {"login": "olga@example.org", "password": "a long password"}
ACTIVATE, DEACTIVATE = (f"/accounts/second-factor/totp/{what}/" for what in ("activate", "deactivate"))


def by_password(client, organisation, mailbox):
    return client.post("/accounts/login/", PASSWORD)


def by_code(client, organisation, mailbox, email="olga@example.org"):
    client.post("/accounts/login/code/", {"email": email})
    return client.post("/accounts/login/code/confirm/", {"code": mailed_code(mailbox[-1])})


def by_link(client, organisation, mailbox, email="olga@example.org"):
    membership = add_member(organisation=organisation, email=email)
    write_to(membership=membership, subject="Hello", body="", path="/accounts/profile/")
    deliver_all()
    return client.post(link_in(mailbox[-1]))


def by_new_password(client, organisation, mailbox):
    client.post("/accounts/password/reset/", {"email": "olga@example.org"})
    form = client.get(re.search(r"/accounts/password/reset/key/\S+", mailbox[-1].body)[0]).url
    client.post(form, {"password1": "another long one", "password2": "another long one"})
    assert not is_signed_in(client)
    return client.post("/accounts/login/", PASSWORD | {"password": "another long one"})


@pytest.mark.parametrize("way_in", [by_password, by_code, by_link, by_new_password])
def test_no_way_in_leads_past_the_second_factor(way_in, client, owner, organisation, mailoutbox):
    give_second_factor(owner)
    assert way_in(client, organisation, mailoutbox).url == ASKED
    assert not is_signed_in(client)
    client.post(ASKED, {"code": shown_code(seconds_ahead=3600)})
    assert not is_signed_in(client)
    client.post(ASKED, {"code": shown_code()})
    assert is_signed_in(client)


def test_a_link_opened_in_somebody_elses_session_asks_too_and_then_leads_to_its_page(
    signed_in, owner, organisation, mailoutbox
):
    give_second_factor(owner)
    client = signed_in(add_member(organisation=organisation, email="pia@example.org").user)
    assert by_link(client, organisation, mailoutbox).url == ASKED
    assert client.post(ASKED, {"code": shown_code()}).url == "/accounts/profile/"
    assert "olga@example.org" in words_on(client.get("/accounts/profile/"))


def test_somebody_without_a_password_sets_it_up_and_gets_in_once_with_a_recovery_code(
    client, organisation, mailoutbox
):
    email = add_member(organisation=organisation, email="pia@example.org").user.email
    by_code(client, organisation, mailoutbox, email)
    confirm = client.post(client.get(ACTIVATE).url, {"recipient": email}).url
    client.post(confirm, {"code": mailed_code(mailoutbox[-1])})
    secret = re.search(r"key into the app: (\w+)", words_on(client.get(ACTIVATE)))[1]
    codes = re.findall(
        r"\b\d{8}\b", words_on(client.post(ACTIVATE, {"code": shown_code(secret)}, follow=True))
    )
    assert len(codes) == 10
    for works in (True, False):
        other = Client()
        assert by_link(other, organisation, mailoutbox, email).url == ASKED
        other.post(ASKED, {"code": codes[0]})
        assert is_signed_in(other) == works


def test_a_code_from_the_app_works_once(owner):
    give_second_factor(owner)
    code, browsers = shown_code(), [Client(), Client()]
    for client in browsers:
        client.post("/accounts/login/", PASSWORD)
        client.post(ASKED, {"code": code})
    assert [is_signed_in(client) for client in browsers] == [True, False]


def test_after_five_wrong_codes_even_the_right_one_must_wait(client, owner):
    give_second_factor(owner)
    client.post("/accounts/login/", PASSWORD)
    for hours in range(1, 6):
        client.post(ASKED, {"code": shown_code(seconds_ahead=3600 * hours)})
    assert "too many tries" in words_on(client.post(ASKED, {"code": shown_code()}))
    assert not is_signed_in(client)


def test_only_the_second_factor_switches_itself_off(staff, owner):
    give_second_factor(owner)
    staff.post("/accounts/reauthenticate/", PASSWORD)
    asked = staff.post(DEACTIVATE).url
    assert asked.startswith("/accounts/second-factor/reauthenticate/")
    assert owner.authenticator_set.exists()
    staff.post(asked, {"code": shown_code()})
    staff.post(DEACTIVATE)
    assert not owner.authenticator_set.exists()


def test_whoever_runs_the_installation_can_remove_a_lost_second_factor(client, owner):
    give_second_factor(owner)
    call_command("remove_second_factor", "Olga@example.org")
    client.post("/accounts/login/", PASSWORD)
    assert is_signed_in(client)
    with pytest.raises(CommandError, match="No account"):
        call_command("remove_second_factor", "olga@example.org")
