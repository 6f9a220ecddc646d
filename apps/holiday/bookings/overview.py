"""How full each occurrence is and who waits for it, for staff."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count

from apps.holiday.bookings.seating import Seating
from apps.holiday.catalogue.programme import Option, Programme
from apps.holiday.catalogue.season import clock
from apps.holiday.models import Child, Occurrence, Preference
from apps.holiday.problems import chain_at
from apps.rounds.models import Booking


@dataclass(frozen=True)
class Occupancy:
    occurrence: Occurrence
    option: Option
    wishes: int
    confirmed: int
    offered: int

    @property
    def too_few(self) -> bool:
        return 0 < self.confirmed + self.offered < int(self.occurrence.limits["min_children"])


def occupancy(programme: Programme) -> list[Occupancy]:
    round = programme.round
    wishes = dict(Preference.objects.filter(round=round).values_list("occurrence").annotate(Count("pk")))
    confirmed, offered = (
        dict(Booking.objects.filter(round=round, state=state).values_list("target").annotate(Count("pk")))
        for state in (Booking.State.CONFIRMED, Booking.State.HELD)
    )
    return [
        Occupancy(
            each, programme.option_of[key], wishes.get(each.pk, 0), confirmed.get(key, 0), offered.get(key, 0)
        )
        for key, each in programme.occurrences.items()
    ]


def open_offers(programme: Programme) -> list[tuple[Child, Option, datetime]]:
    """Each with the time at which it runs out."""
    round = programme.round
    held = list(Booking.objects.filter(round=round, state=Booking.State.HELD).order_by("held_until", "pk"))
    children = _by_key(programme, [each.subject for each in held])
    return [
        (children[each.subject], option, clock(round, each.held_until))
        for each in held
        if each.subject in children
        and (option := programme.option_of.get(each.target))
        and option.key == each.target
    ]


def waiting_for(programme: Programme, option: Option) -> list[list[Child]]:
    """In the order of their turns. Companions share one."""
    seating = Seating(programme.round)
    parties = [
        [child.id for child in each.children] for each in seating.queue(chain_at(seating.problem, option.key))
    ]
    children = _by_key(programme, [key for party in parties for key in party])
    return [[children[key] for key in party] for party in parties]


def _by_key(programme: Programme, keys: list[str]) -> dict[str, Child]:
    found = Child.objects.filter(round=programme.round, key__in=keys).select_related("family")
    return {str(child.key): child for child in found}
