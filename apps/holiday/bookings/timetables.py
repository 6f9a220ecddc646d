"""One child's result as it stands: places, offers, unmet wishes and free seats."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.utils import timezone

from apps.holiday.bookings.seating import Seating
from apps.holiday.catalogue.programme import Option, Programme
from apps.holiday.catalogue.season import cancel_deadline, clock
from apps.holiday.models import Child, Occurrence
from apps.holiday.problems import bar, chain_at
from apps.holiday.solver.explain import reasons
from apps.rounds.bookings.selectors import live_bookings
from apps.rounds.models import Booking, Phase, Plan, Publication, Round
from apps.rounds.permissions import Access
from apps.rounds.plans.selectors import MOMENT
from apps.sheets.values.spelling import in_natural_order
from apps.text import Text, _, say


@dataclass(frozen=True)
class Visit:
    """A confirmed place on one day."""

    occurrence: Occurrence
    option: Option
    cancel_by: datetime


@dataclass(frozen=True)
class Offer:
    option: Option
    until: datetime


@dataclass(frozen=True)
class Timetable:
    child: Child
    visits: Sequence[Visit]
    offers: Sequence[Offer]


@dataclass(frozen=True)
class Prospect:
    """Where a child stands with an option that they do not have."""

    option: Option
    rank: int | None
    """None if it is not among their wishes."""
    reason: str
    free: int
    can_book: bool
    can_wait: bool
    position: int | None
    """On the waiting list, from 1."""


def is_published(round: Round) -> bool:
    return Publication.objects.filter(round=round).exists()


def may_book(access: Access) -> bool:
    phase = access.round.phase
    return phase == Phase.PUBLISHED or (
        access.is_staff and phase != Phase.ARCHIVED and is_published(access.round)
    )


def timetable_of(programme: Programme, child: Child) -> Timetable:
    return _timetable(programme, child, live_bookings(programme.round).filter(subject=str(child.key)))


def timetables_with_places(programme: Programme) -> list[Timetable]:
    """Of every child who has a place, by name."""
    bookings = defaultdict(list)
    for booking in live_bookings(programme.round):
        bookings[booking.subject].append(booking)
    children = sorted(
        Child.objects.filter(round=programme.round), key=lambda each: in_natural_order(str(each))
    )
    timetables = (_timetable(programme, child, bookings[str(child.key)]) for child in children)
    return [each for each in timetables if each.visits]


def _timetable(programme: Programme, child: Child, own: Iterable[Booking]) -> Timetable:
    round, season, now = programme.round, programme.season, timezone.now()
    bookings = {each.target: each for each in own if each.target in programme.occurrences}
    visits, offers = [], []
    for key in sorted(bookings, key=programme.positions.__getitem__):
        booking, occurrence, option = bookings[key], programme.occurrences[key], programme.option_of[key]
        if occurrence.cancelled:
            continue
        if booking.state == Booking.State.CONFIRMED:
            visits.append(Visit(occurrence, option, cancel_deadline(season, option.begin)))
        elif key == option.key and booking.held_until and booking.held_until > now:
            offers.append(Offer(option, clock(round, booking.held_until)))
    return Timetable(child, visits, offers)


def given_up(programme: Programme, child: Child) -> list[tuple[Option, Text]]:
    """The places and offers that the family has let go, each with what happened."""
    round, found = programme.round, {}
    for booking in Booking.objects.filter(round=round, subject=str(child.key), withdrawn=True).order_by("pk"):
        if (option := programme.option_of.get(booking.target)) and booking.cancelled_at:
            at = clock(round, booking.cancelled_at)
            if booking.held_until is None:
                found[option] = _("Cancelled on {time}.", time=at)
            elif booking.cancelled_at < booking.held_until:
                found[option] = _("The offer was declined on {time}.", time=at)
            else:
                found[option] = _("The offer ran out on {time}.", time=clock(round, booking.held_until))
    return list(found.items())


class Prospects:
    """What one child could still get. No other family's child is named."""

    def __init__(self, programme: Programme, child: Child) -> None:
        self.programme, self.seating = programme, Seating(programme.round)
        self.problem = self.seating.problem
        published = Plan.objects.filter(round=programme.round, status=Plan.Status.PUBLISHED)
        for moment in published.values_list(f"notes__{MOMENT}", flat=True):
            self.seating.plan.moment.update(moment or {})
        self.member = self.problem.children[str(child.key)]
        siblings = Child.objects.filter(round=programme.round, family=child.family_id)
        self.own, self.names = {str(each.key) for each in siblings}, programme.names(siblings)

    def unmet(self) -> list[Prospect]:
        """Each wish that the child does not have, with the reason."""
        options = {self.programme.option_of[each.id] for each in self.member.wishes}
        return sorted(
            self._lacking(options), key=lambda each: (each.option.day, each.rank, each.option.begin)
        )

    def on(self, day: date) -> list[Prospect]:
        """What the child is allowed to attend that day, with free seats first."""
        options = [
            each
            for each in self.programme.options
            if each.day == day and not bar(self.problem, self.member, chain_at(self.problem, each.key))
        ]
        return sorted(self._lacking(options), key=lambda each: (not each.can_book, not each.can_wait))

    def _lacking(self, options: Sequence[Option] | set[Option]) -> Iterator[Prospect]:
        seating, member = self.seating, self.member
        for option in options:
            chain = chain_at(self.problem, option.key)
            if seating.has(member, chain):
                continue
            party = seating.party(member, chain)
            objection = reason = seating.objection(party, self.own)
            can_book = not objection and seating.has_room(party)
            wished = next((each for each in chain.occurrences if each in member.wishes), None)
            queue = seating.queue(chain) if wished and not objection else ()
            if wished and can_book:
                reason = _("The plan did not give it, but a seat is free.")
            elif wished:
                rule, message = reasons.unmet(self.problem, seating.plan, member, wished)
                reason = (
                    message if rule else objection or _("Other children wait for the seats that are left.")
                )
            yield Prospect(
                option,
                member.wishes[wished].rank if wished else None,
                say(reason, self.names),
                seating.free(chain),
                can_book,
                not objection and not can_book and not wished,
                queue.index(party) + 1 if party in queue else None,
            )
