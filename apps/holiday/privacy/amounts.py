"""Erasing a family changes nothing that was charged, was paid or is owed to a provider."""

from __future__ import annotations

from collections import Counter

from django.db.models import F

from apps.holiday.families.selectors import Household
from apps.holiday.models import ErasedBill, ErasedPlaces, Occurrence, Payment
from apps.holiday.payments.selectors import bill_of
from apps.rounds.models import Booking


def keep_amounts(household: Household) -> None:
    """Call it before the family and its bookings are deleted."""
    family, round = household.family, household.family.round
    bill = bill_of(family)
    if bill.total or bill.payments:
        kept = ErasedBill.objects.create(round=round, reference=family.reference, total=bill.total)
        Payment.objects.filter(family=family).update(family=None, erased_bill=kept, note="")

    children = [str(child.key) for child in household.children]
    bookings = Booking.objects.filter(round=round, subject__in=children, state=Booking.State.CONFIRMED)
    places = Counter(bookings.values_list("target", flat=True))
    for occurrence in Occurrence.objects.filter(round=round, key__in=places):
        tally, _is_new = ErasedPlaces.objects.get_or_create(round=round, occurrence=occurrence)
        ErasedPlaces.objects.filter(pk=tally.pk).update(count=F("count") + places[str(occurrence.key)])
