"""The LP and MIP solvers inside OR-Tools, behind a search.

Programs go to MathOpt as whole messages, which is many times quicker than one call per variable.
Only code that runs within a solve imports this module.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from ortools.math_opt import (
    callback_pb2,
    model_parameters_pb2,
    model_pb2,
    parameters_pb2,
    result_pb2,
)
from ortools.math_opt.core.python import solver as native
from ortools.util.python.solve_interrupter import SolveInterrupter
from pybind11_abseil.status import StatusNotOk

from apps.engine.search.programs import Floats, Program
from apps.engine.search.state import Search

_NO_PLAN = (result_pb2.TERMINATION_REASON_INFEASIBLE, result_pb2.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED)
_IN_ORDER = (
    result_pb2.TERMINATION_REASON_OPTIMAL,
    result_pb2.TERMINATION_REASON_FEASIBLE,
    result_pb2.TERMINATION_REASON_NO_SOLUTION_FOUND,
)
"""After any other ending, such as numerical trouble, a solver's bound means nothing."""

ESTIMATING_STEPS = 1000
"""The most iterations for an estimate of prices. Stopping early only loosens the bound."""


@dataclass(frozen=True)
class Solution:
    values: Floats | None
    """The best values found, if any were."""
    bound: float
    """No solution is better. It is -inf for a program that provably has none."""
    optimal: bool = False
    prices: Floats | None = None
    """For a relaxation: what one more unit of each row would be worth."""

    @property
    def infeasible(self) -> bool:
        return self.bound == -math.inf


def relax(program: Program, search: Search, *, seconds: float = math.inf, dual: bool = False) -> Solution:
    """Solves a program without its integrality, by the primal or the `dual` simplex.

    Values and prices come only with the optimum.
    """
    parameters = _parameters(search, seconds)
    parameters.glop.use_dual_simplex = dual
    result = _run(parameters_pb2.SOLVER_TYPE_GLOP, model_proto(program, relaxed=True), search, parameters)
    if result.termination.reason != result_pb2.TERMINATION_REASON_OPTIMAL:
        return Solution(None, -math.inf if result.termination.reason in _NO_PLAN else math.inf)
    primal = result.solutions[0].primal_solution
    values = _dense(primal.variable_values, len(program.objective))
    prices = _dense(result.solutions[0].dual_solution.dual_values, len(program.row_lower))
    return Solution(values, primal.objective_value, True, prices)


def solve(
    program: Program,
    search: Search,
    *,
    seconds: float = math.inf,
    hint: Floats | None = None,
    gap: float = 0.0,
    tolerance: float | None = None,
) -> Solution:
    """Solves a program in whole numbers, on one core, to within the absolute `gap`.

    HiGHS heeds only its time limit, so a stopped search goes on without what it has found.
    `tolerance` is how far from whole it may leave a variable.
    """
    parameters = _parameters(search, seconds)
    parameters.relative_gap_tolerance, parameters.absolute_gap_tolerance = 0, gap
    if tolerance is not None:
        parameters.highs.double_options["mip_feasibility_tolerance"] = tolerance
    hints = model_parameters_pb2.ModelSolveParametersProto()
    if hint is not None:
        _put(hints.solution_hints.add().variable_values, range(len(hint)), hint.tolist())
    message = model_proto(program.scaled_down(), relaxed=False)
    result = _run(parameters_pb2.SOLVER_TYPE_HIGHS, message, search, parameters, hints)
    if result.termination.reason in _NO_PLAN:
        return Solution(None, -math.inf)
    sound = result.termination.reason in _IN_ORDER
    bound = result.termination.objective_bounds.dual_bound if sound else math.inf
    found = result.solutions[0].primal_solution if result.solutions else None
    if found is None or len(found.variable_values.ids) < len(program.objective):
        return Solution(None, bound)
    values = _dense(found.variable_values, len(program.objective))
    optimal = result.termination.reason == result_pb2.TERMINATION_REASON_OPTIMAL
    return Solution(np.where(program.integer, values.round(), values), bound, optimal)


def estimate_prices(program: Program, search: Search, *, seconds: float) -> Floats | None:
    """Prices near the relaxation's, for `Program.priced`, where the simplex would not end in time.

    They come from PDLP, a first-order method that has an answer whenever it is stopped.
    """
    message = model_proto(program, relaxed=True)
    parameters = _parameters(search, seconds)
    parameters.ClearField("random_seed")
    parameters.iteration_limit = ESTIMATING_STEPS
    result = _run(parameters_pb2.SOLVER_TYPE_PDLP, message, search, parameters)
    if not result.solutions or not result.solutions[0].HasField("dual_solution"):
        return None
    return _dense(result.solutions[0].dual_solution.dual_values, len(program.row_lower))


def _parameters(search: Search, seconds: float) -> parameters_pb2.SolveParametersProto:
    parameters = parameters_pb2.SolveParametersProto(random_seed=search.random.randrange(1, 2**30))
    parameters.time_limit.FromTimedelta(timedelta(seconds=max(0.001, min(seconds, search.remaining, 1e6))))
    return parameters


def _run(
    solver: parameters_pb2.SolverTypeProto,
    message: model_pb2.ModelProto,
    search: Search,
    parameters: parameters_pb2.SolveParametersProto,
    hints: model_parameters_pb2.ModelSolveParametersProto | None = None,
) -> result_pb2.SolveResultProto:
    interrupter = SolveInterrupter()
    hints = hints or model_parameters_pb2.ModelSolveParametersProto()
    setup, no_events = parameters_pb2.SolverInitializerProto(), callback_pb2.CallbackRegistrationProto()
    with search.interrupting(interrupter.interrupt):
        try:
            return native.solve(
                message,
                solver,
                setup,
                parameters,
                hints,
                None,
                no_events,
                None,
                interrupter.pybind_interrupter,
            )
        except StatusNotOk as error:  # numerical trouble in one solve must not cost the search its plan
            logging.getLogger(__name__).warning("A linear program was given up: %s", error)
    return result_pb2.SolveResultProto()


def model_proto(program: Program, *, relaxed: bool) -> model_pb2.ModelProto:
    message = model_pb2.ModelProto()
    message.variables.ids.extend(range(len(program.objective)))
    message.variables.lower_bounds.extend(program.lower.tolist())
    message.variables.upper_bounds.extend(program.upper.tolist())
    message.variables.integers.extend((program.integer & (not relaxed)).tolist())
    message.objective.maximize, message.objective.offset = True, program.offset
    used = np.flatnonzero(program.objective)
    _put(message.objective.linear_coefficients, used.tolist(), program.objective[used].tolist())
    message.linear_constraints.ids.extend(range(len(program.row_lower)))
    message.linear_constraints.lower_bounds.extend(program.row_lower.tolist())
    message.linear_constraints.upper_bounds.extend(program.row_upper.tolist())
    message.linear_constraint_matrix.row_ids.extend(program.rows.tolist())
    message.linear_constraint_matrix.column_ids.extend(program.columns.tolist())
    message.linear_constraint_matrix.coefficients.extend(program.coefficients.tolist())
    return message


def _put(vector: Any, ids: Iterable[int], values: Iterable[float]) -> None:
    vector.ids.extend(ids)
    vector.values.extend(values)


def _dense(vector: Any, size: int) -> Floats:
    values = np.zeros(size)
    values[np.array(vector.ids, np.int64)] = vector.values
    return values
