"""The one way in which bookings begin and end. Call these within the round's lock.

Their holders learn of it from the outbox, which compares what each was told with what holds.
"""

from __future__ import annotations

from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.engine.plans import Move, Rows
from apps.rounds.bookings.selectors import confirmed_bookings, live_bookings_by_row, rows_of_bookings
from apps.rounds.kinds import kind_of
from apps.rounds.lines import decode, encode, set_rows, write_move
from apps.rounds.locking import log
from apps.rounds.models import Booking, Pin, Publication, Round
from apps.rounds.plans.selectors import published_plan
from apps.rounds.store import BATCH, Store, batches
from apps.text import Text, ngettext

State = Booking.State


def book_rows(round: Round, rows: Rows) -> None:
    _add(round, rows, confirmed_at=timezone.now())
    _follow(round, Move(added=rows))


def offer_rows(round: Round, rows: Rows, until: datetime) -> None:
    _add(round, rows, state=State.HELD, held_until=until)


def confirm_offers(round: Round, offers: QuerySet[Booking]) -> None:
    rows = rows_of_bookings(round, offers)
    offers.update(state=State.CONFIRMED, held_until=None, confirmed_at=timezone.now())
    _follow(round, Move(added=rows))


def end_bookings(
    round: Round, bookings: list[Booking], *, entry: Text, by: User | None, withdrawn: bool = False
) -> None:
    """`entry` is for the log. What its holder has `withdrawn` no plan books again without asking."""
    if not bookings:
        return
    table = kind_of(round).planner.plan_table
    _end(round, bookings, timezone.now(), withdrawn=withdrawn)
    log(round, by, entry)
    if confirmed := frozenset(decode(table, each.line) for each in bookings if each.state == State.CONFIRMED):
        _follow(round, Move(removed=confirmed))


def book_publication(round: Round, publication: Publication, rows: Rows) -> None:
    """Makes these rows the live bookings. An open offer among them stays an offer."""
    live = live_bookings_by_row(round)
    if ending := [booking for row, booking in live.items() if row not in rows]:
        _end(round, ending, publication.at, withdrawn=False)
        entry = ngettext(
            "Ended {count} booking by publishing.", "Ended {count} bookings by publishing.", len(ending)
        )
        log(round, publication.by, entry)
    when = {"created_at": publication.at, "confirmed_at": publication.at}
    _add(round, rows.difference(live), publication=publication, **when)
    kind_of(round).follow_bookings(round)


def mirror_bookings(round: Round) -> None:
    """Gives the published plan the confirmed bookings as its rows, after these were changed otherwise."""
    if published := published_plan(Store(round)):
        set_rows(published.plan, published.store, rows_of_bookings(round, confirmed_bookings(round)))


def _add(round: Round, rows: Rows, **fields: object) -> None:
    table = kind_of(round).planner.plan_table
    new = [
        Booking(round=round, line=encode(table, row), subject=row[0], target=row[1], **fields)
        for row in sorted(rows)
    ]
    Booking.objects.bulk_create(new, BATCH)


def _end(round: Round, bookings: list[Booking], at: datetime, *, withdrawn: bool) -> None:
    """Their pins go too, or the next run would bring them back."""
    if not withdrawn and (offers := [each for each in bookings if each.state == State.HELD]):
        kind_of(round).offers_withdrawn(round, offers)
    for batch in batches(bookings):
        Pin.objects.filter(round=round, line__in=[each.line for each in batch]).delete()
        ending = Booking.objects.filter(pk__in=[each.pk for each in batch])
        ending.update(state=State.CANCELLED, cancelled_at=at, withdrawn=withdrawn)


def _follow(round: Round, move: Move) -> None:
    if published := published_plan(Store(round)):
        write_move(published.plan, published.store, move)
    kind_of(round).follow_bookings(round)
