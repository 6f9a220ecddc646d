"""What a repair stays close to."""

from __future__ import annotations

from datetime import datetime
from typing import Any

from django.utils import timezone

from apps.engine.plans import Rows
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.lines import rows_of_plan
from apps.rounds.models import Booking, Plan, Round
from apps.rounds.store import Store


def has_bookings(round: Round) -> bool:
    return Booking.objects.filter(round=round).exists()


def close_to_bookings(round: Round) -> tuple[Rows, Plan | None]:
    published = Plan.objects.filter(round=round, status=Plan.Status.PUBLISHED).first()
    return booked_rows(Store(round)), published


def close_to_plan(round: Round, plan: Plan) -> dict[str, Any]:
    """As arguments for `start_run`."""
    return {"previous": rows_to_build_on(plan, Store(round)), "base": plan}


def rows_to_build_on(plan: Plan, store: Store) -> Rows:
    """For the published plan that includes the open offers, since their seats are taken."""
    return booked_rows(store) if plan.status == Plan.Status.PUBLISHED else rows_of_plan(plan, store)


def beginning_of(base: Plan | None) -> datetime:
    """The `began_at` of a plan that is made now, from that one."""
    return base.began_at if base and not base.is_frozen else timezone.now()
