"""What staff are told about one person or course, on the pages and in the API. It knows of the pins."""

from __future__ import annotations

from apps.engine.desk import UnmetWish
from apps.engine.review import Effect, best_moves
from apps.rounds.plans.selectors import OpenPlan
from apps.text import Ref, Text


def reasons(plan: OpenPlan, about: Ref) -> list[Text]:
    return list(plan.planner.explain_to_staff(plan.decided.problem, plan.arranged_for(plan.decided), about))


def unmet(plan: OpenPlan, about: Ref) -> list[UnmetWish]:
    return list(plan.planner.desk.unmet(plan.decided.problem, plan.arranged_for(plan.decided), about))


def suggestions(plan: OpenPlan, about: Ref) -> list[Effect]:
    return best_moves(
        plan.planner, plan.problem, plan.rows, about, (plan.decided.inputs, plan.decided.problem)
    )
