"""What undecided cells such as `1 or 2` could lead to.

`solve_scenario` stands alone and gives plain JSON values, so scenarios can run in any process.
"""

from __future__ import annotations

import dataclasses
import math
import random
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypedDict

from apps.classes.solver.explain.obstacles import obstacles
from apps.classes.solver.inputs.columns import Entry
from apps.classes.solver.inputs.problem import Problem
from apps.classes.solver.rules.terms import Cost, levels, score
from apps.classes.solver.search.methods import place
from apps.engine.conflicts import Infeasible
from apps.engine.search.budgets import together
from apps.engine.search.state import Options, Search
from apps.engine.solving import Result, Status


class Outcome(TypedDict):
    number: int
    status: str
    cost: float | None
    groups: list[int]
    """For each row of `groups`, how many groups it takes in all grades."""


def draw(problem: Problem, seed: int, number: int) -> Problem:
    """The problem with every undecided cell decided, each choice being as likely as the others."""

    def decided(entry: Entry, *cell: str) -> Entry:
        if not entry.undecided:
            return entry
        chance = random.Random(repr((seed, number, *cell)))
        return Entry(tuple(dict.fromkeys((*entry.values, *map(chance.choice, entry.undecided)))))

    pupils = {
        each.id: dataclasses.replace(
            each, entries={column: decided(entry, each.id, column) for column, entry in each.entries.items()}
        )
        for each in problem.pupils.values()
    }
    return dataclasses.replace(problem, pupils=pupils)


def solve_scenario(
    problem: Problem, number: int, options: Options, *, within: Search | None = None
) -> Outcome:
    """Draws one outcome and places its pupils, as far down the objective as the cost."""
    drawn = draw(problem, options.seed, number)
    order = levels(drawn)
    order = order[: [level.key for level in order].index(Cost.key) + 1]
    search = Search(order, partial(score, drawn, order), options, within=within)
    status = Status.INFEASIBLE
    if not obstacles(drawn):
        with suppress(Infeasible):
            place(drawn, search)
            status = Result.of(search).status
    cost = search.best.evaluation.levels[Cost.key] if search.best else None
    return Outcome(number=number, status=str(status), cost=cost, groups=_groups_needed(drawn))


def _groups_needed(problem: Problem) -> list[int]:
    by_grade = (
        (Counter(p.grade for p in problem.pupils.values() if problem.has(p.id, limit.trait)), limit.most)
        for limit in problem.groups
    )
    return [sum(math.ceil(count / most) for count in counts.values()) for counts, most in by_grade]


def summarise(problem: Problem, outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """The ranges of cost and of groups, as the report expects them in a run's notes under `scenarios`."""
    costs = [outcome["cost"] for outcome in outcomes if outcome["cost"] is not None]
    return {
        "count": len(outcomes),
        "infeasible": sum(outcome["status"] == Status.INFEASIBLE for outcome in outcomes),
        "unknown": sum(outcome["status"] == Status.UNKNOWN for outcome in outcomes),
        "cost": _range(costs),
        "groups": _range([sum(outcome["groups"]) for outcome in outcomes]),
        "groups_by_category": [
            {"column": limit.trait.column, "value": limit.trait.value}
            | _range([outcome["groups"][position] for outcome in outcomes])
            for position, limit in enumerate(problem.groups)
        ],
        "outcomes": sorted(outcomes, key=lambda outcome: outcome["number"]),
    }


def _range(values: Sequence[float]) -> dict[str, Any]:
    return {"min": min(values, default=None), "max": max(values, default=None)}


def place_with_scenarios(problem: Problem, search: Search) -> None:
    """Places the pupils in up to half of the time, and solves the scenarios on all workers in the rest."""
    options = search.options
    place(problem, search, seconds=search.remaining / 2)
    outcomes: list[Outcome] = []

    def work(numbers: range, _chance: random.Random) -> None:
        for done, number in enumerate(numbers):
            if search.remaining > 0:
                own = dataclasses.replace(
                    options, workers=1, time_limit=search.remaining / (len(numbers) - done)
                )
                outcomes.append(solve_scenario(problem, number, own, within=search))

    numbers = range(1, problem.settings.scenarios + 1)
    together(search, [partial(work, numbers[worker :: options.workers]) for worker in range(options.workers)])
    search.notes["scenarios"] = summarise(problem, outcomes)
