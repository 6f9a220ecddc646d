"""Erasing a family changes nothing that was charged, was paid or is owed to a provider."""

from __future__ import annotations

from collections import Counter

from django.db.models import F

from apps.holiday.families.selectors import Household
from apps.holiday.models import Entry, ErasedPlaces, Occurrence
from apps.rounds.models import Booking


def keep_amounts(household: Household) -> None:
    """Call it before the family and its bookings are deleted."""
    family, round = household.family, household.family.round
    children = [str(child.key) for child in household.children]
    entries = Entry.objects.filter(round=round)
    entries.filter(family=family).update(family=None, item="", note="")
    entries.filter(item__in=children).update(item="")

    bookings = Booking.objects.filter(round=round, subject__in=children, state=Booking.State.CONFIRMED)
    places = Counter(bookings.values_list("target", flat=True))
    for occurrence in Occurrence.objects.filter(round=round, key__in=places):
        tally, _is_new = ErasedPlaces.objects.get_or_create(round=round, occurrence=occurrence)
        ErasedPlaces.objects.filter(pk=tally.pk).update(count=F("count") + places[str(occurrence.key)])
