"""A plan's statements, each beside that of the plan that it would replace."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from apps.engine.report.blocks import Statement
from apps.rounds.models import Plan
from apps.rounds.plans.selectors import OpenPlan, listed_plans
from apps.sheets.dataset import BadInput
from apps.text import Sayable, _


@dataclass(frozen=True)
class Outcome:
    statements: Sequence[tuple[Statement, Statement | None]]
    """Each with the other plan's."""
    beside: Sayable
    """What the other plan is called, if there is one."""

    @classmethod
    def alone(cls, statements: Iterable[Statement]) -> Outcome:
        return cls([(each, None) for each in statements], None)


def outcome_of(plan: OpenPlan) -> Outcome:
    beside, theirs = _yardstick(plan)
    others = {each.key: each for each in theirs}
    return Outcome([(each, others.get(each.key)) for each in plan.statements], beside)


def _yardstick(plan: OpenPlan) -> tuple[Sayable, Iterable[Statement]]:
    """What is published, or else what the tables say is in force, or else the plan before this one."""
    others = listed_plans(plan.store.round).exclude(pk=plan.plan.pk).order_by("-pk")
    published = others.filter(status=Plan.Status.PUBLISHED).first()
    if not published and (today := plan.planner.today(plan.problem)):
        return _("Today"), plan.planner.statements(plan.problem, plan.planner.arrange(plan.problem, today))
    if other := published or others.filter(pk__lt=plan.plan.pk).first():
        with suppress(BadInput):
            return _("Published") if published else other.name, OpenPlan(other, plan.store).statements
    return None, ()
