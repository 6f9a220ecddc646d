from apps.accounts.models import Mail
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.store import Store
from tests.holiday.season import PLACES, SAILING, booked, key, page
from tests.support import rows_in, solved, words_on


def cancel(staff, round, code, **fields):
    return staff.post(page(round, "cancel", key(round, code)), fields, follow=True)


def repaired(round):
    return rows_in(solved(round, previous=booked_rows(Store(round))))


def test_publishing_writes_once_to_each_family_about_all_its_children(live):
    mails = {mail.membership.user.email: mail.body for mail in Mail.objects.all()}
    assert Mail.objects.count() == 3
    assert "Zoë Dvořák-Şahin has these places:" in mails["ayse@example.org"]
    assert (
        "<b>=1+1 has these places:\nMon 14 Oct 2047 10:00 to 13:00: Chess, meeting at Library"
        in mails["ayse@example.org"]
    )
    assert "Zoë" not in mails["ngozi@example.org"]


def test_a_cancellation_tells_its_families_alone_and_offers_repair(staff, live):
    shown = words_on(cancel(staff, live, "heli", note="Too much wind."))
    assert "is cancelled" in shown
    assert "Repair the plan" in shown
    [mail] = Mail.objects.filter(subject__contains="cancelled")
    assert (mail.membership.user.email, mail.job) == ("marco@example.org", None)
    assert "Too much wind." in mail.body
    assert booked(live) == PLACES - {("lia", "heli")}


def test_one_day_of_a_chain_is_not_cancelled_without_a_word_on_the_others(staff, live):
    assert "This field is required" in words_on(cancel(staff, live, "sail2"))
    assert booked(live) == PLACES


def test_a_shortened_chain_keeps_its_other_days_through_a_repair(staff, live):
    cancel(staff, live, "sail2", whole_chain="shorten")
    left = {place for place in PLACES if place[1] != "sail2"}
    assert booked(live) == left
    assert repaired(live) >= left


def test_a_dropped_chain_takes_all_its_days_and_no_other_place(staff, live):
    cancel(staff, live, "sail2", whole_chain="drop")
    left = {place for place in PLACES if place[1] not in SAILING}
    assert booked(live) == left
    assert repaired(live) - {("ben", "chess")} == left
