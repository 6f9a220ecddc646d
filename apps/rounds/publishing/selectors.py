from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from apps.engine.planner import Inputs, Planner
from apps.engine.plans import Rows
from apps.rounds.models import Publication, Round
from apps.rounds.plans.selectors import OpenPlan, published_plan
from apps.rounds.store import Store


@dataclass(frozen=True)
class Published:
    """The confirmed bookings with today's tables, as participants' pages and mail have them."""

    publication: Publication
    planner: Planner[Any, Any]
    inputs: Inputs
    rows: Rows
    plan: OpenPlan

    @cached_property
    def problem(self) -> Any:
        return self.planner.build(self.inputs)

    @cached_property
    def arranged(self) -> Any:
        return self.planner.arrange(self.problem, self.rows)


def published(round: Round) -> Published | None:
    plan = published_plan(Store(round))
    return (
        Published(plan.plan.publication, plan.planner, plan.decided.inputs, plan.rows, plan) if plan else None
    )
