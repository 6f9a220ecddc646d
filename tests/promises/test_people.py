"""Whoever a step concerns is told of it, or asked first."""

from dataclasses import replace
from datetime import datetime

import pytest
from django.urls import reverse

from apps.accounts.models import User
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Companions, Family, Season
from apps.holiday.payments.selectors import bill_of
from apps.rounds.models import Phase, ReadingLanguage
from apps.rounds.people.services import invite_planner
from apps.rounds.permissions import access_to
from apps.rounds.publishing.services import send_back, submit
from apps.teaching.models import Professor
from apps.teaching.selectors import counted
from apps.teaching.services import state
from tests.api.clients import api_of, filled, publish
from tests.api.examples import EXAMPLES
from tests.edits.test_rows_stay_themselves import DEPARTMENT
from tests.holiday.season import PLACES, Parent, child, page, pay, set_season
from tests.pages import form_on
from tests.promises.steps import delivered
from tests.support import deliver_all, planned, round_with, words_on


def ask(parent, friend):
    parent.post(parent.childs("together"), {"code": friend.child.friend_code})


def reply(parent, action):
    return form_on(parent.get(parent.childs("together")), "seen").send(action=action)


def links():
    return {frozenset(pair) for pair in Companions.objects.values_list("child1__code", "child2__code")}


@pytest.fixture
def friends(round):
    """Ben goes with Lia, and Zoë has asked to go with Ben."""
    zoe, ben, lia = (Parent(round, code) for code in ("zoe", "ben", "lia"))
    ask(lia, ben)
    reply(ben, "accept")
    ask(zoe, ben)
    deliver_all()
    return zoe, ben, lia


def test_a_planner_is_told_that_their_plan_was_sent_back(staff, live, owner):
    invite_planner(round=live, email="pia@example.org", by=owner)
    plan = planned(live, PLACES, "Second")
    submit(plan=plan, version=0, by=User.objects.get(email="pia@example.org"))
    deliver_all()
    send_back(plan=plan, version=0, comment="Give Ben the pony.", by=owner)
    assert "Give Ben the pony." in delivered()["pia"]
    assert "“Second” was sent back Give Ben the pony." in words_on(staff.get(live.get_absolute_url()))


@pytest.mark.parametrize("phase", ["planning", "published"])
def test_a_late_invitation_opens_the_round_for_its_reader_alone(api, organisation, phase):
    round, wishes = filled(api, "teaching"), EXAMPLES["teaching"].wishes
    api.post(round + "invitations/")
    publish(api, round, EXAMPLES["teaching"].best)
    api.patch(round, phase=phase)
    late = {"id": "cy", "name": "Cy", "email": "cy@example.org", "main_area": "AI", "expected_credits": 3}
    api.post(round + "tables/", rows={"professors": [late]})
    assert not api.list(round + "outbox/", to="cy@example.org")
    assert (api.post(round + "invitations/")["count"], api.get(round)["phase"]) == (1, phase)

    def status_for(name):
        own = api_of(organisation.memberships.get(user__email=f"{name}@example.org"))
        return own.send("patch", own.list(round + "participants/")[0]["wishes_url"], wishes).status_code

    assert (status_for("cy"), status_for("ada")) == (200, 409)
    api.patch(round, phase="planning")
    assert status_for("cy") == 409


@pytest.mark.parametrize("phase", [Phase.COLLECTING, Phase.PLANNING])
def test_opening_the_choices_after_their_closing_time_opens_them(staff, round, phase):
    staff.post(reverse("set_phase", args=[round.pk]), {"phase": phase})
    set_season(round, closes_at=datetime(2020, 1, 1))
    form = form_on(staff.get(page(round, "season")))
    form.send(dict(form.buttons))
    assert "Choices are open." in words_on(staff.get(page(round, "season")))


def test_an_absence_that_waits_for_confirmation_warns_at_the_run(staff, organisation, owner):
    round = round_with(organisation, "teaching", **DEPARTMENT)
    ada = Professor.objects.get(code="ada")
    state(
        access=access_to(round.pk, owner),
        professor=ada,
        commitment=replace(counted(ada), away=frozenset("1")),
    )
    assert "absences that do not count yet" in words_on(staff.get(reverse("new_run", args=[round.pk])))


def test_a_link_that_joins_two_groups_needs_every_familys_yes(friends):
    zoe, ben, lia = friends
    assert "Zoë" not in words_on(lia.get(lia.childs("together")))
    reply(ben, "accept")
    assert set(delivered()) == {"ayse", "marco"}
    assert "3 children would then get the same places" in words_on(lia.get(lia.childs("together")))
    reply(lia, "accept")
    assert len(links()) == 1
    reply(zoe, "accept")
    assert links() == {frozenset({"lia", "ben"}), frozenset({"zoe", "ben"})}


def test_one_familys_no_ends_the_request_and_the_two_are_told(friends):
    _zoe, ben, lia = friends
    reply(ben, "accept")
    deliver_all()
    reply(lia, "part")
    assert (len(links()), set(delivered())) == (1, {"ayse", "ngozi"})


def test_a_sibling_joins_friends_only_with_their_yes(round):
    zoe, ben = Parent(round, "zoe"), Parent(round, "ben")
    ask(zoe, ben)
    reply(ben, "accept")
    zoe.post(zoe.childs("siblings"), {f"{child(round, 'max').key}-together": "on"})
    assert len(links()) == 1
    reply(ben, "accept")
    assert len(links()) == 2


def test_ending_a_link_is_told_to_the_other_family(friends):
    _zoe, ben, lia = friends
    lia.post(lia.childs("companion", ben.child.key), {"action": "part"})
    assert "has ended the link with Ben Okoro" in delivered()["ngozi"]


def test_an_invited_guardian_who_comes_through_the_catalogue_is_offered_their_family(round, signed_in):
    set_season(round, public=True)
    lia = Parent(round, "lia")
    lia.post(lia.page("guardians"), {"email": "oma@example.org"})
    oma = signed_in(User.objects.get(email="oma@example.org"))
    offer = oma.post(reverse("holiday_public:join", args=[Season.objects.get().token]), follow=True)
    form_on(offer).send()
    assert (Family.objects.count(), oma.get(lia.page("answer")).status_code) == (3, 200)


def test_staff_join_two_families(staff, live):
    set_season(live, fee=40, sibling_fee=30)
    ben, lia = Parent(live, "ben"), Parent(live, "lia")
    pay(lia.family, 40)
    staff.post(page(live, "unite"), {"kept": ben.family.pk, "other": lia.family.pk, "sure": "on"})
    assert [each.code for each in household_of(ben.family).children] == ["ben", "lia"]
    assert (bill_of(ben.family).due, lia.get(ben.page("answer")).status_code) == (30, 200)
    assert set(delivered()) == {"marco", "ngozi"}


def test_each_guardian_of_joined_families_keeps_their_language(staff, live):
    ben, lia = child(live, "ben").family, child(live, "lia").family
    ReadingLanguage.objects.create(round=live, subject=lia.subject, language="fr")
    staff.post(page(live, "unite"), {"kept": ben.pk, "other": lia.pk, "sure": "on"})
    mails = delivered()
    assert ("Dear" in mails["ngozi"], "Bonjour" in mails["marco"]) == (True, True)
