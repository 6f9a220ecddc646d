"""Freed seats go to the waiting list, one offer at a time, and each offer runs out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta

from cachetools.func import lru_cache
from django.utils import timezone
from django_scopes import scope

from apps.accounts.scopes import across_organisations
from apps.holiday import topics
from apps.holiday.bookings import writing
from apps.holiday.bookings.overview import open_offers
from apps.holiday.bookings.seating import Seating
from apps.holiday.catalogue.programme import Option, Programme
from apps.holiday.catalogue.season import clock, moment_of, season_of
from apps.holiday.families.letters import appointment, write_to_family
from apps.holiday.families.selectors import household_of
from apps.holiday.models import Child
from apps.holiday.problems import chain_at
from apps.holiday.solver.rules.bundles import Bundle
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.bookings.services import end_bookings
from apps.rounds.locking import changing, locked
from apps.rounds.models import Booking, Notice, Phase, Round
from apps.rounds.tables.changes import Changes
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
    writing.seat(round, children, option, held_until=until)
    _tell_of_offer(round, children, option, until)


def repeat_offers(round: Round, changes: Mapping[str, Changes]) -> None:
    """Tells their holders again of the open offers whose time or meeting place has changed."""
    moved = {
        (name, old.pk)
        for name, columns in (("occurrences", ("begin", "end")), ("activities", ("place",)))
        for old, new in (changes[name].changed if name in changes else ())
        if any(old[column] != new[column] for column in columns)
    }
    for child, option, until in open_offers(Programme(round)) if moved else ():
        days = option.occurrences
        if moved & {
            row for day in days for row in (("occurrences", day.pk), ("activities", day.activity_id))
        }:
            offered = live_bookings(round).filter(target=option.key, state=Booking.State.HELD)
            siblings = Child.objects.filter(
                family=child.family, key__in=list(offered.values_list("subject", flat=True))
            )
            _tell_of_offer(round, list(siblings), option, moment_of(round, until))


def _tell_of_offer(round: Round, children: Sequence[Child], option: Option, until: datetime) -> None:
    for family in {child.family for child in children if child.family}:
        names = tuple(str(child) for child in children if child.family == family)
        lines: list[Sayable] = [
            _("There is now room for {children}:", children=names),
            *map(appointment, option.occurrences),
            "",
            _("We keep it until {time}. Please accept or decline on your page.", time=clock(round, until)),
        ]
        subject = _("a seat in {activity} is free", activity=str(option.activity))
        write_to_family(
            round, household_of(family), subject, lines, topic=topics.topic(topics.OFFER, option.key)
        )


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
            for child, option in lapsed:
                entry = _("The offer of {occurrence} to {child} ran out.", **writing.refs_of(child, option))
                writing.withdraw(round, child, option, entry=entry, by=None)
        offer_free_seats(round=round, options=dict.fromkeys(option for _child, option in lapsed))


def withdraw_unfit_offers(*, round: Round) -> None:
    """Ends the offers for which no seat, time or money is left any more. The earliest stay."""
    with locked(round):
        held = list(Booking.objects.filter(round=round, state=Booking.State.HELD).order_by("pk"))
        if not held:
            return
        seating, offers = Seating(round, with_offers=False), defaultdict(list)
        for each in held:
            offers[seating.problem.children[each.subject], chain_at(seating.problem, each.target)].append(
                each
            )
        while offers:
            child, chain = next(iter(offers))
            party = Bundle(
                chain, tuple(c for c in seating.party(child, chain).children if (c, chain) in offers)
            )
            bookings = [each for member in party.children for each in offers.pop((member, chain))]
            if len(party.children) <= seating.free(chain) and not seating.objection(party, is_offered=True):
                seating.note(party)
                continue
            at = chain.occurrences[0].ref
            with changing(round):
                entry = _("Withdrew an offer of {occurrence} that no longer fits.", occurrence=at)
                end_bookings(round, bookings, entry=entry, by=None)


def tell_of_withdrawal(round: Round, offers: Sequence[Booking]) -> None:
    """Tells the families who were sent the offer. One that still waits is dropped with its topic."""
    options = Programme(round).option_of
    children = Child.objects.filter(round=round, key__in=[each.subject for each in offers]).select_related(
        "family"
    )
    families = {str(child.key): child.family for child in children}
    withdrawn = dict.fromkeys((families.get(each.subject), options.get(each.target)) for each in offers)
    for family, option in withdrawn:
        if not (family and option):
            continue
        about = {"recipient": family.subject, "topic": topics.topic(topics.OFFER, option.key)}
        if Notice.objects.filter(round=round, mail__sent_at__isnull=False, **about).exists():
            subject = _("the seat in {activity} is no longer free", activity=str(option.activity))
            lines = [_("We are sorry: we cannot keep this offer."), *map(appointment, option.occurrences)]
            write_to_family(round, household_of(family), subject, lines)


def sweep_offers() -> None:
    with across_organisations():
        held = Booking.objects.filter(state=Booking.State.HELD)
        overdue = set(held.filter(held_until__lte=timezone.now()).values_list("round", flat=True))
        rounds = Round.objects.filter(kind="holiday", pk__in=held.values("round"))
        found = list(rounds.exclude(phase=Phase.ARCHIVED).select_related("organisation"))
    for round in found:
        with scope(organisation=round.organisation):
            if round.pk in overdue:
                expire_offers(round=round)
            _check_offers_once(round, round.revision)


@lru_cache(maxsize=256)
def _check_offers_once(round: Round, _revision: int) -> None:
    withdraw_unfit_offers(round=round)
