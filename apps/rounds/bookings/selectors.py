from __future__ import annotations

from datetime import datetime

from django.db.models import QuerySet

from apps.engine.plans import PlanRow, Rows
from apps.engine.report.blocks import Listing
from apps.rounds.kinds import kind_of
from apps.rounds.lines import decode, existing
from apps.rounds.models import Booking, Round
from apps.rounds.plans.effects import breaches
from apps.rounds.plans.selectors import published_plan
from apps.rounds.store import Store
from apps.sheets.values.cells import Reference
from apps.text import _


def live_bookings(round: Round) -> QuerySet[Booking]:
    """Those that are confirmed, and the open offers."""
    return Booking.objects.filter(round=round).exclude(state=Booking.State.CANCELLED)


def live_bookings_by_row(round: Round) -> dict[PlanRow, Booking]:
    table = kind_of(round).planner.plan_table
    return {decode(table, each.line): each for each in live_bookings(round)}


def confirmed_bookings(round: Round) -> QuerySet[Booking]:
    return Booking.objects.filter(round=round, state=Booking.State.CONFIRMED)


def bookings_at(round: Round, moment: datetime) -> QuerySet[Booking]:
    """Those that were live then."""
    return Booking.objects.filter(round=round, created_at__lte=moment).exclude(cancelled_at__lte=moment)


def rows_of_bookings(round: Round, bookings: QuerySet[Booking]) -> Rows:
    table = kind_of(round).planner.plan_table
    return frozenset(decode(table, line) for line in bookings.values_list("line", flat=True))


def booked_rows(store: Store) -> Rows:
    """The live bookings, under the store's ids."""
    table, by_key = store.kind.planner.plan_table, Store(store.round)
    rows = existing(by_key, rows_of_bookings(store.round, live_bookings(store.round)))
    own_ids = {
        position: {key: store.ids_of(cell.table)[pk] for key, pk in by_key.pks_of(cell.table).items()}
        for position, column in enumerate(table.columns)
        if isinstance(cell := column.cell, Reference)
    }
    return frozenset(
        tuple(own_ids[n][value] if n in own_ids else value for n, value in enumerate(row)) for row in rows
    )


def booked_breaches(round: Round) -> Listing | None:
    """The rules that the confirmed bookings break, with the tables as they are now."""
    plan = published_plan(Store(round))
    return breaches(plan, _("The bookings break rules")) if plan else None
