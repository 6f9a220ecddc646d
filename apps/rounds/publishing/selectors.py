from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from apps.engine.planner import Inputs, Planner
from apps.engine.plans import Rows
from apps.rounds.bookings.selectors import live_bookings, rows_of_bookings
from apps.rounds.models import Booking, Publication, Round
from apps.rounds.plans.selectors import FrozenPlan
from apps.rounds.store import Store


@dataclass(frozen=True)
class Published:
    """The latest version with the tables of its day, by which participants are given their reasons."""

    publication: Publication
    planner: Planner[Any, Any]
    inputs: Inputs
    rows: Rows
    """Without those whose bookings have ended since."""

    @cached_property
    def problem(self) -> Any:
        return self.planner.build(self.inputs)

    @cached_property
    def arranged(self) -> Any:
        return self.planner.arrange(self.problem, self.rows)


def published(round: Round) -> Published | None:
    publication = Publication.objects.filter(round=round).order_by("number").last()
    if publication is None:
        return None
    frozen = FrozenPlan(publication, Store(round))
    ended = Booking.objects.filter(round=round, cancelled_at__gt=publication.at)
    ended = ended.exclude(line__in=live_bookings(round).values("line"))
    return Published(publication, frozen.planner, frozen.inputs, frozen.rows - rows_of_bookings(round, ended))
