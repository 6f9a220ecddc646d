from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from apps.accounts.delivery import has_mail_server
from apps.engine import snapshots
from apps.engine.planner import Inputs, Planner
from apps.engine.plans import Rows
from apps.rounds.models import Booking, Edit, Notice, Publication, Round
from apps.rounds.plans.lines import decode, encode, existing
from apps.rounds.plans.selectors import OpenPlan
from apps.rounds.store import Store
from apps.sheets.values.cells import Reference


@dataclass(frozen=True)
class Published:
    """A published version as it was frozen. Later changes to the round's tables do not reach it."""

    publication: Publication
    planner: Planner[Any, Any]
    inputs: Inputs
    rows: Rows

    @cached_property
    def problem(self) -> Any:
        return self.planner.build(self.inputs)

    @cached_property
    def arranged(self) -> Any:
        return self.planner.arrange(self.problem, self.rows)


def published(round: Round) -> Published | None:
    """The latest version."""
    publication = Publication.objects.filter(round=round).order_by("number").last()
    if publication is None:
        return None
    planner, frozen = snapshots.unpack(bytes(publication.snapshot))
    return Published(
        publication, planner, Inputs(frozen.dataset, frozen.settings), frozen.previous or frozenset()
    )


def live_bookings(round: Round) -> QuerySet[Booking]:
    return Booking.objects.filter(round=round).exclude(state=Booking.State.CANCELLED)


def booked_rows(store: Store) -> Rows:
    """The live bookings, under the store's ids."""
    table, by_key = store.kind.planner.plan_table, Store(store.round)
    lines = live_bookings(store.round).values_list("line", flat=True)
    rows = existing(by_key, (decode(table, line) for line in lines))
    own_ids = {
        position: {key: store.ids_of(cell.table)[pk] for key, pk in by_key.pks_of(cell.table).items()}
        for position, column in enumerate(table.columns)
        if isinstance(cell := column.cell, Reference)
    }
    return frozenset(
        tuple(own_ids[n][value] if n in own_ids else value for n, value in enumerate(row)) for row in rows
    )


def overridden(plan: OpenPlan) -> int:
    """How many of the participants' own bookings and cancellations a plan would undo unawares.

    A plan knows of a booking if its run began later, or if somebody has taken that row out by hand.
    """
    round, run, table = plan.store.round, plan.plan.run, plan.planner.plan_table
    wanted = {encode(table, row) for row in plan.rows}
    live = live_bookings(round)
    withdrawn = set(Booking.objects.filter(round=round, withdrawn=True).values_list("line", flat=True))
    back = (withdrawn & wanted) - set(live.values_list("line", flat=True))
    own = live.filter(publication=None, **({"created_at__gt": run.created_at} if run else {}))
    unseen = existing(plan.store, (decode(table, line) for line in own.values_list("line", flat=True)))
    edits = Edit.objects.filter(plan=plan.plan, undone=False)
    lost = unseen.difference(plan.rows, *(edit.move.removed for edit in edits))
    return len(back) + len(lost)


def held_notices(round: Round) -> QuerySet[Notice]:
    """The mail that goes out only when staff say so: results, and what was given up."""
    return Notice.objects.filter(round=round, mail__sent_at=None, mail__job=None, mail__printed_at=None)


def printed_notices(round: Round) -> QuerySet[Notice]:
    """The mail that reached nobody, because there was no mail server."""
    return Notice.objects.filter(round=round, mail__printed_at__isnull=False)


def failed_notices(round: Round) -> QuerySet[Notice]:
    """The mail whose latest try failed, whether or not there will be another."""
    return Notice.objects.filter(round=round, mail__sent_at=None).exclude(mail__error="")


def sendable_notices(round: Round) -> QuerySet[Notice]:
    """What the outbox's button sends, so that nobody need wait for the next try once the server is back."""
    waiting = held_notices(round) | failed_notices(round)
    return waiting | printed_notices(round) if has_mail_server() else waiting
