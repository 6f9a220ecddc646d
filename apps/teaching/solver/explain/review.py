"""Moves to consider for one professor or course."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeAlias

from apps.engine.plans import Move
from apps.teaching.solver.inputs.derived import Exact
from apps.teaching.solver.inputs.problem import Part, Problem, Professor, grouped
from apps.teaching.solver.rules.constraints import faults_of
from apps.teaching.solver.rules.plan import Plan, Schedule
from apps.teaching.solver.search.goals import Goal, levels
from apps.text import Ref

MOST_MOVES = 20
"""The desk evaluates each move in full, so it is given only the most promising."""

Bundle: TypeAlias = tuple[tuple[Part, Exact], ...]
"""Some sections of one course."""
Trade: TypeAlias = tuple[tuple[Professor, Bundle, Bundle], ...]
"""For each professor involved, what they give up and what they get."""


def moves(problem: Problem, plan: Plan, subject: Ref) -> list[Move]:
    """The most promising gifts and swaps, judged by the schedules that they touch."""
    goal = Goal.of(problem, levels(problem))
    judged: dict[tuple[Professor, Bundle, Bundle], tuple[int, float]] = {}

    def after(professor: Professor, given: Bundle, taken: Bundle) -> Schedule:
        return plan.schedules[professor].plus({part: -n for part, n in given}).plus(dict(taken))

    def fault(professor: Professor, given: Bundle = (), taken: Bundle = ()) -> tuple[int, float]:
        if (professor, given, taken) not in judged:
            schedule = after(professor, given, taken)
            judged[professor, given, taken] = (
                sum(1 for _each in faults_of(problem, schedule)),
                -float(goal.worth(schedule)),
            )
        return judged[professor, given, taken]

    def harm(trade: Trade) -> tuple[int, float]:
        broken = sum(fault(*side)[0] - fault(side[0])[0] for side in trade)
        cost = sum(fault(*side)[1] - fault(side[0])[1] for side in trade)
        return broken + _staffing_harm(plan, trade), cost

    def move(trade: Trade) -> Move:
        before = frozenset(row for side in trade for row in plan.schedules[side[0]].rows)
        return Move.between(before, frozenset(row for side in trade for row in after(*side).rows))

    trades = dict.fromkeys(_trades(problem, plan, subject))
    return [move(trade) for trade in sorted(trades, key=harm)[:MOST_MOVES]]


def _trades(problem: Problem, plan: Plan, subject: Ref) -> Iterator[Trade]:
    bundles = {professor: list(_bundles(schedule)) for professor, schedule in plan.schedules.items()}
    held = [(giver, bundle) for giver, own in bundles.items() for bundle in own]
    if subject.table == "professors" and (professor := problem.professors.get(subject.id)):
        leaving = [(professor, bundle) for bundle in bundles[professor]]
        opening = [(professor, part) for part in problem.teachable[professor]]
        for giver, bundle in held:
            if giver is not professor and _may_take(problem, professor, bundle):
                yield _exchange(giver, bundle, professor, ())
    elif subject.table == "courses" and (course := problem.courses.get(subject.id)):
        leaving = [(giver, bundle) for giver, bundle in held if bundle[0][0].course is course]
        opening = [(each, part) for part in problem.parts_of[course] for each in problem.candidates[part]]
    else:
        return
    for giver, bundle in leaving:
        yield from _handing_over(problem, bundles, giver, bundle)
    for taker, part in opening:
        yield from _opening(plan, taker, part)


def _bundles(schedule: Schedule) -> Iterator[Bundle]:
    """Yields what a professor could hand on: one section, all of a part, or all of a course."""
    for own in grouped(schedule.sections.items(), lambda taught: taught[0].course).values():
        single = (((part, sections),) for part, count in own for sections in (min(1, count), count))
        yield from dict.fromkeys([*single, tuple(own)])


def _handing_over(
    problem: Problem, bundles: Mapping[Professor, list[Bundle]], giver: Professor, bundle: Bundle
) -> Iterator[Trade]:
    yield ((giver, bundle, ()),)
    for taker in problem.candidates[bundle[0][0]]:
        if taker is not giver and _may_take(problem, taker, bundle):
            yield _exchange(giver, bundle, taker, ())
            parts = {part for part, _sections in bundle}
            for returned in bundles[taker]:
                if _may_take(problem, giver, returned) and parts.isdisjoint(dict(returned)):
                    yield _exchange(giver, bundle, taker, returned)


def _opening(plan: Plan, professor: Professor, part: Part) -> Iterator[Trade]:
    """A section that has no professor, or an extra one."""
    if (free := part.max_sections - plan.staffed(part)) > 0:
        for sections in (min(1, free), max(min(1, free), part.sections - plan.staffed(part))):
            yield ((professor, (), ((part, sections),)),)


def _exchange(giver: Professor, bundle: Bundle, taker: Professor, returned: Bundle) -> Trade:
    return (giver, bundle, returned), (taker, returned, bundle)


def _may_take(problem: Problem, professor: Professor, bundle: Bundle) -> bool:
    return all(problem.is_eligible(professor, part) for part, _sections in bundle)


def _staffing_harm(plan: Plan, trade: Trade) -> int:
    """How many more parts are wrongly staffed. Only a trade with a single side changes that."""
    if len(trade) > 1:
        return 0
    [(_professor, given, taken)] = trade

    def wrong(part: Part, change: Exact) -> bool:
        return not part.sections <= plan.staffed(part) + change <= part.max_sections

    changes = [*((part, -sections) for part, sections in given), *taken]
    return sum(wrong(part, change) - wrong(part, 0) for part, change in changes)
