"""A booking ends in one way, and no edit of the tables breaks one unnoticed."""

from datetime import datetime

import pytest
from django.db import IntegrityError, connection, transaction
from django.urls import reverse

from apps.holiday.bookings.offers import sweep_offers
from apps.holiday.models import Child, Occurrence
from apps.rounds.models import Booking, LogEntry, Plan
from apps.rounds.upgrading import settle_stored_rounds
from tests.edits.test_rows_stay_themselves import DEPARTMENT
from tests.holiday.season import PLACES, SAILING, TABLES, WISHES, Parent, booked, child, page
from tests.pages import form_on
from tests.promises.steps import change, delivered, offers, page_of_row, sent
from tests.rounds.importing import apply, upload
from tests.support import key_of, make_public, planned, round_with, rows_in, words_on

PROFESSORS = "id,name,expected_credits,email\nada,Ada,3,ada@example.org\nbob,Bob,3,bob@example.org\n"


@pytest.fixture
def told(live):
    sent(live)
    return live


@pytest.fixture
def department(organisation, owner):
    round = round_with(organisation, "teaching", **DEPARTMENT | {"professors": PROFESSORS})
    make_public(planned(round, {("ada", "ML", "lab", 1), ("bob", "RO", "lab", 1)}), owner)
    sent(round)
    return round


def delete_it(staff, round):
    question = staff.get(page_of_row(round, "occurrences", "heli", "delete_row"))
    form_on(question).send()
    return question


def tick_it(staff, round):
    question = form_on(staff.get(page_of_row(round, "occurrences", "heli")), "shown").send(cancelled="on")
    assert ("lia", "heli") in booked(round)
    form_on(question, "shown").send()
    return question


def import_it(staff, round):
    preview = upload(staff, round, occurrences="id,cancelled\nheli,yes\n")
    question = staff.get(preview)
    apply(staff, preview)
    return question


@pytest.mark.parametrize("take_away", [delete_it, tick_it, import_it])
def test_an_occurrence_that_goes_ends_its_bookings_and_its_families_are_told(staff, told, owner, take_away):
    assert "This ends 1 booking." in words_on(take_away(staff, told))
    assert booked(told) == PLACES - {("lia", "heli")}
    assert LogEntry.objects.get(what__text__startswith="Ended").by == owner
    [(reader, text)] = sent(told).items()
    assert reader == "marco"
    assert "This no longer holds:\n- Lia Rossi: Mon 14 Oct 2047 14:00 to 16:00: Helicopter" in text
    lia = Parent(told, "lia")
    lia.post(lia.childs("remove_child"))
    assert not Child.objects.filter(code="lia").exists()


def test_the_database_refuses_to_lose_a_booked_row(live):
    Parent(live, "lia").do("book", "clay")
    with pytest.raises(IntegrityError):
        Occurrence.objects.filter(code="clay").delete()
    with transaction.atomic():
        connection.cursor().execute("DELETE FROM holiday_occurrence WHERE code = 'clay'")
        with pytest.raises(IntegrityError):
            connection.check_constraints(["holiday_place"])
        transaction.set_rollback(True)


def test_a_professor_whom_an_import_removes_is_told_without_a_link(staff, department):
    apply(staff, upload(staff, department, professors=PROFESSORS.rpartition("bob,Bob")[0]) + "?remove")
    [(reader, text)] = sent(department).items()
    assert (reader, "no longer applies to you:\n- Robots" in text, "http" in text) == ("bob", True, False)


def test_a_class_type_that_goes_ends_its_bookings_on_the_professors_page_too(api, staff, department):
    address = f"teaching/rounds/{department.pk}/"
    api.post(address + "tables/", delete={"workload": [{"course": "RO", "type": "lab"}]})
    assert booked(department) == {("ada", "ML", "lab", 1)}
    [bob] = api.list(address + "participants/", search="bob")
    assert api.get(bob["result_url"])["outcomes"][0]["rows"] == []
    assert "You have no classes" in sent(department)["bob"]


def test_moving_an_occurrence_onto_anothers_time_asks_and_then_shows_on_the_overview(staff, told):
    form = form_on(staff.get(page_of_row(told, "occurrences", "pony")), "shown")
    question = form.send(begin="2047-10-15", end="2047-10-15")
    assert "The bookings would break a rule: Zoë" in words_on(question)
    assert "break" not in words_on(staff.get(told.get_absolute_url()))
    form_on(question, "shown").send()
    assert "Look at the broken rules" in words_on(staff.get(told.get_absolute_url()))
    assert "The bookings break rules" in words_on(staff.get(reverse("check", args=[told.pk])))
    assert "This is new:\n- Zoë Dvořák-Şahin: Tue 15 Oct 2047 09:00" in sent(told)["ayse"]


def test_fewer_seats_than_bookings_are_asked_about(staff, live):
    form = form_on(staff.get(page_of_row(live, "activities", "sail")), "shown")
    assert "The bookings would break a rule" in words_on(form.send(min_children="1", max_children="1"))


def test_fewer_seats_than_open_offers_are_asked_about(staff, live):
    Parent(live, "zoe").do("cancel", "pony")
    form = form_on(staff.get(page_of_row(live, "activities", "pony")), "shown")
    assert "The bookings would break a rule" in words_on(form.send(min_children="0", max_children="0"))


def at_once(round):
    return Parent(round, "lia").do("accept", "pony")


def after_a_sweep(round):
    sweep_offers()
    assert not offers()
    return at_once(round)


def test_an_offer_whose_time_changes_is_sent_again(told):
    Parent(told, "zoe").do("cancel", "pony")
    delivered()
    change(told, "occurrences", "pony", begin=datetime(2047, 10, 14, 8))
    assert "Mon 14 Oct 2047 08:00" in delivered()["marco"]


def test_a_professors_page_says_what_their_mail_says(staff, department):
    change(department, "courses", "ML", semester="2")
    page = staff.get(
        reverse("teaching:classes", args=[department.pk, key_of(department, "professors", "ada")])
    )
    assert ("semester 2" in sent(department)["ada"], "Semester 2" in words_on(page)) == (True, True)


@pytest.mark.parametrize("take_up", [at_once, after_a_sweep])
def test_an_offer_whose_seat_is_gone_cannot_be_accepted_and_its_family_is_told(told, take_up):
    Parent(told, "zoe").do("cancel", "pony")
    assert "a seat in Pony is free" in delivered()["marco"]
    change(told, "activities", "pony", max_children=0)
    assert "has been withdrawn" in words_on(take_up(told))
    assert ("lia", "pony") not in booked(told)
    assert "no longer free" in delivered()["marco"]


def test_an_offer_of_several_days_that_still_fits_is_accepted_whole(live):
    change(live, "activities", "sail", max_children=2)
    lia = Parent(live, "lia")
    lia.do("wait", "sail1")
    Parent(live, "zoe").do("cancel", "sail1")
    lia.do("accept", "sail1")
    assert rows_in(Plan.objects.get()) >= {("lia", day) for day in SAILING}


def test_open_offers_count_against_the_budget(staff, organisation, owner):
    activities = TABLES["activities"].replace("Pony,40,12.5,0,1", "Pony,40,12.5,0,3")
    round = round_with(organisation, "holiday", **TABLES | {"activities": activities}, preferences=WISHES)
    round.settings |= {"objective": "preferences", "at_least": "0", "budget": "70"}
    round.save()
    make_public(planned(round, {("zoe", "pony")}), owner)
    staff.post(page(round, "programme"))
    assert len({place for place in booked(round) if place[1] == "pony"}) == 2
    assert offers() >= 1


def test_an_upgrade_ends_the_bookings_that_were_left_at_a_cancelled_occurrence(told):
    Occurrence.objects.filter(code="heli").update(cancelled=True)
    Booking.objects.filter(subject=str(child(told, "max").key)).update(state="cancelled")
    settle_stored_rounds()
    assert booked(told) == rows_in(Plan.objects.get()) == PLACES - {("lia", "heli"), ("max", "chess")}
