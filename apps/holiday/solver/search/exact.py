"""The model's rows on CP-SAT, which finds a first plan around difficult pins, or names those that clash."""

from __future__ import annotations

import math

import numpy as np
from ortools.sat.python import cp_model

from apps.engine.conflicts import Infeasible
from apps.engine.plans import Rows
from apps.engine.rules import Level
from apps.engine.search import cpsat
from apps.engine.search.programs import Floats, Program
from apps.holiday.solver.rules.model import Model
from apps.holiday.solver.search.model_run import ModelRun

LARGEST_IN_A_ROW, LARGEST_WORTH = 2**31, 2**38
"""No coefficient is scaled up past these. CP-SAT has been seen to go wrong on rows with larger ones."""


class Exact(cpsat.Model):
    """A linear program restated in whole numbers, for CP-SAT.

    Rows that are whole already stay as they are, and those are all the rules. What remains counts points,
    which are split into `fine` parts and rounded in the plan's favour, so that every bound holds.
    """

    def __init__(self, model: Model, program: Program) -> None:
        super().__init__(diagnose=model.requirements is not None)
        self.model = model
        in_points = np.bincount(program.rows, ~program.integer[program.columns], len(program.row_upper)) > 0
        self.fine = _fineness(program.coefficients[in_points[program.rows]], program.objective)
        self.units = np.where(program.integer, 1, 1 / self.fine)
        self.variables = [self.cp.new_int_var(0, upper, "") for upper in _up(program.upper / self.units)]
        factors = np.where(in_points, self.fine, 1)
        weights = _down(program.coefficients * self.units[program.columns] * factors[program.rows])
        columns = [self.variables[column] for column in program.columns.tolist()]
        starts = np.searchsorted(program.rows, np.arange(len(factors) + 1)).tolist()
        for row, factor in enumerate(factors.tolist()):
            span = slice(starts[row], starts[row + 1])
            amount = cp_model.LinearExpr.weighted_sum(columns[span], weights[span])
            self._add(row, amount, program.row_lower[row] * factor, program.row_upper[row] * factor)

    def _add(self, row: int, amount: cp_model.LinearExpr, lower: float, upper: float) -> None:
        holds = amount <= round(upper) if upper < math.inf else amount >= round(lower)
        if requirement := (self.model.requirements or {}).get(row):
            self.require(holds, lambda: requirement)
        else:
            self.cp.add(holds)

    def values(self, value: cpsat.Values) -> Floats:
        values = np.zeros(len(self.variables))
        count = len(self.model.bundles)
        values[:count] = [value(variable) for variable in self.variables[:count]]
        return values

    def rows(self, value: cpsat.Values) -> Rows:
        return self.model.rows(self.values(value))

    def hint(self, rows: Rows) -> None:
        for variable, value in zip(self.variables, self.model.values(rows) / self.units, strict=True):
            self.cp.add_hint(variable, round(value))


def _fineness(in_rows: Floats, worths: Floats) -> float:
    """Into how many parts a point is split. It is a power of two, which a float multiplies by exactly."""
    if not len(in_rows) and (worths == worths.round()).all():
        return 1.0
    most = LARGEST_WORTH / abs(worths).max(initial=1)
    if len(in_rows):
        most = min(most, LARGEST_IN_A_ROW / abs(in_rows).max())
    return 2.0 ** math.floor(math.log2(most))


def _down(amounts: Floats) -> list[int]:
    """Rounds down, but an amount that is whole but for the noise of floating point stays that number."""
    nearest = amounts.round()
    return list(map(int, np.where(abs(amounts - nearest) < 1e-5, nearest, np.floor(amounts))))


def _up(amounts: Floats) -> list[int]:
    return [-amount for amount in _down(-amounts)]


def find_plan(run: ModelRun) -> None:
    """Offers any plan that keeps the pins. Raises `Infeasible` if there is none."""
    search, model = run.search, run.model
    exact = Exact(model, model.program)
    outcome = cpsat.run(exact.cp, search)
    if outcome.found:
        values = exact.values(outcome.solver.value)
        run.offer(values)
        run.offer(run.greedy.plan(model.given(values), run.greedy.by_worth(search.random)))
    elif outcome.infeasible:
        named = Model(model.problem, search, diagnose=True)
        raise Infeasible(cpsat.find_conflict(Exact(named, named.program), search))


def optimise(run: ModelRun, level: Level, seconds: float) -> None:
    """Gives one level of the whole problem to CP-SAT."""
    search, level = run.search, run.given_best(level)
    program = run.model.program_for(level)
    exact = Exact(run.model, program)
    worth = _up(program.objective * exact.units * exact.fine)
    exact.cp.maximize(cp_model.LinearExpr.weighted_sum(exact.variables, worth))
    if search.best:
        exact.hint(search.best.rows)

    def on_bound(bound: float) -> None:
        run.bound(level, bound / exact.fine + program.offset)

    outcome = cpsat.run(
        exact.cp,
        search,
        seconds=seconds,
        on_solution=lambda value: run.offer(exact.values(value)),
        on_bound=on_bound,
        subsolvers=["max_lp", "default_lp", "core"],
        linearization_level=2,
        max_presolve_iterations=1,
        cp_model_probing_level=0,
    )
    if outcome.found:
        on_bound(outcome.solver.best_objective_bound)
