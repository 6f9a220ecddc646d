"""After publication: reasons, cancellations, the waiting list and free seats."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from threading import Barrier
from unittest.mock import patch

import pytest
from django.db import connection
from django.utils import timezone

from apps.accounts.models import Mail
from apps.holiday.bookings.offers import sweep_offers
from apps.holiday.models import Activity
from apps.holiday.solver.inputs.programme import ACTIVITIES
from apps.holiday.solver.inputs.tables import CHILDREN, COMPANIONS
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.models import Booking, Plan
from apps.rounds.store import Store
from apps.rounds.tables.services import add_row, delete_row, edit_row
from tests.holiday.season import PLACES, SAILING, Parent, booked, child, key, page
from tests.support import rows_in, solved, words_on


def later(**how_much):
    return patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(**how_much))


def offers():
    return [
        mail.membership.user.email for mail in Mail.objects.filter(subject__contains="is free").order_by("pk")
    ]


def test_a_family_reads_why_a_wish_is_unmet_and_not_who_has_the_seat(live):
    ben = Parent(live, "ben")
    shown = words_on(ben.get(ben.childs("timetable")))
    assert "Pony (Mon 14 Oct 2047 09:00) is full. It had 3 wishes for 1 seat." in shown
    assert "Zoë" not in shown


def test_a_freed_seat_goes_first_to_the_child_with_fewer_places(live):
    Parent(live, "zoe").do("cancel", "pony")
    assert offers() == ["marco@example.org"]  # Lia has one place, and Ben, who ranked it higher, has three
    assert "the last seat has been taken" in words_on(Parent(live, "ben").do("book", "pony"))
    Parent(live, "lia").do("accept", "pony")
    assert Booking.objects.get(target=key(live, "pony"), state="confirmed").subject == str(
        Parent(live, "lia").child.key
    )


def test_a_declined_offer_passes_on(live):
    Parent(live, "zoe").do("cancel", "pony")
    assert "The offer was declined" in words_on(Parent(live, "lia").do("leave", "pony"))
    assert offers() == ["marco@example.org", "ngozi@example.org"]


def test_an_offer_runs_out_and_passes_on(live):
    Parent(live, "zoe").do("cancel", "pony")
    with later(hours=23):
        sweep_offers()
    assert offers() == ["marco@example.org"]
    with later(hours=25):
        sweep_offers()
        assert offers() == ["marco@example.org", "ngozi@example.org"]
        assert "this offer has run out" in words_on(Parent(live, "lia").do("accept", "pony"))
    assert booked(live) == PLACES - {("zoe", "pony")} | {("ben", "pony")}


def test_a_family_cancels_until_the_deadline_and_staff_after_it(signed_in, owner, live):
    with patch("django.utils.timezone.now", return_value=datetime(2047, 10, 12, 9, tzinfo=UTC)):
        zoe = Parent(live, "zoe")
        assert "It could be cancelled here until Sat 12 Oct 2047 09:00." in words_on(zoe.do("cancel", "pony"))
        assert booked(live) == PLACES
        signed_in(owner).post(zoe.childs("place", key(live, "pony")), {"action": "cancel"})
    assert ("zoe", "pony") not in booked(live)


def test_one_cancellation_costs_no_other_child_a_place_even_in_a_repair(staff, live, owner):
    day = datetime(2047, 10, 15).date()
    add_row(round=live, table=COMPANIONS, values={"child1": "zoe", "child2": "ben", "day": day}, by=owner)
    Parent(live, "zoe").do("cancel", "sail2")  # which leaves Ben without his friend, in too small a group
    left = PLACES - {("zoe", at) for at in SAILING}
    assert booked(live) == left
    assert "Below its minimum" in words_on(staff.get(page(live, "programme")))
    assert rows_in(solved(live, previous=booked_rows(Store(live)))) - {("ben", "chess")} == left


@pytest.mark.parametrize(
    ("who", "what", "reason"),
    [
        ("max", "heli", "is too young"),
        ("zoe", "chess", "they overlap"),
        ("zoe", "pony", "has this place already"),
    ],
)
def test_a_free_seat_is_booked_only_within_the_rules(live, who, what, reason):
    assert reason in words_on(Parent(live, who).do("book", what))
    assert booked(live) == PLACES


def test_a_free_seat_in_a_chain_is_booked_for_all_its_days(live):
    lia = Parent(live, "lia")
    assert "1 free seat" in words_on(lia.get(lia.childs("seats") + "?day=2047-10-15"))
    lia.do("book", "sail1")
    assert booked(live) - PLACES == {("lia", at) for at in SAILING}


def test_a_child_can_join_the_waiting_list_of_a_full_occurrence(live):
    Parent(live, "lia").do("book", "clay")
    assert "Number 1 on the waiting list" in words_on(Parent(live, "ben").do("wait", "clay"))
    Parent(live, "lia").do("cancel", "clay")
    assert offers() == ["ngozi@example.org"]


def test_an_archived_round_is_read_and_not_changed(staff, live):
    zoe = Parent(live, "zoe")
    staff.post(f"{live.get_absolute_url()}phase/", {"phase": "archived"})
    assert "Willow Farm" in words_on(zoe.do("cancel", "pony"))
    assert booked(live) == PLACES


@pytest.mark.django_db(transaction=True)
def test_families_who_race_for_the_last_seat_get_one_booking_and_clear_messages(live):
    parents = [Parent(live, code) for code in ("zoe", "ben", "lia")]
    clay, start = key(live, "clay"), Barrier(len(parents))

    def book(parent):
        start.wait()
        try:
            return words_on(parent.post(parent.childs("place", clay), {"action": "book"}, follow=True))
        finally:
            connection.close()

    with ThreadPoolExecutor(len(parents)) as threads:
        shown = list(threads.map(book, parents))
    assert sum("is booked for" in each for each in shown) == 1
    assert sum("the last seat has been taken" in each for each in shown) == 2
    assert Booking.objects.filter(target=clay).count() == 1


def test_staff_see_who_waits_and_whom_to_ring_about_an_offer(staff, live):
    assert "Lia Rossi Ben Okoro" in words_on(staff.get(page(live, "waiting_list", key(live, "pony"))))
    edit_row(round=live, table=CHILDREN, pk=child(live, "lia").pk, values={"guardian_email": ""}, by=None)
    Parent(live, "zoe").do("cancel", "pony")
    assert "please ask them. Marco Rossi 07700 900003" in words_on(staff.get(page(live, "programme")))


def test_the_seats_of_a_deleted_child_can_be_offered_again(staff, live):
    delete_row(round=live, table=CHILDREN, pk=child(live, "zoe").pk, by=None)
    assert not Booking.objects.filter(target=key(live, "pony"), state="confirmed").exists()
    staff.post(page(live, "programme"))
    assert ("lia", "pony") in booked(live)


def test_no_seat_is_booked_beyond_the_budget(live):
    spent = 52.5 + 230 + 330
    Plan.objects.update(settings=live.settings | {"budget": str(spent + 14)})
    assert "The budget does not cover it." in words_on(Parent(live, "lia").do("book", "sail1"))
    Plan.objects.update(settings=live.settings | {"budget": str(spent + 15)})
    assert "is booked for" in words_on(Parent(live, "lia").do("book", "sail1"))


def test_siblings_who_go_together_are_booked_together_and_a_friend_is_offered_the_seat(live):
    for other in ("ben", "max"):
        add_row(round=live, table=COMPANIONS, values={"child1": "zoe", "child2": other}, by=None)
    edit_row(
        round=live,
        table=ACTIVITIES,
        pk=Activity.objects.get(code="clay").pk,
        values={"max_children": 3},
        by=None,
    )
    Parent(live, "zoe").do("book", "clay")
    states = Booking.objects.filter(target=key(live, "clay")).values_list("state", flat=True)
    assert sorted(states) == ["confirmed", "confirmed", "held"]
    assert offers() == ["ngozi@example.org"]
