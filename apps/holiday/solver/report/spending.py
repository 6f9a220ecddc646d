"""How the cost of a plan is spread over the children."""

from __future__ import annotations

import statistics
from collections.abc import Sequence

from apps.engine.report.blocks import Block, Figure, Figures, Histogram, Listing
from apps.engine.rules import Amount
from apps.holiday.solver.inputs.problem import Problem
from apps.holiday.solver.rules.plan import Plan
from apps.holiday.solver.rules.terms import ExcessCost
from apps.text import Money, Sayable, _

WHISKER = 1.5
"""A cost is an outlier if it lies more than so many interquartile ranges outside the quartiles."""


def usual_range(costs: Sequence[float]) -> tuple[float, float]:
    if len(costs) < 2:
        return costs[0], costs[0]
    lower, _median, upper = statistics.quantiles(costs, method="inclusive")
    return lower - WHISKER * (upper - lower), upper + WHISKER * (upper - lower)


def blocks(problem: Problem, plan: Plan) -> list[Block]:
    summary: list[Sequence[Sayable]] = []
    outliers: list[Sequence[Sayable]] = []
    groups = []
    for category, members in problem.categories.items():
        costs = [problem.money(plan.share_of(child)) for child in members]
        mean, deviation = statistics.fmean(costs), statistics.pstdev(costs)
        low, high = usual_range(costs)
        unusual = [
            (child.ref, category, _money(cost), _money(mean))
            for child, cost in zip(members, costs, strict=True)
            if not low - 1e-9 <= cost <= high + 1e-9
        ]
        fair = problem.amount(ExcessCost.fair_cost(problem, plan, members))
        summary.append(
            (
                category,
                len(members),
                _money(mean),
                _money(deviation),
                deviation / mean if mean else None,
                fair,
                len(unusual),
            )
        )
        outliers.extend(unusual)
        groups.append((category, costs))
    return [
        Figures(figures=_totals(problem, plan)),
        Listing(
            title=_("Cost of a child, by category"),
            note=_(
                "The coefficient of variation is the standard deviation over the mean: less is more even."
            ),
            columns=[
                *(_("Category"), _("Children"), _("Mean"), _("Standard deviation")),
                *(_("Coefficient of variation"), _("Fair up to"), _("Outliers")),
            ],
            rows=summary,
            empty=_("There are no children yet."),
        ),
        Histogram(
            title=_("How cost is spread"), groups=groups, x_label=_("Cost of a child"), y_label=_("Children")
        ),
        Listing(
            title=_("Outliers"),
            note=_("These children cost far more or far less than the middle half of their category."),
            columns=[_("Child"), _("Category"), _("Cost"), _("Mean of the category")],
            rows=outliers,
            empty=_("No child stands out."),
        ),
    ]


def _totals(problem: Problem, plan: Plan) -> list[Figure]:
    cost, budget = problem.amount(plan.cost), problem.settings.budget
    return [
        Figure(
            _("Total cost"),
            cost,
            None if budget is None else _("of a budget of {budget}", budget=Money(budget)),
        ),
        Figure(ExcessCost.label, _money(ExcessCost().value(problem, plan))),
    ]


def _money(amount: Amount) -> Money:
    return Money(f"{float(amount):.2f}")
