"""What a repair stays close to."""

from __future__ import annotations

from typing import Any

from apps.engine.plans import Rows
from apps.rounds.models import Booking, Plan, Round
from apps.rounds.plans.lines import rows_of_plan
from apps.rounds.publishing.selectors import booked_rows
from apps.rounds.store import Store


def has_bookings(round: Round) -> bool:
    return Booking.objects.filter(round=round).exists()


def close_to_bookings(round: Round) -> tuple[Rows, Plan | None]:
    published = Plan.objects.filter(round=round, status=Plan.Status.PUBLISHED).first()
    return booked_rows(Store(round)), published


def close_to_plan(round: Round, plan: Plan) -> dict[str, Any]:
    """As arguments for `start_run`."""
    return {"previous": rows_of_plan(plan, Store(round)), "base": plan}
