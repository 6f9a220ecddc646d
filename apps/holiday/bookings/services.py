"""What a family does with one child's places after publication. Each raises `Refused` with its reason.

`occurrence` is the key of an occurrence, and stands for its whole chain.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils import timezone
from django.utils.translation import gettext

from apps.holiday.bookings import writing
from apps.holiday.bookings.offers import expire_offers, offer, offer_free_seats, withdraw_unfit_offers
from apps.holiday.bookings.seating import Seating
from apps.holiday.bookings.timetables import may_book
from apps.holiday.catalogue.programme import Option, Programme
from apps.holiday.catalogue.season import cancel_deadline, clock, season_of
from apps.holiday.families.selectors import household_of, own_family
from apps.holiday.models import Child
from apps.holiday.problems import chain_at
from apps.holiday.solver.rules.bundles import Bundle
from apps.rounds.bookings.services import confirm_offers
from apps.rounds.locking import changing, locked, log
from apps.rounds.mail.letters import confirm_result
from apps.rounds.models import Booking
from apps.rounds.permissions import Access
from apps.sheets.values.dates import as_end
from apps.text import _, say
from apps.ui.refusals import Refused


def book(*, access: Access, child: Child, occurrence: str) -> list[Child]:
    """Takes a seat that nobody else waits for. Gives the children who now have it.

    Siblings who go together are booked together, and a friend is offered the seat beside them.
    """
    round = access.round
    with _acting(access, child, occurrence) as option:
        seating = Seating(round)
        party = _party(seating, child, option)
        if not seating.has_room(party):
            raise Refused(_no_room(seating, party))
        children = list(Child.objects.filter(round=round, key__in=[each.id for each in party.children]))
        own = [each for each in children if each.family_id == child.family_id]
        with changing(round):
            writing.seat(round, own, option)
            for each in own:
                log(
                    round, access.user, _("Booked {occurrence} for {child}.", **writing.refs_of(each, option))
                )
            offer(round, [each for each in children if each not in own], option)
        _confirm(access, child)
    return own


def cancel(*, access: Access, child: Child, occurrence: str, keep_waiting: bool = False) -> None:
    """Gives up a place, and touches nobody else's. Staff may do it after the deadline too.

    The child's unmet wishes at the same time go with it, unless they `keep_waiting` for those.
    """
    round = access.round
    with _acting(access, child, occurrence) as option:
        if not writing.bookings_of(round, child, option).filter(state=Booking.State.CONFIRMED).exists():
            raise Refused(gettext("{child} does not have this place any more.").format(child=child))
        deadline = cancel_deadline(season_of(round), option.begin)
        if clock(round) >= deadline and not access.is_staff:
            late = _(
                "It could be cancelled here until {time}. Please tell the organisers.", time=as_end(deadline)
            )
            raise Refused(say(late))
        rivals = rivals_of(Programme(round), child, option)
        with changing(round):
            entry = _("Cancelled {occurrence} for {child}.", **writing.refs_of(child, option))
            writing.withdraw(round, child, option, entry=entry, by=access.user)
            writing.drop_wishes(round, child, [] if keep_waiting else rivals)
        _confirm(access, child)
        offer_free_seats(round=round, options=[option, *(rivals if keep_waiting else ())])


def accept_offer(*, access: Access, child: Child, occurrence: str) -> None:
    round = access.round
    withdraw_unfit_offers(round=round)
    with _acting(access, child, occurrence) as option:
        bookings = writing.bookings_of(round, child, option)
        if option.cancelled or not bookings.exclude(held_until__lte=timezone.now()).exists():
            raise Refused(gettext("We are sorry: this offer has run out, or has been withdrawn."))
        if (offers := bookings.filter(state=Booking.State.HELD)).exists():
            with changing(round):
                confirm_offers(round, offers)
                log(
                    round,
                    access.user,
                    _("Accepted {occurrence} for {child}.", **writing.refs_of(child, option)),
                )
            _confirm(access, child)


def join_waiting_list(*, access: Access, child: Child, occurrence: str) -> None:
    """Siblings who go together wait together."""
    round = access.round
    with _acting(access, child, occurrence) as option:
        keys = [each.id for each in _party(Seating(round), child, option).children]
        with changing(round):
            for each in Child.objects.filter(family=child.family, key__in=keys):
                writing.add_wish(round, each, option)
        offer_free_seats(round=round, options=[option])


def leave_waiting_list(*, access: Access, child: Child, occurrence: str) -> None:
    """Also declines an offer, which then goes to the next in line."""
    round = access.round
    with _acting(access, child, occurrence) as option:
        bookings = writing.bookings_of(round, child, option)
        if bookings.filter(state=Booking.State.CONFIRMED).exists():
            raise Refused(gettext("{child} has this place by now. You can cancel it.").format(child=child))
        was_offered = bookings.exists()
        with changing(round):
            entry = _("Declined {occurrence} for {child}.", **writing.refs_of(child, option))
            writing.withdraw(round, child, option, entry=entry, by=access.user)
        if was_offered:
            offer_free_seats(round=round, options=[option, *rivals_of(Programme(round), child, option)])


@contextmanager
def _acting(access: Access, child: Child, occurrence: str) -> Iterator[Option]:
    expire_offers(round=access.round)  # first, so that a refusal does not undo it
    with locked(access.round):
        own_family(access, child)
        if not may_book(access):
            raise Refused(gettext("Places cannot be changed just now. Please ask the organisers."))
        yield Programme(access.round).option(occurrence)


def _confirm(access: Access, child: Child) -> None:
    assert child.family
    participant = household_of(child.family).participant
    confirm_result(round=access.round, participant=participant, path=child.family.get_absolute_url())


def _party(seating: Seating, child: Child, option: Option) -> Bundle:
    """Who would go with the child. Refuses what the rules do not allow."""
    assert child.family
    member, chain = seating.problem.children[str(child.key)], chain_at(seating.problem, option.key)
    if seating.has(member, chain):
        raise Refused(gettext("{child} has this place already.").format(child=child))
    party, siblings = seating.party(member, chain), household_of(child.family).children
    if objection := seating.objection(party, own={str(each.key) for each in siblings}):
        raise Refused(say(objection, Programme(seating.round).names(siblings)))
    return party


def _no_room(seating: Seating, party: Bundle) -> str:
    free = seating.free(party.chain)
    if not free:
        return gettext("We are sorry: the last seat has been taken. You can join the waiting list.")
    if free < len(party.children):
        return gettext("Too few seats are left for all who go together. You can join the waiting list.")
    return gettext("Other children wait for the seats that are left. You can join the waiting list.")


def rivals_of(programme: Programme, child: Child, option: Option) -> list[Option]:
    """The child's unmet wishes at the same time, the best first."""
    seating = Seating(programme.round)
    problem = seating.problem
    member, days = problem.children[str(child.key)], chain_at(problem, option.key).occurrences
    best_first = sorted(member.wishes, key=lambda each: member.wishes[each].rank)
    unmet = (each for each in best_first if not seating.has(member, problem.chain_of[each]))
    return list(dict.fromkeys(programme.option(each.id) for each in unmet if any(map(each.clashes, days))))
