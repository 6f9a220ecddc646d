"""Writes bookings together with the wishes that go with them. Call these within `changing`."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from apps.holiday.catalogue.programme import Option
from apps.holiday.models import Child
from apps.holiday.solver.inputs.tables import PLAN_TABLE, PREFERENCES
from apps.rounds.models import Booking, EnteredBy, Pin, Round
from apps.rounds.plans.lines import encode
from apps.rounds.publishing.selectors import live_bookings
from apps.rounds.selectors import settings_of
from apps.rounds.tables.saving import editing


def bookings_of(round: Round, child: Child, option: Option) -> QuerySet[Booking]:
    return live_bookings(round).filter(subject=str(child.key), target__in=option.keys)


def add_wish(round: Round, child: Child, option: Option) -> None:
    """At the last rank, unless it was wished for already."""
    with editing(round, EnteredBy.PARTICIPANT) as draft:
        wished = {row["occurrence"] for row in draft.find(PREFERENCES, child=child)}
        late = [(str(child.key), key) for key in option.keys if key not in wished]
        draft.assign(PREFERENCES, "rank", dict.fromkeys(late, settings_of(round).ranks))
    Booking.objects.filter(round=round, subject=str(child.key), target__in=option.keys).update(
        withdrawn=False
    )


def drop_wishes(round: Round, child: Child, options: Iterable[Option]) -> None:
    with editing(round, None) as draft:
        occurrences = [each for option in options for each in option.occurrences]
        draft.remove(PREFERENCES, draft.find(PREFERENCES, child=child, occurrence__in=occurrences))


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
    drop_wishes(round, child, [option])


def end_orphans(round: Round) -> None:
    """Frees the seats of children who have been deleted."""
    present = set(map(str, Child.objects.filter(round=round).values_list("key", flat=True)))
    if gone := set(live_bookings(round).values_list("subject", flat=True).distinct()) - present:
        end(round, live_bookings(round).filter(subject__in=gone))


def end(round: Round, bookings: QuerySet[Booking], *, withdrawn: bool = False) -> None:
    Pin.objects.filter(round=round, line__in=bookings.values("line")).delete()
    bookings.update(state=Booking.State.CANCELLED, cancelled_at=timezone.now(), withdrawn=withdrawn)
