"""The tiny random problems of every kind, for what must hold whatever the kind."""

from contextlib import suppress

from apps.sheets.dataset import BadInput
from tests.classes.solver.test_brute_force import Tiny
from tests.curriculum.solver import brute_force as curriculum
from tests.holiday.solver import brute_force as holiday
from tests.teaching.solver import brute_force as teaching

_MAKERS = {
    "classes": lambda seed: Tiny(seed).inputs(),
    "curriculum": lambda seed: curriculum.as_inputs(curriculum.tiny(seed)),
    "holiday": lambda seed: holiday.tiny(seed).inputs(),
    "teaching": teaching.tiny_year,
}
_VALID_PLANS = {
    "classes": lambda seed: [
        frozenset(where.items()) for where in filter(Tiny(seed).is_valid, Tiny(seed).placements())
    ],
    "curriculum": lambda seed: curriculum.losses(curriculum.tiny(seed)),
    "holiday": lambda seed: holiday.Oracle(holiday.tiny(seed)).plans(),
    "teaching": lambda seed: teaching.losses(teaching.tiny_year(seed)),
}


def valid_plans(planner, seed):
    """Every plan of a tiny problem that brute force allows."""
    return list(_VALID_PLANS[planner.name](seed))


def tiny_problems(planner, seeds):
    """Each seed with its inputs and problem, unless they are refused before any search."""
    for seed in seeds:
        problem = None
        with suppress(BadInput):
            inputs = _MAKERS[planner.name](seed)
            problem = planner.build(inputs)
        if problem:
            yield seed, inputs, problem
