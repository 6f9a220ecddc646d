from datetime import date, timedelta

import pytest
from django.db.models import F
from django.test import Client
from django.urls import reverse

from apps.accounts.models import Mail, User
from apps.holiday.bookings.organising import write_to_families
from apps.holiday.catalogue.programme import Programme
from apps.holiday.catalogue.season import season_of
from apps.holiday.families.guardians import accept_invitation, invite_guardian, remove_guardian
from apps.holiday.families.services import REMOVED_A_CHILD
from apps.holiday.models import (
    Child,
    Companions,
    Family,
    Guardian,
    Occurrence,
    Question,
    Reply,
)
from apps.holiday.payments.services import record_payment
from apps.holiday.providers.selectors import statements
from apps.holiday.solver.inputs.tables import CHILDREN
from apps.rounds.kinds import kind_of
from apps.rounds.locking import log
from apps.rounds.mail.outbox import send_outbox
from apps.rounds.models import Edit, Import, LogEntry, Pin, Plan, Role, Round
from apps.rounds.people.services import invite_planner, remove_member
from apps.rounds.permissions import access_to
from apps.rounds.privacy.retention import last_activity
from apps.rounds.publishing.selectors import published
from apps.rounds.runs.services import start_run
from apps.rounds.services import copy_round
from apps.rounds.tables.services import delete_row, edit_row
from apps.text import Ref, _
from tests.api.clients import api_of
from tests.holiday.season import SAILING, Parent, booked, child, key, pay, payments, set_season
from tests.support import deliver_all, round_with, uploads, words_on
from tests.traces import traces_of

ZOE = "Zoë Dvořák-Şahin"
SURE = {"sure": "on"}


@pytest.fixture
def ayse(live, owner):
    """The mother of Zoë and Max, with a little of everything."""
    parent, own = Parent(live, "zoe"), {"round": live}
    question = Question.objects.create(**own, label="Swims", wording="Can your child swim?", form="text")
    Reply.objects.create(**own, child=parent.child, question=question, value="With armbands", by=parent.user)
    Companions.objects.create(**own, child1=parent.child, child2=child(live, "ben"), day=date(2047, 10, 15))
    set_season(live, fee=10)
    pay(parent.family, 20, "Paid by gran")
    invite_guardian(access=access_to(live.pk, parent.user), family=parent.family, email="emre@example.org")
    send_outbox(round=live, by=owner)
    deliver_all()
    return parent


def end_the_season():
    century = timedelta(days=36525)
    Occurrence.objects.update(begin=F("begin") - century, end=F("end") - century)


def test_the_download_has_the_familys_data_from_all_rounds_and_nobody_elses(ayse, live, owner):
    copy_round(source=live, name="Spring", time_zone="UTC", by=owner)
    reply = ayse.get(ayse.page("download_my_data"))
    autumn, spring = reply.json()["rounds"]
    zoe = autumn["children"][0]
    assert (zoe["name"], zoe["birthdate"], zoe["notes"]) == (ZOE, "2037-10-13", "Allergic to nuts.")
    assert [place["activity"] for place in sorted(zoe["places"], key=lambda place: place["begin"])] == [
        "Pony",
        *["Sailing"] * 3,
    ]
    assert (len(zoe["wishes"]), zoe["answers"][0]["answer"]) == (4, "With armbands")
    assert autumn["payments"] == [{"day": "2047-09-01", "amount": "20.00", "note": "Paid by gran"}]
    assert {each["email"] for each in autumn["guardians"]} == {"ayse@example.org", "emre@example.org"}
    assert "Willow Farm" in autumn["mail"][0]["text"]
    assert (spring["round"], len(spring["children"])) == ("Spring", 2)
    assert not [word for word in ("Lia", "ngozi@", "2036-05-06") if word in reply.text]


def test_erasing_leaves_no_trace_in_any_round_and_leaves_the_others_whole(ayse, live, owner, staff):
    copy_round(source=live, name="Spring", time_zone="UTC", by=owner)
    Round.objects.filter(name="Spring").update(phase="archived")
    zoe, plan = str(ayse.child.key), Plan.objects.get()
    Pin.objects.create(round=live, line=f'["{zoe}", "{key(live, "pony")}"]')
    start_run(round=live, by=owner, previous=published(live).rows)
    Edit.objects.create(round=live, plan=plan, removed=[], added=[[zoe, key(live, "pony")]], by=owner)
    Edit.objects.create(
        round=live, plan=plan, removed=[], added=[], note=f"To make room for {ZOE}.", by=owner
    )
    log(live, ayse.user, _("Booked {child}.", child=Ref("children", zoe)))
    staff.post(f"{live.get_absolute_url()}imports/", uploads(children=f"id,name\nzoe,{ZOE}\n"))
    words = {
        ZOE,
        "<b>=1+1",
        zoe,
        ayse.family.subject,
        "2037-10-13",
        "2039-03-04",
        "Allergic",
        "armbands",
        "by gran",
    }
    words |= {"Ayşe", "ayse@example.org", "emre@example.org", "07700 900001"}
    assert traces_of(words).keys() == words
    end_the_season()

    assert "Your data is erased" in words_on(ayse.post(ayse.page("my_data"), SURE))
    assert traces_of(words) == {}
    assert booked(live) == {("lia", "heli"), *(("ben", at) for at in SAILING)}
    assert len(published(live).rows) == Child.objects.count() == 4
    assert Edit.objects.get().note == "To make room for …."
    ben = Parent(live, "ben")
    assert "Sailing" in words_on(ben.get(ben.childs("timetable")))
    assert staff.get(plan.get_absolute_url()).status_code == 200
    assert "Erased personal data" in words_on(staff.get(f"{live.get_absolute_url()}log/"))


def test_a_child_who_was_removed_earlier_goes_from_the_snapshots_too(ayse, live):
    end_the_season()
    pay(ayse.family, -10)
    delete_row(round=live, table=CHILDREN, pk=child(live, "max").pk, by=None)
    assert traces_of(["2039-03-04"])
    ayse.post(ayse.page("my_data"), SURE)
    assert not traces_of(["2039-03-04"])


def test_erasing_does_not_put_off_the_end_of_the_rounds_retention(round):
    parent, before = Parent(round, "lia"), last_activity(round)
    assert "is erased" in words_on(parent.post(parent.page("my_data"), SURE))
    assert last_activity(round) == before


def test_nothing_is_erased_with_places_to_come_an_open_bill_or_no_tick(ayse, live):
    assert "Cancel the coming places in “Autumn” first." in words_on(ayse.post(ayse.page("my_data"), SURE))
    end_the_season()
    assert "required" in words_on(ayse.post(ayse.page("my_data")))
    payments().delete()
    assert "are not settled" in words_on(ayse.post(ayse.page("my_data"), SURE))
    assert Child.objects.count() == 4


def test_staff_do_not_erase_a_family_that_is_owed_a_refund(ayse, live, staff):
    end_the_season()
    payments().update(amount=9000)
    assert "is owed a refund" in words_on(staff.post(ayse.page("my_data"), SURE))
    assert Child.objects.count() == 4


def test_staff_erase_next_years_copy_too_and_may_waive_the_bill(ayse, live, owner, staff):
    spring = copy_round(source=live, name="Spring", time_zone="UTC", by=owner)
    assert len(staff.get(ayse.page("download_my_data")).json()["rounds"]) == 2
    assert f"Spring · {ZOE}" in words_on(staff.get(ayse.page("my_data")))
    end_the_season()
    payments().delete()
    staff.post(ayse.page("my_data"), SURE)
    assert [Family.objects.filter(round=round).count() for round in (live, spring)] == [2, 2]
    assert traces_of([ZOE, "ayse@example.org", "Allergic"]) == {}


def test_a_planner_neither_reads_nor_erases_in_a_round_that_is_not_theirs(ayse, live, owner, signed_in):
    spring = copy_round(source=live, name="Spring", time_zone="UTC", by=owner)
    end_the_season()
    invite_planner(round=live, email="pia@example.org", by=owner)
    pia = signed_in(User.objects.get(email="pia@example.org"))
    assert len(pia.get(ayse.page("download_my_data")).json()["rounds"]) == 1
    refusal = words_on(pia.post(ayse.page("my_data"), SURE))
    assert ("ask an owner" in refusal, "Spring" in refusal, Child.objects.count()) == (True, False, 8)
    invite_planner(round=spring, email="pia@example.org", by=owner)
    pia.post(ayse.page("my_data"), SURE)
    assert Child.objects.count() == 4


def give_address(round, code, address, by):
    children = kind_of(round).planner.schema["children"]
    edit_row(round=round, table=children, pk=child(round, code).pk, values={"guardian_email": address}, by=by)


@pytest.mark.parametrize("who", ["guardian", "staff"])
def test_the_same_children_go_from_an_earlier_round_at_another_address(round, owner, staff, who):
    Parent(round, "lia")
    spring = copy_round(source=round, name="Spring", time_zone="UTC", by=owner)
    give_address(spring, "lia", "m.rossi@example.org", owner)
    marco = Parent(spring, "lia")
    assert len(marco.get(marco.page("download_my_data")).json()["rounds"]) == 1
    (marco if who == "guardian" else staff).post(marco.page("my_data"), SURE)
    assert traces_of(["Rossi", "marco@example.org"]) == {}


def test_an_earlier_guardian_does_not_erase_a_later_round_and_is_told_so(round, owner):
    spring = copy_round(source=round, name="Spring", time_zone="UTC", by=owner)
    give_address(spring, "lia", "elena@example.org", owner)
    marco = Parent(round, "lia")
    assert "In “Spring”, one or more" in words_on(marco.get(marco.page("my_data")))
    assert "In “Spring”, one or more" in words_on(marco.post(marco.page("my_data"), SURE))
    assert Child.objects.get(code="lia").round == spring


def test_another_family_that_a_child_has_joined_stays_and_staff_are_told(round, owner, staff):
    spring = copy_round(source=round, name="Spring", time_zone="UTC", by=owner)
    give_address(spring, "lia", "ngozi@example.org", owner)
    reply = staff.post(Parent(round, "lia").page("my_data"), SURE, follow=True)
    assert "In “Spring”, one or more" in words_on(reply)
    assert Child.objects.filter(round=spring).count() == 4


def test_mail_to_an_earlier_address_goes_and_other_families_keep_theirs(live, owner, staff):
    send_outbox(round=live, by=owner)
    deliver_all()
    give_address(live, "lia", "m.rossi@example.org", owner)
    end_the_season()
    staff.post(Parent(live, "lia").page("my_data"), SURE)
    assert traces_of(["Rossi", "marco@example.org"]) == {}
    readers = Mail.objects.values_list("membership__user__email", flat=True)
    assert sorted(readers) == ["ayse@example.org", "ngozi@example.org"]


@pytest.mark.parametrize("still_has_mail", [True, False])
def test_the_account_of_an_earlier_guardian_goes(ayse, live, staff, still_has_mail):
    guardian, emre = (
        Guardian.objects.get(email="emre@example.org"),
        User.objects.get(email="emre@example.org"),
    )
    accept_invitation(round=live, guardian=guardian, user=emre)
    log(live, emre, _("Booked {child}.", child=Ref("children", str(ayse.child.key))))
    log(live, emre, REMOVED_A_CHILD)
    guardian.refresh_from_db()
    remove_guardian(access=access_to(live.pk, ayse.user), guardian=guardian)
    if not still_has_mail:
        Mail.objects.filter(membership__user=emre).delete()
    assert traces_of(["emre@example.org"])
    end_the_season()
    staff.post(ayse.page("my_data"), SURE)
    assert traces_of(["emre@example.org"]) == {}


def test_a_guardian_who_was_removed_under_members_goes_too(round, staff):
    marco = Parent(round, "lia")
    remove_member(membership=marco.user.memberships.get())
    assert "accounts_user.email" in traces_of(["marco@example.org"])["marco@example.org"]
    staff.post(marco.page("my_data"), SURE)
    assert traces_of(["marco@example.org"]) == {}


def test_a_former_planner_stays_in_the_log_for_what_was_not_about_the_family(round, staff):
    pia, lia = User.objects.create_user("pia@example.org"), Parent(round, "lia")
    log(round, pia, _("Booked {child}.", child=Ref("children", str(lia.child.key))))
    log(round, pia, _("Did something."))
    staff.post(lia.page("my_data"), SURE)
    assert [str(entry) for entry in LogEntry.objects.filter(by=pia)] == ["Did something."]


def test_unfinished_sign_ins_go_even_where_there_was_no_account_yet(round, staff):
    season = season_of(round)
    season.public = True
    season.save()
    marco, ngozi = Client(), Client()
    marco.post(reverse("holiday_public:join", args=[season.token]), {"email": "Marco@example.org"})
    ngozi.post(reverse("holiday_public:join", args=[season.token]), {"email": "ngozi@example.org"})
    Client().post(reverse("account_request_login_code"), {"email": "marco@example.org"})
    assert "django_session.session_data" in traces_of(["marco@example.org"])["marco@example.org"]
    staff.post(reverse("holiday:my_data", args=[round.pk, child(round, "lia").family.subject]), SURE)
    assert traces_of(["marco@example.org"]) == {}
    assert "ngozi@" in words_on(ngozi.get(reverse("holiday_public:code", args=[season.token])))


def test_a_phone_number_in_a_letter_and_a_name_in_capitals_are_blanked(ayse, live, owner, staff):
    text = "For a lift, ask Ayse Sahin on +44 7700 900 001, or Marco Rossi on 07700 900003."
    write_to_families(round=live, occurrences=None, subject="Lifts", text=text, by=owner)
    Plan.objects.update(name=f"WITHOUT {ZOE.upper()}")
    paid = {"amount": 5, "day": date(2047, 9, 1), "note": "Brought by Ayşe Şahin", "by": owner}
    record_payment(family=child(live, "ben").family, **paid)
    end_the_season()
    staff.post(ayse.page("my_data"), SURE)
    letters = Mail.objects.filter(subject__contains="Lifts").values_list("body", flat=True)
    assert [body.splitlines()[-1] for body in letters] == [
        "For a lift, ask … on …, or Marco Rossi on 07700 900003."
    ] * 2
    assert (Plan.objects.get().name, payments().get(amount=5).note) == ("WITHOUT …", "Brought by …")


def test_an_import_that_a_worker_is_reading_goes_too(round, staff):
    staff.post(f"{round.get_absolute_url()}imports/", uploads(children="id,name\nlia,Lia Rossi\n"))
    assert Import.objects.update(state=Import.State.READING) == 1
    staff.post(Parent(round, "lia").page("my_data"), SURE)
    assert traces_of(["Lia Rossi"]) == {}


def test_erasing_takes_the_names_off_the_money_and_leaves_the_amounts(ayse, live, owner, staff):
    def owed_to_providers():
        return {each.provider: each.total for each in statements(Programme(live))}

    end_the_season()
    lia, reference = Parent(live, "lia"), ayse.family.reference
    owed = {"Aviation": 230, "Chess Club": 0, "Riding Club": 52.5, "Sailing Club": 330}
    assert owed_to_providers() == owed
    ayse.post(ayse.page("my_data"), SURE)
    staff.post(lia.page("my_data"), SURE)

    assert owed_to_providers() == owed
    page = words_on(staff.get(reverse("holiday:payments", args=[live.pk])))
    assert ("Fees 40.00 Paid 20.00 Still to pay 10.00" in page, f"{reference} 20.00 20.00" in page) == (
        True,
        True,
    )
    assert list(payments().values_list("day", "amount", "note")) == [(date(2047, 9, 1), 20, "")]
    listed = api_of(owner.memberships.get()).list(f"holiday/rounds/{live.pk}/erased-bills/")
    assert [(each["total"], each["paid"], len(each["payments"])) for each in listed] == [
        (20, 20, 1),
        (10, 0, 0),
    ]


def test_a_guardian_who_has_another_role_keeps_their_account(round, organisation):
    parent, other = Parent(round, "lia"), round_with(organisation, "teaching")
    Role.objects.create(round=other, membership=parent.user.memberships.get(), name="planner")
    parent.post(parent.page("my_data"), SURE)
    assert not Child.objects.filter(code="lia").exists()
    assert User.objects.filter(pk=parent.user.pk).exists()
    assert parent.get(other.get_absolute_url()).status_code == 200
