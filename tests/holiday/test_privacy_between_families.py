"""Walks every address of a family, so a new page is covered by being there."""

import pytest
from django.urls import reverse

from apps.holiday.models import Child, Guardian
from tests.access.world import routes
from tests.holiday.season import PLACES, Parent, booked, key


def addresses(round, family, child):
    known = {
        "round_id": round.pk,
        "subject": family.subject,
        "key": child.key,
        "other": child.key,
        "slot": "2047-10-14",
        "occurrence": key(round, "pony"),
        "pk": Guardian.objects.get(family=child.family).pk,
    }
    for name, parameters in routes():
        if name.startswith("holiday:") and "subject" in parameters:
            yield reverse(name, kwargs={each: known[each] for each in parameters})


def test_each_page_of_a_family_opens_for_it_and_for_staff(staff, live):
    zoe = Parent(live, "zoe")
    for address in addresses(live, zoe.family, zoe.child):
        assert {each.get(address, follow=True).status_code for each in (zoe, staff)} <= {200, 405}, address


def test_no_family_reaches_anothers_children_by_changing_an_address(live):
    zoe, ben = Parent(live, "zoe"), Parent(live, "ben")
    theirs = set(addresses(live, zoe.family, zoe.child))
    mixed = set(addresses(live, ben.family, zoe.child)) - set(addresses(live, ben.family, ben.child))
    assert len(mixed) > 10
    for address in theirs | mixed:
        assert ben.get(address).status_code in (404, 405), address
        assert ben.post(address, {"action": "cancel"}).status_code == 404, address
    assert booked(live) == PLACES


@pytest.mark.parametrize("address", ["right@example.org", ""])
def test_a_corrected_address_takes_the_child_from_whoever_had_the_wrong_one(staff, client, live, address):
    lia = Parent(live, "lia")
    feed = f"/holiday/calendars/{lia.child.calendar_token}.ics"
    assert client.get(feed).status_code == 200
    row = {"id": "lia", "name": "Lia Rossi", "birthdate": "2036-07-08", "guardian_email": address}
    staff.post(f"{live.get_absolute_url()}tables/children/{lia.child.pk}/", row)
    assert Child.objects.get(code="lia").family == lia.family
    assert {lia.get(lia.childs("timetable")).status_code, client.get(feed).status_code} == {404}
