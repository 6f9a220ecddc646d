"""Writes bookings together with the wishes that go with them. Call these within `changing`."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from apps.holiday.catalogue.programme import Option
from apps.holiday.models import Child, Preference
from apps.holiday.solver.inputs.tables import PLAN_TABLE
from apps.rounds.models import Booking, EnteredBy, Pin, Round
from apps.rounds.plans.lines import encode
from apps.rounds.publishing.selectors import live_bookings
from apps.rounds.selectors import settings_of


def bookings_of(round: Round, child: Child, option: Option) -> QuerySet[Booking]:
    return live_bookings(round).filter(subject=str(child.key), target__in=option.keys)


def add_wish(round: Round, child: Child, option: Option) -> None:
    """At the last rank, unless it was wished for already."""
    late = {"round": round, "rank": settings_of(round).ranks, "entered_by": EnteredBy.PARTICIPANT}
    for occurrence in option.occurrences:
        Preference.objects.get_or_create(child=child, occurrence=occurrence, defaults=late)
    Booking.objects.filter(round=round, subject=str(child.key), target__in=option.keys).update(
        withdrawn=False
    )


def drop_wishes(child: Child, options: Iterable[Option]) -> None:
    occurrences = [each for option in options for each in option.occurrences]
    Preference.objects.filter(child=child, occurrence__in=occurrences).delete()


def seat(round: Round, child: Child, option: Option, *, held_until: datetime | None = None) -> None:
    add_wish(round, child, option)
    Booking.objects.bulk_create(
        Booking(
            round=round,
            line=encode(PLAN_TABLE, (str(child.key), key)),
            subject=str(child.key),
            target=key,
            state=Booking.State.HELD if held_until else Booking.State.CONFIRMED,
            held_until=held_until,
        )
        for key in option.keys
    )


def withdraw(round: Round, child: Child, option: Option) -> None:
    """The wish goes too, so that neither a repair nor the waiting list gives the place back."""
    end(round, bookings_of(round, child, option), withdrawn=True)
    drop_wishes(child, [option])


def end_orphans(round: Round) -> None:
    """Frees the seats of children who have been deleted."""
    present = set(map(str, Child.objects.filter(round=round).values_list("key", flat=True)))
    if gone := set(live_bookings(round).values_list("subject", flat=True).distinct()) - present:
        end(round, live_bookings(round).filter(subject__in=gone))


def end(round: Round, bookings: QuerySet[Booking], *, withdrawn: bool = False) -> None:
    Pin.objects.filter(round=round, line__in=bookings.values("line")).delete()
    bookings.update(state=Booking.State.CANCELLED, cancelled_at=timezone.now(), withdrawn=withdrawn)
