from datetime import UTC, datetime
from unittest.mock import patch

import pytest
from django.conf import settings
from django.core import mail
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.urls import reverse

from apps.classes.teachers.selectors import teachers_of
from apps.classes.teachers.services import set_addresses
from apps.holiday.catalogue.season import season_of
from apps.rounds.kinds import kind_of
from apps.rounds.models import LogEntry, Notice, Phase, Role
from apps.rounds.people import deadlines
from apps.rounds.people.deadlines import set_deadline, sweep_deadlines
from apps.rounds.people.services import invite_participants
from apps.rounds.permissions import access_to
from apps.rounds.services import copy_round, create_round, describe_round
from tests.api.clients import api_of
from tests.pages import form_on
from tests.support import deliver_all, round_with, sample_round, words_on
from tests.teaching.department import TABLES, page, type_in, user

DEADLINE = datetime(2047, 7, 10, 18)
"""In Auckland, where it is twelve hours later than in UTC."""


def at(day, hour=0, minute=0):
    return patch("django.utils.timezone.now", return_value=datetime(2047, 7, day, hour, minute, tzinfo=UTC))


def swept(round, *moment):
    """Sweeps twice, and gives the phase and the number of reminders so far."""
    with at(*moment):
        sweep_deadlines()
        sweep_deadlines()
        deliver_all()
    round.refresh_from_db()
    return round.phase, Notice.objects.filter(topic=Notice.REMINDER).count()


def invite(round, owner):
    invite_participants(round=round, audience=kind_of(round).audience, note="", by=owner)


@pytest.fixture
def round(organisation, owner):
    round = round_with(organisation, "teaching", **TABLES)
    describe_round(round=round, time_zone="Pacific/Auckland")
    set_deadline(round=round, closes_at=DEADLINE, by=owner)
    return round


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_kind_names_its_deadline_and_is_closed_by_it(kind, organisation, owner, staff, signed_in):
    round = sample_round(organisation, kind)
    if kind == "classes":
        set_addresses(round=round, addresses={next(iter(teachers_of(round))): "tea@example.org"}, by=owner)
    form = form_on(staff.get(reverse("answers", args=[round.pk])), "deadline")
    form.send({"closes_at": "2047-07-10"})
    invite(round, owner)
    deliver_all()
    assert "You can answer until 10 Jul 2047." in mail.outbox[-1].body
    role = Role.objects.filter(round=round).first()
    own = signed_in(role.membership.user).get(kind_of(round).audience.page(round, role.subject))
    assert "until 10 Jul 2047." in words_on(own)
    assert swept(round, 10, 23, 59)[0] == Phase.COLLECTING
    assert swept(round, 11)[0] == Phase.PLANNING


def test_those_without_an_answer_are_reminded_once_and_again_if_it_moves(round, owner, signed_in):
    invite(round, owner)
    type_in(signed_in(user("ada")), page(round, "ratings"), {})
    assert swept(round, 7, 5, 59) == (Phase.COLLECTING, 0)
    assert swept(round, 7, 6) == swept(round, 9) == (Phase.COLLECTING, 2)
    assert "You can answer until Wed 10 Jul 2047 18:00." in mail.outbox[-1].body
    set_deadline(round=round, closes_at=DEADLINE.replace(day=20), by=owner)
    assert (swept(round, 11), swept(round, 18)) == ((Phase.COLLECTING, 2), (Phase.COLLECTING, 4))


@pytest.mark.parametrize("day", [9, 11])
def test_a_server_that_comes_second_does_nothing(round, owner, day):
    invite(round, owner)
    before = LogEntry.objects.count()
    with at(day):
        sweep_deadlines()
        deadlines._see_to(round)  # with the round as that server had read it
    assert LogEntry.objects.count() == before + 1


def test_an_invitation_shortly_before_the_deadline_is_not_followed_by_a_reminder(round, owner):
    with at(9):
        invite(round, owner)
    assert swept(round, 9, 1) == (Phase.COLLECTING, 0)


def test_answers_end_on_the_minute_and_a_latecomer_may_still_answer(round, owner):
    invite(round, owner)
    Role.objects.filter(membership__user=user("bob")).delete()

    def may_answer(code):
        access = access_to(round.pk, user(code))
        return access.may_answer(*access.subjects)

    with at(10, 5, 59):
        assert may_answer("ada")
    with at(10, 6):
        assert not may_answer("ada")
        invite(round, owner)
        sweep_deadlines()
        assert (may_answer("ada"), may_answer("bob")) == (False, True)


@pytest.mark.parametrize(("by_hand", "phase"), [(False, Phase.COLLECTING), (True, Phase.PLANNING)])
def test_a_later_deadline_opens_only_what_the_deadline_closed(round, owner, staff, by_hand, phase):
    invite(round, owner)
    if by_hand:
        staff.post(reverse("set_phase", args=[round.pk]), {"phase": "planning"})
    swept(round, 11)
    with at(11):
        set_deadline(round=round, closes_at=DEADLINE.replace(day=20), by=owner)
    assert round.phase == phase


def test_a_time_that_has_passed_is_asked_about_and_opening_by_hand_clears_it(round, owner, staff):
    invite(round, owner)
    form = form_on(staff.get(reverse("answers", args=[round.pk])), "deadline")
    asked = form.send({"closes_at": "2020-01-01"})
    assert "That time has passed" in words_on(asked)
    form_on(asked, "deadline").send()
    assert swept(round, 1)[0] == Phase.PLANNING
    staff.post(reverse("set_phase", args=[round.pk]), {"phase": "collecting"})
    assert (swept(round, 1)[0], round.closes_at) == (Phase.COLLECTING, None)


def test_a_copy_has_no_deadline(round, owner):
    assert copy_round(source=round, name="Next", time_zone="UTC", by=owner).closes_at is None


def test_a_season_and_its_round_have_one_deadline_which_follows_the_opening(organisation):
    round = create_round(organisation=organisation, kind="holiday", name="Summer", time_zone="Europe/Zurich")
    api, address = api_of(organisation.memberships.get()), f"/api/v1/holiday/rounds/{round.pk}/"
    api.patch(address + "season/", opens_at="2047-07-01T08:00", closes_at="2047-07-09")
    assert api.get(address)["closes_at"] == "2047-07-10T00:00:00"
    api.patch(address, closes_at="2047-07-10T16:00Z")
    assert api.get(address + "season/")["closes_at"] == "2047-07-10T18:00:00"
    assert api.refused("patch", address, closes_at="2047-06-01") == (400, [(None, None, "closes_at")])
    assert api.refused("patch", address + "season/", opens_at="2047-08-01T08:00")[0] == 400
    assert api.get(address + "season/")["opens_at"] == "2047-07-01T08:00:00"
    assert api.patch(address, closes_at=None)["closes_at"] is None


@pytest.mark.django_db(transaction=True)
def test_upgrading_makes_a_seasons_closing_time_the_rounds_deadline(organisation):
    round = create_round(organisation=organisation, kind="holiday", name="Summer")
    season_of(round)
    executor = MigrationExecutor(connection)
    today = executor.loader.graph.leaf_nodes()
    try:
        then = executor.migrate([("holiday", "0011_ages_grades_and_own_limits")]).apps
        then.get_model("holiday.Season").objects.update(closes_at=DEADLINE)
    finally:
        MigrationExecutor(connection).migrate(today)
    round.refresh_from_db()
    assert season_of(round).closes_at == DEADLINE
