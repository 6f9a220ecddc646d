"""Why there is no plan, where only the solver can tell, and which single change would give one."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator

from apps.curriculum.solver.inputs.problem import Problem
from apps.curriculum.solver.rules.limits import TermLimit
from apps.curriculum.solver.rules.model import Model
from apps.engine.conflicts import Conflict, Remedy, Requirement
from apps.engine.search import cpsat
from apps.engine.search.state import Search
from apps.engine.units import exact


def diagnose(problem: Problem, search: Search) -> Conflict:
    """Finds a conflict. It prefers remedies that are enough alone, and says how far a limit must move."""
    model = Model(problem, diagnose=True)
    conflict = cpsat.find_conflict(model, search)
    enough = [remedy for each in conflict.requirements for remedy in _sufficient(model, each, search)]
    return dataclasses.replace(conflict, remedies=tuple(enough) or conflict.remedies)


def _sufficient(model: Model, lifted: Requirement, search: Search) -> Iterator[Remedy]:
    trial = model.cp.clone()
    trial.add_bool_and([switch for each, switch in model.switches.items() if each != lifted])
    limit = next((each for each in model.overruns if each.requirement == lifted), None)
    if limit:
        trial.minimize(model.overruns[limit].expression)
    outcome = cpsat.run(
        trial, search, seconds=search.remaining * cpsat.TRIAL_SHARE, workers=1, linearization_level=2
    )
    if not outcome.found:
        return
    yield from lifted.remedies
    if limit:
        overrun = model.overruns[limit]
        sign = -1 if isinstance(limit, TermLimit) and not limit.upper else 1
        reachable = math.floor(sign * limit.amount / overrun.unit) + outcome.solver.value(overrun.expression)
        yield limit.eased(exact(reachable * overrun.unit - sign * limit.amount))
