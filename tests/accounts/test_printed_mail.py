"""Without a mail server, nothing says that mail went out, and it can be sent later."""

import re

import pytest
from django.test import Client
from django.urls import reverse

from apps.accounts.models import Mail
from apps.holiday.catalogue.season import season_of
from apps.holiday.models import Preference, Season
from apps.rounds.locking import changing
from apps.rounds.mail.outbox import send_outbox
from apps.rounds.models import Phase, Round
from tests.api.clients import api_of, filled
from tests.holiday.season import PLACES, TABLES, WISHES, Parent, page
from tests.samples import TEACHING
from tests.support import deliver_all, link_in, make_public, planned, round_with, words_on

pytestmark = pytest.mark.usefixtures("no_mail_server")

CLAIM = re.compile(
    r"\bSent\b|on (its|their) way|(have|has been|ve) sent|(is|are) reminded|Check your mail"
    r"|will receive|ll send"
)


@pytest.fixture
def round(organisation):
    round = round_with(organisation, "holiday", **TABLES, preferences=WISHES)
    Round.objects.update(phase=Phase.COLLECTING)
    Season.objects.filter(pk=season_of(round).pk).update(public=True, fee=10)
    round.refresh_from_db()
    return round


def admits_it(response):
    words = words_on(response)
    return bool(re.search("not delivered|cannot deliver", words, re.IGNORECASE)) and not CLAIM.search(words)


@pytest.mark.parametrize(
    ("path", "form"),
    [
        ("planners/", {"email": "pia@example.org"}),
        ("answers/", {"invite": ""}),
        ("answers/", {"remind": ""}),
        ("write", {"to": "all", "subject": "Rain", "text": "Bring boots."}),
        ("payments", {}),
        ("outbox/", {}),
    ],
)
def test_staff_and_the_log_are_told_that_their_mail_was_not_delivered(staff, owner, round, path, form):
    home = round.get_absolute_url()
    Parent(round, "zoe")
    if "remind" in form:  # a family with wishes has answered
        with changing(round):
            Preference.objects.all().delete()
    if path in ("payments", "outbox/"):
        make_public(planned(round, PLACES), owner)
    assert admits_it(staff.post(home + path if "/" in path else page(round, path), form, follow=True))
    assert admits_it(staff.get(f"{home}log/"))
    deliver_all()
    assert not Mail.objects.exclude(sent_at=None).exists()
    for shown in ("planners/",) if path == "planners/" else ("", "outbox/", "answers/"):
        assert admits_it(staff.get(home + shown)), shown


def test_staff_are_asked_to_ring_a_family_whose_offer_was_only_printed(staff, owner, round):
    make_public(planned(round, PLACES), owner)
    Parent(round, "zoe").do("cancel", "pony")
    assert "No mail reaches the family, so please ask them." in words_on(staff.get(page(round, "programme")))


def test_a_guardian_learns_that_their_invitation_was_not_delivered(round):
    zoe = Parent(round, "zoe")
    assert admits_it(zoe.post(zoe.page("guardians"), {"email": "can@example.org"}, follow=True))
    deliver_all()
    assert "can@example.org Mail not delivered" in words_on(zoe.get(zoe.page("guardians")))


@pytest.mark.parametrize("path", ["/accounts/login/code/", "/accounts/password/reset/", "join/"])
def test_nobody_is_told_to_look_for_a_code_that_was_only_printed(round, owner, client, capsys, path):
    address = path if path.startswith("/") else season_of(round).get_absolute_url() + path
    assert admits_it(client.get(address))
    assert admits_it(client.post(address, {"email": owner.email}, follow=True))
    assert f"To: {owner.email}" in capsys.readouterr().out


def test_an_owner_sends_a_printed_invitation_later_with_a_link_of_its_own(
    staff, organisation, no_mail_server, mailoutbox, capsys
):
    members, waiting = (f"/organisations/{organisation.pk}/{name}/" for name in ("members", "mail"))
    assert admits_it(staff.post(members, {"email": "otto@example.org"}, follow=True))
    deliver_all()
    printed = re.search(r"/invitations/\S+", capsys.readouterr().out)[0]
    assert Client().post(printed).url == "/"
    assert admits_it(staff.get(waiting))
    no_mail_server()
    for _click in range(2):
        staff.post(waiting, {"mail": Mail.objects.get().pk})
        deliver_all()
    [message] = mailoutbox
    assert Client().post(printed).status_code == 404
    assert Client().post(link_in(message)).url == "/"
    assert "not delivered" not in words_on(staff.get(members))


def test_a_printed_result_is_not_sent_once_a_later_version_has_replaced_it(
    staff, owner, round, no_mail_server, mailoutbox
):
    outbox = f"{round.get_absolute_url()}outbox/"
    make_public(planned(round, PLACES), owner)
    staff.post(outbox)
    deliver_all()
    make_public(planned(round, PLACES - {("lia", "heli")}), owner)
    no_mail_server()
    staff.post(outbox)
    deliver_all()
    [to_lia] = [each for each in mailoutbox if each.to == ["marco@example.org"]]
    assert to_lia.subject == "“Autumn”: your result"
    assert "Heli" not in to_lia.body
    assert len(mailoutbox) == 3


def test_the_api_calls_printed_mail_printed(organisation, no_mail_server):
    api = api_of(organisation.memberships.get())
    round = filled(api, "holiday")
    assert api.post(round + "planners/", email="pia@example.org")["only_printed"]
    invited = api.post(round + "invitations/")
    deliver_all()
    assert invited["only_printed"]
    assert {(each["state"], each["sent_at"]) for each in api.list(round + "outbox/")} == {("printed", None)}
    assert all(each["mail_printed"] for each in api.list(round + "participants/") if each["email"])
    assert api.post(round + "outbox/send/")["count"] == 0
    no_mail_server()
    assert api.post(round + "outbox/send/") == {"count": invited["count"], "only_printed": False}
    deliver_all()
    assert {each["state"] for each in api.list(round + "outbox/")} == {"sent"}


def test_a_result_that_waits_in_the_outbox_has_invited_and_told_nobody(organisation, owner, staff):
    people = "id,name,expected_credits,email\nR,Rita Sand,4,rita@example.org\nT,Tom Ulm,4,\n"
    round = round_with(organisation, "teaching", **TEACHING | {"professors": people})
    for ritas, toms in (("GEO", "BOT"), ("BOT", "GEO")):
        make_public(planned(round, {("R", ritas, "seminar", 1), ("T", toms, "seminar", 1)}), owner)
    answers = reverse("answers", args=[round.pk])
    assert "rita@example.org Not invited" in words_on(staff.get(answers))
    assert Mail.objects.get().subject == "“Autumn”: your result"
    send_outbox(round=round, by=owner)
    assert "rita@example.org Not sent yet" in words_on(staff.get(answers))
