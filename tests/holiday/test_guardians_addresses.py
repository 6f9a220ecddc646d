"""A guardian's address is corrected, and a guardian is removed."""

from datetime import date

import pytest
from django.test import Client
from django.urls import reverse

from apps.accounts.models import Membership, User
from apps.holiday.catalogue.season import season_of
from apps.holiday.families.guardians import accept_invitation, invite_guardian, join, remove_guardian
from apps.holiday.families.letters import write_to_family
from apps.holiday.families.selectors import household_of
from apps.holiday.families.services import add_child
from apps.holiday.models import Family, Guardian, Season
from apps.holiday.privacy.services import erase_family
from apps.holiday.solver.planner import PLANNER
from apps.rounds.mail.outbox import send_outbox
from apps.rounds.models import Phase, Round
from apps.rounds.permissions import access_to
from apps.rounds.services import copy_round, delete_round
from apps.rounds.store import Store
from apps.rounds.tables.services import edit_row, fill
from apps.sheets.dataset import Dataset
from tests.holiday.season import Parent, child, pay, payments
from tests.support import deliver_all, link_in, words_on

CHILDREN = PLANNER.schema["children"]
AYSE, RIGHT, SECOND = "ayse@example.org", "right@example.org", "emre@example.org"


def edit(round, code, **values):
    edit_row(round=round, table=CHILDREN, pk=child(round, code).pk, values=values, by=None)


def load(round, **addresses):
    """As a file does it, all at once."""
    rows = [row for row in Store(round, "code").rows(CHILDREN) if row["id"] in addresses]
    changed = [CHILDREN.row(**(row | {"guardian_email": addresses[row["id"]]})) for row in rows]
    fill(round=round, dataset=Dataset({"children": changed}))


def family(round, code):
    """A child's payment reference, guardians and siblings."""
    found = household_of(child(round, code).family)
    return found.family.reference, [g.email for g in found.guardians], {c.code for c in found.children}


def invite(parent, email=SECOND):
    invite_guardian(access=access_to(parent.round.pk, parent.user), family=parent.family, email=email)
    return Guardian.objects.get(family=parent.family, email=email)


def with_second_guardian(round, code="zoe"):
    first, second = Parent(round, code), Client()
    guardian = invite(first)
    user = User.objects.get(email=SECOND)
    accept_invitation(round=round, guardian=guardian, user=user)
    second.force_login(user)
    return first, second


def sent(round, mailbox):
    """Presses “Send”, and gives the text that each address gets."""
    deliver_all()
    mailbox.clear()
    send_outbox(round=round, by=None)
    deliver_all()
    return {
        to: " ".join(each.body for each in mailbox if each.to == [to]) for [to] in (m.to for m in mailbox)
    }


def open_catalogue(round):
    Round.objects.filter(pk=round.pk).update(phase=Phase.COLLECTING)
    season = season_of(round)
    Season.objects.filter(pk=season.pk).update(public=True)
    return reverse("holiday_public:join", args=[season.token])


@pytest.mark.parametrize(
    "steps",
    [
        pytest.param([lambda r: edit(r, "zoe", guardian_email=RIGHT)], id="one row of the table"),
        pytest.param([lambda r: load(r, zoe=RIGHT, max=RIGHT)], id="a file"),
        pytest.param([lambda r: load(r, zoe=RIGHT), lambda r: load(r, max=RIGHT)], id="two files"),
        pytest.param(
            [
                lambda r: edit(r, "zoe", guardian_email=RIGHT, guardian_name="Ayşe Dvořák"),
                lambda r: edit(r, "max", guardian_email=RIGHT, guardian_name="Ayşe Dvořák"),
            ],
            id="row by row with the name",
        ),
    ],
)
def test_a_correction_keeps_the_family_its_other_guardian_and_its_payments(live, client, mailoutbox, steps):
    first, second = with_second_guardian(live)
    feeds = [f"/holiday/calendars/{child(live, code).calendar_token}.ics" for code in ("zoe", "max")]
    assert [client.get(feed).status_code for feed in feeds] == [200, 200]
    pay(first.family, 5)
    for step in steps:
        step(live)
    assert family(live, "zoe") == (first.family.reference, [RIGHT, SECOND], {"zoe", "max"})
    assert (Family.objects.count(), payments().get().family) == (3, first.family)
    assert first.get(first.page("answer")).status_code == 404
    assert second.get(first.page("answer")).status_code == 200
    assert [client.get(feed).status_code for feed in feeds] == [404, 404]
    letters = sent(live, mailoutbox)
    assert AYSE not in letters
    assert (letters[RIGHT].count("Pony"), letters[RIGHT].count("Chess")) == (1, 1)


def test_a_child_whom_the_family_entered_follows_a_correction_in_the_offices_file(round):
    parent = Parent(round, "lia")
    access = access_to(round.pk, parent.user)
    add_child(access=access, family=parent.family, name="Ugo Rossi", birthdate=date(2040, 1, 2))
    load(round, lia=RIGHT)
    assert family(round, "lia") == (parent.family.reference, [RIGHT], {"lia", "web-1"})


def test_a_child_who_goes_to_another_guardian_leaves_the_family_and_its_letter(live, mailoutbox):
    reference = child(live, "zoe").family.reference
    edit(live, "zoe", guardian_email=RIGHT, guardian_name="Jan Dvořák")
    assert family(live, "max") == (reference, [AYSE], {"max"})
    assert family(live, "zoe")[1:] == ([RIGHT], {"zoe"})
    letters = sent(live, mailoutbox)
    assert ("Zoë" in letters[AYSE], "Chess" in letters[AYSE]) == (False, True)
    assert ("Zoë" in letters[RIGHT], "Chess" in letters[RIGHT]) == (True, False)


def test_a_child_who_joins_their_siblings_brings_their_mail_and_no_guardian(live, mailoutbox):
    first, second = with_second_guardian(live, "lia")
    write_to_family(live, household_of(first.family), "News", ["Bring boots."], hold=True)
    reference = child(live, "zoe").family.reference
    edit(live, "lia", guardian_email=AYSE)
    assert family(live, "lia") == (reference, [AYSE], {"zoe", "max", "lia"})
    assert second.get(child(live, "lia").family.get_absolute_url()).status_code == 404
    letters = sent(live, mailoutbox)
    assert set(letters) == {AYSE, "ngozi@example.org"}
    assert [letters[AYSE].count(words) for words in ("Helicopter", "Pony", "Bring boots.")] == [1, 1, 1]


def test_two_families_that_had_each_others_address_stay_themselves(live, mailoutbox):
    ben, lia = Parent(live, "ben"), Parent(live, "lia")
    load(live, ben=lia.user.email, lia=ben.user.email)
    assert family(live, "ben") == (ben.family.reference, [lia.user.email], {"ben"})
    assert family(live, "lia") == (lia.family.reference, [ben.user.email], {"lia"})
    assert (ben.get(ben.page("answer")).status_code, ben.get(lia.page("answer")).status_code) == (404, 200)
    assert "Lia Rossi" in sent(live, mailoutbox)[ben.user.email]


def test_a_parent_who_signed_up_in_vain_finds_their_family_once_the_address_is_right(round, signed_in):
    first, _second = with_second_guardian(round)
    open_catalogue(round)
    user = User.objects.create_user(RIGHT)
    join(round=round, user=user)
    edit(round, "zoe", guardian_email=RIGHT)
    assert family(round, "zoe") == (first.family.reference, [RIGHT, SECOND], {"zoe", "max"})
    assert Family.objects.count() == 3
    assert signed_in(user).get(first.page("answer")).status_code == 200


def test_an_address_that_is_cleared_and_later_entered_keeps_the_family(round):
    first, _second = with_second_guardian(round)
    edit(round, "zoe", guardian_email="")
    assert family(round, "zoe") == (first.family.reference, [SECOND], {"zoe", "max"})
    edit(round, "max", guardian_email=RIGHT)
    assert family(round, "zoe") == (first.family.reference, [SECOND, RIGHT], {"zoe", "max"})


def test_next_year_keeps_the_other_guardian_of_a_child_without_an_address(round, owner):
    with_second_guardian(round, "lia")
    edit(round, "lia", guardian_email="")
    copy = copy_round(source=round, name="Next year", time_zone="UTC", by=owner)
    assert family(copy, "lia")[1:] == ([SECOND], {"lia"})


def test_an_invitation_that_is_taken_back_has_no_link_and_an_open_one_keeps_it(round, client, mailoutbox):
    parent = Parent(round, "zoe")
    guardian = invite(parent)
    deliver_all()
    edit(round, "ben", guardian_email=RIGHT)
    assert client.get(link_in(*mailoutbox)).status_code == 200
    remove_guardian(access=access_to(round.pk, parent.user), guardian=guardian)
    assert client.get(link_in(*mailoutbox)).status_code == 302


def remove_member(staff, email):
    membership = Membership.objects.get(user__email=email)
    staff.post(reverse("remove_member", args=[membership.organisation_id, membership.pk]))


def test_a_removed_guardian_has_no_calendar_no_letter_and_no_way_through_the_catalogue(
    live, staff, client, mailoutbox
):
    first, second = with_second_guardian(live)
    feed = f"/holiday/calendars/{first.child.calendar_token}.ics"
    remove_member(staff, SECOND)
    write_to_family(live, household_of(first.family), "News", ["Bring boots."], hold=True)
    letters = sent(live, mailoutbox)
    assert "Bring boots." in letters[AYSE]
    assert SECOND not in letters
    assert "cannot be let in" in words_on(second.post(open_catalogue(live), follow=True))
    assert (second.get(first.page("answer")).status_code, client.get(feed).status_code) == (404, 404)
    assert f"{SECOND} No access" in words_on(first.get(first.page("guardians")))


def test_somebody_who_is_removed_before_accepting_no_longer_sees_the_invitation(round, staff, signed_in):
    page = reverse("holiday_public:guardian", args=[invite(Parent(round, "zoe")).token])
    invited = signed_in(User.objects.get(email=SECOND))
    assert invited.get(page).status_code == 200
    remove_member(staff, SECOND)
    assert (invited.get(page).status_code, invited.post(page).status_code) == (404, 404)


def test_a_removed_guardian_stays_out_of_next_years_copy_when_this_year_is_deleted(live, staff, owner):
    _first, second = with_second_guardian(live)
    remove_member(staff, SECOND)
    copy = copy_round(source=live, name="Next year", time_zone="UTC", by=owner)
    delete_round(round=live)
    second.force_login(User.objects.for_address(SECOND))
    assert "cannot be let in" in words_on(second.post(open_catalogue(copy), follow=True))


def test_an_earlier_guardians_account_outlasts_the_correction_and_not_the_erasing(round, owner):
    parent = Parent(round, "lia")
    edit(round, "lia", guardian_email=RIGHT)
    assert User.objects.filter(pk=parent.user.pk).exists()
    erase_family(access=access_to(round.pk, owner), family=parent.family)
    assert User.objects.get() == owner


def test_an_open_invitation_ends_when_its_sender_turns_out_to_be_a_stranger(live):
    invitation = invite(Parent(live, "zoe"))
    edit(live, "zoe", guardian_email=RIGHT)
    assert not Guardian.objects.filter(pk=invitation.pk).exists()
