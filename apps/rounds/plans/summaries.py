"""What the list of plans says about each, for the data as it is now."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django.core.cache import cache

from apps.engine.report.blocks import Figure
from apps.engine.stored import figures_from_json, figures_to_json
from apps.rounds.models import Plan
from apps.rounds.plans.selectors import OpenPlan
from apps.sheets.dataset import BadInput
from apps.text import _, ngettext

KEPT_SECONDS = 3600
"""Scoring a large plan takes a while. Each is scored once for each state of the plan and the tables."""
MOST_FIGURES = 4


def summary_of(opened: OpenPlan) -> Sequence[Figure]:
    """Its headline, its score and how good that is. Nothing, if the data no longer fits it."""
    plan, round = opened.plan, opened.store.round
    try:
        if plan.status == Plan.Status.PUBLISHED:  # its rows follow the bookings
            return _figures(opened)
        key = f"summary:{plan.pk}:{plan.created_at.timestamp()}:{plan.version}:{plan.status}:{round.revision}"
        stored: Any = cache.get_or_set(key, lambda: figures_to_json(_figures(opened)), KEPT_SECONDS)
        return figures_from_json(stored)
    except BadInput:
        return ()


def _figures(plan: OpenPlan) -> list[Figure]:
    quality = plan.verdict or _("Keeps every rule")
    if broken := len(plan.evaluation.broken):
        quality = ngettext("Breaks {count} rule", "Breaks {count} rules", broken)
    score = next(each for each in plan.standings if each.level.primary)
    others = [each for each in plan.figures if each.label.template != score.level.label.template][
        :MOST_FIGURES
    ]
    return [*others, Figure(score.level.label, score.value), Figure(_("How good"), quality)]
