"""What typing a number into a cell can mean."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from apps.engine.plans import Move
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Part, Problem, Professor
from apps.teaching.solver.rules.plan import Plan, Schedule


@dataclass(frozen=True)
class Handover:
    """The typed change, made up for by a colleague so that the class type stays staffed."""

    colleague: Professor
    credits: Exact
    """What the colleague has afterwards."""
    rating: Exact
    move: Move


def move_of(plan: Plan, part: Part, changes: Mapping[Professor, Exact]) -> Move:
    """Each of these professors gets so many sections more, or fewer."""
    before = [Schedule(each, {}).plus({part: plan.teams[part].get(each, 0)}) for each in changes]
    after = [each.plus({part: changes[each.professor]}) for each in before]
    return Move.between(*(frozenset().union(*(each.rows for each in side)) for side in (before, after)))


def handovers(problem: Problem, plan: Plan, professor: Professor, part: Part, more: Exact) -> list[Handover]:
    """Who could give up what would be too many, or take what would be left uncovered. The best come first."""
    staffed = plan.staffed(part) + more
    if more > 0:
        change = -min(more, max(0, staffed - part.max_sections))
        colleagues = [each for each, sections in plan.teams[part].items() if sections >= -change]
    else:
        change, colleagues = min(-more, max(0, part.sections - staffed)), problem.candidates[part]
    found = [
        Handover(
            each,
            plan.schedules[each].credits + change * part.credits,
            each.rating(part),
            move_of(plan, part, {professor: more, each: change}),
        )
        for each in colleagues
        if change and each is not professor
    ]

    def merit(each: Handover) -> tuple[bool, Exact, Exact]:
        fits = each.colleague.lowest <= each.credits <= each.colleague.highest
        return fits, change * each.rating, -max(gap := each.credits - each.colleague.expected, -gap)

    return sorted(found, key=merit, reverse=True)
