"""What a repair stays close to."""

from __future__ import annotations

from datetime import datetime
from typing import Any

from django.utils import timezone

from apps.engine.planner import Inputs
from apps.engine.plans import Move, Rows
from apps.engine.review import Effect
from apps.rounds.bookings.selectors import booked_rows
from apps.rounds.lines import rows_of_plan, waivers_of
from apps.rounds.models import Booking, Edit, Plan, Round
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


def without_withdrawn(store: Store, settings: Any, rows: Rows) -> Rows:
    """What was given by an exception that is withdrawn has no claim to stay, while it breaks a rule.

    Otherwise a repair might take the seat of somebody who had it by right.
    """
    planner, standing = store.kind.planner, [each.move for each in waivers_of(store).values()]
    edits = Edit.objects.filter(round=store.round, undone=False).exclude(note="")
    withdrawn = {each.move.added for each in edits if each.breaks and each.move not in standing}
    if not (given := [each for each in withdrawn if each and each <= rows]):
        return rows
    problem = planner.build(Inputs(store.dataset, settings))
    now = planner.evaluate(problem, rows)
    effects = (Effect(Move(removed=each), now, planner.evaluate(problem, rows - each)) for each in given)
    return rows.difference(*(each.move.removed for each in effects if each.mends))
