"""Neighbourhood search: the MIP places a part of the best plan again, while the rest stays as it is."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import TypeAlias

import numpy as np

from apps.engine.search import linear, neighbourhoods
from apps.engine.search.neighbourhoods import Neighbourhood, Step
from apps.holiday.solver.rules.model import Model
from apps.holiday.solver.search.model_run import ModelRun

SECONDS_FOR_A_PART = 1.0
FIRST_SIZE, SMALLEST, PACE = 1000, 50, 0.3
"""Sizes count bundles. HiGHS solves about a thousand of them within the time for a part."""

Choice: TypeAlias = Callable[[Model, random.Random], Iterator[int]]
"""Gives the variables of bundles that belong together, the closest first."""

WISHES_FOLLOWED, RIVALS_A_WISH = 2, 4
"""A part spreads from each child over a few seats only, so that it reaches far before it is full."""


def improve(run: ModelRun, chance: random.Random, seconds: float) -> None:
    ways = [
        Neighbourhood(partial(_explore, run, choose), FIRST_SIZE, SMALLEST, len(run.model.bundles), PACE)
        for choose in (_rivals, _same_time)
    ]
    neighbourhoods.improve(run.search, ways, chance, min(seconds, run.working_time))


def _explore(run: ModelRun, choose: Choice, size: float, seconds: float, chance: random.Random) -> Step:
    search, model, best = run.search, run.model, run.search.best
    assert best
    level = next(iter(search.unproved), search.levels[-1])
    program = model.program_for(chance.choice((level, search.levels[-1])).given(best.evaluation.loss))
    values = model.values(best.rows)
    free = np.arange(len(values)) >= len(model.bundles)
    free[list(islice(choose(model, chance), round(size)))] = True
    part = program.part(free, values)
    solution = linear.solve(part, search, seconds=min(seconds, SECONDS_FOR_A_PART), hint=values[free])
    if solution.values is not None and part.value(solution.values) > program.value(values) + 1e-7:
        values[free] = solution.values
        run.offer(values)
    return Step(easy=solution.optimal)


def _rivals(model: Model, chance: random.Random) -> Iterator[int]:
    """All bundles of some children, who are found through the seats that they compete for."""
    children = [chance.choice(list(model.children))]
    met = set(children)
    for child in children:
        own = model.of_child(child)
        yield from own.values()
        for bundle in chance.sample(list(own), min(WISHES_FOLLOWED, len(own))):
            rivals = [
                other for each in model.of_chain(bundle.chain) for other in each.children if other not in met
            ]
            children.extend(chance.sample(rivals, min(RIVALS_A_WISH, len(rivals))))
            met.update(children[-RIVALS_A_WISH:])


def _same_time(model: Model, chance: random.Random) -> Iterator[int]:
    """All bundles of the occurrences that are nearest in time to one of them."""
    chains = chance.sample(list(model.runs), len(model.runs))
    day = chains[0].occurrences[0].day
    chains.sort(key=lambda chain: abs(chain.occurrences[0].day - day))
    for chain in chains:
        yield from model.of_chain(chain).values()
