"""Freed seats go to the waiting list, one offer at a time, and each offer runs out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import timedelta

from django.utils import timezone
from django_scopes import scope

from apps.accounts.scopes import across_organisations
from apps.holiday.bookings import writing
from apps.holiday.bookings.seating import Seating
from apps.holiday.catalogue.programme import Option, Programme
from apps.holiday.catalogue.season import clock, moment_of, season_of
from apps.holiday.families.letters import appointment, write_to_family
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Child
from apps.holiday.problems import chain_at
from apps.rounds.locking import changing, locked
from apps.rounds.models import Booking, Phase, Round
from apps.text import Sayable, _


def offer_free_seats(*, round: Round, options: Iterable[Option]) -> int:
    """Gives the number of seats that it has offered."""
    offered = 0
    with locked(round):
        seating = Seating(round)
        for option in options if round.phase == Phase.PUBLISHED else ():
            for party in seating.next_in_line(chain_at(seating.problem, option.key)):
                keys = [child.id for child in party.children]
                with changing(round):
                    offer(round, list(Child.objects.filter(round=round, key__in=keys)), option)
                seating.note(party)
                offered += len(keys)
    return offered


def offer(round: Round, children: Sequence[Child], option: Option) -> None:
    """Holds a seat for each of the children, and tells their families."""
    hours = timedelta(hours=season_of(round).offer_hours)
    until = min(timezone.now() + hours, moment_of(round, option.begin))
    for child in children:
        writing.seat(round, child, option, held_until=until)
    for family in {child.family for child in children if child.family}:
        names = tuple(str(child) for child in children if child.family == family)
        lines: list[Sayable] = [
            _("There is now room for {children}:", children=names),
            *map(appointment, option.occurrences),
            "",
            _("We keep it until {time}. Please accept or decline on your page.", time=clock(round, until)),
        ]
        subject = _("a seat in {activity} is free", activity=str(option.activity))
        write_to_family(round, household_of(family), subject, lines)


def expire_offers(*, round: Round) -> None:
    """Passes each seat whose offer has run out on to the next in line."""
    with locked(round):
        held = Booking.objects.filter(round=round, state=Booking.State.HELD, held_until__lte=timezone.now())
        if not (overdue := list(held.values_list("subject", "target"))):
            return
        options = Programme(round).option_of
        found = Child.objects.filter(round=round, key__in=[child for child, _at in overdue])
        children = {str(child.key): child for child in found}
        lapsed = dict.fromkeys(
            (children[c], options[at]) for c, at in overdue if c in children and at in options
        )
        with changing(round):
            writing.end(round, held, withdrawn=True)
            for child, option in lapsed:
                writing.drop_wishes(round, child, [option])
        offer_free_seats(round=round, options=dict.fromkeys(option for _child, option in lapsed))


def sweep_offers() -> None:
    with across_organisations():
        overdue = Booking.objects.filter(state=Booking.State.HELD, held_until__lte=timezone.now())
        rounds = Round.objects.filter(kind="holiday", pk__in=overdue.values("round"))
        found = list(rounds.exclude(phase=Phase.ARCHIVED).select_related("organisation"))
    for round in found:
        with scope(organisation=round.organisation):
            expire_offers(round=round)
