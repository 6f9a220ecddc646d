"""How good a plan is, as organisers would say it to their committee."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from apps.engine.report.blocks import Statement
from apps.holiday.solver.inputs.problem import Problem
from apps.holiday.solver.report import sections
from apps.holiday.solver.rules.plan import Plan
from apps.text import _, ngettext, some_of


def statements(problem: Problem, plan: Plan) -> Iterator[Statement]:
    children = list(problem.children.values())
    choosing = sum(any(wish.rank == 1 for wish in child.wishes.values()) for child in children)
    no_first = sections.without_first_choice(problem, plan)
    with_first = choosing - len(no_first)
    text = ngettext(
        "{count} child of {all} got a first choice.",
        "{count} children of {all} got a first choice.",
        with_first,
        all=choosing,
    )
    behind = sections.first_choices_missed(problem, plan)
    yield Statement(
        _("Children with a first choice"),
        text,
        some_of(with_first, choosing),
        "" if no_first else "good",
        behind,
    )

    left_out = [child for child in sections.placeless(problem, plan) if child.wishes]
    text = ngettext(
        "{count} child made wishes and got nothing.",
        "{count} children made wishes and got nothing.",
        len(left_out),
    )
    yield Statement(
        _("Children who got nothing"),
        text if left_out else _("Every child who made a wish has a place."),
        len(left_out),
        "warning" if left_out else "good",
        replace(sections.places_missed(problem, plan, left_out), title=_("Children who got nothing")),
    )

    offered = [each for each in problem.occurrences.values() if not each.cancelled]
    running = sum(bool(plan.taken(each)) for each in offered)
    text = ngettext(
        "{count} occurrence of {all} takes place.",
        "{count} occurrences of {all} take place.",
        running,
        all=len(offered),
    )
    yield Statement(
        _("Occurrences that take place"),
        text,
        some_of(running, len(offered)),
        "",
        sections.by_occurrence(problem, plan),
    )

    if plan.cost:
        cost, served = problem.amount(plan.cost), sum(bool(plan.timetable(child)) for child in children)
        text = _(
            "It costs {cost}, or {each} for each child with a place.",
            cost=cost,
            each=problem.amount(Fraction(plan.cost) / served),
        )
        yield Statement(_("Total cost"), text, cost, "", sections.by_child(problem, plan))
